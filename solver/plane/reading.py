"""From the tables of a structure file to a checked structure."""

from collections.abc import Mapping
from typing import Any

from solver import fields
from solver.arithmetic import Arithmetic
from solver.errors import InputError, located
from solver.piecewise import Number
from solver.plane.model import (
    DIRECTIONS,
    Cut,
    Heat,
    Load,
    Member,
    Misfit,
    NodeLoad,
    PointLoad,
    Redundant,
    SpreadLoad,
    Structure,
    Support,
    SupportLink,
)

MAX_NODES, MAX_MEMBERS, MAX_LOADS = 300, 600, 2000
KEYS = ("nodes", "members", "supports", "loads", "redundants")

_NAMED_SUPPORTS = {"fixed": DIRECTIONS, "pin": ("x", "y"), "roller": ("y",)}
_FORCES = ("fx", "fy", "m")
_HEAT = ("alpha", "depth", "t_left", "t_right")
_LOAD_KEYS = ("node", "member", "at", *_FORCES, "qx", "qy", "span", *_HEAT, "misfit")
# A rounded position, such as 4.242641 for 3√2, still means the member's end.
_OVERSHOOT = 1e-6


def read_structure(raw: object, arithmetic: Arithmetic | None = None) -> Structure:
    """Check a structure file's content. Numbers may be expressions in `arithmetic.given`."""
    return _Reader(arithmetic or Arithmetic()).structure(raw)


