"""The terms of Mohr's integral other than bending, written out with their numbers."""

from collections.abc import Iterator
from typing import NamedTuple

from problems.language import Language
from problems.typeset.formulas import factor
from solver.plane.mohr import mohr_terms
from solver.plane.statics import State

_SYMBOLS = {
    "axial": "\\frac{\\bar{N}Nl}{EA}",
    "curvature": "\\frac{αΔt}{h}ω_{\\bar{M}}",
    "stretch": "\\bar{N}Δl",
    "spring": "\\frac{\\bar{R}R}{k}",
    "settlement": "−\\bar{R}c",
}


class Written(NamedTuple):
    place: str
    symbols: str
    written: str
    value: float


def other_terms(
    _: Language, unit: State, actual: State, *, settlement: bool = True
) -> Iterator[Written]:
    """Those that are not zero. Leave out `settlement` when `actual` is itself a unit state."""
    structure = actual.structure
    # `mohr_terms` names a support's node, and takes its directions in this order.
    springs = (entry for s in structure.supports.values() for entry in s.spring.items())
    moves = (entry for s in structure.supports.values() for entry in s.move.items())
    for term in mohr_terms(unit, actual, settlement=settlement):
        place, below = term.place, None
        if term.cause == "bending":
            continue
        if term.cause == "spring":
            direction, below = next(springs)
            factors = [s.tidy(s.link(place, direction), direction) for s in (unit, actual)]
        elif term.cause == "settlement":
            direction, move = next(moves)
            factors = [unit.tidy(unit.link(place, direction), direction), move]
        elif term.cause == "curvature":
            length = structure.members[place].length
            mean = unit.tidy(unit.members[place].M.integral() / length, "M")
            factors = [actual.loading.beams[place].curvature, mean * length]
        else:
            member = structure.members[place]
            # A unit state's axial force is constant, so only the mean of the other one counts.
            factors = [
                s.tidy(s.members[place].N.integral() / member.length, "N") for s in (unit, actual)
            ]
            if term.cause == "axial":
                factors, below = [*factors, member.length], member.EA
            else:
                factors[1] = actual.loading.beams[place].stretch
        if all(factors):
            product = "·".join(factor(_, value) for value in factors)
            written = f"\\frac{{{product}}}{{{_.number(below)}}}" if below else product
            sign = "−" * (term.cause == "settlement")
            yield Written(place, _SYMBOLS[term.cause], sign + written, term.value)
