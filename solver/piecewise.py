"""Diagrams as piecewise polynomials, on floats or on exact numbers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import Any

import numpy as np

# A float, or a solver.exact.Exact: anything with the four operations and float().
Number = Any

# Positions nearer than this share of a member's length are one position.
SAME_PLACE = 1e-9


@dataclass(frozen=True, slots=True)
class Piece:
    """A polynomial between two positions, in powers of the distance from `start`."""

    start: Number
    end: Number
    coefficients: Sequence[Number]

    def __call__(self, position: Number) -> Number:
        distance, total = position - self.start, 0
        for coefficient in reversed(self.coefficients):
            total = total * distance + coefficient
        return total

    def between(self, start: Number, end: Number) -> "Piece":
        """The same polynomial over other limits."""
        shifted, shift = list(self.coefficients), start - self.start
        if shift:
            for low in range(len(shifted) - 1):
                for power in range(len(shifted) - 2, low - 1, -1):
                    shifted[power] = shifted[power] + shift * shifted[power + 1]
        return Piece(start, end, shifted)

    def integral(self) -> Number:
        length, total = self.end - self.start, 0
        for power in range(len(self.coefficients), 0, -1):
            if self.coefficients[power - 1]:
                total = total + self.coefficients[power - 1] / power
            total = total * length
        return total

    def derivative(self) -> "Piece":
        slopes = [power * c for power, c in enumerate(self.coefficients)][1:]
        return Piece(self.start, self.end, slopes or [0])

    def degree(self) -> int:
        """The highest power that is more than rounding noise."""
        length = float(self.end - self.start)
        sizes = [abs(float(c)) * length**power for power, c in enumerate(self.coefficients)]
        return max((p for p, size in enumerate(sizes) if size > 1e-12 * max(sizes)), default=0)

    def roots(self) -> list[float]:
        """The positions strictly inside where the value is zero."""
        match [float(c) for c in self.coefficients[: self.degree() + 1]]:
            case [_]:
                return []
            case [c, b]:
                found = [-c / b]
            case [c, b, a]:
                if (discriminant := b * b - 4 * a * c) < 0:
                    return []
                # This form does not subtract nearly equal numbers.
                half = -(b + math.copysign(math.sqrt(discriminant), b)) / 2
                found = [half / a, c / half] if half else []
            case higher:
                found = [float(r.real) for r in np.roots(higher[::-1]) if not r.imag]
        length = float(self.end - self.start)
        inside = (x for x in found if SAME_PLACE < x / length < 1 - SAME_PLACE)
        return sorted(float(self.start) + x for x in inside)

    def landmarks(self) -> list[tuple[float, float]]:
        """Position and value at both ends and at each turning point."""
        turning = self.derivative().roots() if len(self.coefficients) > 2 else ()
        positions = [self.start, *turning, self.end]
        return [(position, self(position)) for position in positions]


@dataclass(frozen=True, slots=True)
class Diagram:
    """A value along one member, from 0 to its length. It may jump between pieces."""

    pieces: Sequence[Piece]

    @staticmethod
    def line(length: Number, first: Number, last: Number) -> "Diagram":
        return Diagram([Piece(0 * length, length, [first, (last - first) / length])])

    @property
    def length(self) -> Number:
        return self.pieces[-1].end

    @property
    def ends(self) -> tuple[Number, Number]:
        """The values just inside the two ends."""
        return self.pieces[0].coefficients[0], self.pieces[-1](self.length)

    def after(self, position: Number) -> Number:
        """The value at a position; at a jump, the value just past it."""
        return self._piece_at(float(position) + SAME_PLACE * float(self.length))(position)

    def before(self, position: Number) -> Number:
        return self._piece_at(float(position) - SAME_PLACE * float(self.length))(position)

    def _piece_at(self, position: float) -> Piece:
        for piece in self.pieces:
            if position < float(piece.end):
                break
        return piece

    def paired(self, other: "Diagram") -> Iterator[tuple[Piece, Piece]]:
        """The pieces of two diagrams, cut so that each pair has the same limits."""
        if len(self.pieces) == len(other.pieces) == 1:
            yield self.pieces[0], other.pieces[0]
            return
        cuts = [piece.start for piece in (*self.pieces, *other.pieces)]
        for start, end in pairwise(stations(self.length, cuts)):
            middle = float(start + end) / 2
            mine, theirs = self._piece_at(middle), other._piece_at(middle)
            yield mine.between(start, end), theirs.between(start, end)

    def __add__(self, other: "Diagram") -> "Diagram":
        pieces = []
        for mine, theirs in self.paired(other):
            terms = zip_longest(mine.coefficients, theirs.coefficients, fillvalue=0)
            pieces.append(Piece(mine.start, mine.end, [a + b for a, b in terms]))
        return Diagram(pieces)

    def __mul__(self, other: "Diagram") -> "Diagram":
        pieces = []
        for mine, theirs in self.paired(other):
            product = [0] * (len(mine.coefficients) + len(theirs.coefficients) - 1)
            for i, a in enumerate(mine.coefficients):
                for k, b in enumerate(theirs.coefficients):
                    product[i + k] = product[i + k] + a * b
            pieces.append(Piece(mine.start, mine.end, product))
        return Diagram(pieces)

    def scaled(self, factor: Number) -> "Diagram":
        return Diagram(
            [Piece(p.start, p.end, [factor * c for c in p.coefficients]) for p in self.pieces]
        )

    def derivative(self) -> "Diagram":
        return Diagram([piece.derivative() for piece in self.pieces])

    def integral(self) -> Number:
        return sum(piece.integral() for piece in self.pieces)

    def landmarks(self) -> list[tuple[float, float]]:
        return [landmark for piece in self.pieces for landmark in piece.landmarks()]

    def peak(self) -> tuple[float, float]:
        """Position and signed value where the absolute value is largest."""
        return max(self.landmarks(), key=lambda landmark: abs(landmark[1]))


def stations(length: Number, positions: Sequence[Number]) -> list[Number]:
    """0, the distinct positions inside a member in order, and its length."""
    gap = SAME_PLACE * float(length)
    found = [0 * length]
    for position in sorted(positions, key=float):
        if float(found[-1]) + gap < float(position) < float(length) - gap:
            found.append(position)
    return [*found, length]
