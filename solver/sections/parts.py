"""The shapes that sections are built of, each with the moments that a handbook gives for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

from solver.errors import InputError
from solver.sections.edges import Arc, Edge, Line, Point, cross, heading, meetings
from solver.sections.moments import Moments, combined

# Points nearer than this share of a figure's size are one point.
SAME_POINT = 1e-9


@dataclass(frozen=True)
class Part:
    """The outline runs counter-clockwise, and the moments are positive, in a hole too."""

    outline: tuple[Edge, ...]
    moments: Moments
    hole: bool = False
    tabulated: bool = False  # The moments come from a table, and the outline is simplified.

    def placed(self, at: Point = 0, turn: float = 0.0, *, mirror: bool = False) -> "Part":
        """Mirrored left to right, then turned by degrees, then with its origin moved to `at`."""
        outline, moments = self.outline, self.moments
        if mirror:
            outline, moments = tuple(e.mirrored() for e in reversed(outline)), moments.mirrored()
        way = heading(turn)
        outline = tuple(edge.moved(way, at) for edge in outline)
        return replace(self, outline=outline, moments=moments.moved(way, at))

    def cut(self) -> "Part":
        return replace(self, hole=True)

    @property
    def signed(self) -> Moments:
        return -self.moments if self.hole else self.moments


def _require_positive(*sizes: float) -> None:
    if not min(sizes) > 0:
        raise InputError("The sizes of a part must be positive.")


def _sides(corners: Sequence[Point]) -> tuple[Line, ...]:
    return tuple(Line(*ends) for ends in pairwise([*corners, corners[0]]))


def rectangle(width: float, height: float) -> Part:
    """With its lower left corner at the origin."""
    _require_positive(width, height)
    far, area = complex(width, height), width * height
    moments = Moments(area, far / 2, area * height**2 / 12, area * width**2 / 12)
    return Part(_sides([0, width, far, height * 1j]), moments)


def polygon(points: Sequence[Point]) -> Part:
    """The corners may run either way round, and the first may be repeated at the end."""
    gap = SAME_POINT * max((abs(point - points[0]) for point in points), default=0.0)
    corners = [a for a, b in pairwise([*points, *points[:1]]) if abs(b - a) > gap]
    if len(corners) < 3:
        raise InputError("A polygon needs at least three different corners.")
    sides = _sides(corners)
    for (i, first), (k, second) in combinations(enumerate(sides), 2):
        joints = [first.end] * (k == i + 1) + [first.start] * (k - i == len(sides) - 1)
        for point in meetings(first, second, gap):
            if all(abs(point - joint) > 1000 * gap for joint in joints):
                raise InputError(
                    "The outline crosses itself: its sides {first} and {second} meet.",
                    first=i + 1,
                    second=k + 1,
                )
    fan = [_triangle(corners[0], b, c) for b, c in pairwise(corners[1:])]
    moments = combined(fan)
    return Part(sides, moments) if moments.area > 0 else Part(_sides(corners[::-1]), -moments)


def _triangle(a: Point, b: Point, c: Point) -> Moments:
    area, centroid = cross(b - a, c - a) / 2, (a + b + c) / 3
    arms = [corner - centroid for corner in (a, b, c)]
    Iy, Iz = sum(r.imag**2 for r in arms), sum(r.real**2 for r in arms)
    Iyz = sum(r.real * r.imag for r in arms)
    return Moments(area, centroid, area * Iy / 12, area * Iz / 12, area * Iyz / 12)


def circle(diameter: float) -> Part:
    _require_positive(diameter)
    inertia = math.pi * diameter**4 / 64
    halves = tuple(Arc(0, diameter / 2, angle, math.pi) for angle in (0, math.pi))
    return Part(halves, Moments(math.pi * diameter**2 / 4, 0, inertia, inertia))


def semicircle(diameter: float) -> Part:
    """Above the y axis."""
    _require_positive(diameter)
    r = diameter / 2
    area, rise, inertia = math.pi * r**2 / 2, 4 * r / (3 * math.pi), math.pi * r**4 / 8
    moments = Moments(area, rise * 1j, inertia - area * rise**2, inertia)
    return Part((Line(-r, r), Arc(0, r, 0, math.pi)), moments)


def quarter_circle(r: float) -> Part:
    """Between the positive axes."""
    _require_positive(r)
    area, arm = math.pi * r**2 / 4, 4 * r / (3 * math.pi)
    inertia = math.pi * r**4 / 16 - area * arm**2
    moments = Moments(area, complex(arm, arm), inertia, inertia, r**4 / 8 - area * arm**2)
    return Part((Line(0, r), Arc(0, r, 0, math.pi / 2), Line(r * 1j, 0)), moments)


def i_beam(h: float, b: float, web: float, flange: float, moments: Moments) -> Part:
    """Upright, about its centre."""
    right = [(b, -h), (b, 2 * flange - h), (web, 2 * flange - h)]
    half = [complex(y, z) / 2 for y, z in right] + [complex(y, -z) / 2 for y, z in right[::-1]]
    return Part(_sides([*half, *(-corner for corner in half)]), moments, tabulated=True)


def channel(h: float, b: float, web: float, flange: float, moments: Moments) -> Part:
    """Upright and open to the right, with the middle of its back at the origin."""
    levels = (0, 0), (b, 0), (b, flange), (web, flange)
    lower = [complex(y, z - h / 2) for y, z in levels]
    corners = [*lower, *(corner.conjugate() for corner in reversed(lower))]
    return Part(_sides(corners), moments, tabulated=True)


def angle(h: float, b: float, thickness: float, moments: Moments) -> Part:
    """With its heel at the origin, the leg `b` to the right and the leg `h` up."""
    t = thickness
    corners = [0, b, complex(b, t), complex(t, t), complex(t, h), h * 1j]
    return Part(_sides(corners), moments, tabulated=True)
