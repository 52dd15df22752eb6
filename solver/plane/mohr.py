"""Mohr's integral term by term, from the diagrams themselves."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from solver.piecewise import Number
from solver.plane.statics import State


@dataclass(frozen=True)
class Term:
    place: str  # A member, or a support's node.
    cause: Literal["bending", "axial", "curvature", "stretch", "spring", "settlement"]
    value: Number


def mohr_terms(unit: State, actual: State, *, settlement: bool = True) -> Iterator[Term]:
    """The terms whose sum is the displacement in `actual` along the unit load of `unit`.

    Leave out `settlement` when `actual` is itself a unit state.
    """
    structure = actual.structure
    for name, member in structure.members.items():
        virtual, real = unit.members[name], actual.members[name]
        if member.EI is not None:
            yield Term(name, "bending", (virtual.M * real.M).integral() / member.EI)
        if member.EA is not None:
            yield Term(name, "axial", (virtual.N * real.N).integral() / member.EA)
        if beam := actual.loading.beams.get(name):
            if beam.curvature:
                yield Term(name, "curvature", virtual.M.integral() * beam.curvature)
            if beam.stretch:
                yield Term(name, "stretch", virtual.N.integral() * beam.stretch / member.length)
    for node, support in structure.supports.items():
        for direction, stiffness in support.spring.items():
            product = unit.link(node, direction) * actual.link(node, direction)
            yield Term(node, "spring", product / stiffness)
        for direction, move in support.move.items() if settlement else ():
            yield Term(node, "settlement", -unit.link(node, direction) * move)


def mohr_integral(unit: State, actual: State) -> Number:
    return sum(term.value for term in mohr_terms(unit, actual))
