"""Influence lines under their structure, and the loads that stand on them."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import groupby, pairwise

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, GREY, LINE, LOAD, THIN, WRONG, Canvas, Vector
from problems.drawing.diagrams import Plot, draw_diagrams
from problems.drawing.view import View
from problems.influence.deck import Deck, Spread
from problems.influence.lines import NEAR, Knot, Line
from problems.influence.trials import Search
from problems.language import Language
from problems.steps import Value
from problems.typeset.shapes import WHITE, Figure, Pen
from solver.piecewise import Diagram, Piece
from solver.plane.model import NodeLoad

_GUIDE = Pen(0.3, "#c0c0c0", dash=(2.0, 2.0))
_HEIGHT = 27.0


class Strip:
    """Draws along the deck, at any level of a canvas."""

    def __init__(self, _: Language, canvas: Canvas, view: View, deck: Deck) -> None:
        self.language, self.canvas, self.view, self.deck = _, canvas, view, deck
        self.length = max(deck.places.values())

    def at(self, x: float, level: float) -> Vector:
        return complex(self.view.at(self.deck.origin + x, 0).real, level)

    def below(self, gap: float) -> float:
        """A level under all that is drawn so far."""
        self.canvas.place_labels()
        return self.canvas.corners[0].imag - gap

    def loads(
        self,
        level: float,
        of_force: Callable[[int, float], str],
        of_spread: Callable[[Spread], str],
    ) -> None:
        canvas = self.canvas
        for spread, storey in zip(self.deck.spreads, self.deck.storeys(), strict=True):
            start, end = (self.at(x, level + 3 + 24 * storey) for x in spread[:2])
            count = max(2, round(abs(end - start) / 9.5))
            for foot in (start + (end - start) * step / count for step in range(count + 1)):
                tail, tip = (foot + 12j, foot)[:: 1 if spread.q > 0 else -1]
                symbols.arrow(canvas, tail, tip, LOAD, 0.6, 4.5)
            canvas.line(start + 12j, end + 12j, pen=Pen(0.7, LOAD))
            places = (self.deck.places[node] for node, _size in self.deck.forces)
            stops = sorted([*spread[:2], *(x for x in places if spread.start < x < spread.end)])
            clear = max(pairwise(stops), key=lambda pair: pair[1] - pair[0])
            canvas.label(
                of_spread(spread),
                self.at(sum(clear) / 2, start.imag + 12),
                1j,
                colour=LOAD,
                gap=1.5,
            )
        for index, load in enumerate(self.deck.structure.loads):
            if isinstance(load, NodeLoad) and (size := load.fy):
                foot = self.at(self.deck.places[load.node], level + 3)
                tail, tip = (foot + 34j, foot)[:: 1 if size < 0 else -1]
                symbols.arrow(canvas, tail, tip)
                canvas.label(of_force(index, size), foot + 31j, 1, colour=LOAD)

    def axis(self, level: float, nodes: Iterable[str] = ()) -> None:
        self.canvas.line(self.at(0, level), self.at(self.length, level), pen=Pen(1.0), avoid=2)
        for node in nodes:
            point = self.at(self.deck.places[node], level)
            self.canvas.line(point - 2j, point + 2j)
            self.canvas.label(f"${node}$", point, -1j, size=8, colour=GREY)

    def line(self, line: Line, diagram: Diagram, gap: float = 16, colour: str = DIAGRAM) -> float:
        """Under all the rest, with its name on the left. Returns the level of its axis."""
        _, values = self.language, [value for _place, value in diagram.landmarks()]
        level = self.below(gap + _HEIGHT * max(0, *values) / (max(map(abs, values)) or 1))
        plot = Plot(diagram, self.at(0, level), self.at(self.length, level), 1j, colour)
        draw_diagrams(self.canvas, {"": plot}, _.number, height=_HEIGHT, signs=False)
        self._signs(diagram, level)
        self.axis(level)
        name = f"${line.link.symbol}$" + (f", {_.unit(line.unit)}" if line.unit else "")
        self.canvas.label(name, plot.start, -1, gap=22)
        return level

    def _signs(self, diagram: Diagram, level: float) -> None:
        """One for each area of one sign, where that area is deep."""
        largest = abs(diagram.peak()[1])
        cuts = [x for piece in diagram.pieces for x in (piece.start, *piece.roots())]
        parts = [(a, b, diagram.after((a + b) / 2)) for a, b in pairwise([*cuts, self.length])]
        for sign, area in groupby(parts, key=lambda part: (part[2] > NEAR) - (part[2] < -NEAR)):
            start, end, value = max(area, key=lambda part: (part[1] - part[0]) * abs(part[2]))
            if sign:
                depth = abs(value) / largest * _HEIGHT
                # It stands outside an area that is too thin to hold it.
                reach = depth / 2 if depth > 10 else depth + 6
                centre = self.at((start + end) / 2, level + sign * reach)
                symbols.sign(self.canvas, centre, sign > 0, DIAGRAM)

    def lines(self, lines: Iterable[Line]) -> None:
        top = self.below(0)
        for line in lines:
            self.line(line, _cut(line, [knot.spot.x for knot in line.knots]))
        self._guides(top - 10)

    def _guides(self, top: float) -> None:
        bottom = self.below(2)
        guides = [(self.at(x, top), self.at(x, bottom)) for x in self.deck.places.values()]
        self.canvas.strokes(guides, _GUIDE, avoid=0)
        for node, x in self.deck.places.items():
            self.canvas.label(f"${node}$", self.at(x, bottom), -1j, size=8, colour=GREY, gap=1)

    def sketch(
        self, lines: Iterable[Line], entered: Mapping[str, Value], wrong: Collection[str]
    ) -> None:
        """Only the stretches whose two ends the student has given, or that rest on supports."""

        def value(knot: Knot) -> Value | None:
            return entered.get(knot.step) if knot.step else knot.value

        top = self.below(0)
        for line in lines:
            pieces = []
            for first, second in pairwise(line.knots):
                if width := second.spot.x - first.spot.x:
                    a, b, terms = value(first), value(second), [0.0, 0.0]
                    if isinstance(a, int | float) and isinstance(b, int | float):
                        terms = [a, (b - a) / width]
                    pieces.append(Piece(first.spot.x, second.spot.x, terms))
            faulty = any(knot.step in wrong for knot in line.knots)
            self.line(line, Diagram(pieces), colour=WRONG if faulty else DIAGRAM)
        self._guides(top - 10)

    def trolley(self, search: Search) -> None:
        """At its worst place, over the line."""
        _, line, worst = self.language, search.line, search.trials[0]
        places = [worst.place + wheel.offset for wheel in search.wheels]
        feet = [self.at(x, 0) for x in places]
        _trolley(self.canvas, feet, [_.quantity(wheel.force, "kN") for wheel in search.wheels])
        self.canvas.strokes([(foot, foot - 14j) for foot in feet], Pen(0.5, LOAD))
        self.axis(0, self.deck.places)
        level = self.line(line, _cut(line, [*line.corners, *places]), gap=12)
        self.canvas.strokes([(foot, foot + level * 1j) for foot in feet], Pen(0.5, LOAD), avoid=0.3)


def _cut(line: Line, places: Iterable[float]) -> Diagram:
    stretches = [(a, b) for a, b in pairwise(sorted(places)) if b - a > NEAR]
    return Diagram(
        [
            Piece(a, b, [line.at(a, 1), (line.at(b, -1) - line.at(a, 1)) / (b - a)])
            for a, b in stretches
        ]
    )


def _trolley(canvas: Canvas, feet: Sequence[Vector], texts: Sequence[str]) -> None:
    canvas.line(feet[0] + 4.5j, feet[1] + 4.5j, pen=Pen(1.4))
    for foot, text, side in zip(feet, texts, (-1, 1), strict=True):
        canvas.circle(foot + 4.5j, 4, Pen(0.9, fill=WHITE))
        symbols.arrow(canvas, foot + 32j, foot + 9j)
        canvas.label(text, foot + 26j, side, colour=LOAD)


def trolley_figure(left: str, right: str, base: str, start: str, caption: str) -> Figure:
    """Not to scale: its wheels, its base and how its place is measured."""
    canvas = Canvas()
    _trolley(canvas, [34, 66], [left, right])
    canvas.line(0, 82, pen=Pen(1.4))
    canvas.line(-2.5j, 2.5j, pen=LINE)
    canvas.label(f"${start}$", 0, 1j, gap=3.5)
    canvas.strokes([(x - 3j, x - 21j) for x in (0, 34, 66)], THIN)
    symbols.dimension(canvas, -18j, 34 - 18j, "$x$", 1j)
    symbols.dimension(canvas, 34 - 18j, 66 - 18j, base, 1j)
    canvas.label(caption, 41 - 22j, -1j, size=9)
    return canvas.figure()
