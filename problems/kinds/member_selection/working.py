"""The worked solution: two forces, two choices, and which other angles are right."""

from collections.abc import Iterator, Sequence

from problems.drawing.view import View
from problems.joints_and_sections.figures import body_figure
from problems.joints_and_sections.planning import Plan
from problems.joints_and_sections.truss import Truss
from problems.joints_and_sections.writing import arms, method, written
from problems.kinds.member_selection.angles import area, by_area, phi_table, radius
from problems.kinds.member_selection.scheme import Bar, SelectionSettings
from problems.kinds.member_selection.sheet import conditions, figures, rule
from problems.language import Language
from problems.plane.captions import Numbers
from problems.steps import Step
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import amount
from problems.worked import Worked, formula, numbered

_LIGHTER_SHOWN, _SHOWN_AT_MOST = 2, 14


class SelectionWorking:
    def __init__(
        self,
        _: Language,
        truss: Truss,
        plan: Plan,
        settings: SelectionSettings,
        steps: Sequence[Step],
    ) -> None:
        self.language, self.truss, self.plan, self.settings = _, truss, plan, settings
        self.worked = Worked(_, steps)

    def blocks(self, stretched: Bar, compressed: Bar) -> list[Block]:
        _ = self.language
        parts = [
            (_("Bar forces"), self._forces()),
            (_("The stretched bar"), self._stretched(stretched)),
            (_("The compressed bar"), self._compressed(compressed)),
        ]
        return numbered(parts)

    def _forces(self) -> Iterator[Block]:
        _, truss, plan = self.language, self.truss, self.plan
        yield figures(truss, Numbers(_, truss.structure))
        if plan.zero:
            bars = ", ".join(map(truss.title, plan.zero))
            yield Paragraph(
                _("Their joints show that these bars carry nothing: {bars}.", bars=bars)
            )
        view, drawn = View(truss.structure, 270, 110), set()
        for name in (name for name in self.worked.steps if name in plan.found):
            equation = plan.found[name]
            yield method(_, truss, equation)
            if name in truss.asked or equation.body.nodes not in drawn:
                drawn.add(equation.body.nodes)
                yield Figures([body_figure(_, truss, view, equation, plan.loads)])
            yield from arms(_, truss, [equation])
            yield formula(written(_, truss.structure, truss.links, equation))
            yield self.worked.line(name, symbols=False)

    def _lead(self, bar: Bar) -> Paragraph:
        _ = self.language
        return Paragraph(
            _(
                "Bar {bar} is {conditions}, $l$ = {length}. The pair must have:",
                bar=bar.title,
                conditions=conditions(_, bar),
                length=_.quantity(bar.demand.length, "cm"),
            )
        )

    def _fraction(self, above: float, *below: float, scale: str = "") -> str:
        _ = self.language
        return f"\\frac{{{_.number(above)}{scale}}}{{{'·'.join(map(_.number, below))}}}"

    def _radius(self, bar: Bar) -> Paragraph:
        demand = bar.demand
        needed = amount(self.language, demand.length / demand.limit, "cm")
        numbers = self._fraction(demand.length, demand.limit)
        return formula(f"i_x ≥ \\frac{{l}}{{[λ]}} = {numbers} = {needed}")

    def _stretched(self, bar: Bar) -> Iterator[Block]:
        numbers = self._fraction(
            bar.demand.force, bar.entry.m, self.settings.resistance, scale="·10"
        )
        yield self._lead(bar)
        yield formula(f"A ≥ \\frac{{N}}{{mR}} = {numbers} = {self.worked.result('A_t')}")
        yield self._radius(bar)
        yield from self._choice(bar)

    def _compressed(self, bar: Bar) -> Iterator[Block]:
        _, demand = self.language, bar.demand
        trials = list(demand.trials(bar.resistance))
        below = trials[0].assumed, bar.entry.m, self.settings.resistance
        numbers = self._fraction(demand.force, *below, scale="·10")
        yield self._lead(bar)
        yield self._radius(bar)
        yield Paragraph(_("Its area depends on $φ$, which is not known yet. For the first trial:"))
        yield formula(f"A ≥ \\frac{{|N|}}{{φmR}} = {numbers} = {self.worked.result('A_c')}")
        yield Paragraph(
            _(
                "Take the lightest angle that has half this area and enough $i_x$, and find its "
                "own $φ′$. Try again with the mean of the two, until they agree within 5% or an "
                "angle comes up twice:"
            )
        )
        rows = [["$φ$", f"$A/2$, {_.unit('cm^2')}", *self._heading(), "$φ′$"]]
        for trial in trials:
            needs = _.number(trial.assumed, 3), _.number(trial.needed)
            rows.append([*needs, *self._cells(bar, trial.name), _.number(trial.found, 3)])
        yield Table(rows)
        yield from self._choice(bar)

    def _heading(self) -> list[str]:
        _ = self.language
        return [_("Angle section"), f"$A_1$, {_.unit('cm^2')}", f"$i_x$, {_.unit('cm')}", "$λ$"]

    def _cells(self, bar: Bar, name: str) -> list[str]:
        _ = self.language
        values = area(name), radius(name), bar.demand.slenderness(name)
        return [_.section(name), *map(_.number, values)]

    def _choice(self, bar: Bar) -> Iterator[Block]:
        _, demand, section, i = self.language, bar.demand, bar.section, bar.index
        largest = area(section) * (1 + self.settings.margin)
        names = [name for name in by_area() if area(name) <= largest * (1 + 1e-9)]
        names = names[max(names.index(section) - _LIGHTER_SHOWN, 0) :][:_SHOWN_AT_MOST]
        yield Paragraph(rule(_, self.settings) + " " + _("Check the angles near that area:"))
        rows = [[*self._heading(), *["$φ$"] * bool(demand.steel), f"$σ$, {_.unit('MPa')}", ""]]
        for name in names:
            checks, verdict = ["—"] * (1 + bool(demand.steel)), _("too slender")
            if demand.stiff(name):
                checks = [_.number(demand.phi(name), 3)] * bool(demand.steel)
                checks.append(_.number(demand.stress_in(name)))
                verdict = _("passes") if demand.passes(name) else _("overstressed")
            rows.append([*self._cells(bar, name), *checks, verdict])
        yield Table(rows, align="c")
        yield Paragraph(_("The lightest that passes is {name}:", name=_.section(section)))
        yield formula(
            f"λ = \\frac{{l}}{{i_x}} = {self._fraction(demand.length, radius(section))} = "
            f"{self.worked.result(f'lambda_{i}')} ≤ {_.number(demand.limit)}"
        )
        below: tuple[float, ...] = (2, area(section))
        if demand.steel:
            yield self._interpolation(bar)
            below = demand.phi(section), *below
        symbols = "\\frac{|N|}{φ·2A_1}" if demand.steel else "\\frac{N}{2A_1}"
        yield formula(
            f"σ = {symbols} = {self._fraction(demand.force, *below, scale='·10')} = "
            f"{self.worked.result(f'sigma_{i}')} ≤ {amount(_, demand.stress, 'MPa')}"
        )

    def _interpolation(self, bar: Bar) -> Paragraph:
        n, table = self.language.number, phi_table(bar.demand.steel)
        slenderness = bar.demand.slenderness(bar.section)
        low = max(at for at in table if at <= slenderness)
        high = min(at for at in table if at > slenderness)
        share = f"\\frac{{{n(slenderness)} − {n(low)}}}{{{n(high - low)}}}"
        drop = f"({n(table[low])} − {n(table[high])})·{share}"
        return formula(f"φ = {n(table[low])} − {drop} = {self.worked.result('phi')}")
