"""From the tables of a structure file whose nodes have three coordinates to a checked bar."""

import math
from collections.abc import Mapping
from typing import Any

from solver import fields
from solver.arithmetic import Arithmetic
from solver.errors import InputError, UnstableError, located
from solver.piecewise import SAME_PLACE
from solver.plane.reading import MAX_LOADS, MAX_MEMBERS, MAX_NODES
from solver.spatial.model import Bar, Load, NodeLoad, PointLoad, Segment, SpreadLoad
from solver.spatial.tree import segments
from solver.spatial.vectors import Vector

FORCES, COUPLES, SPREAD = ("fx", "fy", "fz"), ("mx", "my", "mz"), ("qx", "qy", "qz")
# A rounded position, such as 4.242641 for 3√2, still means the member's end.
_OVERSHOOT = 1e-6


def is_spatial(raw: object) -> bool:
    """Whether most nodes have three coordinates, so that an error names the odd one out."""
    nodes = raw.get("nodes") if isinstance(raw, Mapping) else None
    points = list(nodes.values()) if isinstance(nodes, Mapping) else []
    return 2 * sum(isinstance(point, list) and len(point) == 3 for point in points) > len(points)


def read_bar(raw: object, arithmetic: Arithmetic | None = None) -> Bar:
    """Check a structure file's content. Numbers may be expressions in `arithmetic.given`."""
    return _Reader(arithmetic or Arithmetic()).bar(raw)


class _Reader:
    def __init__(self, arithmetic: Arithmetic) -> None:
        self.number = arithmetic.number
        self.nodes: dict[str, Vector] = {}
        self.members: dict[str, Segment] = {}

    def bar(self, raw: object) -> Bar:
        file = fields.table(raw, ("nodes", "members", "supports", "loads"), ("nodes", "members"))
        with located("nodes"):
            for name, point in fields.named(file["nodes"], MAX_NODES).items():
                with located(name):
                    x, y, z = map(self.number, fields.sized(point, 3))
                    self.nodes[name] = x, y, z
        extent = max((max(a) - min(a) for a in zip(*self.nodes.values(), strict=True)), default=0)
        written = {}
        with located("members"):
            for name, member in fields.named(file["members"], MAX_MEMBERS).items():
                with located(name):
                    written[name] = self.ends(member, extent)
            if not written:
                raise InputError("A structure needs at least one member.")
        with located("supports"):
            clamp = self.clamp(fields.named(file.get("supports", {}), MAX_NODES))
        self.members = segments(self.nodes, written, clamp)
        loads = fields.each(file, "loads", MAX_LOADS, self.load)
        return Bar(self.nodes, self.members, clamp, loads)

    def ends(self, raw: object, extent: float) -> tuple[str, str]:
        table = fields.table(raw, ("from", "to", "EI", "EA", "hinges", "bar"), ("from", "to"))
        start, end = (fields.node_name(table[key], self.nodes) for key in ("from", "to"))
        if math.dist(self.nodes[start], self.nodes[end]) <= SAME_PLACE * extent:
            raise InputError(
                "The member has zero length: nodes {start} and {end} are at the same point.",
                start=start,
                end=end,
            )
        if table.get("hinges") or table.get("bar"):
            raise UnstableError(
                "A hinge makes a cantilever unstable: the part beyond it can turn. All joints of "
                "a broken bar are rigid."
            )
        # Stiffness does not change a cantilever's forces, but a wrong value is still a slip.
        for key in ("EI", "EA"):
            with located(key):
                if key in table and self.number(table[key]) <= 0:
                    raise InputError("{key} must be greater than zero.", key=key)
        return start, end

    def clamp(self, supports: Mapping[str, Any]) -> str:
        for name, support in supports.items():
            fields.node_name(name, self.nodes)
            with located(name):
                if support not in ("pin", "roller"):
                    fields.one_of(support, ("fixed",))
        held = ", ".join(list(supports)[:10])
        clamps = [name for name, support in supports.items() if support == "fixed"]
        if not supports:
            raise UnstableError("The bar is unstable: with no support it can move as a whole.")
        if not clamps and len(supports) < 3:
            raise UnstableError(
                "The bar is unstable: it can turn about {nodes}. It needs a “fixed” support.",
                nodes=held,
            )
        if not clamps:
            raise InputError("A broken bar is a cantilever: it needs one “fixed” support alone.")
        if len(supports) > 1:
            raise InputError(
                "A broken bar is a cantilever with one “fixed” support. Held at {nodes}, it would "
                "be statically indeterminate.",
                nodes=held,
            )
        return clamps[0]

    def load(self, raw: object) -> Load:
        table = fields.table(raw, ("node", "member", "at", "span", *FORCES, *COUPLES, *SPREAD))
        if "node" not in table and "member" not in table:
            raise InputError("A load needs a “node” or a “member” to act on.")
        if not table.keys() & {*FORCES, *COUPLES, *SPREAD}:
            raise InputError("The load has no value: give it a force, a couple or a spread load.")
        if "node" in table:
            fields.only(table, "node", *FORCES, *COUPLES)
            return NodeLoad(fields.node_name(table["node"], self.nodes), *self.actions(table))
        name = fields.member_name(table["member"], self.members)
        segment = self.members[name]
        if table.keys() & SPREAD:
            return self.spread(table, name)
        fields.only(table, *FORCES, *COUPLES, "member", "at")
        fields.require(table, "at")
        with located("at"):
            at = self.position(table["at"], name)
        if at in (0, segment.length):
            return NodeLoad(segment.end if at else segment.start, *self.actions(table))
        return PointLoad(name, at, *self.actions(table))

    def actions(self, table: Mapping[str, Any]) -> tuple[Vector, Vector]:
        return self.vector(table, FORCES), self.vector(table, COUPLES)

    def vector(self, table: Mapping[str, Any], keys: tuple[str, str, str]) -> Vector:
        parts = [0.0, 0.0, 0.0]
        for axis, key in enumerate(keys):
            if key in table:
                with located(key):
                    parts[axis] = self.number(table[key])
        return parts[0], parts[1], parts[2]

    def spread(self, table: Mapping[str, Any], name: str) -> SpreadLoad:
        fields.only(table, *SPREAD, "member", "span")
        segment, pairs = self.members[name], {}
        for key in (key for key in SPREAD if key in table):
            with located(key):
                raw = table[key]
                pairs[key] = fields.sized(raw, 2) if isinstance(raw, list | tuple) else (raw, raw)
        order = (1, 0) if segment.backward else (0, 1)
        first, last = (self.vector({k: v[end] for k, v in pairs.items()}, SPREAD) for end in order)
        start, end = 0.0, segment.length
        if "span" in table:
            with located("span"):
                limits = fields.sized(table["span"], 2)
                start, end = (self.position(limits[index], name) for index in order)
                if end - start <= _OVERSHOOT * segment.length:
                    raise InputError("The span must end after it starts.")
        return SpreadLoad(name, (start, end), first, last)

    def position(self, raw: object, name: str) -> float:
        """From the free end, given the distance from the file's `from`."""
        at, segment = float(self.number(raw)), self.members[name]
        if abs(at / segment.length - 0.5) > 0.5 + _OVERSHOOT:
            raise InputError(
                "{at} is outside member {member}, which is {length} long.",
                at=at,
                member=name,
                length=segment.length,
            )
        if abs(at / segment.length - 0.5) > 0.5 - _OVERSHOOT:
            at = round(at / segment.length) * segment.length
        return segment.length - at if segment.backward else at
