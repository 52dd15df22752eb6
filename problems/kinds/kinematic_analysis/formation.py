"""The rules by which discs join into one: they explain a verdict, as a student would."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Literal

import numpy as np

from solver.arithmetic import Matrix
from solver.plane.discs import Discs
from solver.plane.linkage import Motion
from solver.plane.model import Structure

GROUND = -1
_TOLERANCE = 1e-7

Body = frozenset[int]  # Discs that are known to move as one.


@dataclass(frozen=True)
class Connection:
    """A hinge, a support's links, or a disc that is hinged to two bodies and so acts as a link."""

    kind: Literal["hinge", "support", "link"]
    nodes: tuple[str, ...]
    lines: tuple[tuple[float, float, float], ...]  # Each link's unit force, and its moment.
    through: Body = frozenset()


@dataclass(frozen=True)
class Joining:
    """Two bodies and their one set of connections, or three with a set for each pair."""

    bodies: Sequence[Body]
    connections: Sequence[Sequence[Connection]]
    firm: bool

    @property
    def links(self) -> int:
        return sum(len(c.lines) for own in self.connections for c in own)


def _lines(connections: Sequence[Connection]) -> Matrix:
    return np.reshape([line for connection in connections for line in connection.lines], (-1, 3))


def _rank(rows: Matrix) -> int:
    return int(np.linalg.matrix_rank(rows, _TOLERANCE)) if len(rows) else 0


def _twist(connections: Sequence[Connection]) -> Matrix:
    """The one motion that links through a point leave: the origin's velocity, and the turn."""
    twist: Matrix = np.linalg.svd(_lines(connections))[2][-1]
    return twist


class Formation:
    """`joinings` are the firm ones in order; `flaw` is a rule that the moving parts break."""

    def __init__(self, structure: Structure, discs: Discs, motion: Motion | None) -> None:
        self._structure, self._discs, self._motion = structure, discs, motion
        self._origin = complex(*next(iter(structure.nodes.values())))
        self._points = {
            node: (complex(*point) - self._origin) / structure.size
            for node, point in structure.nodes.items()
        }
        self.bodies: list[Body] = [frozenset([disc]) for disc in range(GROUND, discs.count)]
        self.joinings: list[Joining] = []
        while joining := next((j for j in self._candidates() if j.firm), None):
            self.joinings.append(joining)
            parts = [*joining.bodies, *(c.through for own in joining.connections for c in own)]
            others = [body for body in self.bodies if body not in parts]
            self.bodies = sorted([frozenset().union(*parts), *others], key=min)
        self.flaw = next(filter(self._moves, self._candidates()), None)

    def centre(self, connections: Sequence[Connection]) -> complex | None:
        """The point in which some links meet; None if they are parallel."""
        x, y, turn = _twist(connections)
        if abs(turn) < _TOLERANCE:
            return None
        return complex(self._origin + 1j * complex(x, y) / turn * self._structure.size)

    def arm(self, link: Connection, point: complex) -> float:
        """The distance from a point to a single link's line; 0 for a link against rotation."""
        x, y, moment = link.lines[0]
        size = self._structure.size
        about = moment * size - ((point - self._origin).conjugate() * complex(x, y)).imag
        return abs(about) if x or y else 0.0

    def _candidates(self) -> Iterator[Joining]:
        nodes = {body: self._nodes(body) for body in self.bodies}
        joined = {pair: self._between(*pair, nodes) for pair in combinations(self.bodies, 2)}
        for pair, own in joined.items():
            if len(lines := _lines(own)) >= 3 and (rank := _rank(lines)) >= 2:
                yield Joining(pair, [own], rank == 3)
        for trio in combinations(self.bodies, 3):
            sets = [
                [c for c in joined[pair] if c.through not in trio] for pair in combinations(trio, 2)
            ]
            distinct = len({c.through or c.nodes for own in sets for c in own}) == sum(
                map(len, sets)
            )
            if all(sets) and distinct and all(_rank(_lines(own)) == 2 for own in sets):
                yield Joining(trio, sets, _rank(np.array([*map(_twist, sets)])) == 3)

    def _nodes(self, body: Body) -> list[str]:
        """The ground has the nodes that supports hold in place."""
        supports = self._structure.supports if GROUND in body else {}
        return [
            node
            for node, discs in self._discs.at_node.items()
            if body.intersection(discs)
            or (node in supports and {"x", "y"} <= {*supports[node].held})
        ]

    def _line(self, node: str, way: complex, turn: float = 0) -> tuple[float, float, float]:
        return way.real, way.imag, turn + (self._points[node].conjugate() * way).imag

    def _between(self, first: Body, second: Body, nodes: dict[Body, list[str]]) -> list[Connection]:
        """The ground, if it is there, is in the first."""
        found = []
        for node in nodes[second]:
            support = self._structure.supports.get(node) if GROUND in first else None
            clamped = support and "rot" in support.held and self._discs.turning_with[node] in second
            couple = ((0.0, 0.0, 1.0),) if clamped else ()
            if node in nodes[first]:
                lines = self._line(node, 1), self._line(node, 1j), *couple
                found.append(Connection("support" if clamped else "hinge", (node,), lines))
            elif support:
                ways = [complex(*support.axis(d)[:2]) for d in support.held if d != "rot"]
                lines = (*(self._line(node, way) for way in ways), *couple)
                found += [Connection("support", (node,), lines)] * bool(lines)
        for body, own in nodes.items():
            if GROUND in body or body in (first, second):
                continue
            starts = [node for node in own if node in nodes[first] and node not in nodes[second]]
            ends = [node for node in own if node in nodes[second] and node not in nodes[first]]
            for start, end in product(starts[:1], ends[:1]):
                if chord := self._points[end] - self._points[start]:
                    line = self._line(start, chord / abs(chord))
                    found.append(Connection("link", (start, end), (line,), body))
        return sorted(found, key=lambda connection: -len(connection.lines))

    def _moves(self, joining: Joining) -> bool:
        """A broken rule explains nothing if other connections hold its bodies together."""
        if self._motion is None:
            return False
        shifts, turns = self._motion.shifts, self._motion.turns
        noise = _TOLERANCE * max(map(abs, shifts.values()))
        poses = []
        for body in joining.bodies:
            own = [name for name, disc in self._discs.of_member.items() if disc in body]
            if GROUND in body:
                poses.append((0.0, 0j))
            else:
                poses.append((turns[own[0]], shifts[self._structure.members[own[0]].start]))
        return any(
            abs(a[0] - b[0]) * self._structure.size > noise
            or (abs(a[0]) * self._structure.size <= noise and abs(a[1] - b[1]) > noise)
            for a, b in combinations(poses, 2)
        )
