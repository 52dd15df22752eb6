"""The stresses at a section's dangerous points, and the size that one section needs.

Units are any consistent set. Shear from transverse forces is neglected.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

Theory = Literal["III", "IV"]
SHEAR_FACTOR: dict[Theory, int] = {"III": 4, "IV": 3}  # Of τ², under the root.


class Efforts(NamedTuple):
    Nx: float
    Mx: float
    My: float
    Mz: float

    def reduced(self, theory: Theory) -> float:
        return math.sqrt(self.My**2 + self.Mz**2 + SHEAR_FACTOR[theory] / 4 * self.Mx**2)


@dataclass(frozen=True)
class Round:
    """Its size is the diameter. `area` and `modulus` are those at size 1."""

    area = math.pi / 4
    modulus = math.pi / 32

    def turned_for(self, efforts: Efforts) -> "Round":
        return self

    def points(self, efforts: Efforts) -> dict[str, tuple[float, float]]:
        """Bending and shear stress at size 1."""
        bending = math.hypot(efforts.My, efforts.Mz)
        return {"A": (bending / self.modulus, abs(efforts.Mx) / (2 * self.modulus))}


@dataclass(frozen=True)
class Rectangle:
    """Its size is the short side. `alpha` and `gamma` are the torsion table's for `ratio`."""

    ratio: float
    alpha: float
    gamma: float
    upright: bool = True  # The long side runs along z.

    @property
    def area(self) -> float:
        return self.ratio

    @property
    def moduli(self) -> tuple[float, float]:
        """About y and z."""
        strong, weak = self.ratio**2 / 6, self.ratio / 6
        return (strong, weak) if self.upright else (weak, strong)

    def turned_for(self, efforts: Efforts) -> "Rectangle":
        """So that the larger moment meets the larger modulus."""
        upright = abs(efforts.My) >= abs(efforts.Mz)
        return self if upright == self.upright else replace(self, upright=upright)

    def points(self, efforts: Efforts) -> dict[str, tuple[float, float]]:
        """At the corner A, the middle of the long side B and that of the short side C."""
        about_y, about_z = self.moduli
        by_y, by_z = abs(efforts.My) / about_y, abs(efforts.Mz) / about_z
        strong, weak = (by_y, by_z) if self.upright else (by_z, by_y)
        shear = abs(efforts.Mx) / (self.alpha * self.ratio)
        return {"A": (strong + weak, 0.0), "B": (weak, shear), "C": (strong, self.gamma * shear)}


Shape = Round | Rectangle


@dataclass(frozen=True)
class Criterion:
    theory: Theory
    allowed: float
    overstress: float = 0.0

    @property
    def limit(self) -> float:
        # The allowance keeps a size that fits exactly from being lost to floating point.
        return self.allowed * (1 + self.overstress) * (1 + 1e-9)

    def equivalent(self, normal: float, shear: float) -> float:
        return math.sqrt(normal**2 + SHEAR_FACTOR[self.theory] * shear**2)

    def sizes(self, shape: Shape, efforts: Efforts) -> dict[str, float]:
        """The size at which each point has the allowed stress, without the axial force."""
        return {
            point: math.cbrt(self.equivalent(*stresses) / self.allowed)
            for point, stresses in shape.points(efforts).items()
        }

    def stresses(self, shape: Shape, efforts: Efforts, size: float) -> dict[str, float]:
        """The equivalent stress at each point, with the axial force."""
        axial = abs(efforts.Nx) / (shape.area * size**2)
        return {
            point: self.equivalent(axial + bending / size**3, shear / size**3)
            for point, (bending, shear) in shape.points(efforts).items()
        }

    def adopted(self, required: float, step: float, stress: Callable[[float], float]) -> float:
        """The smallest multiple of `step` whose `stress` is within the overstress."""

        def passes(count: int) -> bool:
            return stress(count * step) <= self.limit

        low = high = max(1, math.ceil(required * math.cbrt(self.allowed / self.limit) / step))
        while not passes(high):
            low, high = high + 1, 2 * high
        return step * (low + bisect_left(range(low, high), True, key=passes))
