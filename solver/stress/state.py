"""A general state of stress and its principal stresses."""

import math
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np

from solver.errors import UnconfirmedError

Triple = tuple[float, float, float]


@dataclass(frozen=True)
class StressState:
    sx: float = 0.0
    sy: float = 0.0
    sz: float = 0.0
    txy: float = 0.0
    tyz: float = 0.0
    tzx: float = 0.0

    @property
    def tensor(self) -> tuple[Triple, Triple, Triple]:
        sx, sy, sz, txy, tyz, tzx = astuple(self)
        return (sx, txy, tzx), (txy, sy, tyz), (tzx, tyz, sz)

    @property
    def invariants(self) -> Triple:
        """The principal stresses are the roots of σ³ − I1·σ² + I2·σ − I3."""
        sx, sy, sz, txy, tyz, tzx = astuple(self)
        return (
            sx + sy + sz,
            sx * sy + sy * sz + sz * sx - txy**2 - tyz**2 - tzx**2,
            sx * sy * sz + 2 * txy * tyz * tzx - sx * tyz**2 - sy * tzx**2 - sz * txy**2,
        )

    @cached_property
    def principal(self) -> Triple:
        """σ1 ≥ σ2 ≥ σ3, as eigenvalues, confirmed by the invariants."""
        scale = max(map(abs, astuple(self)))
        found = np.linalg.eigvalsh(self.tensor)[::-1].tolist()
        first, second, third = (value if abs(value) > 1e-12 * scale else 0.0 for value in found)
        pairs = zip(self.invariants, StressState(first, second, third).invariants, strict=True)
        for power, (given, turned) in enumerate(pairs, 1):
            if not abs(given - turned) <= 1e-9 * scale**power:
                raise UnconfirmedError("The principal stresses do not keep the invariants.")
        return first, second, third

    @property
    def directions(self) -> list[list[float]]:
        """The principal faces' unit normals; where stresses repeat, one perpendicular choice."""
        normals: list[list[float]] = np.linalg.eigh(self.tensor)[1].T[::-1].tolist()
        return normals


def cubic_terms(first: float, second: float, third: float) -> Triple:
    """From the invariants: the mean, radius and angle of the trigonometric solution."""
    mean = first / 3
    radius = 2 / 3 * math.sqrt(max(first**2 - 3 * second, 0.0))
    cosine = 4 * (third - mean * second + 2 * mean**3) / radius**3 if radius**3 else 0.0
    # Rounding takes the cosine past 1 where two roots are equal.
    return mean, radius, math.acos(max(-1.0, min(1.0, cosine))) / 3


def cubic_roots(*invariants: float) -> Triple:
    mean, radius, angle = cubic_terms(*invariants)
    high, middle, low = (mean + radius * math.cos(angle - k * math.tau / 3) for k in range(3))
    return high, middle, low
