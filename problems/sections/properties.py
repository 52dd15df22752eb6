"""A section's area, centroid, principal axes and radii of gyration, as steps and written out."""

import math
from collections.abc import Iterator

from problems.given import require_units, used
from problems.language import Language, phrase
from problems.problem import Problem, Variant
from problems.sections.scheme_file import (
    TABLE_OF,
    Placed,
    SectionScheme,
    assembled,
)
from problems.steps import Step, literal, total
from problems.typeset.blocks import Block, Paragraph, Table
from problems.typeset.formulas import factor
from problems.worked import Worked, formula
from solver.errors import located
from solver.sections.edges import Point, heading

_STANDARDS = {"i_beam": 8239, "channel": 8240, "equal_angle": 8509, "unequal_angle": 8510}


class Properties:
    """The principal axes are y and z where the product of inertia is zero, and else u and v."""

    def __init__(self, problem: Problem, variant: Variant, scheme: SectionScheme) -> None:
        self.problem, self.given, self.scheme = problem, variant.given, scheme
        self._require_units()
        self.placed, self.arithmetic = scheme.placed(variant.given)
        self.section = assembled(self.placed)
        self.moments = self.section.moments
        self.inclined = bool(self.moments.Iyz)
        self.axes = ("u", "v") if self.inclined else ("y", "z")
        self.angle = self.moments.angle if self.inclined else 0.0

    def _require_units(self) -> None:
        """Lengths are in cm, but the numbers in a rolled angle's name are in mm."""
        for number, entry in enumerate(self.scheme.parts, 1):
            with located(f"parts #{number}"):
                require_units(self.problem, used(self.given, entry.at), "cm")
                if entry.shape not in TABLE_OF:
                    require_units(self.problem, used(self.given, entry.size), "cm")
                elif isinstance(entry.size, list):
                    require_units(self.problem, used(self.given, entry.size), "mm")

    def local(self, point: Point) -> Point:
        """In the principal central axes, with rounding noise made a true zero."""
        found = (point - self.moments.centroid) * heading(-self.angle)
        noise = 1e-9 * self.section.hull.size
        return complex(*(c if abs(c) > noise else 0.0 for c in (found.real, found.imag)))

    def local_routes(self, point: Point) -> tuple[str, str]:
        y, z = (
            f"({_written(c)} - {name})" for c, name in ((point.real, "y_C"), (point.imag, "z_C"))
        )
        if not self.inclined:
            return y, z
        return f"{y}*cos(alpha) + {z}*sin(alpha)", f"{z}*cos(alpha) - {y}*sin(alpha)"

    def steps(self) -> Iterator[Step]:
        own, parts = self.moments, [placed.part.signed for placed in self.placed]
        group = phrase("Area and centroid")
        route = total([f"{part.area:.12g}" for part in parts])
        yield Step("A", "A", phrase("Area"), group, own.area, "cm^2", routes=(route,))
        places = {
            "y": [part.centroid.real for part in parts],
            "z": [part.centroid.imag for part in parts],
        }
        for axis, value in (("y", own.centroid.real), ("z", own.centroid.imag)):
            terms = [
                f"{p.area:.12g}*{_written(c)}" for p, c in zip(parts, places[axis], strict=True)
            ]
            yield Step(
                f"{axis}_C",
                f"{axis}_C",
                phrase("Coordinate of the centroid along ${axis}_0$", axis=axis),
                group,
                value,
                "cm",
                weight=2,
                routes=(f"({total(terms)})/A",),
                like="centroid",
                asked=bool(value),
            )
        group = phrase("Moments of inertia")
        arms = {axis: [f"({_written(c)} - {axis}_C)" for c in places[axis]] for axis in "yz"}
        factors = {
            "y": [f"{arm}^2" for arm in arms["z"]],
            "z": [f"{arm}^2" for arm in arms["y"]],
            "yz": [f"{y}*{z}" for y, z in zip(arms["y"], arms["z"], strict=True)],
        }
        for axes in ("y", "z", "yz") if self.inclined else ("y", "z"):
            terms = []
            for part, shift in zip(parts, factors[axes], strict=True):
                if abs(inertia := getattr(part, f"I{axes}")) > 1e-9 * abs(part.Iy):
                    terms.append(f"{inertia:.12g}")
                terms.append(f"{part.area:.12g}*{shift}")
            label = (
                phrase("Product of inertia")
                if axes == "yz"
                else phrase("Moment of inertia about ${axis}$", axis=axes)
            )
            value, routes = getattr(own, f"I{axes}"), (total(terms),)
            yield Step(f"I_{axes}", f"I_{{{axes}}}", label, group, value, "cm^4", 3, routes=routes)
        yield from self._principal_steps()

    def _principal_steps(self) -> Iterator[Step]:
        own, group = self.moments, phrase("Principal axes and radii of gyration")
        inertias = own.principal if self.inclined else (own.Iy, own.Iz)
        if self.inclined:
            label, route = phrase("Angle from $y$ to $u$"), "atan2(-2*I_yz, I_y - I_z)/2"
            yield Step("alpha", "α", label, group, self.angle, "deg", 2, routes=(route,))
            for axis, sign, value in zip(self.axes, "+-", inertias, strict=True):
                level, plumb = ("I_y", "I_z") if axis == "u" else ("I_z", "I_y")
                routes = (
                    f"(I_y + I_z)/2 {sign} sqrt(((I_y - I_z)/2)^2 + I_yz^2)",
                    f"{level}*cos(alpha)^2 + {plumb}*sin(alpha)^2 - {sign}I_yz*sin(2*alpha)",
                )
                label = phrase("Moment of inertia about ${axis}$", axis=axis)
                yield Step(f"I_{axis}", f"I_{axis}", label, group, value, "cm^4", 2, routes=routes)
        for axis, inertia in zip(self.axes, inertias, strict=True):
            # Not `i_y`, which a table of answers could confuse with `I_y`.
            yield Step(
                f"r_{axis}",
                f"i_{axis}",
                phrase("Radius of gyration about ${axis}$", axis=axis),
                group,
                math.sqrt(inertia / own.area),
                "cm",
                routes=(f"sqrt(I_{axis}/A)",),
                like="gyration",
            )

    def rules(self, _: Language) -> list[str]:
        rules = [
            _(
                "The centroid $C$ is measured in the axes $y_0$, $z_0$ of the figure. The central "
                "axes $y$, $z$ are parallel to them; $A$ is the area, $I$ a moment of inertia and "
                "$i$ a radius of gyration."
            )
        ]
        if self.inclined:
            rules.append(
                _(
                    "The principal axis $u$ has the larger moment of inertia. It is $y$ turned "
                    "counter-clockwise by $α$, between −90° and 90°; $v$ is $z$ turned likewise."
                )
            )
        if self.has_rolled:
            legend = "; ".join(
                f"{number} – {part_name(_, placed)}" for number, placed in enumerate(self.placed, 1)
            )
            rules.append(
                _(
                    "Parts: {legend}. Take the properties of rolled shapes from the tables, and "
                    "their outlines as drawn, with sharp corners.",
                    legend=legend,
                )
            )
        return rules

    @property
    def has_rolled(self) -> bool:
        return any(placed.rolled_name for placed in self.placed)

    def centroid_working(self, _: Language, worked: Worked) -> Iterator[Block]:
        yield Paragraph(
            _(
                "Divide the section into simple parts. The table gives each part's area, its "
                "centroid, and its moments of inertia about its own central axes; a hole counts "
                "as negative."
            )
        )
        columns = [("A_i", "cm^2"), ("y_i", "cm"), ("z_i", "cm")]
        columns += [(f"I_{{{axes},i}}", "cm^4") for axes in ("y", "z", "yz")[: 2 + self.inclined]]
        rows = [["$i$", _("Part"), *(f"${name}$, {_.unit(unit)}" for name, unit in columns)]]
        for number, placed in enumerate(self.placed, 1):
            own = placed.part.signed
            values = own.area, own.centroid.real, own.centroid.imag, own.Iy, own.Iz, own.Iyz
            cells = [_.number(round(value, 9)) for value in values[: len(columns)]]
            rows.append([str(number), part_name(_, placed), *cells])
        yield Table(rows, align="clc")
        for hint in dict.fromkeys(_handbook(_, placed) for placed in self.placed):
            if hint:
                yield Paragraph(hint, "note", "•")
        yield worked.line("A")
        for axis in "yz":
            yield written_out(worked, f"{axis}_C", f"\\frac{{ΣA_i{axis}_i}}{{A}}")

    def inertia_working(self, _: Language, worked: Worked) -> Iterator[Block]:
        yield written_out(worked, "I_y", "Σ[I_{y,i} + A_i(z_i − z_C)^2]")
        yield written_out(worked, "I_z", "Σ[I_{z,i} + A_i(y_i − y_C)^2]")
        if self.inclined:
            yield written_out(worked, "I_yz", "Σ[I_{yz,i} + A_i(y_i − y_C)(z_i − z_C)]")
            yield from (worked.line(name) for name in ("I_u", "I_v"))
            own, largest, tangent = self.moments, self.moments.principal[0], _("tan")
            yield formula(
                f"\\text{{{tangent}}}~α = \\frac{{I_y − I_u}}{{I_{{yz}}}} = "
                f"\\frac{{{_.number(own.Iy)} − {_.number(largest)}}}{{{_.number(own.Iyz)}}} = "
                f"{_.number((own.Iy - largest) / own.Iyz)};~~α = {worked.result('alpha')}"
            )
        else:
            yield Paragraph(_("The product of inertia is zero, so $y$ and $z$ are principal axes."))
        yield from (worked.line(f"r_{axis}") for axis in self.axes)

    def turning_formula(self) -> Iterator[Block]:
        if self.inclined:
            y, z = "(y_0 − y_C)", "(z_0 − z_C)"
            yield formula(f"u = {y}~cos~α + {z}~sin~α;~~v = {z}~cos~α − {y}~sin~α")

    def stress_factor(self, force: str) -> str:
        """The stress at a point over the mean stress, for a force at the point named."""
        p, q = self.axes
        return (
            f"1 + \\frac{{{p}_{{{force}}}{p}}}{{i_{q}^2}} + \\frac{{{q}_{{{force}}}{q}}}{{i_{p}^2}}"
        )

    def stress_factor_in_numbers(self, _: Language, force: Point, point: Point) -> str:
        turned = self.moments.moved(heading(-self.angle))
        arm, place = self.local(force), self.local(point)
        terms = [
            f"\\frac{{{_.number(a)}·{factor(_, b)}}}"
            f"{{{_.number(math.sqrt(inertia / turned.area))}^2}}"
            for a, b, inertia in (
                (arm.real, place.real, turned.Iz),
                (arm.imag, place.imag, turned.Iy),
            )
        ]
        return " + ".join(["1", *terms])


