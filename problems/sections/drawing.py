"""A section on the paper: its hatched outline, dimensions, axes and stresses."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, GREY, THIN, Canvas, Vector, dot, unit
from problems.drawing.diagrams import Plot, draw_diagrams
from problems.language import Language
from problems.sections.properties import Properties
from problems.typeset.formulas import added
from problems.typeset.shapes import BLACK, Pen
from solver.errors import InputError
from solver.piecewise import Diagram
from solver.sections.edges import Arc, Edge, Point, encloses, heading
from solver.sections.parts import Part
from solver.sections.section import CrossSection, NormalStress

_HATCH_PITCH = 4.5
_NUDGE = 1e-3


class SectionView:
    """Draws a section to scale, with its longer side `size` points long."""

    def __init__(self, section: CrossSection, size: float, *, hatched: bool = True) -> None:
        self.section, self.canvas = section, Canvas()
        self.scale = size / max(section.reach(way) + section.reach(-way) for way in (1, 1j))
        self.centre = self.at(section.moments.centroid)
        rim = [self._stroke(edge) for edge in section.boundary]
        if hatched:
            self.canvas.strokes(list(_hatching(rim)), Pen(0.3, "#8a8a8a"), avoid=0.1)
        self.canvas.strokes(rim, Pen(1.1), avoid=1.5)

    def at(self, point: Point) -> Vector:
        return point * self.scale

    def _stroke(self, edge: Edge) -> list[Vector]:
        count = math.ceil(abs(edge.sweep) * 10) if isinstance(edge, Arc) else 1
        return [self.at(edge.at(k / count)) for k in range(count + 1)]

    def beyond(self, way: Vector, margin: float) -> Vector:
        """The point in a direction from the centroid that is `margin` clear of the section."""
        return self.centre + way * (self.section.reach(way) * self.scale + margin)

    def dot(self, point: Point, text: str, toward: Vector, colour: str = BLACK) -> None:
        self.canvas.circle(self.at(point), 1.9, Pen(0.5, colour, colour))
        self.canvas.label(text, self.at(point), toward or 1 + 1j, size=9, colour=colour, gap=3)

    def axes(self, names: str, degrees: float = 0.0, colour: str = GREY) -> None:
        for name, way in zip(names, (heading(degrees), heading(degrees + 90)), strict=True):
            tip = self.beyond(way, 20)
            symbols.arrow(self.canvas, self.beyond(-way, 7), tip, colour, 0.5, 5)
            self.canvas.label(f"${name}$", tip, way, size=9, colour=colour, gap=1)

    def parts(self) -> None:
        """The joints between the parts, and the parts' numbers."""
        for number, part in enumerate(self.section.parts.values(), 1):
            if not part.hole:
                self.canvas.strokes([self._stroke(edge) for edge in part.outline], THIN, avoid=0.3)
            if part.tabulated:
                # The centroid of a channel or an angle lies outside it, so point at a long side.
                edge = max(part.outline, key=self._bare_length)
                self._leader(str(number), self.at(edge.at(0.35)), unit(edge.velocity(0)) * -1j)
            else:
                self._leader(str(number), self.at(self._inside(part)), 0)

    def _inside(self, part: Part) -> Point:
        """The centroid, or if that is cut away, a point toward the rim that is not."""
        centroid = part.moments.centroid
        rim = [centroid + (edge.start - centroid) * 0.75 for edge in part.outline]
        fitting = (
            point
            for point in (centroid, *rim)
            if encloses(part.outline, point) and encloses(self.section.boundary, point) != part.hole
        )
        return next(fitting, centroid)

    def _bare_length(self, edge: Edge) -> float:
        gap = 1e-6 * self.section.hull.size
        bare = any(own.share_of(edge.at(0.35), gap) is not None for own in self.section.boundary)
        inward = dot(edge.velocity(0) * -1j, self.section.moments.centroid - edge.at(0.35)) > 0
        return abs(edge.velocity(0)) * bare * (1.5 if inward else 1)

    def _leader(self, text: str, point: Vector, out: Vector) -> None:
        if not out:
            away = point - self.centre
            out = unit(away) if abs(away) > 1 else 1j
        tip = point + out * heading(-35) * 13
        self.canvas.circle(point, 0.9, Pen(0, BLACK, BLACK), avoid=0)
        self.canvas.line(point, tip, pen=Pen(0.4))
        self.canvas.label(text, tip, tip - point, size=9, gap=0.5)

    def stresses(self, _: Language, stress: NormalStress) -> None:
        """The neutral line, and the diagram of stress on a base perpendicular to it."""
        if not stress.slope:
            return
        up = unit(stress.slope)
        along = up * (-1j if up.imag >= 0 else 1j)
        high, low = self.section.extremes(stress)
        out = dot(self.beyond(along, 58), along)

        def on_base(point: Vector) -> Vector:
            return point + along * (out - dot(point, along))

        for point in (low, high):
            self.canvas.line(self.at(point), on_base(self.at(point)), pen=THIN, avoid=0.5)
        start, end = on_base(self.at(low)), on_base(self.at(high))
        plot = Plot(Diagram.line(1.0, stress(low), stress(high)), start, end, along)
        draw_diagrams(self.canvas, {"": plot}, _.number, height=30)
        self.canvas.line(start, end, pen=Pen(0.9))
        if stress(low) < 0 < stress(high):
            zero = on_base(self.centre - up * stress.mean / abs(stress.slope) * self.scale)
            tail = zero + along * (dot(self.beyond(-along, 12), along) - out)
            self.canvas.line(tail, zero, pen=Pen(0.8, DIAGRAM, dash=(6, 2, 1, 2)))
            self.canvas.label(_("n. l."), tail, -along, size=8.5, colour=DIAGRAM)


