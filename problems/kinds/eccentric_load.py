"""A short column under an eccentric force, of a material weaker in tension than in compression."""

from collections.abc import Iterator, Mapping
from typing import Any

from problems.drawing.canvas import LOAD
from problems.given import require_units, used
from problems.language import Language, phrase
from problems.problem import Problem, Variant
from problems.sections.drawing import Dimensions, central_view, given_view
from problems.sections.properties import Properties
from problems.sections.scheme_file import LENGTH_UNITS, SectionScheme, point_from
from problems.solution import Solution
from problems.steps import Step, literal
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.typeset.formulas import amount
from problems.typeset.shapes import BLACK, Figure
from problems.worked import Worked, formula, numbered
from solver.arithmetic import Arithmetic
from solver.errors import InputError, UnconfirmedError, located
from solver.sections.edges import Point, heading

MPA = 10  # In one kN/cm².


class ColumnScheme(SectionScheme):
    force: Any  # kN, positive in tension.
    at: Any
    allowed_tension: Any  # MPa
    allowed_compression: Any

    def marks(self, arithmetic: Arithmetic) -> list[Point]:
        with located("at"):
            return [point_from(self.at, arithmetic)]


class EccentricLoad(Solution):
    Scheme = ColumnScheme
    given_units = (*LENGTH_UNITS, "kN", "MPa")

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        scheme = self.scheme = self.scheme_as(ColumnScheme)
        own = self.own = Properties(problem, variant, scheme)
        [self.pole] = scheme.marks(own.arithmetic)
        require_units(problem, used(variant.given, scheme.at), "cm")
        self.force = self._value("force", "kN")
        self.limits = (
            self._value("allowed_tension", "MPa"),
            self._value("allowed_compression", "MPa"),
        )
        if not self.force or min(self.limits) <= 0:
            raise InputError(
                "The force must not be zero, and the allowed stresses must be positive."
            )
        if not own.local(self.pole):
            raise InputError("The force stands at the centroid, so it is not eccentric.")
        self.stress = own.section.under_force(self.force * MPA, self.pole)
        self.points = own.section.extremes(self.stress)
        self.allowed = abs(self.force) / self._usage(abs(self.force))
        if not abs(self._usage(self.allowed) - 1) <= 1e-6:
            raise UnconfirmedError("The allowed force does not give an allowed stress.")
        self.steps = [*own.steps(), *self._neutral_line(), *self._strength()]

    def _value(self, key: str, unit: str) -> float:
        with located(key):
            value: float = self.own.arithmetic.number(getattr(self.scheme, key))
            require_units(self.problem, used(self.variant.given, getattr(self.scheme, key)), unit)
        return value

    def _usage(self, size: float) -> float:
        """The largest share of an allowed stress that a force of this size takes."""
        section = self.own.section
        stress = section.under_force(MPA * (size if self.force > 0 else -size), self.pole)
        high, low = map(stress, section.extremes(stress))
        return max(high / self.limits[0], -low / self.limits[1])

    @property
    def given(self) -> Mapping[str, float]:
        own = self.scheme
        limits = own.allowed_tension, own.allowed_compression
        return used(self.variant.given, own.expressions, own.force, own.at, limits)

    def _neutral_line(self) -> Iterator[Step]:
        own, group = self.own, phrase("The neutral line")
        arm = own.local(self.pole)
        values = dict(zip(own.axes, (arm.real, arm.imag), strict=True))
        for axis, route in zip(own.axes, own.local_routes(self.pole), strict=True):
            label = phrase("Point of the force: ${axis}$", axis=axis)
            name, value = f"{axis}_F", values[axis]
            yield Step(name, name, label, group, value, "cm", routes=(route,), asked=bool(value))
        for axis, other, slope in zip(own.axes, own.axes[::-1], self._slopes(), strict=True):
            if values[axis]:
                yield Step(
                    f"a_{axis}",
                    f"a_{axis}",
                    phrase("Intercept of the neutral line on ${axis}$", axis=axis),
                    group,
                    -self.stress.mean / slope,
                    "cm",
                    weight=2,
                    routes=(f"-r_{other}^2/{axis}_F",),
                    like=f"a_{axis}",
                )

    def _slopes(self) -> tuple[float, float]:
        """How fast the stress grows along each principal axis."""
        turned = self.stress.slope * heading(-self.own.angle)
        return turned.real, turned.imag

    def _strength(self) -> Iterator[Step]:
        own, group, (p, q) = self.own, phrase("Strength"), self.own.axes
        labels = {"max": phrase("Largest normal stress"), "min": phrase("Smallest normal stress")}
        for (end, label), point in zip(labels.items(), self.points, strict=True):
            first, second = own.local_routes(point)
            factor = f"1 + {p}_F*({first})/r_{q}^2 + {q}_F*({second})/r_{p}^2"
            yield Step(
                f"sigma_{end}",
                f"σ_{{{end}}}",
                label,
                group,
                self.stress(point),
                "MPa",
                weight=3,
                routes=(f"{literal(self.force * MPA)}/A*({factor})",),
            )
        tension, compression = map(literal, self.limits)
        route = f"{literal(abs(self.force))}/max(sigma_max/{tension}, -sigma_min/{compression})"
        label = phrase("Allowed force")
        yield Step("F_allowed", "[F]", label, group, self.allowed, "kN", 3, routes=(route,))

    def _given_figure(self, _: Language, *, solved: bool) -> Figure:
        view = given_view(self.own, 150, numbered=solved)
        view.dot(self.pole, "$F$", self.pole - self.own.moments.centroid, LOAD)
        Dimensions(_, self.own, symbolic=not solved).draw(view)
        return view.canvas.figure(_("The section; dimensions in cm"))

    def task(self, _: Language) -> list[Block]:
        own, (p, q) = self.own, self.own.axes
        force = _.quantity(abs(self.force), "kN")
        sense = (
            _("The force of {force} stretches the bar, at the point marked $F$.", force=force)
            if self.force > 0
            else _("The force of {force} compresses the bar, at the point marked $F$.", force=force)
        )
        tension, compression = (_.quantity(limit, "MPa") for limit in self.limits)
        limits = _(
            "The allowed stress is {tension} in tension and {compression} in compression.",
            tension=tension,
            compression=compression,
        )
        signs = _(
            "The force's coordinates ${p}_F$, ${q}_F$ and the neutral line's intercepts $a_{p}$, "
            "$a_{q}$ are in the principal central axes, with their signs. Tensile stress is "
            "positive. The allowed force $[F]$ acts at the same point; give its size.",
            p=p,
            q=q,
        )
        rules = [f"{sense} {limits}", *own.rules(_), signs]
        figure = self._given_figure(_, solved=False)
        return [Figures([figure]), *(Paragraph(rule, "note", "•") for rule in rules)]

    def working(self, _: Language) -> list[Block]:
        own, worked = self.own, Worked(_, self.steps)
        figure = Figures([self._given_figure(_, solved=True)])
        line = [f"{axis}_F" for axis in own.axes] + [f"a_{axis}" for axis in own.axes]
        lines = [worked.line(name, symbols=name[0] == "a") for name in line if name in worked.steps]
        return numbered(
            [
                (_("Area and centroid"), [figure, *own.centroid_working(_, worked)]),
                (_("Principal axes and radii of gyration"), own.inertia_working(_, worked)),
                (_("The neutral line"), [*own.turning_formula(), *lines]),
                (_("Extreme stresses"), self._stresses(_, worked)),
                (_("Allowed force"), self._allowed_force(_, worked)),
            ]
        )

    def _stresses(self, _: Language, worked: Worked) -> Iterator[Block]:
        own, (p, q) = self.own, self.own.axes
        yield Paragraph(
            _(
                "The stress is extreme at the points $K$ and $L$, where tangents parallel to the "
                "neutral line touch the section. The factor 10 turns kN/cm² into MPa."
            )
        )
        yield formula(f"σ = \\frac{{N}}{{A}}({own.stress_factor('F')})")
        mean = f"\\frac{{{_.number(self.force)}·10}}{{{_.number(own.moments.area)}}}"
        view = central_view(own, 140)
        view.dot(self.pole, "$F$", own.moments.centroid - self.pole, LOAD)
        for letter, end, point in zip("KL", ("max", "min"), self.points, strict=True):
            local = own.local(point)
            first, second = (amount(_, value, "cm") for value in (local.real, local.imag))
            yield formula(f"{p}_{letter} = {first};~~{q}_{letter} = {second}")
            numbers = own.stress_factor_in_numbers(_, self.pole, point)
            result = worked.result(f"sigma_{end}")
            yield formula(f"σ_{{{end}}} = σ_{letter} = {mean}·({numbers}) = {result}")
            at_pole = abs(point - self.pole) < 1e-6 * own.section.hull.size
            view.dot(point, f"${letter}$", point - own.moments.centroid, LOAD if at_pole else BLACK)
        view.stresses(_, self.stress)
        yield Figures([view.canvas.figure(_("The neutral line (n. l.) and the stresses, MPa"))])

    def _allowed_force(self, _: Language, worked: Worked) -> Iterator[Block]:
        yield Paragraph(_("Stresses grow in proportion to the force. Each sign sets a limit:"))
        size, stresses = abs(self.force), [self.stress(point) for point in self.points]
        for sign, name, limit, stress in zip(
            (1, -1), ("σ_{max}", "|σ_{min}|"), self.limits, stresses, strict=True
        ):
            if sign * stress > 1e-9 * limit:
                allowed = "[σ]_{+}" if sign > 0 else "[σ]_{−}"
                yield formula(
                    f"[F] ≤ F\\frac{{{allowed}}}{{{name}}} = {_.number(size)}·"
                    f"\\frac{{{_.number(limit)}}}{{{_.number(abs(stress))}}} = "
                    + amount(_, size * limit / abs(stress), "kN")
                )
        yield formula(f"[F] = {worked.result('F_allowed')}")
        high, low = (_.quantity(stress * self.allowed / size, "MPa") for stress in stresses)
        yield Paragraph(
            _(
                "Check: under this force the extreme stresses are {high} and {low}. One reaches "
                "its allowed value, and neither passes it.",
                high=high,
                low=low,
            )
        )


KIND = EccentricLoad
