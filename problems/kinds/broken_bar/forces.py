"""The internal forces as a student finds them: carried over each joint, segment by segment."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from problems.language import Text, phrase
from problems.steps import Step, literal
from problems.typeset.markup import escape
from solver.spatial.model import NodeLoad, SpreadLoad
from solver.spatial.reading import COUPLES, FORCES, SPREAD
from solver.spatial.statics import PARTS, Solved
from solver.spatial.vectors import dot

# Each internal force's sign against the free side's resultant, along the same axis.
_SIGNS = dict(zip(PARTS, (-1, 1, 1, -1, -1, -1), strict=True))
_SLOPES = {"My": ("Qz", -1), "Mz": ("Qy", 1)}


class Term(NamedTuple):
    """sign·value·x^power/power!, where the value is an earlier step's or a load's."""

    sign: int
    value: float
    power: int = 0
    step: str = ""
    load: tuple[int, str] | None = None  # Its place in the list, and its key.

    def route(self, at: float) -> str:
        arm = f"*{literal(at)}" * bool(self.power)
        arm += f"^{self.power}/{math.factorial(self.power)}" * (self.power > 1)
        return ("-" if self.sign < 0 else "") + (self.step or literal(self.value)) + arm


Equations = Mapping[str, Sequence[Term]]  # One segment's, by the names in PARTS.


def route(terms: Sequence[Term], at: float) -> str:
    parts = [term.route(at) for term in terms if at or not term.power]
    return " + ".join(parts).replace("+ -", "- ") or "0"


def unit_of(part: str) -> str:
    return "kN*m" if part[0] == "M" else "kN"


def symbol_of(part: str, member: str = "") -> str:
    return f"{part[0]}_{part[1]}" + f"^{{\\text{{{escape(member)}}}}}" * bool(member)


def end_value(solved: Solved, member: str, part: str) -> float:
    return solved.tidy(solved.members[member][part].ends[1], part)


def equations(solved: Solved, name: str) -> Equations:
    """Segments run along the global axes, so every force passes whole into one other."""
    bar = solved.bar
    segment = bar.members[name]
    found: dict[str, list[Term]] = {part: [] for part in PARTS}

    def add(way: tuple[float, float, float], couple: bool, term: Term) -> None:
        for part, axis in zip(PARTS[3:] if couple else PARTS[:3], segment.axes, strict=True):
            if cosine := round(dot(way, axis)):
                found[part].append(term._replace(sign=term.sign * cosine * _SIGNS[part]))

    for other in bar.arriving(segment.start):
        for part, way in zip(PARTS, 2 * bar.members[other].axes, strict=True):
            value = end_value(solved, other, part)
            add(way, part[0] == "M", Term(_SIGNS[part], value, step=f"{part}_{other}"))
    for index, load in enumerate(bar.loads):
        if isinstance(load, NodeLoad) and load.node == segment.start:
            sizes = zip((*FORCES, *COUPLES), (*load.force, *load.couple), strict=True)
            parts = [(key, size, 0) for key, size in sizes]
        elif isinstance(load, SpreadLoad) and load.member == name:
            parts = [
                (key, size, power)
                for power, vector in enumerate((load.first, load.slope), 1)
                for key, size in zip(SPREAD, vector, strict=True)
            ]
        else:
            continue
        for key, size, power in parts:
            if size:
                source = (index, key) if power < 2 else None
                term = Term(1 if size > 0 else -1, abs(size), power, load=source)
                add((key[1] == "x", key[1] == "y", key[1] == "z"), key in COUPLES, term)
    for moment, (shear, sign) in _SLOPES.items():
        found[moment] += [t._replace(sign=sign * t.sign, power=t.power + 1) for t in found[shear]]
    return found


def force_steps(solved: Solved, name: str, terms: Equations) -> Iterator[Step]:
    """Only the end nearer the clamp is asked: the start repeats the ends of earlier segments."""
    segment = solved.bar.members[name]
    group, labels = _wording(name)
    weight = 1.0 if solved.bar.arriving(segment.start) else 0.5
    for part in PARTS:
        routes = [route(terms[part], segment.length)]
        if part in _SLOPES:
            # From the segment's own shear force at its end, less what a spread load added to it.
            shear, sign = _SLOPES[part]
            own = [Term(sign, 0, 1, f"{shear}_{name}")]
            own += [t for t in terms[part] if not t.power]
            own += [
                t._replace(value=(t.power - 1) * t.value, sign=-t.sign)
                for t in terms[part]
                if t.power > 1
            ]
            routes.append(route(own, segment.length))
        value = end_value(solved, name, part)
        symbol, unit = symbol_of(part, name), unit_of(part)
        yield Step(
            f"{part}_{name}", symbol, labels[part], group, value, unit, weight, routes=tuple(routes)
        )


def peak_steps(solved: Solved, name: str, terms: Equations) -> Iterator[Step]:
    """They open the search for the dangerous section, and so are listed in its group."""
    length = solved.bar.members[name].length
    for part in _SLOPES:
        powers = {term.power for term in terms[part]}
        # Under a spread load alone, the peak is plainly at the end.
        if max(powers, default=0) > 1 and min(powers) < 2:
            coefficients = (
                f"({route([t._replace(power=0) for t in terms[part] if t.power == power], 0)})"
                f"/{math.factorial(power)}"
                for power in range(max(powers) + 1)
            )
            yield Step(
                f"{part}_max_{name}",
                f"|{symbol_of(part, name)}|_{{max}}",
                phrase("Largest absolute value on the segment"),
                phrase("Dangerous section and round bar"),
                solved.tidy(abs(solved.members[name][part].peak()[1]), part),
                "kN*m",
                routes=(f"peak({literal(length)}, {', '.join(coefficients)})",),
            )


@lru_cache(maxsize=256)
def _wording(name: str) -> tuple[Text, Mapping[str, Text]]:
    shear, bending = phrase("Shear force"), phrase("Bending moment")
    return phrase("Segment {name}, at its end nearer the clamp", name=name), {
        "Nx": phrase("Axial force"),
        "Qy": shear,
        "Qz": shear,
        "Mx": phrase("Torque"),
        "My": bending,
        "Mz": bending,
    }