class _Reader:
    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.nodes: dict[str, tuple[Number, Number]] = {}
        self.members: dict[str, Member] = {}
        self.supports: dict[str, Support] = {}
        self.extent = 0.0

    def structure(self, raw: object) -> Structure:
        file = fields.table(raw, KEYS, required=("nodes", "members"))
        with located("nodes"):
            for name, point in fields.named(file["nodes"], MAX_NODES).items():
                with located(name):
                    x, y = map(self.arithmetic.number, fields.sized(point, 2))
                    self.nodes[name] = x, y
        for axis in zip(*self.nodes.values(), strict=True):
            self.extent = max(self.extent, max(map(float, axis)) - min(map(float, axis)))
        with located("members"):
            for name, member in fields.named(file["members"], MAX_MEMBERS).items():
                with located(name):
                    self.members[name] = self.member(member)
            if not self.members:
                raise InputError("A structure needs at least one member.")
        with located("supports"):
            for name, support in fields.named(file.get("supports", {}), MAX_NODES).items():
                node = fields.node_name(name, self.nodes)
                with located(name):
                    self.supports[node] = self.support(support)
        loads = fields.each(file, "loads", MAX_LOADS, self.load)
        redundants = fields.each(file, "redundants", 3 * MAX_MEMBERS, self.redundant)
        return Structure(
            self.nodes, self.members, self.supports, loads, redundants or None, self.arithmetic
        )

    def number(self, table: Mapping[str, Any], key: str, default: int = 0) -> Number:
        with located(key):
            return self.arithmetic.number(table.get(key, default))

    def positive(self, table: Mapping[str, Any], key: str) -> Number:
        value = self.number(table, key, default=1)
        if float(value) <= 0:
            raise InputError("{key} must be greater than zero.", key=key)
        return value

    def member(self, raw: object) -> Member:
        keys = ("from", "to", "EI", "EA", "hinges", "bar", "rigid")
        table = fields.table(raw, keys, required=("from", "to"))
        start, end = (fields.node_name(table[key], self.nodes) for key in ("from", "to"))
        dx, dy = (b - a for a, b in zip(self.nodes[start], self.nodes[end], strict=True))
        if abs(float(dx)) + abs(float(dy)) <= 1e-9 * self.extent:
            raise InputError(
                "The member has zero length: nodes {start} and {end} are at the same point.",
                start=start,
                end=end,
            )
        with located("bar"):
            bar = fields.flag(table.get("bar", False))
        with located("rigid"):
            rigid = fields.flag(table.get("rigid", False))
        with located("hinges"):
            hinged = fields.some_of(table.get("hinges", []), ("from", "to"))
        if rigid and ("EI" in table or "EA" in table):
            raise InputError("A rigid member cannot have EI or EA.")
        length = self.arithmetic.hypot(dx, dy)
        return Member(
            start,
            end,
            length,
            dx / length,
            dy / length,
            EI=None if rigid else self.positive(table, "EI"),
            EA=self.positive(table, "EA") if "EA" in table or (bar and not rigid) else None,
            hinges=(bar or "from" in hinged, bar or "to" in hinged),
            bar=bar,
        )

    def support(self, raw: object) -> Support:
        if isinstance(raw, str):
            raw = {"restrain": _NAMED_SUPPORTS[fields.one_of(raw, _NAMED_SUPPORTS)]}
        table = fields.table(raw, ("restrain", "angle", "move", "spring"))
        with located("restrain"):
            restrained = fields.some_of(table.get("restrain", []), DIRECTIONS)
        with located("spring"):
            springs = fields.table(table.get("spring", {}), DIRECTIONS)
            spring = {direction: self.positive(springs, direction) for direction in springs}
        held = tuple(d for d in DIRECTIONS if d in restrained or d in spring)
        if not held:
            raise InputError("The support holds nothing: give it “restrain” or “spring”.")
        with located("move"):
            moves = fields.table(table.get("move", {}), DIRECTIONS)
            move = {direction: self.number(moves, direction) for direction in moves}
            for direction in move:
                _require_held(direction, held)
        return Support(held, *self.arithmetic.direction(self.number(table, "angle")), move, spring)

    def load(self, raw: object) -> Load:
        table = fields.table(raw, _LOAD_KEYS)
        if "node" in table:
            fields.only(table, "node", *_FORCES)
            node = fields.node_name(table["node"], self.nodes)
            return NodeLoad(node, *(self.number(table, key) for key in _FORCES))
        if "member" not in table:
            raise InputError("A load needs a “node” or a “member” to act on.")
        name = fields.member_name(table["member"], self.members)
        if "qx" in table or "qy" in table:
            fields.only(table, "qx", "qy", "member", "span")
            return SpreadLoad(
                name, self.span(table, name), self.pair(table, "qx"), self.pair(table, "qy")
            )
        if "misfit" in table:
            fields.only(table, "misfit", "member")
            return Misfit(name, self.number(table, "misfit"))
        if any(key in table for key in _HEAT):
            return self.heat(table, name)
        if not any(key in table for key in _FORCES):
            raise InputError("The load has no value: give it fx, fy, m, qx or qy.")
        fields.only(table, *_FORCES, "member", "at")
        fields.require(table, "at")
        with located("at"):
            at = self.position(table["at"], name)
        return PointLoad(name, at, *(self.number(table, key) for key in _FORCES))

    def heat(self, table: Mapping[str, Any], member: str) -> Heat:
        fields.only(table, *_HEAT, "member")
        fields.require(table, "alpha")
        left, right = self.number(table, "t_left"), self.number(table, "t_right")
        if float(left) != float(right):
            fields.require(table, "depth")
        return Heat(member, self.number(table, "alpha"), self.positive(table, "depth"), left, right)

    def pair(self, table: Mapping[str, Any], key: str) -> tuple[Number, Number]:
        raw = table.get(key, 0)
        with located(key):
            ends = fields.sized(raw, 2) if isinstance(raw, list | tuple) else (raw, raw)
            return self.arithmetic.number(ends[0]), self.arithmetic.number(ends[1])

    def span(self, table: Mapping[str, Any], member: str) -> tuple[Number, Number]:
        length = self.members[member].length
        if "span" not in table:
            return 0 * length, length
        with located("span"):
            start, end = (self.position(raw, member) for raw in fields.sized(table["span"], 2))
            if float(end - start) <= _OVERSHOOT * float(length):
                raise InputError("The span must end after it starts.")
        return start, end

    def position(self, raw: object, member: str) -> Number:
        at, length = self.arithmetic.number(raw), self.members[member].length
        share = float(at) / float(length)
        if not -_OVERSHOOT <= share <= 1 + _OVERSHOOT:
            raise InputError(
                "{at} is outside member {member}, which is {length} long.",
                at=float(at),
                member=member,
                length=float(length),
            )
        return 0 * length if share <= 0 else length if share >= 1 else at

    def redundant(self, raw: object) -> Redundant:
        table = fields.table(raw, ("support", "dof", "hinge", "cut", "at", "force"))
        if "support" in table:
            fields.only(table, "support", "dof")
            node = fields.node_name(table["support"], self.nodes)
            if node not in self.supports:
                raise InputError("Node {node} has no support to release.", node=node)
            with located("dof"):
                direction = fields.one_of(table.get("dof", ""), DIRECTIONS)
            _require_held(direction, self.supports[node].held)
            return SupportLink(node, direction)
        if "hinge" in table:
            fields.only(table, "hinge", "at")
            fields.require(table, "at")
            name, force = fields.member_name(table["hinge"], self.members), "M"
        elif "cut" in table:
            fields.only(table, "cut", "at", "force")
            name = fields.member_name(table["cut"], self.members)
            with located("force"):
                force = fields.one_of(table.get("force", "N"), ("N", "Q", "M"))
        else:
            raise InputError("A redundant needs a “support”, a “hinge” or a “cut”.")
        with located("at"):
            return Cut(name, self.position(table.get("at", 0), name), force)


def _require_held(direction: str, held: tuple[str, ...]) -> None:
    if direction not in held:
        raise InputError("The support does not hold “{direction}”.", direction=direction)
