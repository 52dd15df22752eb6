"""Area, centroid and second moments."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.sections.edges import Edge, Line, Point, heading

_GAUSS = {
    count: [((x + 1) / 2, w / 2) for x, w in np.transpose(rule).tolist()]
    for count in (2, 16)
    for rule in [np.polynomial.legendre.leggauss(count)]
}


@dataclass(frozen=True)
class Moments:
    """Iy = ∫z² dA, Iz = ∫y² dA and Iyz = ∫yz dA, about the centroid. A hole's are negative."""

    area: float
    centroid: Point
    Iy: float
    Iz: float
    Iyz: float = 0.0

    def __neg__(self) -> "Moments":
        return Moments(-self.area, self.centroid, -self.Iy, -self.Iz, -self.Iyz)

    def moved(self, turn: Point, shift: Point = 0) -> "Moments":
        """Of the figure turned about the origin by a unit vector, and then shifted."""
        mean = (self.Iy + self.Iz) / 2
        spread = complex((self.Iz - self.Iy) / 2, self.Iyz) * turn * turn
        centroid = self.centroid * turn + shift
        return Moments(self.area, centroid, mean - spread.real, mean + spread.real, spread.imag)

    def mirrored(self) -> "Moments":
        return Moments(self.area, -self.centroid.conjugate(), self.Iy, self.Iz, -self.Iyz)

    @property
    def angle(self) -> float:
        """From y to the principal axis of the larger moment, in degrees, above −90 and up to 90."""
        return math.degrees(math.atan2(-2 * self.Iyz + 0.0, self.Iy - self.Iz)) / 2

    @property
    def principal(self) -> tuple[float, float]:
        """The largest and the smallest moment of inertia."""
        turned = self.moved(heading(-self.angle))
        return turned.Iy, turned.Iz

    def about(self, origin: Point) -> NDArray[np.float64]:
        """The integrals of 1, y, z, z², y² and yz, measured from a point."""
        y, z = (self.centroid - origin).real, (self.centroid - origin).imag
        own: NDArray[np.float64] = np.array([0, 0, 0, self.Iy, self.Iz, self.Iyz], float)
        own += self.area * np.array([1, y, z, z * z, y * y, y * z])
        return own


def combined(parts: Sequence[Moments]) -> Moments:
    """By the parallel-axis theorem. What is only rounding noise becomes a true zero."""
    area = sum(part.area for part in parts)
    centroid = sum(part.area * part.centroid for part in parts) / area
    *_, Iy, Iz, Iyz = np.sum([part.about(centroid) for part in parts], axis=0).tolist()
    y, z = (c if c * c > 1e-20 * abs(area) else 0.0 for c in (centroid.real, centroid.imag))
    return Moments(area, complex(y, z), Iy, Iz, Iyz if abs(Iyz) > 1e-10 * abs(Iy + Iz) else 0.0)


def integrals(boundary: Iterable[Edge], origin: Point) -> NDArray[np.float64]:
    """The same six as `Moments.about`, by Green's theorem around a boundary."""
    samples = [
        (edge.at(share) - origin, weight * edge.velocity(share).imag)
        for edge in boundary
        for share, weight in _GAUSS[2 if isinstance(edge, Line) else 16]
    ]
    points, rises = np.array(samples).T
    y, z = points.real, points.imag
    found: NDArray[np.float64] = (
        np.array([y, y * y / 2, y * z, y * z * z, y**3 / 3, y * y * z / 2]) @ rises.real
    )
    return found
