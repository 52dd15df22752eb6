"""The convex hull of a boundary of lines and arcs, by its tangents."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product

from solver.sections.edges import Arc, Edge, Point, cross, dot
from solver.sections.parts import SAME_POINT


class Hull:
    def __init__(self, boundary: Sequence[Edge]) -> None:
        ends = [end for edge in boundary for end in (edge.start, edge.end)]
        self.size = max(abs(end - ends[0]) for end in ends)
        self._gap = SAME_POINT * self.size
        self._corners = self._convex(ends)
        self._arcs = [edge for edge in boundary if isinstance(edge, Arc) and edge.sweep > 0]

    def _convex(self, points: Sequence[Point]) -> list[Point]:
        """Andrew's monotone chain, counter-clockwise."""
        grid = 100 * self._gap
        distinct = {(round(p.real / grid), round(p.imag / grid)): p for p in points}
        ordered = [distinct[place] for place in sorted(distinct)]
        corners: list[Point] = []
        for run in (ordered, ordered[::-1]):
            chain: list[Point] = []
            for point in run:
                while len(chain) > 1 and (
                    cross(chain[-1] - chain[-2], point - chain[-2]) <= self._gap * self.size
                ):
                    chain.pop()
                chain.append(point)
            corners += chain[:-1]
        return corners

    def _on_arcs(self, normal: Point) -> list[Point]:
        tips = [(arc, arc.centre + arc.radius * normal) for arc in self._arcs]
        return [tip for arc, tip in tips if arc.share_of(tip, self._gap) is not None]

    def farthest(self, way: Point) -> Point:
        """A point of the section that lies farthest in a direction."""
        tips = self._on_arcs(way / abs(way)) if way else []
        return max([*self._corners, *tips], key=lambda point: dot(point, way))

    def contact(self, normal: Point) -> tuple[Point, Point]:
        """The first and last points, counter-clockwise, on the tangent with this outward normal."""
        level = dot(self.farthest(normal), normal) - 10 * self._gap
        touching = [p for p in (*self._corners, *self._on_arcs(normal)) if dot(p, normal) >= level]
        touching.sort(key=lambda point: cross(normal, point))
        return touching[0], touching[-1]

    def is_round(self, normal: Point) -> bool:
        """Whether the tangent with this outward normal touches an arc."""
        level = dot(self.farthest(normal), normal) - 10 * self._gap
        return any(dot(tip, normal) >= level for tip in self._on_arcs(normal))

    def sides(self) -> list[Point]:
        """The outward normals of the straight sides, counter-clockwise from the bottom."""
        found: list[Point] = []
        for normal in self._common_tangents():
            first, last = self.contact(normal)
            if abs(last - first) > 1e-4 * self.size and all(abs(normal - n) > 1e-6 for n in found):
                found.append(normal)
        return sorted(found, key=from_bottom)

    def _common_tangents(self) -> Iterator[Point]:
        for start, end in pairwise([*self._corners, self._corners[0]]):
            yield (end - start) / abs(end - start) * -1j
        circles = list(dict.fromkeys((arc.centre, arc.radius) for arc in self._arcs))
        points = [(corner, 0.0) for corner in self._corners]
        for (centre, radius), (other, its_radius) in (
            *combinations(circles, 2),
            *product(circles, points),
        ):
            apart = other - centre
            if abs(apart) > abs(radius - its_radius) + self._gap:
                turn = math.acos((radius - its_radius) / abs(apart))
                yield from (apart / abs(apart) * cmath.rect(1, side * turn) for side in (1, -1))


def from_bottom(normal: Point) -> float:
    """The counter-clockwise angle from straight down, for putting tangents in order."""
    return (cmath.phase(normal * 1j) + 1e-6) % math.tau
