"""The trolley's worst place as it is found by hand: each wheel is tried over each corner."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from problems.influence.lines import NEAR, Line, total
from problems.language import phrase
from problems.steps import Step, literal
from solver.errors import InputError, UnconfirmedError
from solver.plane.trolley import Wheel, extremes

# Three figures cannot tell apart places whose effects are this close, so all of them are right.
_TIE = 0.005
_PLACE_TOLERANCE = 0.05  # m
_TRIALS_KEPT = 8


class Trial(NamedTuple):
    place: float
    side: int
    ordinates: Sequence[float]
    value: float


@dataclass(frozen=True)
class Search:
    line: Line
    wheels: Sequence[Wheel]
    sense: int  # 1 for the largest value, -1 for the smallest.
    trials: Sequence[Trial]  # Those of that sign, the worst first.

    @property
    def word(self) -> str:
        return "max" if self.sense > 0 else "min"

    @property
    def name(self) -> str:
        return f"{self.line.link.name}_{self.word}"

    @property
    def symbol(self) -> str:
        return f"{self.word}~{self.line.link.symbol}"

    def steps(self) -> Iterator[Step]:
        link, worst, group = self.line.link, self.trials[0], phrase("The trolley")
        force = f"${link.symbol}$"
        if self.sense > 0:
            of_place = phrase("Place of the left wheel for the largest {force}", force=force)
            of_value = phrase("Largest {force} from the trolley", force=force)
        else:
            of_place = phrase("Place of the left wheel for the smallest {force}", force=force)
            of_value = phrase("Smallest {force} from the trolley, with its sign", force=force)
        place = f"x_{self.name}"
        yield Step(
            place,
            f"x({self.symbol})",
            of_place,
            group,
            worst.place,
            "m",
            like="place",
            accepts=self._equally_bad(),
        )
        routes = [self._route(trial) for trial in self.trials]
        # A student who chose another corner has still to work out the effect there.
        at_own_place = "".join(
            f"{route} if abs({place} - {literal(trial.place)}) < {_PLACE_TOLERANCE} else "
            for route, trial in zip(routes, self.trials, strict=True)
            if trial is worst or abs(trial.place - worst.place) > _PLACE_TOLERANCE
        )
        own = (routes[0], f"{self.word}({', '.join(routes)})", at_own_place + routes[0])
        yield Step(self.name, self.symbol, of_value, group, worst.value, link.unit, 2, routes=own)

    def _route(self, trial: Trial) -> str:
        return total([(f, self.line.route_at(trial.place + d, trial.side)) for d, f in self.wheels])

    def ties(self) -> list[tuple[float, float]]:
        """The places, and the stretches of places, that are as bad as the worst."""
        least = abs(self.trials[0].value) * (1 - _TIE)
        places = sorted({trial.place for trial in self.trials if abs(trial.value) >= least})
        spans = [(places[0], places[0])]
        for before, place in pairwise(places):
            between = _tried(self.line, self.wheels, (before + place) / 2, 1)
            spans.append((spans.pop()[0] if self.sense * between.value >= least else place, place))
        return spans

    def _equally_bad(self) -> str:
        spans = self.ties()
        if len(spans) == 1 and spans[0][0] == spans[0][1]:
            return ""
        return " or ".join(
            f"{literal(start - _PLACE_TOLERANCE)} <= answer <= {literal(end + _PLACE_TOLERANCE)}"
            for start, end in spans
        )


def _tried(line: Line, wheels: Sequence[Wheel], place: float, side: int) -> Trial:
    ordinates = [line.at(place + wheel.offset, side) for wheel in wheels]
    value = sum(wheel.force * y for wheel, y in zip(wheels, ordinates, strict=True))
    return Trial(place, side, ordinates, value)


def search(line: Line, wheels: Sequence[Wheel], sense: int) -> Search:
    exact = extremes(line.diagram, wheels)[sense > 0].value
    if sense * exact <= NEAR:
        raise InputError(
            "The trolley cannot give {name} a value of this sign.", name=line.link.name
        )
    travel = line.diagram.length - wheels[-1].offset
    places = {round(corner - wheel.offset, 10) + 0.0 for corner in line.corners for wheel in wheels}
    trials = [
        max((_tried(line, wheels, place, side) for side in (-1, 1)), key=lambda t: sense * t.value)
        for place in sorted(places)
        if -NEAR < place < travel + NEAR
    ]
    trials = sorted((t for t in trials if sense * t.value > 0), key=lambda t: -abs(t.value))
    if not trials or abs(trials[0].value - exact) > 1e-6 * abs(exact):
        raise UnconfirmedError(
            "The trials at the corners miss the trolley's worst place for {name}.",
            name=line.link.name,
        )
    return Search(line, wheels, sense, trials[:_TRIALS_KEPT])
