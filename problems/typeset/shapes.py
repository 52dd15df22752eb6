"""A finished figure: vector shapes in points, with y up, for both PDF and SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from problems.typeset.boxes import Box, Point

Bounds = tuple[float, float, float, float]  # left, bottom, right, top

BLACK, WHITE = "#000000", "#ffffff"


class Pen(NamedTuple):
    width: float = 0.7  # Zero for a fill with no outline.
    colour: str = BLACK
    fill: str = ""
    dash: tuple[float, ...] = ()


class Path(NamedTuple):
    strokes: Sequence[Sequence[Point]]
    pen: Pen
    closed: bool = False


class Circle(NamedTuple):
    centre: Point
    radius: float
    pen: Pen


class Label(NamedTuple):
    x: float
    y: float
    box: Box
    colour: str = BLACK

    @property
    def bounds(self) -> Bounds:
        box = self.box
        return self.x, self.y - box.descent, self.x + box.width, self.y + box.ascent

    @property
    def rules(self) -> Path:
        """The bars of its fractions and roots."""
        strokes = [[(self.x + x, self.y + y) for x, y in rule] for rule in self.box.rules]
        return Path(strokes, Pen(0.5, self.colour))


class Picture(NamedTuple):
    """An image with its bottom left corner at the origin."""

    data: bytes
    media_type: str
    width: float
    height: float


Shape = Path | Circle | Label | Picture


@dataclass(frozen=True)
class Figure:
    shapes: Sequence[Shape]
    bounds: Bounds
    caption: str = ""

    @property
    def width(self) -> float:
        return self.bounds[2] - self.bounds[0]

    @property
    def height(self) -> float:
        return self.bounds[3] - self.bounds[1]