def _hatching(rim: Sequence[Sequence[Vector]]) -> Iterator[tuple[Vector, Vector]]:
    slant = heading(45)
    sides = [(a / slant, b / slant) for stroke in rim for a, b in pairwise(stroke)]
    levels = [a.imag for a, _ in sides]
    # The odd offset keeps the lines off the corners.
    level = min(levels) + 0.4371 * _HATCH_PITCH
    while level < max(levels):
        cuts = sorted(
            a.real + (b.real - a.real) * (level - a.imag) / (b.imag - a.imag)
            for a, b in sides
            if (a.imag < level) != (b.imag < level)
        )
        for left, right in zip(cuts[::2], cuts[1::2], strict=False):
            yield complex(left, level) * slant, complex(right, level) * slant
        level += _HATCH_PITCH


class Dimensions:
    """Chains of dimensions in the problem's symbols, where those give a short sum."""

    def __init__(self, _: Language, own: Properties, *, symbolic: bool) -> None:
        self.language, self.own = _, own
        self.nudged = {}
        for name, value in own.given.items():
            if symbolic and own.problem.given[name].unit == "cm":
                try:
                    self.nudged[name] = self._measures({**own.given, name: value + _NUDGE})
                except InputError:
                    continue
        self.measures = self._measures(dict(own.given))

    def _measures(self, given: dict[str, float]) -> list[Point]:
        """The points to fix, and after them each part's radius."""
        placed, arithmetic = self.own.scheme.placed(given)
        points = [0j, *(mark for own in placed for mark in own.marks)]
        radii = [max(getattr(e, "radius", 0.0) for e in own.part.outline) for own in placed]
        return [*points, *self.own.scheme.marks(arithmetic), *radii]

    def _text(self, weights: dict[int, complex]) -> str:
        def length(measures: list[Point]) -> float:
            return sum(dot(measures[index], weight) for index, weight in weights.items())

        size = length(self.measures)
        shares = {
            name: share
            for name, measures in self.nudged.items()
            if len(measures) == len(self.measures)
            and (share := Fraction((length(measures) - size) / _NUDGE).limit_denominator(10))
        }
        if abs(sum(share * self.own.given[name] for name, share in shares.items()) - size) > 1e-9:
            return self.language.number(size, 5)
        terms = [
            "−" * (share < 0)
            + (self.language.number(abs(float(share))) if decimal else top * (top != "1"))
            + self.own.problem.symbol_of(name)
            + (f"/{share.denominator}" if share.denominator > 1 and not decimal else "")
            for name, share in sorted(shares.items(), key=lambda item: item[1] < 0)
            for top, decimal in [
                (str(abs(share.numerator)), abs(share) > 1 and share * 10 % 1 == 0)
            ]
        ]
        return f"${added(terms)}$"

    def draw(self, view: SectionView) -> None:
        """Draw them last: they go outside everything else."""
        canvas, count = view.canvas, len(self.measures) - len(self.own.placed)
        for index, placed in enumerate(self.own.placed, count):
            if arcs := [edge for edge in placed.part.outline if isinstance(edge, Arc)]:
                self._radius(view, index, arcs[0], whole=placed.entry.shape == "circle")
        canvas.place_labels()
        low, high = canvas.corners
        points = [view.at(point) for point in self.measures[:count]]
        for along, out, level in ((1, -1j, 16 - low.imag), (1j, 1, high.real + 10)):
            # Of the points on one line, the extension line starts from the nearest.
            order = sorted(range(self._is_centred(along), count), key=lambda i: dot(points[i], out))
            by_place = {round(dot(points[i], along), 3): i for i in order}
            feet = {i: place * along + level * out for place, i in sorted(by_place.items())}
            for index, foot in feet.items():
                canvas.line(points[index], foot + out * 3, pen=Pen(0.25, GREY), avoid=0.6)
            for first, second in pairwise(feet):
                text = self._text({first: -along, second: along})
                symbols.dimension(canvas, feet[first], feet[second], text, 1j if along == 1 else 1)

    def _is_centred(self, along: Vector) -> bool:
        """Whether the origin lies on an axis of symmetry, and so needs no dimension."""
        places = {round(dot(mark, along), 9) for own in self.own.placed for mark in own.marks}
        return places == {-place for place in places}

    def _radius(self, view: SectionView, index: int, arc: Arc, *, whole: bool) -> None:
        centre, rim = view.at(arc.centre), view.at(arc.at(0.28))
        view.canvas.strokes([(centre - 3 * way, centre + 3 * way) for way in (1, 1j)], Pen(0.5))
        symbols.arrow(view.canvas, centre, rim, BLACK, 0.4, 4.5)
        if whole:
            symbols.arrow(view.canvas, centre, 2 * centre - rim, BLACK, 0.4, 4.5)
        text = ("Ø\xa0" if whole else "$R$ = ") + self._text({index: 1 + whole})
        view.canvas.label(text, rim, rim - centre, size=8.5)


def given_view(own: Properties, size: float, *, numbered: bool = False) -> SectionView:
    """The section as it is given, with the axes in which its centroid is asked."""
    view = SectionView(own.section, size)
    if numbered or own.has_rolled:
        view.parts()
    for name, way in (("$y_0$", 1), ("$z_0$", 1j)):
        tip = way * max(dot(view.beyond(way, 22), way), 22)
        symbols.arrow(view.canvas, 0, tip, GREY, 0.5, 5)
        view.canvas.label(name, tip, way * heading(60), size=9, colour=GREY, gap=1)
    return view


def central_view(own: Properties, size: float) -> SectionView:
    """The section with its principal central axes."""
    view = SectionView(own.section, size, hatched=False)
    view.axes("yz")
    if own.inclined:
        view.axes("uv", own.angle, BLACK)
    return view
