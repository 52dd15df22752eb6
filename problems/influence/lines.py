"""An influence line as a student holds it: a few ordinates with straight stretches between."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from problems.joints_and_sections.equations import Link
from problems.steps import linear, literal
from solver.piecewise import Diagram

NEAR = 1e-7


class Spot(NamedTuple):
    """Where the unit force stands: at a node or, where a line jumps, just to one side of it."""

    node: str
    x: float
    side: int = 0


class Knot(NamedTuple):
    spot: Spot
    value: float
    step: str = ""  # Empty over a support, where the ordinate is plainly 0 or 1.

    @property
    def route(self) -> str:
        return self.step or literal(self.value)


@dataclass(frozen=True)
class Line:
    link: Link
    diagram: Diagram
    knots: Sequence[Knot] = ()

    @property
    def unit(self) -> str:
        """Of its ordinates."""
        return "" if self.link.unit == "kN" else "m"

    @property
    def is_zero(self) -> bool:
        return not any(knot.value for knot in self.knots)

    def at(self, x: float, side: int = 0) -> float:
        value = self.diagram.before(x) if side < 0 else self.diagram.after(x)
        return float(value) if abs(value) > 1e-10 else 0.0

    def jumps(self, x: float) -> bool:
        return abs(self.at(x, 1) - self.at(x, -1)) > NEAR

    @cached_property
    def corners(self) -> list[float]:
        """The places of its ends, kinks and jumps."""
        pieces = self.diagram.pieces
        inner = [
            after.start
            for before, after in pairwise(pieces)
            if self.jumps(after.start) or abs(after.coefficients[1] - before.coefficients[1]) > NEAR
        ]
        return [0.0, *inner, self.diagram.length]

    def has_corner(self, x: float) -> bool:
        return any(abs(x - corner) < NEAR for corner in self.corners)

    def route_at(self, x: float, side: int = 0) -> str:
        """An ordinate from the knots on either side of it."""
        here = [knot for knot in self.knots if abs(knot.spot.x - x) < NEAR]
        if here:
            return here[0 if side < 0 else -1].route
        return through(*next(pair for pair in pairwise(self.knots) if x < pair[1].spot.x), x)

    def stretches(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """The straight stretches between two places."""
        return pairwise([start, *(x for x in self.corners if start + NEAR < x < end - NEAR), end])

    def area(self, start: float, end: float) -> float:
        parts = ((self.at(a, 1) + self.at(b, -1)) * (b - a) for a, b in self.stretches(start, end))
        return round(sum(parts) / 2, 10) + 0.0


def through(first: Knot, second: Knot, x: float) -> str:
    """The route to the ordinate at `x` of the straight line through two knots."""
    share = (x - first.spot.x) / (second.spot.x - first.spot.x)
    weighted = (first, 1 - share), (second, share)
    constant = sum(knot.value * weight for knot, weight in weighted if not knot.step)
    return linear(constant, {knot.step: weight for knot, weight in weighted if knot.step})


def total(terms: Sequence[tuple[float, str]]) -> str:
    """The route to a sum of forces times ordinates."""
    return " + ".join(f"{literal(f)}*({route})" for f, route in terms if route != "0") or "0"
