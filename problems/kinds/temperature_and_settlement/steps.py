"""The graph of steps for heat, settlement and misfit."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from problems.displacements.solution import Displacements
from problems.displacements.sought import Sought, letters
from problems.language import Text, phrase
from problems.problem import Problem, Variant
from problems.steps import Step, literal
from solver.errors import InputError
from solver.expressions import names_in
from solver.plane.model import Heat, Misfit

_SMALL = 0.05  # Of the longest member, or in radians.


@dataclass(frozen=True)
class Heated:
    """Members that are heated alike."""

    heat: Heat
    members: list[str]
    uneven: bool
    index: str  # Empty where there is one such group.

    def name(self, stem: str) -> str:
        return f"{stem}_{self.index}" if self.index else stem

    def symbol(self, stem: str) -> str:
        return f"{stem}^{{{self.index}}}" if self.index else stem


@dataclass(frozen=True)
class Cause:
    name: str
    mark: str
    source: Text


class Imposed(Displacements):
    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        frame = self.frame
        if not all(isinstance(load, Heat | Misfit) for load in frame.loads):
            raise InputError("Forces and couples belong to the kind “mohr-displacements”.")
        self.heated = self._heated()
        self.misfits = [load for load in frame.loads if isinstance(load, Misfit)]
        self.moves = [
            (node, direction, move)
            for node, support in frame.supports.items()
            for direction, move in support.move.items()
        ]
        self._require_small()
        causes = (
            (self.heated, Cause("t", "t", phrase("from temperature"))),
            (self.moves, Cause("c", "c", phrase("from settlement"))),
            (self.misfits, Cause("m", "λ", phrase("from misfit"))),
        )
        self.causes = [cause for present, cause in causes if present]
        steps = list(self._temperatures())
        for number, (one, value) in enumerate(self.solve().items(), 1):
            steps += self._displacement(number, one, value)
        self.steps = steps

    def _require_small(self) -> None:
        """A large value means that millimetres were taken for metres, or degrees for radians."""
        sizes = [(misfit.member, misfit.excess / self.frame.size) for misfit in self.misfits]
        for node, direction, move in self.moves:
            raw = self.scheme.supports[node]["move"][direction]
            units = {self.problem.given[name].unit for name in names_in(str(raw))}
            size = move if direction == "rot" else move / self.frame.size
            sizes.append((node, math.inf if direction == "rot" and "deg" in units else size))
        for place, size in sizes:
            if abs(size) > _SMALL:
                raise InputError(
                    "The settlement or misfit of {place} is not small. Write numbers in metres and "
                    "radians, or use a given value in mm or mrad.",
                    place=place,
                )

    def _heated(self) -> list[Heated]:
        """Grouped by what the file says, so that every row of data asks the same values."""
        groups: dict[tuple[object, ...], list[Heat]] = {}
        seen = set()
        for raw, load in zip(self.scheme.loads, self.frame.loads, strict=True):
            if isinstance(load, Heat):
                if letters(self.frame, load.member) in seen:
                    raise InputError("Member {member} is heated twice.", member=load.member)
                seen.add(letters(self.frame, load.member))
                left, right = raw.get("t_left", 0), raw.get("t_right", 0)
                if left != right and load.member in self.bars:
                    raise InputError(
                        "Heat bar {member} evenly: give it equal t_left and t_right.",
                        member=load.member,
                    )
                depth = raw.get("depth") if left != right else None
                groups.setdefault((left, right, raw["alpha"], depth), []).append(load)
        return [
            Heated(
                loads[0],
                [load.member for load in loads],
                uneven=left != right,
                index=letters(self.frame, loads[0].member) * (len(groups) > 1),
            )
            for (left, right, *_), loads in groups.items()
        ]

    def _temperatures(self) -> Iterator[Step]:
        group = phrase("Temperatures")
        for heated in self.heated:
            left, right = heated.heat.t_left, heated.heat.t_right
            yield Step(
                heated.name("t0"),
                heated.symbol("t_0"),
                phrase("Change of temperature on the axis"),
                group,
                (left + right) / 2,
                "degC",
                weight=0.5,
                routes=(f"({literal(right)} + {literal(left)})/2",) * heated.uneven,
                # An even temperature is given, so there is nothing to ask.
                asked=heated.uneven,
            )
            if heated.uneven:
                yield Step(
                    heated.name("dt"),
                    heated.symbol("Δt"),
                    phrase("Difference of temperature across the section"),
                    group,
                    right - left,
                    "degC",
                    weight=0.5,
                    routes=(f"{literal(right)} - {literal(left)}",),
                )

    def areas(self, one: Sought, force: str, members: list[str]) -> list[float]:
        unit = self.units[one]
        return [unit.tidy(unit.members[name][force].integral(), "M") for name in members]

    def _displacement(self, number: int, one: Sought, value: float) -> Iterator[Step]:
        unit, by_heat, heat_terms = self.units[one], [], []
        for heated in self.heated:
            heat = heated.heat
            for force in "MN" if heated.uneven else "N":
                areas, name = (
                    self.areas(one, force, heated.members),
                    heated.name(f"w{force}{number}"),
                )
                yield Step(
                    name,
                    heated.symbol(f"ω_{{{force}{number}}}"),
                    phrase("Area of the unit diagram $\\bar{{{force}}}$", force=force),
                    one.label,
                    _total(areas),
                    ["", "m", "m^2"][(2 if force == "M" else 1) - one.angular],
                    weight=2 if force == "M" else 1,
                    routes=(" + ".join(literal(area) for area in areas if area) or "0",),
                    like=name,
                )
                if force == "M":
                    route = f"{heated.name('dt')}/{literal(heat.depth)}*{name}"
                    strain = (heat.t_right - heat.t_left) / heat.depth
                else:
                    route, strain = f"{heated.name('t0')}*{name}", (heat.t_right + heat.t_left) / 2
                by_heat.append((heat.alpha, route))
                heat_terms.append(1000 * heat.alpha * strain * _total(areas))
        heat_route = " + ".join(
            f"{literal(1000 * alpha)}*({' + '.join(r for own, r in by_heat if own == alpha)})"
            for alpha in dict(by_heat)
        )
        links = [(unit.tidy(unit.link(n, d), d), 1000 * move) for n, d, move in self.moves]
        pulls = [
            (unit.tidy(unit.members[misfit.member].N.ends[0], "N"), 1000 * misfit.excess)
            for misfit in self.misfits
        ]
        parts = {
            "t": (_total(heat_terms), heat_route),
            "c": (_total(-r * move for r, move in links), f"-({_products(links)})"),
            "m": (_total(n * excess for n, excess in pulls), _products(pulls)),
        }
        route, several = parts[self.causes[0].name][1], len(self.causes) > 1
        if several:
            for cause in self.causes:
                part, route = parts[cause.name]
                yield Step(
                    f"{one.name}_{cause.name}",
                    f"{one.symbol}^{cause.mark}",
                    phrase("Part of ${symbol}$ {source}", symbol=one.symbol, source=cause.source),
                    one.label,
                    part,
                    one.unit,
                    weight=2,
                    routes=(route,),
                    like=one.name,
                )
            route = " + ".join(f"{one.name}_{cause.name}" for cause in self.causes)
        yield Step(
            one.name,
            one.symbol,
            one.label,
            one.label,
            value,
            one.unit,
            weight=1 if several else 3,
            routes=(route,),
            like=one.name,
        )


def _total(terms: Iterable[float]) -> float:
    """A sum, with what rounding leaves of terms that cancel made a true zero."""
    listed = list(terms)
    return sum(listed) if abs(sum(listed)) > 1e-10 * sum(map(abs, listed)) else 0.0


def _products(pairs: Iterable[tuple[float, float]]) -> str:
    return " + ".join(f"{literal(a)}*{literal(b)}" for a, b in pairs) or "0"
