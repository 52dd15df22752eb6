"""The numbers that a calculation runs on: floats here, exact ones in solver.exact."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.expressions import evaluate
from solver.piecewise import Number

Matrix = NDArray[Any]

# Far beyond any system of units, and small enough that no product of the method overflows.
LARGEST, SMALLEST = 1e30, 1e-30


class Arithmetic:
    """Floating point. `given` holds the values of the names that expressions may use."""

    exact = False

    def __init__(self, given: Mapping[str, Number] | None = None) -> None:
        self.given = dict(given or {})

    def number(self, raw: object) -> Number:
        """A number or an expression from a file."""
        value = evaluate(raw, self.given) if isinstance(raw, str) else raw
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise InputError("A number is needed here, not “{value}”.", value=str(raw)[:40])
        if not abs(value) <= LARGEST:
            raise InputError("The number must be finite, and no larger than 1e30.")
        return float(value) if abs(value) >= SMALLEST else 0.0

    def hypot(self, dx: Number, dy: Number) -> Number:
        return math.hypot(dx, dy)

    def direction(self, degrees: Number) -> tuple[Number, Number]:
        """Cosine and sine, rounded so that a right angle gives a true zero."""
        angle = math.radians(degrees % 360)
        return round(math.cos(angle), 15), round(math.sin(angle), 15)

    def zeros(self, *shape: int) -> Matrix:
        return np.zeros(shape)

    def solve(self, matrix: Matrix, sides: Matrix) -> Matrix:
        return np.linalg.solve(matrix, sides)
