"""A plane structure with its loads: all that the two methods have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from solver.arithmetic import Arithmetic
from solver.piecewise import Number

DIRECTIONS = ("x", "y", "rot")


@dataclass(frozen=True)
class Member:
    start: str
    end: str
    length: Number
    cos: Number
    sin: Number
    EI: Number | None  # None in a rigid member.
    EA: Number | None  # None in an inextensible or rigid member.
    hinges: tuple[bool, bool]
    bar: bool

    @property
    def rigid(self) -> bool:
        return self.EI is None


@dataclass(frozen=True)
class Support:
    held: tuple[str, ...]  # Directions along the support's own axes, springs included.
    cos: Number
    sin: Number
    move: Mapping[str, Number]
    spring: Mapping[str, Number]

    def axis(self, direction: str) -> tuple[Number, Number, Number]:
        """A direction's share of global x, global y and rotation."""
        return {"x": (self.cos, self.sin, 0), "y": (-self.sin, self.cos, 0), "rot": (0, 0, 1)}[
            direction
        ]


@dataclass(frozen=True)
class NodeLoad:
    node: str
    fx: Number = 0
    fy: Number = 0
    m: Number = 0


@dataclass(frozen=True)
class PointLoad:
    member: str
    at: Number
    fx: Number = 0
    fy: Number = 0
    m: Number = 0


@dataclass(frozen=True)
class SpreadLoad:
    member: str
    span: tuple[Number, Number]
    qx: tuple[Number, Number]
    qy: tuple[Number, Number]


@dataclass(frozen=True)
class Heat:
    member: str
    alpha: Number
    depth: Number
    t_left: Number
    t_right: Number


@dataclass(frozen=True)
class Misfit:
    member: str
    excess: Number


Load = NodeLoad | PointLoad | SpreadLoad | Heat | Misfit


@dataclass(frozen=True)
class SupportLink:
    """A redundant that is a reaction, positive along the support's axis."""

    node: str
    direction: str


@dataclass(frozen=True)
class Cut:
    """A redundant that is the internal force N, Q or M at a section; releasing M makes a hinge."""

    member: str
    at: Number
    force: str


Redundant = SupportLink | Cut


@dataclass(frozen=True)
class Structure:
    nodes: Mapping[str, tuple[Number, Number]]
    members: Mapping[str, Member]
    supports: Mapping[str, Support]
    loads: tuple[Load, ...] = ()
    redundants: tuple[Redundant, ...] | None = None
    arithmetic: Arithmetic = field(default_factory=Arithmetic, compare=False)

    @cached_property
    def size(self) -> float:
        """A typical length, by which moments are compared with forces in any units."""
        return max(float(member.length) for member in self.members.values())

    @cached_property
    def turning_nodes(self) -> frozenset[str]:
        """The nodes that have a rotation of their own, unlike a joint where all ends are hinged."""
        turning = {node for node, support in self.supports.items() if "rot" in support.held}
        for member in self.members.values():
            ends = zip((member.start, member.end), member.hinges, strict=True)
            turning.update(node for node, hinged in ends if not hinged)
        return frozenset(turning)

    def point(self, member: str, at: Number) -> tuple[Number, Number]:
        line = self.members[member]
        x, y = self.nodes[line.start]
        return x + at * line.cos, y + at * line.sin
