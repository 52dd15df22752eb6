"""The worked solution of a beam in oblique bending."""

from collections.abc import Iterator, Sequence

from problems.drawing.canvas import LOAD
from problems.kinds.oblique_bending.beam import PLANES
from problems.kinds.oblique_bending.figures import diagram_figures
from problems.kinds.oblique_bending.steps import MPA, Design, profiles, spread
from problems.language import Language
from problems.sections.drawing import SectionView
from problems.steps import Step
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import amount, factor, named
from problems.worked import Worked, formula, numbered
from solver.plane.model import NodeLoad, SpreadLoad
from solver.sections import sizing
from solver.sections.section import NormalStress


class BendingWorking:
    def __init__(self, _: Language, design: Design, steps: Sequence[Step]) -> None:
        self.language, self.design, self.beam = _, design, design.beam
        self.worked = Worked(_, steps)

    def blocks(self, scheme: Figures) -> list[Block]:
        _, rolled = self.language, self.design.is_rolled
        return numbered(
            [
                (_("Loads in the principal planes"), [scheme, *self._components()]),
                (_("Reactions"), self._reactions()),
                (_("Bending moments"), self._moments()),
                (_("Choice of the I-beam"), self._i_beam() if rolled else ()),
                (_("The dangerous section"), self._dangerous_section()),
                (_("Size of the rectangle"), () if rolled else self._rectangle()),
                (_("The neutral line and the stresses"), self._stresses()),
            ]
        )

    def _components(self) -> Iterator[Block]:
        _, beam = self.language, self.beam
        yield Paragraph(
            _(
                "Resolve each load with the cosine and the sine of its angle to $z$. Forces are "
                "positive along the axes; couples, counter-clockwise with that axis drawn upward."
            )
        )
        rows = [[_("Load"), _("Angle"), _("In the plane $xz$"), _("In the plane $xy$")]]
        for angle, *both in zip(beam.angles, *beam.loads.values(), strict=True):
            whole = beam.frame.loads[len(rows) - 1]
            if isinstance(whole, SpreadLoad):
                member = beam.frame.members[whole.member]
                name = _("Spread load on {place}", place=f"${named(member.start + member.end)}$")
                cells = [_.quantity(p.qy[0], "kN/m") for p in both if isinstance(p, SpreadLoad)]
            elif isinstance(whole, NodeLoad):
                place, unit = f"${named(whole.node)}$", "kN*m" if whole.m else "kN"
                name = (
                    _("Couple at {place}", place=place)
                    if whole.m
                    else _("Force at {place}", place=place)
                )
                cells = [_.quantity(p.m + p.fy, unit) for p in both if isinstance(p, NodeLoad)]
            rows.append([name, _.quantity(abs(angle), "deg"), *cells])
        yield Table(rows, align="lc")

    def _reactions(self) -> Iterator[Block]:
        _ = self.language
        if names := [name for name in self.worked.steps if name.startswith("R")]:
            yield Paragraph(_("In each plane, take moments about the other support."))
            yield from (self.worked.line(name) for name in names)
            for moment, axis in PLANES.items():
                terms = [float(self.worked.steps[name].value) for name in names if name[1] == axis]
                terms += [load.fy for load in self.beam.loads[moment] if isinstance(load, NodeLoad)]
                terms += [
                    spread(self.beam, moment, stretch) * (piece.end - piece.start)
                    for stretch, (piece, _Mz) in enumerate(self.beam.bending)
                ]
                yield formula(f"ΣF_{axis} = {self.worked.vanishing(terms)}")

    def _moments(self) -> Iterator[Block]:
        _, beam = self.language, self.beam
        yield Paragraph(
            _(
                "$M_y$ comes from the loads along $z$ and is positive when it stretches the fibres "
                "of positive $z$; $M_z$ likewise for $y$. The diagrams stand on the stretched "
                "fibre."
            )
        )
        yield from (
            self.worked.line(name) for name in self.worked.steps if name[:3] in ("My_", "Mz_")
        )
        yield Figures(diagram_figures(_, beam, beam.bending, dangerous=self.design.cut.x))

    def _i_beam(self) -> Iterator[Block]:
        _, design = self.language, self.design
        yield Paragraph(
            _(
                "Two moduli are unknown, so try I-beams in turn, each at its own most stressed "
                "section. The stress may reach {limit}.",
                limit=_.quantity(design.limit, "MPa"),
            )
        )
        yield formula("σ = \\frac{|M_y|}{W_y} + \\frac{|M_z|}{W_z}")
        yield Paragraph(_("The standard's table calls these moduli $W_x$ and $W_y$."), "note")
        names = sorted(profiles(), key=lambda name: profiles()[name].mass)
        columns = (
            ("W_y", "cm^3"),
            ("W_z", "cm^3"),
            ("x", "m"),
            ("M_y", "kN*m"),
            ("M_z", "kN*m"),
            ("σ", "MPa"),
        )
        rows = [["№", *(f"${symbol}$, {_.unit(unit)}" for symbol, unit in columns), ""]]
        for name in names[: names.index(design.number) + 1][-3:]:
            own = profiles()[name]
            cut = sizing.dangerous(self.beam.bending, own.Wy / own.Wz)
            values = own.Wy, own.Wz, *cut[1:], MPA * cut.stress(own.Wy, own.Wz)
            verdict = _("adopted") if name == design.number else _("too weak")
            rows.append([_.section(name), *(_.number(round(v, 9)) for v in values), verdict])
        yield Table(rows)

    def _dangerous_section(self) -> Iterator[Block]:
        _, design = self.language, self.design
        ratio = _.number(design.ratio)
        yield Paragraph(
            _(
                "With $W_y/W_z$ = {ratio}, the stress at the worst corner is in proportion to the "
                "sum in the last column. It can peak at the ends of a stretch, or inside one under "
                "a spread load, where its derivative is zero.",
                ratio=ratio,
            )
        )
        unit = _.unit("kN*m")
        rows = [
            (f"$x$, {_.unit('m')}", f"$M_y$, {unit}", f"$M_z$, {unit}", f"$|M_y| + {ratio}|M_z|$")
        ]
        for cut in sizing.candidates(self.beam.bending, design.ratio):
            x, My, Mz, total = (
                _.number(round(v, 9)) for v in (*cut[1:], cut.stress(1, 1 / design.ratio))
            )
            if total != "0":
                rows.append((x, My, Mz, total))
        yield Table(list(dict.fromkeys(rows)))
        if design.end:
            yield formula(
                ";~~".join(
                    f"{self.worked.steps[name].symbol} = {self.worked.result(name)}"
                    for name in ("x", "My", "Mz")
                )
            )
        else:
            yield Paragraph(
                _("Here $M′$ is the slope of a diagram at the start of the loaded stretch:")
            )
            yield self._turning_point()
            yield from (self.worked.line(name, symbols=False) for name in PLANES)

    def _turning_point(self) -> Block:
        """x0 from the slopes of the two diagrams at the start of the stretch."""
        _, cut = self.language, self.design.cut
        My, Mz = self.beam.bending[cut.stretch]
        sign, ratio = "+" if cut.My * cut.Mz >= 0 else "−", _.number(self.design.ratio)
        slopes, loads = (
            f"{_.number(round(times * My.coefficients[power], 9))} {sign} {ratio}·"
            + factor(_, round(times * Mz.coefficients[power], 9))
            for power, times in ((1, 1), (2, -2))
        )
        start = f"{_.number(My.start)} + " if My.start else ""
        return formula(
            f"x_0 = {start}\\frac{{M′_y {sign} {ratio}M′_z}}{{q_z {sign} {ratio}q_y}} = "
            f"{start}\\frac{{{slopes}}}{{{loads}}} = {self.worked.result('x')}"
        )

    def _rectangle(self) -> Iterator[Block]:
        _, design = self.language, self.design
        k, My, Mz = (_.number(abs(value)) for value in (design.ratio, design.cut.My, design.cut.Mz))
        yield formula(f"k = h/b = {k};~~W_y = \\frac{{k^2b^3}}{{6}};~~W_z = \\frac{{kb^3}}{{6}}")
        yield formula(
            f"b_{{min}}^3 = \\frac{{6(|M_y| + k|M_z|)}}{{k^2[σ]}} = "
            f"\\frac{{6·({My} + {k}·{Mz})·10^3}}{{{k}^2·{_.number(design.allowed)}}} = "
            f"{amount(_, (design.least / 10) ** 3, 'cm^3')};~~"
            f"b_{{min}} = {self.worked.result('b_min')}"
        )
        sizes = ("b", design.width, "mm"), ("h", design.ratio * design.width, "mm")
        moduli = ("W_y", design.Wy, "cm^3"), ("W_z", design.Wz, "cm^3")
        yield Paragraph(_("Round the width up, and put the adopted size back:"))
        yield formula(
            ";~~".join(f"{name} = {amount(_, v, unit)}" for name, v, unit in (*sizes, *moduli))
        )

    def _stresses(self) -> Iterator[Block]:
        _, design, cut = self.language, self.design, self.design.cut
        tangent = _("tan")
        own, My, Mz = design.section.moments, round(cut.My, 9), round(cut.Mz, 9)
        yield formula(
            f"\\text{{{tangent}}}~β = −\\frac{{M_z}}{{M_y}}·\\frac{{I_y}}{{I_z}} = "
            f"−\\frac{{{_.number(Mz)}}}{{{_.number(My)}}}·"
            f"\\frac{{{_.number(own.Iy)}}}{{{_.number(own.Iz)}}}"
            f";~~β = {self.worked.result('beta')}"
        )
        terms = " + ".join(
            f"\\frac{{{_.number(abs(moment))}·10^3}}{{{_.number(modulus)}}}"
            for moment, modulus in ((My, design.Wy), (Mz, design.Wz))
        )
        limit = design.limit if design.is_rolled else design.allowed
        yield formula(
            f"σ_{{max}} = −σ_{{min}} = \\frac{{|M_y|}}{{W_y}} + \\frac{{|M_z|}}{{W_z}} = {terms} = "
            f"{self.worked.result('sigma_max')} ≤ {amount(_, limit, 'MPa')}"
        )
        view = SectionView(design.section, 105)
        view.axes("yz")
        stress = design.section.stress(0, cut.My, cut.Mz)
        points = design.section.extremes(stress)
        # Scaled to the key, since a table's moduli and moments of inertia are rounded apart.
        view.stresses(
            _, NormalStress(stress.centroid, 0, stress.slope * design.peak / stress(points[0]))
        )
        for text, point in zip(("$σ_{max}$", "$σ_{min}$"), points, strict=True):
            view.dot(point, text, point - own.centroid, LOAD)
        yield Figures([view.canvas.figure(_("The neutral line (n. l.) and the stresses, MPa"))])
