"""Sizing a beam bent in two planes, whose section has a corner where both stresses peak."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.errors import InputError, UnconfirmedError
from solver.piecewise import Piece
from solver.sections.parts import rectangle
from solver.sections.section import CrossSection

# My and Mz over each stretch of the beam, in order.
Bending = Sequence[tuple[Piece, Piece]]


class Cut(NamedTuple):
    """A section of the beam, in one of its stretches."""

    stretch: int
    x: float
    My: float
    Mz: float

    def stress(self, Wy: float, Wz: float) -> float:
        return abs(self.My) / Wy + abs(self.Mz) / Wz

    def is_like(self, other: "Cut", share: float) -> bool:
        """Whether the places and the moments differ by no more than this share."""
        apart = math.hypot(self.My - other.My, self.Mz - other.Mz)
        near = math.isclose(self.x, other.x, rel_tol=share)
        return near and apart <= share * math.hypot(self.My, self.Mz)


def candidates(bending: Bending, ratio: float) -> list[Cut]:
    """Every section where the stress can peak, for Wy/Wz = `ratio`: ends and turning points."""
    cuts = []
    for index, (My, Mz) in enumerate(bending):
        places = [My.start, My.end]
        for side in (ratio, -ratio):
            pairs = zip(My.coefficients, Mz.coefficients, strict=True)
            corner = Piece(My.start, My.end, [a + side * b for a, b in pairs])
            # Only at the corner where the two stresses add.
            places += [x for x in corner.derivative().roots() if side * My(x) * Mz(x) >= 0]
        cuts += [Cut(index, x, My(x), Mz(x)) for x in sorted(set(places))]
    return cuts


def dangerous(bending: Bending, ratio: float) -> Cut:
    return max(candidates(bending, ratio), key=lambda cut: cut.stress(ratio, 1))


def summits(bending: Bending, ratio: float) -> list[Cut]:
    """The candidates from which the stress does not rise either way along the beam."""

    def rises(cut: Cut) -> bool:
        My, Mz = bending[cut.stretch]
        x = cut.x + 1e-5 * (My.start + My.end - 2 * cut.x)
        beside = Cut(cut.stretch, x, My(x), Mz(x))
        return beside.stress(ratio, 1) > (1 + 1e-12) * cut.stress(ratio, 1)

    cuts = candidates(bending, ratio)
    # A node ends two stretches, and the stress may rise into either.
    slopes = [cut for cut in cuts if rises(cut)]
    return [cut for cut in cuts if not any(cut.is_like(other, 1e-9) for other in slopes)]


def peak_stress(bending: Bending, Wy: float, Wz: float) -> float:
    return dangerous(bending, Wy / Wz).stress(Wy, Wz)


def rectangle_width(bending: Bending, ratio: float, allowed: float) -> float:
    """The least width b for a depth of `ratio`·b, confirmed by putting it back."""
    cut = dangerous(bending, ratio)
    width = float((6 * cut.stress(ratio**2, ratio) / allowed) ** (1 / 3))
    section = CrossSection({"": rectangle(width, ratio * width)})
    stresses = [section.stress(0, other.My, other.Mz) for other in candidates(bending, ratio)]
    largest = max(stress(section.extremes(stress)[0]) for stress in stresses)
    if not abs(largest - allowed) <= 1e-6 * allowed:
        raise UnconfirmedError("The size found does not give the allowed stress when put back.")
    return width


@dataclass(frozen=True)
class Profile:
    mass: float
    Wy: float
    Wz: float


def lightest_profile(bending: Bending, profiles: Mapping[str, Profile], allowed: float) -> str:
    """Each is tried at its own dangerous section, since that moves with Wy/Wz."""
    for name, profile in sorted(profiles.items(), key=lambda item: item[1].mass):
        if peak_stress(bending, profile.Wy, profile.Wz) <= allowed * (1 + 1e-9):
            return name
    raise InputError("No rolled section of the table is strong enough.")
