"""Where a broken bar and its loads stand on the paper, so that nothing hides anything else.

The view is oblique, as in the books: one level axis runs across, the other into the depth.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import product

import numpy as np

from problems.drawing.canvas import Vector, unit
from solver.spatial import vectors
from solver.spatial.model import Bar, NodeLoad, SpreadLoad
from solver.spatial.reading import COUPLES, FORCES, SPREAD

ARROW, SPREAD_HEIGHT, PLATE = 29.0, 17.0, 9.0
CLEAR = 6.0  # Points between things that meet at a node; those that do not keep further apart.
_APART, _AT_THE_NODE = 12.0, 9.5
_LONGEST = 92.0
# Lengths keep their order but not their ratios, so that a short segment has room for its axes.
_COMPRESSION = 0.3
_DEPTHS = cmath.rect(0.82, math.radians(40)), cmath.rect(0.82, math.radians(140))
_TURNS = 1, 1j, -1, -1j
_ALONG, _ACROSS = np.linspace(0, 1, 25), np.linspace(0.34, 1, 3)


@dataclass(frozen=True)
class Arrow:
    """One component of a load. It stands on the `side` of its node or member."""

    index: int  # In the bar's loads.
    key: str
    load: NodeLoad | SpreadLoad
    values: tuple[float, float]  # At the two ends of a spread load.
    axis: Vector
    side: Vector

    def height(self, end: int) -> float:
        return SPREAD_HEIGHT * self.values[end] / max(self.values, key=abs)


class Axonometry:
    """`clearance` is the least distance between any two segments or loads on the paper."""

    def __init__(self, bar: Bar, turn: complex, depth: Vector, room: Vector) -> None:
        self.bar, self._turn, self._depth = bar, turn, depth
        longest = max(segment.length for segment in bar.members.values())
        nodes = {bar.clamp: 0j}
        for segment in reversed(list(bar.members.values())):
            length = (segment.length / longest) ** _COMPRESSION
            nodes[segment.start] = nodes[segment.end] - length * self.projected(segment.axes.x)
        self.nodes = _fitted(nodes, room, _LONGEST)
        self.arrows: list[Arrow] = []
        self.clearance = math.inf
        self._drawn: list[tuple[set[str], np.ndarray]] = []
        self._lay_out()

    def enlarged(self, room: Vector) -> "Axonometry":
        """The same view, for a figure that has no loads around it."""
        larger = copy(self)
        larger.nodes = _fitted(self.nodes, room, 1.3)
        return larger

    def projected(self, vector: vectors.Vector) -> Vector:
        level = complex(vector[0], vector[1]) * self._turn
        return level.real + level.imag * self._depth + vector[2] * 1j

    def way(self, vector: vectors.Vector) -> Vector:
        return unit(self.projected(vector))

    def ends(self, member: str) -> tuple[Vector, Vector]:
        segment = self.bar.members[member]
        return self.nodes[segment.start], self.nodes[segment.end]

    def _lay_out(self) -> None:
        for name, segment in self.bar.members.items():
            start, end = self.ends(name)
            self._add({segment.start, segment.end}, start + (end - start) * _ALONG)
        # The clamp's plate keeps all but its own segment at a distance.
        others = [points for nodes, points in self._drawn if self.bar.clamp not in nodes]
        for points in others:
            self.clearance = min(self.clearance, float(np.abs(points).min()) - 1.8 * PLATE)
        for choices in sorted(self._choices(), key=lambda c: isinstance(c[0].load, NodeLoad)):
            best = max(choices, key=lambda arrow: min(self._gap(*self._covered(arrow)), CLEAR))
            self.arrows.append(best)
            self._add(*self._covered(best))

    def _choices(self) -> Iterator[Sequence[Arrow]]:
        """Each component's places, the usual one first: forces push, couples' vectors leave."""
        for index, load in enumerate(self.bar.loads):
            if isinstance(load, NodeLoad):
                sizes = (*load.force, *load.couple)
                parts = list(zip((*FORCES, *COUPLES), sizes, sizes, strict=True))
            elif isinstance(load, SpreadLoad):
                parts = list(zip(SPREAD, load.first, load.last, strict=True))
            else:
                continue
            for key, first, last in parts:
                if first or last:
                    axis = self.way((key[1] == "x", key[1] == "y", key[1] == "z"))
                    sense = math.copysign(1, max(first, last, key=abs))
                    side = axis * (sense if key in COUPLES else -sense)
                    yield [Arrow(index, key, load, (first, last), axis, s) for s in (side, -side)]

    def _covered(self, arrow: Arrow) -> tuple[set[str], np.ndarray]:
        if isinstance(arrow.load, NodeLoad):
            node = arrow.load.node
            # A little more than the arrow, for its label.
            return {node}, self.nodes[node] + arrow.side * (ARROW + 6) * _ALONG[::2]
        segment = self.bar.members[arrow.load.member]
        start, end = self.ends(arrow.load.member)
        heights = arrow.height(0) + (arrow.height(1) - arrow.height(0)) * _ALONG
        area = start + (end - start) * _ALONG + arrow.side * np.outer(_ACROSS, heights)
        return {segment.start, segment.end}, area.ravel()

    def _gap(self, nodes: set[str], points: np.ndarray) -> float:
        gap = math.inf
        for other_nodes, others in self._drawn:
            shared = nodes & other_nodes
            if len(shared) == 2:
                continue  # A spread load and its own member.
            mine = points
            for node in shared:
                mine = mine[np.abs(mine - self.nodes[node]) > _AT_THE_NODE]
                others = others[np.abs(others - self.nodes[node]) > _AT_THE_NODE]
            distance = np.abs(mine[:, None] - others).min(initial=math.inf)
            gap = min(gap, float(distance) * (1 if shared else CLEAR / _APART))
        return gap

    def _add(self, nodes: set[str], points: np.ndarray) -> None:
        self.clearance = min(self.clearance, self._gap(nodes, points))
        self._drawn.append((nodes, points))


def _fitted(nodes: Mapping[str, Vector], room: Vector, most: float) -> dict[str, Vector]:
    xs, ys = zip(*((point.real, point.imag) for point in nodes.values()), strict=True)
    spans = (room.real, max(xs) - min(xs)), (room.imag, max(ys) - min(ys))
    scale = min(most, *(size / span for size, span in spans if span))
    return {name: point * scale for name, point in nodes.items()}


def clearest_view(bar: Bar, room: Vector = 180 + 135j) -> Axonometry:
    """With x to the right and y into the depth if that is clear, or else from another side."""
    views = []
    for turn, depth in product(_TURNS, _DEPTHS):
        views.append(Axonometry(bar, turn, depth, room))
        if views[-1].clearance >= CLEAR:
            break
    return max(views, key=lambda view: view.clearance)
