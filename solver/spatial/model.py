"""A broken bar. Every position on a segment counts from its free end, however it was written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.spatial.vectors import Vector, dot, minus, times, total


class Axes(NamedTuple):
    x: Vector
    y: Vector
    z: Vector

    def local(self, vector: Vector) -> Vector:
        return dot(vector, self.x), dot(vector, self.y), dot(vector, self.z)

    def in_space(self, x: float, y: float, z: float) -> Vector:
        return total(times(x, self.x), times(y, self.y), times(z, self.z))


@dataclass(frozen=True)
class Segment:
    start: str  # The node on the free side.
    end: str  # The node on the clamp's side.
    length: float
    axes: Axes
    backward: bool  # The file's `from` is `end`.


@dataclass(frozen=True)
class NodeLoad:
    node: str
    force: Vector
    couple: Vector


@dataclass(frozen=True)
class PointLoad:
    """Strictly inside its member: one at an end is read as a load on that node."""

    member: str
    at: float
    force: Vector
    couple: Vector


@dataclass(frozen=True)
class SpreadLoad:
    member: str
    span: tuple[float, float]
    first: Vector
    last: Vector

    @property
    def slope(self) -> Vector:
        return times(1 / (self.span[1] - self.span[0]), minus(self.last, self.first))


Load = NodeLoad | PointLoad | SpreadLoad


@dataclass(frozen=True)
class Bar:
    nodes: Mapping[str, Vector]
    members: Mapping[str, Segment]  # Each comes after all those on its free side.
    clamp: str
    loads: Sequence[Load]  # In the file's order.

    def point(self, member: str, at: float) -> Vector:
        segment = self.members[member]
        return total(self.nodes[segment.start], times(at, segment.axes.x))

    def arriving(self, node: str) -> list[str]:
        """The members that reach a node from its free side."""
        return [name for name, segment in self.members.items() if segment.end == node]
