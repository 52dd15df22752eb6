"""The straight and circular pieces of an outline."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass

Point = complex


def dot(a: Point, b: Point) -> float:
    return a.real * b.real + a.imag * b.imag


def cross(a: Point, b: Point) -> float:
    return a.real * b.imag - a.imag * b.real


def heading(degrees: float) -> Point:
    """A unit vector, rounded so that a right angle gives a true zero."""
    exact = cmath.rect(1, math.radians(degrees % 360))
    return complex(round(exact.real, 15), round(exact.imag, 15))


@dataclass(frozen=True, slots=True)
class Line:
    start: Point
    end: Point

    def at(self, share: float) -> Point:
        return self.start + (self.end - self.start) * share

    def velocity(self, share: float) -> Point:
        return self.end - self.start

    def between(self, first: float, last: float) -> "Line":
        return Line(self.at(first), self.at(last))

    def moved(self, turn: Point, shift: Point) -> "Line":
        return Line(self.start * turn + shift, self.end * turn + shift)

    def mirrored(self) -> "Line":
        """About the z axis, and reversed, so that the inside stays on its left."""
        return Line(-self.end.conjugate(), -self.start.conjugate())

    def share_of(self, point: Point, gap: float) -> float | None:
        """How far along a point lies, if it is within `gap` of the edge."""
        share = min(1.0, max(0.0, ((point - self.start) / (self.end - self.start)).real))
        return share if abs(self.at(share) - point) <= gap else None

    def seen_from(self, point: Point) -> float:
        """The angle through which an eye at the point turns to follow the edge."""
        return cmath.phase((self.end - point) * (self.start - point).conjugate())


@dataclass(frozen=True, slots=True)
class Arc:
    """At most half a circle, in radians. It is convex where `sweep` is positive."""

    centre: Point
    radius: float
    angle: float
    sweep: float

    @property
    def start(self) -> Point:
        return self.at(0)

    @property
    def end(self) -> Point:
        return self.at(1)

    def at(self, share: float) -> Point:
        return self.centre + cmath.rect(self.radius, self.angle + self.sweep * share)

    def velocity(self, share: float) -> Point:
        return (self.at(share) - self.centre) * 1j * self.sweep

    def between(self, first: float, last: float) -> "Arc":
        angle = self.angle + self.sweep * first
        return Arc(self.centre, self.radius, angle, self.sweep * (last - first))

    def moved(self, turn: Point, shift: Point) -> "Arc":
        angle = self.angle + cmath.phase(turn)
        return Arc(self.centre * turn + shift, self.radius, angle, self.sweep)

    def mirrored(self) -> "Arc":
        angle = math.pi - self.angle - self.sweep
        return Arc(-self.centre.conjugate(), self.radius, angle, self.sweep)

    def share_of(self, point: Point, gap: float) -> float | None:
        from_middle = cmath.phase((point - self.centre) / (self.at(0.5) - self.centre))
        share = min(1.0, max(0.0, 0.5 + from_middle / self.sweep))
        return share if abs(self.at(share) - point) <= gap else None

    def seen_from(self, point: Point) -> float:
        angle = Line(self.start, self.end).seen_from(point)
        if abs(point - self.centre) < self.radius:
            return angle % math.copysign(math.tau, self.sweep)
        return angle


Edge = Line | Arc


def encloses(outline: Iterable[Edge], point: Point) -> bool:
    return sum(edge.seen_from(point) for edge in outline) > math.pi


def meetings(first: Edge, second: Edge, gap: float) -> list[Point]:
    """Where two edges cross or touch; where they run together, the ends of that stretch."""
    if abs(first.at(0.5) - second.at(0.5)) > abs(first.velocity(0)) + abs(second.velocity(0)):
        return []
    return [
        point
        for point in (first.start, first.end, second.start, second.end, *_crossings(first, second))
        if first.share_of(point, gap) is not None and second.share_of(point, gap) is not None
    ]


def _crossings(first: Edge, second: Edge) -> list[Point]:
    """Of the whole lines and circles; where they miss each other, the nearest point."""
    if isinstance(first, Line):
        along = first.end - first.start
        if isinstance(second, Line):
            other = second.end - second.start
            slant = cross(along, other)
            return [first.at(cross(second.start - first.start, other) / slant)] if slant else []
        foot = first.at(((second.centre - first.start) / along).real)
        circle = second
    elif isinstance(second, Line):
        return _crossings(second, first)
    else:
        if not (apart := second.centre - first.centre):
            return []
        share = (1 + (first.radius**2 - second.radius**2) / abs(apart) ** 2) / 2
        foot, along, circle = first.centre + apart * share, apart * 1j, first
    square = circle.radius**2 - abs(foot - circle.centre) ** 2
    # The root would magnify rounding, and make two crossings of one point of contact.
    half = math.sqrt(square) if square > 1e-12 * circle.radius**2 else 0.0
    return [foot + side * half * along / abs(along) for side in (1, -1)]
