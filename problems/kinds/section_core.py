"""The core of a composite or rolled section."""

import cmath
import math
from collections.abc import Iterator, Mapping

from problems.drawing.canvas import DIAGRAM, LOAD
from problems.given import used
from problems.language import Language, phrase
from problems.problem import Problem, Variant
from problems.sections.drawing import Dimensions, SectionView, central_view, given_view
from problems.sections.properties import Properties
from problems.sections.scheme_file import LENGTH_UNITS, SectionScheme
from problems.solution import Solution
from problems.steps import Step, literal
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.shapes import WHITE, Figure, Pen
from problems.worked import Worked, formula, numbered
from solver.errors import InputError
from solver.sections.edges import Point, heading
from solver.sections.hull import from_bottom

MAX_TANGENTS = 12


class SectionCore(Solution):
    Scheme = SectionScheme
    given_units = LENGTH_UNITS

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.scheme = self.scheme_as(SectionScheme)
        self.own = Properties(problem, variant, self.scheme)
        self.section = self.own.section
        hull = self.section.hull
        sides = hull.sides()
        # An arc has no end of tangents, so its level and plumb ones stand for it.
        rounds = [
            way
            for way in (-1j, 1 + 0j, 1j, -1 + 0j)
            if hull.is_round(way) and all(abs(way - side) > 1e-6 for side in sides)
        ]
        self.normals = sorted([*sides, *rounds], key=from_bottom)
        if len(self.normals) > MAX_TANGENTS:
            raise InputError(
                "The core would have {count} points to find; the limit is {limit}.",
                count=len(self.normals),
                limit=MAX_TANGENTS,
            )
        self.points = [self.section.core_point(normal) for normal in self.normals]
        self.steps = [*self.own.steps(), *self._core_steps()]

    @property
    def given(self) -> Mapping[str, float]:
        return used(self.variant.given, self.scheme.expressions)

    def _core_steps(self) -> Iterator[Step]:
        own, group = self.own, phrase("Points of the core")
        for number, (normal, point) in enumerate(zip(self.normals, self.points, strict=True), 1):
            touching = self.section.hull.farthest(normal)
            cos, sin = round(normal.real, 12), round(normal.imag, 12)
            arms = ((cos, touching.real, "y_C"), (sin, touching.imag, "z_C"))
            distance = " + ".join(
                f"{literal(share)}*({literal(round(place, 11))} - {centroid})"
                for share, place, centroid in arms
                if share
            )
            shares = [literal(cos), literal(sin)]
            if own.inclined:
                angle = literal(round(math.degrees(cmath.phase(normal)), 10))
                shares = [f"{function}({angle} - alpha)" for function in ("cos", "sin")]
            local = own.local(point)
            for axis, other, share, value in zip(
                own.axes, own.axes[::-1], shares, (local.real, local.imag), strict=True
            ):
                # With level axes, it is plain from the figure that such a coordinate is zero.
                if value or own.inclined:
                    yield Step(
                        f"{axis}{number}",
                        f"{axis}_{{{number}}}",
                        phrase("Point {number} of the core: ${axis}$", number=number, axis=axis),
                        group,
                        value,
                        "cm",
                        weight=1.5 if own.inclined else 2,
                        routes=(f"-r_{other}^2*{share}/({distance})",),
                        like="core",
                    )

    def task(self, _: Language) -> list[Block]:
        own = self.own
        view = given_view(own, 150)
        Dimensions(_, own, symbolic=True).draw(view)
        tangents = SectionView(self.section, 115)
        self._draw_tangents(tangents)
        rule = _(
            "Point $k$ of the core is where a force makes tangent $k$ the neutral line. Give its "
            "coordinates ${first}_k$, ${second}_k$, with their signs, in the principal central "
            "axes. A tangent that touches only an arc is horizontal or vertical.",
            first=own.axes[0],
            second=own.axes[1],
        )
        figures = [
            view.canvas.figure(_("The section; dimensions in cm")),
            tangents.canvas.figure(_("The tangents")),
        ]
        return [Figures(figures), *(Paragraph(r, "note", "•") for r in (*own.rules(_), rule))]

    def _draw_tangents(self, view: SectionView) -> None:
        for number, normal in enumerate(self.normals, 1):
            first, last = map(view.at, self.section.hull.contact(normal))
            over = normal * 1j * (9 if abs(last - first) > 25 else 20)
            view.canvas.line(first - over, last + over, pen=Pen(0.6, DIAGRAM, dash=(4, 2)))
            middle = (first + last) / 2
            view.canvas.label(f"{number}–{number}", middle, normal, size=8.5, colour=DIAGRAM)

    def working(self, _: Language) -> list[Block]:
        own, worked = self.own, Worked(_, self.steps)
        view = given_view(own, 150, numbered=True)
        Dimensions(_, own, symbolic=False).draw(view)
        figure = Figures([view.canvas.figure(_("The section; dimensions in cm"))])
        return numbered(
            [
                (_("Area and centroid"), [figure, *own.centroid_working(_, worked)]),
                (_("Principal axes and radii of gyration"), own.inertia_working(_, worked)),
                (_("Points of the core"), self._core_working(_)),
                (_("Check"), self._check(_)),
            ]
        )

    def _core_working(self, _: Language) -> Iterator[Block]:
        own, (p, q) = self.own, self.own.axes
        yield Paragraph(
            _(
                "Take each tangent in turn as the neutral line. From the points where it touches "
                "the section, find the intercepts $a$ that it cuts off the principal axes, and "
                "from them the point of the force. All lengths are in cm."
            )
        )
        yield from own.turning_formula()
        yield formula(f"{p}_k = −\\frac{{i_{q}^2}}{{a_{p}}};~~{q}_k = −\\frac{{i_{p}^2}}{{a_{q}}}")
        touches = _("Touches at (${first}$; ${second}$)", first=p, second=q)
        rows = [["$k$", touches, f"$a_{p}$", f"$a_{q}$", f"${p}_k$", f"${q}_k$"]]
        for number, (normal, point) in enumerate(zip(self.normals, self.points, strict=True), 1):
            ends = dict.fromkeys(
                _pair(_, own.local(end)) for end in self.section.hull.contact(normal)
            )
            way, local = normal * heading(-own.angle), own.local(point)
            intercepts = [
                _.number(self.section.reach(normal) / share) if abs(share) > 1e-9 else "∞"
                for share in (way.real, way.imag)
            ]
            coordinates = _.number(local.real), _.number(local.imag)
            rows.append([str(number), ", ".join(ends), *intercepts, *coordinates])
        yield Table(rows)
        yield Paragraph(
            _(
                "While the tangent turns about a corner, the force moves along a straight line; "
                "while it rolls over an arc, along a curve."
            )
        )
        yield Figures([self._core_figure(_)])

    def _core_figure(self, _: Language) -> Figure:
        view = central_view(self.own, 200)
        self._draw_tangents(view)
        ways = [heading(degrees) for degrees in range(0, 360, 4)]
        normals = [*self.normals, *filter(self.section.hull.is_round, ways)]
        rim = [view.at(self.section.core_point(n)) for n in sorted(normals, key=from_bottom)]
        view.canvas.polygon(*rim, pen=Pen(1.0, LOAD, "#f6dfdc"))
        view.canvas.circle(view.centre, 1.5, Pen(0.6, fill=WHITE))
        for number, point in enumerate(self.points, 1):
            view.dot(point, str(number), point - self.own.moments.centroid, LOAD)
        return view.canvas.figure(_("The core of the section"))

    def _check(self, _: Language) -> Iterator[Block]:
        own = self.own
        index = max(
            range(len(self.points)), key=lambda k: abs((own.local(self.points[k]) ** 2).imag)
        )
        force, touching = self.points[index], self.section.hull.farthest(self.normals[index])
        yield Paragraph(
            _(
                "A force at point {number} must leave no stress where its tangent touches:",
                number=index + 1,
            )
        )
        yield formula(
            f"\\frac{{σA}}{{F}} = {own.stress_factor(str(index + 1))} = "
            f"{own.stress_factor_in_numbers(_, force, touching)} ≈ 0"
        )


def _pair(_: Language, point: Point) -> str:
    return f"({_.number(point.real)}; {_.number(point.imag)})"


KIND = SectionCore
