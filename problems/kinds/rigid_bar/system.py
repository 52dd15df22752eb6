"""A rigid body on a pin and elastic rods: its scheme, and its forces by compatibility."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field

from problems.joints_and_sections.schemes import require_short_names
from problems.plane.equilibrium import load_resultants, reached_from
from problems.plane.scheme_file import PlaneScheme
from problems.plane.sums import cross, point_of
from problems.problem import Section
from solver import fields
from solver.arithmetic import Arithmetic
from solver.errors import InputError, located
from solver.plane.model import Heat, Misfit, NodeLoad, Structure


class RodSettings(Section):
    load: str = "F"  # The given value to which all loads are proportional.
    modulus: Annotated[float, Field(gt=0)] = 200.0  # GPa
    allowed_stress: Annotated[float, Field(gt=0)] = 160.0  # MPa


class RodEntry(Section):
    ends: str  # The point of the body and the point of the ground, such as "B-K".
    area: float | str  # cm^2
    modulus: Annotated[float, Field(gt=0)] | None = None
    allowed_stress: Annotated[float, Field(gt=0)] | None = None


class RodScheme(Section):
    nodes: Annotated[dict[str, Any], Field(max_length=20)]
    pin: str
    body: Annotated[list[str], Field(min_length=1)]  # Chains of points, such as "O-B-C".
    rods: Annotated[list[RodEntry], Field(min_length=2, max_length=4)]
    loads: Annotated[list[Any], Field(min_length=1)]

    def plane(self, settings: RodSettings) -> PlaneScheme:
        """The body's parts are named like `O-B`, and the rods by their numbers."""
        with located("nodes"):
            require_short_names(self.nodes)
        members: dict[str, Any] = {}
        with located("body"):
            for chain in self.body:
                for start, end in pairwise(self._points(chain)):
                    members[f"{start}-{end}"] = {"from": start, "to": end, "rigid": True}
        body = {part[end] for part in members.values() for end in ("from", "to")}
        with located("pin"):
            supports = {fields.one_of(self.pin, sorted(body)): "pin"}
        for number, rod in enumerate(self.rods, 1):
            with located(f"rods #{number}"):
                ends = sorted(self._points(rod.ends), key=lambda point: point not in body)
                if [end in body for end in ends] != [True, False]:
                    raise InputError("A rod joins one point of the body to one point outside it.")
            # GPa times cm^2 is 100 kN.
            stiffness = f"{100 * (rod.modulus or settings.modulus)}*({rod.area})"
            members[str(number)] = {"from": ends[0], "to": ends[1], "bar": True, "EA": stiffness}
            supports[ends[1]] = "pin"
        # The last rod stays in the primary system.
        cuts = [{"cut": str(number)} for number in range(1, len(self.rods))]
        return PlaneScheme(
            nodes=self.nodes, members=members, supports=supports, loads=self.loads, redundants=cuts
        )

    def _points(self, chain: str) -> list[str]:
        return [fields.node_name(name.strip(), self.nodes) for name in chain.split("-")]


@dataclass(frozen=True)
class Rod:
    number: int
    node: str
    way: complex  # From the body to the ground.
    length: float  # m
    area: float  # cm^2
    modulus: float  # GPa
    allowed: float  # MPa
    radius: float  # From the pin to its node, m.
    lever: float  # Its elongation when the body turns counter-clockwise by one radian, m.

    @property
    def EA(self) -> float:
        """In MN, so that a length over it is in mm per kN."""
        return self.modulus * self.area / 10

    @property
    def stiffness(self) -> float:
        return self.EA / self.length


class System:
    def __init__(
        self, scheme: RodScheme, settings: RodSettings, given: Mapping[str, float]
    ) -> None:
        self.scheme, self.plane, self.pin = scheme, scheme.plane(settings), scheme.pin
        areas = [_area(number, rod, given) for number, rod in enumerate(scheme.rods, 1)]
        structure = self.structure = self.plane.structure(given)
        self.body = {name: part for name, part in structure.members.items() if part.rigid}
        self.points = {end for part in self.body.values() for end in (part.start, part.end)}
        self._require_one_loaded_body()
        self.rods = [self._rod(n, area, settings) for n, area in enumerate(areas, 1)]
        self.moments = self._moments(structure)
        self.moment = sum(self.moments)
        if abs(self.moment) <= 1e-9 * max(map(abs, self.moments), default=0):
            raise InputError("The load has no moment about the pin, so the rods carry nothing.")
        with located("settings"), located("load"):
            self.load = given[fields.one_of(settings.load, given)]
        doubled = self._moments(self.plane.structure({**given, settings.load: 2 * self.load}))
        if self.load <= 0 or abs(sum(doubled) / self.moment - 2) > 1e-9:
            raise InputError(
                "For an allowed load to exist, {load} must be positive and every load a multiple "
                'of it, as in qy = "-{load}/a".',
                load=settings.load,
            )
        self.turn = self.moment / sum(rod.stiffness * rod.lever**2 for rod in self.rods)  # mrad
        self.forces = [rod.stiffness * rod.lever * self.turn for rod in self.rods]

    def _moments(self, structure: Structure) -> list[float]:
        return [m for *_, m in load_resultants(structure, structure.nodes[self.pin]) if m]

    def _require_one_loaded_body(self) -> None:
        whole = self.structure
        body = Structure(whole.nodes, self.body, {})
        if (
            set(reached_from(body, self.pin)) != self.points
            or len(self.body) != len(self.points) - 1
        ):
            with located("body"):
                raise InputError("The body must be in one piece, with no closed contour.")
        for number, load in enumerate(whole.loads, 1):
            on_body = (
                load.node in self.points if isinstance(load, NodeLoad) else load.member in self.body
            )
            if isinstance(load, Heat | Misfit) or not on_body:
                with located(f"loads #{number}"):
                    raise InputError("Only forces and couples on the rigid body can be listed.")

    def _rod(self, number: int, area: float, settings: RodSettings) -> Rod:
        entry, bar = self.scheme.rods[number - 1], self.structure.members[str(number)]
        radius = point_of(self.structure, bar.start) - point_of(self.structure, self.pin)
        way = complex(bar.cos, bar.sin)
        if abs(lever := cross(way, radius)) < 1e-6 * self.structure.size:
            with located(f"rods #{number}"):
                raise InputError("The rod's line passes through the pin, so it carries nothing.")
        modulus = entry.modulus or settings.modulus
        allowed = entry.allowed_stress or settings.allowed_stress
        return Rod(number, bar.start, way, bar.length, area, modulus, allowed, abs(radius), lever)


def _area(number: int, rod: RodEntry, given: Mapping[str, float]) -> float:
    with located(f"rods #{number}"), located("area"):
        if (area := float(Arithmetic(given).number(rod.area))) <= 0:
            raise InputError("{key} must be greater than zero.", key="area")
    return area
