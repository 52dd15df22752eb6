"""Hatched diagrams along members, with their ordinates and signs."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, Canvas, Vector, unit
from problems.typeset.shapes import Pen
from solver.piecewise import Diagram, Piece

_HATCH_PITCH = 3.6
_ORDINATE_SIZE = 8.0


@dataclass(frozen=True)
class Plot:
    """A diagram on a line of the paper. Positive values stand along `up`, a unit vector."""

    diagram: Diagram
    start: Vector
    end: Vector
    up: Vector
    colour: str = DIAGRAM


def draw_diagrams(
    canvas: Canvas,
    plots: Mapping[str, Plot],
    spell: Callable[[float], str],
    *,
    height: float = 24.0,
    signs: bool = True,
    peaks: bool = True,
    noise: float = 0.0,
) -> None:
    """All to one scale, at which the largest ordinate is `height` points long."""
    largest = max((abs(plot.diagram.peak()[1]) for plot in plots.values()), default=0.0)
    if largest <= noise:
        return
    noise = max(noise, 1e-9 * largest)
    written: list[tuple[Vector, str]] = []
    drawn = [_Drawn(plot, height / largest, noise) for plot in _joined(plots.values(), noise)]
    for one in drawn:
        one.hatch(canvas)
    for one in drawn:
        written += [(tip, spell(abs(value))) for value, tip in one.level_corners()]
    for one in drawn:
        if signs:
            one.signs(canvas)
        for value, tip, toward in one.ordinates(peaks):
            text = spell(abs(value))
            # Stretches in line share the ordinate at their joint.
            if not any(text == other and abs(tip - place) < 2 for place, other in written):
                written.append((tip, text))
                canvas.label(text, tip, toward, size=_ORDINATE_SIZE, gap=1)


def _joined(plots: Iterable[Plot], noise: float) -> list[Plot]:
    """Members in line that carry one constant value make one rectangle, with one ordinate."""

    def level(plot: Plot) -> float:
        values = [value for _, value in plot.diagram.landmarks()]
        return values[0] if max(values) - min(values) <= noise else math.nan

    joined: list[Plot] = []
    for plot in plots:
        for index, earlier in enumerate(joined):
            # In axonometry, members that meet at an angle can have the same `up`.
            bend = unit(earlier.end - earlier.start) - unit(plot.end - plot.start)
            in_line = abs(earlier.end - plot.start) + abs(earlier.up - plot.up) + abs(bend) < 1e-6
            if (
                in_line
                and earlier.colour == plot.colour
                and abs(level(earlier) - level(plot)) <= noise
            ):
                constant = Diagram.line(1.0, level(plot), level(plot))
                joined[index] = replace(earlier, diagram=constant, end=plot.end)
                break
        else:
            joined.append(plot)
    return joined


@dataclass(frozen=True)
class _Drawn:
    plot: Plot
    scale: float
    noise: float

    def foot(self, position: float) -> Vector:
        plot = self.plot
        return plot.start + (plot.end - plot.start) * float(position / plot.diagram.length)

    def tip(self, position: float, value: float) -> Vector:
        return self.foot(position) + self.plot.up * self.scale * float(value)

    def pieces(self) -> Iterator[Piece]:
        for piece in self.plot.diagram.pieces:
            if any(abs(value) > self.noise for _, value in piece.landmarks()):
                yield piece

    def hatch(self, canvas: Canvas) -> None:
        for piece in self.pieces():
            count = max(2, round(abs(self.foot(piece.end) - self.foot(piece.start)) / _HATCH_PITCH))
            places = [piece.start + (piece.end - piece.start) * k / count for k in range(count + 1)]
            ribs = [(self.foot(place), self.tip(place, piece(place))) for place in places]
            canvas.strokes(ribs[1:-1], Pen(0.3, self.plot.colour), avoid=0.2)
            tips = [tip for _, tip in (ribs if piece.degree() > 1 else (ribs[0], ribs[-1]))]
            canvas.line(ribs[0][0], *tips, ribs[-1][0], pen=Pen(0.8, self.plot.colour), avoid=0.6)

    def signs(self, canvas: Canvas) -> None:
        for piece in self.pieces():
            for start, end in pairwise([piece.start, *piece.roots(), piece.end]):
                places = [start + (end - start) * share for share in (0.5, 0.3, 0.7)]
                place = max(places, key=lambda place: round(abs(piece(place)) * self.scale))
                value = piece(place)
                depth = abs(value) * self.scale
                if abs(self.foot(end) - self.foot(start)) > 10 and abs(value) > self.noise:
                    # The sign stands outside a diagram that is too thin to hold it.
                    reach = depth / 2 if depth > 10 else depth + 5.5
                    centre = self.foot(place) + self.plot.up * (reach if value > 0 else -reach)
                    symbols.sign(canvas, centre, value > 0, self.plot.colour)

    def _is_level(self, piece: Piece) -> bool:
        marks = piece.landmarks()
        return len(marks) == 2 and abs(marks[0][1] - marks[1][1]) <= self.noise

    def level_corners(self) -> Iterator[tuple[float, Vector]]:
        """A rectangle's one ordinate, written at its middle, also stands for its corners."""
        for piece in filter(self._is_level, self.pieces()):
            if abs(self.foot(piece.end) - self.foot(piece.start)) > 5:
                yield from ((value, self.tip(place, value)) for place, value in piece.landmarks())

    def ordinates(self, peaks: bool) -> Iterator[tuple[float, Vector, Vector]]:
        along = unit(self.plot.end - self.plot.start)
        for piece in self.pieces():
            marks = piece.landmarks()
            if self._is_level(piece):
                marks = [(piece.start + (piece.end - piece.start) / 2, marks[0][1])]
            for place, value in marks if peaks or len(marks) < 3 else (marks[0], marks[-1]):
                if abs(value) > self.noise:
                    lean = 0.35 * along * ((place == piece.start) - (place == piece.end))
                    outward = self.plot.up * (1 if value > 0 else -1)
                    yield value, self.tip(place, value), outward + lean
