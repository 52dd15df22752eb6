"""The problem file's settings, and the shapes and the criterion that they give, in kN and m."""

import csv
from functools import cache
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from problems.problem import Section
from problems.rolled import DATA
from solver.sizing.shapes import Criterion, Rectangle, Theory


class BarSettings(Section):
    theory: Theory = "III"
    allowed_stress: Annotated[float, Field(ge=1, le=10_000)] = 160.0  # MPa
    overstress: Annotated[float, Field(ge=0, le=0.2)] = 0.05
    side_ratio: Annotated[float, Field(ge=1, le=10)] = 2.0
    size_step: Annotated[int, Field(ge=1, le=100)] = 5  # mm
    moments_on: Literal["compressed", "stretched"] = "stretched"

    @property
    def criterion(self) -> Criterion:
        return Criterion(self.theory, 1000 * self.allowed_stress, self.overstress)


@cache
def rectangle(ratio: float) -> Rectangle:
    """With the torsion table's coefficients, interpolated and rounded as the sheet prints them."""
    with (DATA / "rectangle_torsion.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    ratios, *columns = ([float(row[key]) for row in rows] for key in ("h_over_b", "alpha", "gamma"))
    alpha, gamma = (round(float(np.interp(ratio, ratios, column)), 3) for column in columns)
    return Rectangle(ratio, alpha, gamma)
