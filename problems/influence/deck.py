"""The path of the moving force, with the fixed loads and the trolley on it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from problems.influence.lines import NEAR, Spot
from problems.joints_and_sections.equations import Force
from problems.joints_and_sections.schemes import node_forces
from problems.plane.sums import Action, point_of
from problems.problem import Section
from solver import fields
from solver.errors import InputError, located
from solver.plane.influence import Track
from solver.plane.model import Structure
from solver.plane.trolley import Wheel

Expression = str | float

_MAX_SPREADS = 4


class TrolleySettings(Section):
    left_wheel: Expression = "P1"
    right_wheel: Expression = "P2"
    wheelbase: Expression = "c"


class MovingScheme(Section):
    spread: list[Any] = []
    largest: list[str] = []  # The lines on which the trolley is placed.
    smallest: list[str] = []


class Spread(NamedTuple):
    start: float
    end: float
    q: float  # Downward.
    written: Expression


class Deck:
    """Its forces are positive downward, and `places` are measured from its left end."""

    def __init__(
        self, structure: Structure, track: Track, scheme: MovingScheme, settings: TrolleySettings
    ) -> None:
        self.structure, self.track = structure, track
        self.origin = structure.nodes[track.nodes[0]][0]
        self.places: Mapping[str, float] = dict(
            zip(track.nodes, track.places(structure), strict=True)
        )
        self.forces: list[tuple[str, float]] = []
        for size, action in node_forces(structure):
            if action.way.real or action.node not in self.places:
                with located("loads"):
                    raise InputError(
                        "Influence lines give the effect only of vertical forces on the "
                        "load's path."
                    )
            self.forces.append((action.node, -size * action.way.imag))
        self.spreads = sorted(
            fields.each({"spread": scheme.spread}, "spread", _MAX_SPREADS, self._spread),
            key=lambda spread: spread[:2],
        )
        self.wheels: list[Wheel] = []
        if scheme.largest or scheme.smallest:
            left, right, base = (self._positive(*entry) for entry in settings)
            self.wheels = [Wheel(0.0, left), Wheel(base, right)]

    def _positive(self, key: str, written: Expression) -> float:
        with located("settings"), located(key):
            value: float = self.structure.arithmetic.number(written)
            if value <= 0:
                raise InputError("{key} must be greater than zero.", key=key)
        return value

    def _spread(self, raw: object) -> Spread:
        keys = ("from", "to", "q")
        table = fields.table(raw, keys, required=keys)
        start, end = sorted(self.places[fields.node_name(table[k], self.places)] for k in keys[:2])
        if start == end:
            raise InputError("The span must end after it starts.")
        with located("q"):
            return Spread(start, end, self.structure.arithmetic.number(table["q"]), table["q"])

    def over_support(self, x: float) -> bool:
        nodes = self.structure.nodes
        return any(abs(nodes[n][0] - self.origin - x) < NEAR for n in self.structure.supports)

    def carrier(self, spot: Spot) -> str:
        """The node whose body takes a force. A cut node is the left part's."""
        nodes = self.track.nodes
        return nodes[nodes.index(spot.node) + (spot.side > 0)]

    def loaded_sides(self, node: str) -> list[int]:
        """Where loads stand by a node: -1 on its left, 0 on it, 1 on its right."""
        x = self.places[node]
        spread = [d for d in (-1, 1) if any(s.start < x + d * NEAR < s.end for s in self.spreads)]
        return [*spread, 0] if spread or node in dict(self.forces) else []

    def storeys(self) -> list[int]:
        """For each spread load, how many earlier ones it is drawn on top of."""
        return [
            sum(spread.start < earlier.end for earlier in self.spreads[:index])
            for index, spread in enumerate(self.spreads)
        ]

    def _panels(self) -> Iterator[tuple[str, str, float]]:
        """Each panel under a spread load, with the load's intensity there."""
        for (left, start), (right, end) in pairwise(self.places.items()):
            if q := sum(s.q for s in self.spreads if s.start < (start + end) / 2 < s.end):
                yield left, right, q

    def spread_entries(self) -> list[dict[str, Any]]:
        """For a structure file: on the members, or shared between the joints."""
        if not self.track.through_joints:
            return [{"member": f"{left}-{right}", "qy": -q} for left, right, q in self._panels()]
        return [
            {"node": node, "fy": -q * (self.places[right] - self.places[left]) / 2}
            for left, right, q in self._panels()
            for node in (left, right)
        ]

    def resultants(self) -> Iterator[Force]:
        """The fixed loads as forces, each tied to a node of the body that it acts on."""
        at_nodes: dict[str, float] = defaultdict(float)
        for node, size in self.forces:
            at_nodes[node] += size
        for left, right, q in self._panels():
            start, end = (point_of(self.structure, node) for node in (left, right))
            size = q * (end - start).real
            if self.track.through_joints:
                at_nodes[left] += size / 2
                at_nodes[right] += size / 2
            else:
                yield Force(abs(size), Action(right, (start + end) / 2, -1j * size / abs(size)))
        for node, size in at_nodes.items():
            if size:
                point = point_of(self.structure, node)
                yield Force(abs(size), Action(node, point, -1j * size / abs(size)))
