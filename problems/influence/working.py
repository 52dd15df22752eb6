"""The worked solution's parts that are the same for beams and trusses."""

from collections.abc import Iterator, Sequence

from problems.drawing.canvas import Canvas
from problems.drawing.view import View
from problems.influence.branches import Branch
from problems.influence.figures import Strip
from problems.influence.lines import Line
from problems.influence.study import Study
from problems.influence.trials import Search
from problems.joints_and_sections.writing import term, written
from problems.language import Language
from problems.steps import Step
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import added, amount, factor, formula_of
from problems.worked import Worked, formula


class InfluenceWorking:
    def __init__(self, _: Language, study: Study, steps: Sequence[Step]) -> None:
        self.language, self.study, self.worked = _, study, Worked(_, steps)

    def equation(self, branch: Branch) -> Block:
        """The sum, and the branch that follows from it."""
        _, links, equation = self.language, self.study.links, branch.equation
        share, arm = branch.force_term("x")
        force = "1" if arm == "1" else formula_of(_, f"1*{arm}").replace("1{x}", "1·x")
        more = [term(_, equation.sum, share, force)] if share else []
        balance = written(_, self.study.deck.structure, links, equation, more)
        route = branch.route("x", lambda name: name)
        solved = formula_of(_, route, lambda name: links[name].symbol if name in links else name)
        return formula(f"{balance};~~~~{links[equation.target].symbol} = {solved}")

    def ordinates(self, line: Line) -> Iterator[Block]:
        for knot in line.knots:
            if knot.step and knot.value:
                yield self.worked.line(knot.step, symbols=False)
            elif knot.step:
                yield formula(f"{self.worked.steps[knot.step].symbol} = 0")

    def table(self) -> Table:
        """Every line at every node, which is where the numbers in the formulas come from."""
        _, places = self.language, self.study.deck.places
        rows = [["", *(f"${node}$" for node in places)]]
        rows.append([f"$x$, {_.unit('m')}", *map(_.number, places.values())])
        for line in self.study.lines.values():
            cells = [
                " / ".join(_.number(line.at(x, side)) for side in (-1, 1)[: 1 + line.jumps(x)])
                for x in places.values()
            ]
            rows.append([f"${line.link.symbol}$" + f", {_.unit('m')}" * bool(line.unit), *cells])
        return Table(rows)

    def fixed_loads(self) -> Iterator[Block]:
        _, study, deck = self.language, self.study, self.study.deck
        if not study.direct:
            return
        yield Paragraph(
            _(
                "A force gives $F·y$, where $y$ is the ordinate under it. A spread load gives "
                "$q·ω$, where $ω$ is the area under it, summed over trapezia with their signs:"
            )
        )
        for name in filter(study.asked.__contains__, study.lines):
            line = study.lines[name]
            terms = [(size, line.at(deck.places[node])) for node, size in deck.forces]
            for number, spread in enumerate(deck.spreads, 1):
                area = self.worked.steps[study.area_name(line, number)]
                trapezia = [
                    f"\\frac{{{added(map(_.number, sides))}}}{{2}}·{_.number(b - a)}"
                    for a, b in line.stretches(spread.start, spread.end)
                    if any(sides := (line.at(a, 1), line.at(b, -1)))
                ]
                chain = [area.symbol, *[added(trapezia)] * bool(trapezia)]
                yield formula(" = ".join([*chain, self.worked.result(area.name)]))
                terms.append((spread.q, float(area.value)))
            yield formula(f"{line.link.symbol} = {self._sum(terms)} = {self.worked.result(name)}")

    def _sum(self, terms: Sequence[tuple[float, float]]) -> str:
        return added(f"{self.language.number(f)}·{factor(self.language, y)}" for f, y in terms)

    def check(self) -> Iterator[Block]:
        """The same equations of equilibrium, now under the fixed loads themselves."""
        _, study = self.language, self.study
        if not study.direct:
            return
        yield Paragraph(
            _(
                "The same equations under the fixed loads, with no influence lines, give the same "
                "values. A spread load enters by its resultants:"
            )
        )
        for equation, value in study.under_fixed_loads():
            link = study.links[equation.target]
            balance = written(_, study.deck.structure, study.links, equation)
            yield formula(f"{balance};~~~~{link.symbol} = {amount(_, value, link.unit)}")

    def trolley(self, view: View) -> Iterator[Block]:
        _ = self.language
        if self.study.searches:
            yield Paragraph(
                _(
                    "The lines are made of straight stretches, so the effect is worst with a wheel "
                    "over a corner or an end. At a jump, take the worse ordinate. The tables list "
                    "the places that give the sign sought."
                )
            )
        for search in self.study.searches:
            yield from self._search(search, view)

    def _search(self, search: Search, view: View) -> Iterator[Block]:
        _, link, worst = self.language, search.line.link, search.trials[0]
        rows = [[f"$x$, {_.unit('m')}", "$y_1$", "$y_2$", f"${link.symbol}$, {_.unit(link.unit)}"]]
        for trial in sorted(search.trials):
            rows.append(list(map(_.number, (trial.place, *trial.ordinates, trial.value))))
        strip = Strip(_, Canvas(), view, self.study.deck)
        strip.trolley(search)
        yield Figures([strip.canvas.figure(f"${search.symbol}$")])
        yield Table(rows)
        terms = list(zip((wheel.force for wheel in search.wheels), worst.ordinates, strict=True))
        yield formula(
            f"x = {amount(_, worst.place, 'm')};~~~~{search.symbol} = {self._sum(terms)} = "
            + self.worked.result(search.name)
        )
        if self.worked.steps[f"x_{search.name}"].accepts:
            spans = ("…".join(map(_.number, dict.fromkeys(span))) for span in search.ties())
            yield Paragraph(
                _("Any of these places, in metres, is as bad: {places}.", places="; ".join(spans))
            )
