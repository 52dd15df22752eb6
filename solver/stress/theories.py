"""Equivalent stresses and safety factors by the five classical theories."""

import math
from dataclasses import dataclass
from typing import Literal

from solver.errors import InputError
from solver.stress.state import StressState

Theory = Literal["I", "II", "III", "IV", "Mohr"]
THEORIES: tuple[Theory, ...] = ("I", "II", "III", "IV", "Mohr")


@dataclass(frozen=True)
class Material:
    """Its limit stresses, both positive, and Poisson's ratio."""

    tension: float
    compression: float
    poisson: float

    def __post_init__(self) -> None:
        if min(self.tension, self.compression) <= 0:
            raise InputError("The limit stresses in tension and compression must be positive.")
        if not 0 <= self.poisson <= 0.5:
            raise InputError("Poisson's ratio must lie between 0 and 0.5.")


def equivalent(state: StressState, theory: Theory, material: Material) -> float:
    """The simple tension that is as dangerous as the state."""
    s1, s2, s3 = state.principal
    return {
        "I": s1,
        "II": s1 - material.poisson * (s2 + s3),
        "III": s1 - s3,
        "IV": math.hypot(s1 - s2, s2 - s3, s3 - s1) / math.sqrt(2),
        "Mohr": s1 - material.tension / material.compression * s3,
    }[theory]


def equivalent_compression(state: StressState, theory: Theory, material: Material) -> float:
    """Theories I and II have a second condition, against compression. In the others it is 0."""
    s1, s2, s3 = state.principal
    return {"I": -s3, "II": material.poisson * (s1 + s2) - s3}.get(theory, 0.0)


def safety_factor(state: StressState, theory: Theory, material: Material) -> float:
    """How many times all stresses may grow; infinite where the theory foresees no failure."""
    used = max(
        equivalent(state, theory, material) / material.tension,
        equivalent_compression(state, theory, material) / material.compression,
    )
    noise = 1e-12 * max(map(abs, state.principal)) / material.tension
    return 1 / used if used > noise else math.inf