def written_out(worked: Worked, name: str, general: str) -> Paragraph:
    """A step's line, with a general formula before the numbers."""
    symbol, rest = worked.line(name, symbols=False).text.strip("$").split(" = ", 1)
    return formula(f"{symbol} = {general} = {rest}")


def _written(value: float) -> str:
    return literal(round(value, 11))


def part_name(_: Language, placed: Placed) -> str:
    shape, name = placed.entry.shape, _.section(placed.rolled_name)
    if shape in TABLE_OF:
        kinds = {
            "i_beam": _("I-beam No. {name}", name=name),
            "channel": _("channel No. {name}", name=name),
        }
        kind = kinds.get(shape) or _("angle {name}", name=name)
        return _("{shape} (GOST {number})", shape=kind, number=_STANDARDS[shape])
    kind = {
        "rectangle": _("rectangle"),
        "polygon": _("triangle") if len(placed.part.outline) == 3 else _("polygon"),
        "circle": _("circle"),
        "semicircle": _("semicircle"),
        "quarter": _("quarter circle"),
    }[shape]
    return _("{shape} (hole)", shape=kind) if placed.entry.hole else kind


def _handbook(_: Language, placed: Placed) -> str:
    match placed.entry.shape:
        case "rectangle":
            return _("A rectangle has $I = bh^3/12$, with $h$ across the axis.")
        case "polygon" if len(placed.part.outline) == 3:
            return _(
                "A triangle's centroid is at a third of its height, and $I = bh^3/36$ about the "
                "axis parallel to its base. A right triangle has $I_{{yz}} = ±b^2h^2/72$."
            )
        case "circle":
            return _("A circle has $I = πd^4/64$.")
        case "semicircle":
            return _(
                "A semicircle's centroid is $4R/(3π)$ from the centre; $I = πR^4/8$ about its axis "
                "of symmetry, and $0.1098R^4$ about the other."
            )
        case "quarter":
            return _(
                "A quarter circle's centroid is $4R/(3π)$ from each straight side; "
                "$I = 0.05488R^4$ and $I_{{yz}} = ±0.01647R^4$."
            )
    return ""
