"""A section put together from named parts: its properties, its stresses and its core."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.errors import InputError, UnconfirmedError
from solver.sections.boundary import boundary_of
from solver.sections.edges import Point, dot, heading
from solver.sections.hull import Hull
from solver.sections.moments import combined, integrals
from solver.sections.parts import Part


@dataclass(frozen=True)
class NormalStress:
    """A plane of stress over a section; call it with a point."""

    centroid: Point
    mean: float
    slope: Point  # The neutral line is perpendicular to it.

    def __call__(self, point: Point) -> float:
        return self.mean + dot(self.slope, point - self.centroid)


class CrossSection:
    """Parts may touch or stand apart. Holes may reach the rim, as notches do."""

    def __init__(self, parts: Mapping[str, Part]) -> None:
        self.parts = parts
        self.boundary = boundary_of(parts)
        self.hull = Hull(self.boundary)
        self.moments = combined([part.signed for part in parts.values()])
        self._confirm()
        if not self.moments.principal[1] > 1e-9 * self.moments.principal[0] > 0:
            raise InputError("The section has no material.")

    def _confirm(self) -> None:
        """The sum of the handbook's formulas must equal integration around the true boundary."""
        centroid = self.moments.centroid
        second = integrals(self.boundary, centroid)
        for part in self.parts.values():
            if part.tabulated:
                second += part.moments.about(centroid) - integrals(part.outline, centroid)
        scales = abs(self.moments.area) * self.hull.size ** np.array([0, 1, 1, 2, 2, 2])
        if not np.all(np.abs(second - self.moments.about(centroid)) <= 1e-6 * scales):
            raise UnconfirmedError(
                "The section's properties by parts differ from those by its outline. "
                "A part may be too thin, or miss its neighbour by a hair."
            )

    def reach(self, normal: Point) -> float:
        """From the centroid to the tangent with this outward unit normal."""
        return dot(self.hull.farthest(normal) - self.moments.centroid, normal)

    def modulus(self, degrees: float) -> float:
        """The section modulus about the central axis at this angle to y."""
        across = heading(degrees) * 1j
        inertia = self.moments.moved(heading(-degrees)).Iy
        return inertia / max(self.reach(across), self.reach(-across))

    def stress(self, N: float = 0.0, My: float = 0.0, Mz: float = 0.0) -> NormalStress:
        """My stretches the side of positive z, and Mz of positive y. Any axes will do."""
        own = self.moments
        slope = complex(Mz * own.Iy - My * own.Iyz, My * own.Iz - Mz * own.Iyz)
        return NormalStress(own.centroid, N / own.area, slope / (own.Iy * own.Iz - own.Iyz**2))

    def under_force(self, force: float, at: Point) -> NormalStress:
        """Of a force along the bar, positive in tension."""
        arm = at - self.moments.centroid
        return self.stress(force, force * arm.imag, force * arm.real)

    def extremes(self, stress: NormalStress) -> tuple[Point, Point]:
        """The points of the largest and of the smallest stress."""
        return self.hull.farthest(stress.slope), self.hull.farthest(-stress.slope)

    def core_point(self, normal: Point) -> Point:
        """Where a force makes the tangent with this outward unit normal its neutral line."""
        own, y, z = self.moments, normal.real, normal.imag
        arm = complex(own.Iz * y + own.Iyz * z, own.Iyz * y + own.Iy * z)
        point = own.centroid - arm / (own.area * self.reach(normal))
        stress = self.under_force(own.area, point)
        if not abs(stress(self.extremes(stress)[1])) <= 1e-6:
            raise UnconfirmedError("A force on the rim of the core does not give zero stress.")
        return point

    def core(self) -> list[Point]:
        """Its vertices, one for each straight side of the hull. Arcs make it curve between them."""
        return [self.core_point(normal) for normal in self.hull.sides()]
