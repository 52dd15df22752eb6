"""A beam whose loads lie in different planes, solved as two plane beams."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

from problems.plane.scheme_file import PlaneScheme
from solver.arithmetic import Arithmetic
from solver.errors import InputError, located
from solver.piecewise import Piece
from solver.plane.analysis import analyse
from solver.plane.model import Load, NodeLoad, SpreadLoad, Structure
from solver.sections.edges import heading
from solver.sections.sizing import Bending

# Each moment, with the axis of the forces that cause it.
PLANES = {"My": "z", "Mz": "y"}


class BeamScheme(PlaneScheme):
    """A plane beam. A load's `angle` turns it clockwise about the beam's axis, out of the plumb."""

    section: Literal["rectangle", "i_beam"]
    ratio: Any = 2  # A rectangle's depth over its width.
    allowed: Any  # MPa

    @property
    def side_view(self) -> PlaneScheme:
        loads = [
            {k: v for k, v in load.items() if k != "angle"} if isinstance(load, dict) else load
            for load in self.loads
        ]
        return self.model_copy(update={"loads": loads})

    @property
    def angles(self) -> list[Any]:
        return [load.get("angle", 0) for load in self.loads]


@dataclass(frozen=True)
class Ordinate:
    """A lettered section at which both moments are asked, and the stretches' ends that it is."""

    node: str
    index: str
    ends: tuple[tuple[int, int], ...]


class Beam:
    def __init__(self, scheme: BeamScheme, given: Mapping[str, float]) -> None:
        frame = self.frame = scheme.side_view.structure(given)
        self.x = dict(sorted(((n, x) for n, (x, _) in frame.nodes.items()), key=lambda i: i[1]))
        self.members = _in_order(frame, list(self.x))
        self.angles: list[float] = []
        for number, (load, raw) in enumerate(zip(frame.loads, scheme.angles, strict=True), 1):
            with located(f"loads #{number}"):
                _require_simple(load, frame)
                with located("angle"):
                    self.angles.append(Arithmetic(given).number(raw))
                    if abs(self.angles[-1]) > 90:
                        raise InputError("The angle must lie between −90 and 90 degrees.")
        self.loads = {
            moment: [
                _scaled(load, heading(angle).real if axis == "z" else heading(angle).imag)
                for load, angle in zip(frame.loads, self.angles, strict=True)
            ]
            for moment, axis in PLANES.items()
        }
        self.states = {
            moment: analyse(replace(frame, loads=tuple(loads))).final
            for moment, loads in self.loads.items()
        }
        self.bending: Bending = [(self._piece("My", m), self._piece("Mz", m)) for m in self.members]
        for index in (0, 1):
            if max(abs(v) for pair in self.bending for _, v in pair[index].landmarks()) < 1e-9:
                raise InputError("The loads bend the beam in one plane only. Give one an angle.")
        self.ordinates = list(self._ordinates())

    def _piece(self, moment: str, member: str) -> Piece:
        """Positive where it stretches the fibres on the positive side; x is from the left end."""
        [piece] = self.states[moment].members[member].M.pieces
        start = self.x[self.frame.members[member].start] - min(self.x.values())
        coefficients = [-c for c in [*piece.coefficients, 0.0, 0.0][:3]]
        return Piece(start, start + piece.end, coefficients)

    def _ordinates(self) -> Iterator[Ordinate]:
        nodes, last = list(self.x), len(self.members)
        turned = {load.node for load in self.frame.loads if isinstance(load, NodeLoad) and load.m}
        turned |= {node for node, own in self.frame.supports.items() if "rot" in own.held}
        for at, node in enumerate(nodes):
            ends = [(at - 1, 1)] * (at > 0) + [(at, 0)] * (at < last)
            if len(ends) == 2 and node in turned:
                for end, other in zip(ends, (nodes[at - 1], nodes[at + 1]), strict=True):
                    yield Ordinate(node, node + other, (end,))
            elif len(ends) == 2 or node in turned:
                yield Ordinate(node, node, tuple(ends))

    def value(self, moment: str, ordinate: Ordinate) -> float:
        stretch, end = ordinate.ends[0]
        piece = self.bending[stretch][list(PLANES).index(moment)]
        return self.states[moment].tidy(piece(piece.end if end else piece.start), "M")

    def at_end(self, stretch: int, end: int) -> Ordinate | None:
        return next((own for own in self.ordinates if (stretch, end) in own.ends), None)


def stretches(*rows: float) -> Bending:
    """From each stretch's ends x0, x1 and, for My and then Mz, its end values and spread load."""
    found = []
    for at in range(0, len(rows), 8):
        start, end, *values = rows[at : at + 8]
        length = end - start
        My, Mz = (
            Piece(start, end, [first, (last - first) / length + q * length / 2, -q / 2])
            for first, last, q in (values[:3], values[3:])
        )
        found.append((My, Mz))
    return found


def _in_order(frame: Structure, nodes: list[str]) -> list[str]:
    by_ends = {(member.start, member.end): name for name, member in frame.members.items()}
    plain = all(
        member.cos == 1 and not any(member.hinges) and not member.rigid
        for member in frame.members.values()
    )
    if not plain or len(frame.members) != len(nodes) - 1 or set(by_ends) != set(pairwise(nodes)):
        raise InputError(
            "The beam must be level and have no hinges, with its members drawn from left to right."
        )
    held = sorted(tuple(sorted(own.held)) for own in frame.supports.values())
    if held not in ([("rot", "x", "y")], [("x", "y"), ("y",)]) or any(
        own.spring or own.move or own.axis("y")[1] != 1 for own in frame.supports.values()
    ):
        raise InputError("The beam needs either one clamp, or a pin and a roller.")
    return [by_ends[ends] for ends in pairwise(nodes)]


def _require_simple(load: Load, frame: Structure) -> None:
    match load:
        case NodeLoad() if not load.fx and bool(load.fy) != bool(load.m):
            return
        case SpreadLoad() if not any(load.qx) and load.qy[0] == load.qy[1] != 0:
            if tuple(load.span) == (0, frame.members[load.member].length):
                return
    raise InputError(
        "A load here is a force fy or a couple m at a node, or a uniform qy over a whole member, "
        "and is not zero."
    )


def _scaled(load: Load, share: float) -> Load:
    if isinstance(load, SpreadLoad):
        return replace(load, qy=(load.qy[0] * share, load.qy[1] * share))
    assert isinstance(load, NodeLoad)
    return replace(load, fy=load.fy * share, m=load.m * share)
