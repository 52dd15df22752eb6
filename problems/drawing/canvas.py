"""A drawing in progress. Labels are placed last, where they cover nothing."""

import cmath
from collections.abc import Sequence
from itertools import pairwise

from problems.drawing.placement import LabelRequest, place
from problems.typeset.boxes import Point, line
from problems.typeset.shapes import BLACK, WHITE, Circle, Figure, Label, Path, Pen, Shape

# Points and directions are complex numbers, in points on the paper: times 1j turns left.
Vector = complex

LOAD, DIAGRAM, GREY, WRONG = "#a32014", "#1c4b8a", "#555555", "#d1242f"
MEMBER, BAR, LINE, THIN = Pen(1.8), Pen(1.1), Pen(0.7), Pen(0.4, GREY)
HOLLOW = Pen(0.7, fill=WHITE)
LABEL_SIZE = 9.5
_MARGIN = 2.5


def unit(vector: Vector) -> Vector:
    return vector / abs(vector)


def dot(a: Vector, b: Vector) -> float:
    return a.real * b.real + a.imag * b.imag


def _points(stroke: Sequence[Vector]) -> list[Point]:
    return [(point.real, point.imag) for point in stroke]


class Canvas:
    """`avoid` says how badly a label would spoil a shape by covering it; 0 lets it."""

    def __init__(self) -> None:
        self._shapes: list[Shape] = []
        self._extent: list[Vector] = []
        self._obstacles: list[tuple[Vector, Vector, float]] = []
        self._requests: list[LabelRequest] = []

    def strokes(
        self,
        strokes: Sequence[Sequence[Vector]],
        pen: Pen = LINE,
        *,
        closed: bool = False,
        avoid: float = 1,
    ) -> None:
        self._shapes.append(Path([_points(stroke) for stroke in strokes], pen, closed))
        for stroke in strokes:
            self._extent += stroke
            if avoid:
                corners = [*stroke, stroke[0]] if closed else stroke
                self._obstacles += [(a, b, avoid) for a, b in pairwise(corners)]

    def line(self, *points: Vector, pen: Pen = LINE, avoid: float = 1) -> None:
        self.strokes([points], pen, avoid=avoid)

    def polygon(self, *points: Vector, pen: Pen = LINE, avoid: float = 1) -> None:
        self.strokes([points], pen, closed=True, avoid=avoid)

    def circle(self, centre: Vector, radius: float, pen: Pen = HOLLOW, avoid: float = 1) -> None:
        self._shapes.append(Circle((centre.real, centre.imag), radius, pen))
        self._extent += [centre - radius * (1 + 1j), centre + radius * (1 + 1j)]
        if avoid:
            sides = 4 if radius < 4 else 8 if radius < 12 else 24
            rim = [centre + cmath.rect(radius, cmath.tau * k / sides) for k in range(sides + 1)]
            self._obstacles += [(a, b, avoid) for a, b in pairwise(rim)]

    def label(
        self,
        text: str,
        anchor: Vector,
        toward: Vector = 1j,
        *,
        size: float = LABEL_SIZE,
        colour: str = BLACK,
        gap: float = 2.5,
    ) -> None:
        """Markup beside a point, in that direction if there is room. Earlier labels choose first.

        With `toward` zero it is centred on the point, whatever is there.
        """
        if text:
            self._requests.append(LabelRequest(line(text, size), anchor, toward, colour, gap))

    @property
    def corners(self) -> tuple[Vector, Vector]:
        """Bottom left and top right of what is drawn so far."""
        xs, ys = zip(*_points(self._extent or [0]), strict=True)
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))

    def place_labels(self) -> None:
        """Settle the labels asked for so far, so that `corners` includes them."""
        settled = [shape for shape in self._shapes if isinstance(shape, Label)]
        for label in place(self._requests, self._obstacles, settled):
            left, bottom, right, top = label.bounds
            self._extent += [complex(left, bottom), complex(right, top)]
            self._shapes.append(label)
        self._requests.clear()

    def figure(self, caption: str = "") -> Figure:
        self.place_labels()
        low, high = self.corners
        bounds = low.real - _MARGIN, low.imag - _MARGIN, high.real + _MARGIN, high.imag + _MARGIN
        return Figure(sorted(self._shapes, key=lambda s: isinstance(s, Label)), bounds, caption)
