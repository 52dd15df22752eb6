"""Displacements of a determinate frame or truss by Mohr's integral."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from problems.displacements.figures import state_figure, unit_state_figure
from problems.displacements.loaded import Loaded, mohr_sums, sum_name
from problems.displacements.sought import Sought, letters
from problems.language import Language
from problems.plane.products import product_table, vereshchagin
from problems.problem import Problem, Variant
from problems.steps import literal
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.worked import formula, numbered


class MohrDisplacements(Loaded):
    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        bending = self.required("EI", "kN*m^2") if "M" in self.counted else 1.0
        axial = self.required("EA", "kN") if "N" in self.counted else 1.0
        found = self.solve(bending, axial)
        self.steps = [
            *self.statics.steps(asked="M"),
            *self.displacement_steps(found, {"M": literal(bending), "N": literal(axial)}),
        ]

    def task(self, _: Language) -> list[Block]:
        return self.sheet(_, [*self.statics_rules(_), self.stiffness_rule(_)])

    def working(self, _: Language) -> list[Block]:
        forms = self.closed_forms(_, mohr_sums)
        parts = [
            (_("The load state"), self._load_state(_)),
            *((one.label[_.code], self._displacement(_, one, forms)) for one in self.sought),
            (_("Checks and the displaced shape"), self.worked_check(_)),
        ]
        return numbered(parts)

    def _caption(self, moment: str, axial: str) -> str:
        return "; ".join([moment] * bool(self.beams) + [axial] * bool(self.bars))

    def _load_state(self, _: Language) -> Iterator[Block]:
        yield from self.worked_statics(_)
        caption = self._caption(f"$M_F$, {_.unit('kN*m')}", f"$N_F$, {_.unit('kN')}")
        view = self.view_of_states
        yield Figures([state_figure(view, _, "M", self.state, self.settings, caption)])
        yield Paragraph(
            _(
                "For each displacement, apply a unit load in its positive sense and multiply the "
                "two states by Mohr's formula:"
            )
        )
        terms = {"M": "Σ∫\\frac{M_F\\bar{M}}{EI}ds", "N": "Σ\\frac{N_F\\bar{N}l}{EA}"}
        yield formula("Δ = " + " + ".join(terms[force] for force in self.counted))
        if "M" in self.counted:
            yield Paragraph(
                _(
                    "By Vereshchagin's rule, split the load diagram into simple figures and "
                    "multiply each area $ω$ by the ordinate $y$ of the unit diagram under its "
                    "centroid. Values are positive where they stretch the dashed side."
                )
            )

    def _displacement(self, _: Language, one: Sought, forms: Mapping[str, str]) -> Iterator[Block]:
        unit, view = self.units[one], self.view_of_states
        caption = self._caption(
            "$\\bar{M}$" + f", {_.unit('m')}" * (not one.angular),
            "$\\bar{N}$" + f", {_.unit('1/m')}" * one.angular,
        )
        yield Figures(
            [
                unit_state_figure(view, one.load(self.frame), "1", _("The unit state")),
                state_figure(view, _, "M", unit, self.settings, caption),
            ]
        )
        yield self.unit_reactions(_, unit)
        if "M" in self.counted:
            products = [
                replace(product, member=letters(self.frame, product.member))
                for product in vereshchagin(unit, self.state)
            ]
            if products:
                yield product_table(_, products)
            yield from self.worked_sum(_, sum_name("M", one), [p.value for p in products], forms)
        if "N" in self.counted:
            table, terms = self._bar_products(_, one)
            yield table
            yield from self.worked_sum(_, sum_name("N", one), terms, forms)
        yield from self.worked_result(_, one)

    def _bar_products(self, _: Language, one: Sought) -> tuple[Table, list[float]]:
        cells, terms = {}, []
        for name in self.elastic["N"]:
            bar = self.frame.members[name]
            actual, unit = (
                state.tidy(state.members[name].N.ends[0], "N")
                for state in (self.state, self.units[one])
            )
            terms.append(actual * unit * bar.length / bar.EA)
            cells[name] = [_.number(value) for value in (actual, unit, terms[-1])]
        table = self.bar_table(_, [f"$N_F$, {_.unit('kN')}", "$\\bar{N}$"], cells)
        return table, [term for term in terms if term]


KIND = MohrDisplacements
