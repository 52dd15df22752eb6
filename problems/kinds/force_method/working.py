"""The frame's worked solution."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, combinations_with_replacement

from problems.drawing.view import View
from problems.kinds.force_method.steps import FrameSettings, is_moment, links
from problems.language import Language
from problems.plane import equilibrium
from problems.plane.captions import Numbers
from problems.plane.figures import diagram_figure, primary_figure, scheme_figure
from problems.plane.force_working import ForceWorking
from problems.plane.ordinates import ordinates
from problems.plane.products import product_table, vereshchagin
from problems.rolled import sections
from problems.solution import Release
from problems.steps import Step
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.typeset.formulas import added, amount
from problems.worked import Worked, formula, numbered
from solver.errors import UnstableError
from solver.plane.force_method import ForceMethod
from solver.plane.model import Redundant


class FrameWorking:
    def __init__(
        self,
        _: Language,
        solved: ForceMethod,
        settings: FrameSettings,
        steps: Sequence[Step],
        forms: Mapping[str, str],
    ) -> None:
        self.language, self.solved, self.settings, self.forms = _, solved, settings, forms
        self.frame = solved.structure
        self.worked = Worked(_, steps)
        self.numbers = range(1, solved.indeterminacy + 1)
        self.small = View(self.frame, 125, 100)
        self.method = ForceWorking(_, solved, settings, self.small)

    def blocks(self) -> list[Block]:
        _ = self.language
        parts = [
            (_("Degree of indeterminacy and primary system"), self._primary_system()),
            (_("Load and unit diagrams"), self.method.states()),
            (_("Products of diagrams"), self._products()),
            (_("Redundants"), self._redundants()),
            (_("Reactions"), self._reactions()),
            (_("Final diagrams"), self._final_diagrams()),
            (_("Deformation check"), self.method.deformation_check()),
            (_("Check with another primary system"), self._other_primary_system()),
            (_("Choice of the I-beam"), self._sizing()),
        ]
        return numbered(parts)

    def _primary_system(self) -> Iterator[Block]:
        _, frame = self.language, self.frame
        view, texts = View(frame, 140, 105), Numbers(_, frame)
        yield Figures(
            [
                scheme_figure(view, texts, _("The frame"), fibres=True),
                primary_figure(
                    view, texts, self.solved.primary.redundants, _("The primary system")
                ),
            ]
        )
        yield from self.method.degree()
        yield from self.method.canonical()

    def _products(self) -> Iterator[Block]:
        _, units = self.language, self.solved.primary.unit_states
        yield self.method.rule_of_products()
        pairs = [
            (f"d{i}{k}", i, units[k - 1], f"\\bar{{M}}_{k}")
            for i, k in combinations_with_replacement(self.numbers, 2)
        ]
        pairs += [(f"D{i}F", i, self.solved.load_state, "M_F") for i in self.numbers]
        for name, i, state, symbol in pairs:
            step, products = self.worked.steps[name], vereshchagin(units[i - 1], state)
            total = [added(_.number(product.value) for product in products)] * (len(products) > 1)
            closed = [self.forms[name]] if name in self.forms else []
            chain = [step.symbol, f"Σ∫{symbol}\\bar{{M}}_{i}~dx", *closed, *total]
            yield formula(" = ".join([*chain, self.worked.result(name)]))
            if products:
                yield product_table(_, products)

    def _redundants(self) -> Iterator[Block]:
        _, solved = self.language, self.solved
        yield Paragraph(_("The canonical equations, multiplied by $EI$:"))
        yield from self.method.equations(solved)
        for i in self.numbers:
            name = f"X{i}"
            if solved.indeterminacy > 2:
                yield formula(f"X_{i} = {self.worked.result(name)}")
            else:
                yield self.worked.line(name, symbols=False)
        yield from self.method.closed(self.forms)

    def _reactions(self) -> Iterator[Block]:
        _, frame = self.language, self.frame
        reactions = equilibrium.reactions(frame)
        yield Paragraph(
            _("Each is its value under the load plus its unit values times the redundants:")
        )
        for reaction in reactions:
            yield self.worked.line(reaction.name)
        yield Paragraph(_("The whole frame is in equilibrium:"))
        yield from self.method.balance()

    def _final_diagrams(self) -> Iterator[Block]:
        _, final = self.language, self.solved.final
        superposition = added(["M_F", *(f"\\bar{{M}}_{i}X_{i}" for i in self.numbers)])
        yield Paragraph(
            _(
                "At every section {formula}, and likewise for $Q$ and $N$:",
                formula=f"$M = {superposition}$",
            )
        )
        for ordinate in ordinates(final.loading):
            yield self.worked.line(ordinate.name)
        yield from self.method.peaks()
        yield Figures([self.method.diagram(View(self.frame, 200, 140), "M")])
        yield Figures([self.method.diagram(View(self.frame, 160, 115), force) for force in "QN"])

    def _other_primary_system(self) -> Iterator[Block]:
        _ = self.language
        own = set(self.solved.primary.redundants)
        choices = combinations(links(self.solved).items(), len(own))

        def awkwardness(choice: Sequence[tuple[Release, Redundant]]) -> int:
            """New links come first, and hinges before forces: they leave the usual supports."""
            return sum(3 * (link in own) + (not is_moment(link)) for _release, link in choice)

        for choice in sorted(choices, key=awkwardness):
            redundants = tuple(link for _, link in choice)
            try:
                other = ForceMethod(replace(self.frame, redundants=redundants))
            except UnstableError:
                continue
            texts = Numbers(_, self.frame)
            figures = [
                primary_figure(self.small, texts, redundants, _("Another primary system")),
                diagram_figure(
                    self.small, _, "M", other.load_state, self.settings, f"$M_F$, {_.unit('kN*m')}"
                ),
            ]
            yield Figures(figures)
            yield Paragraph(_("Multiplying its diagrams in the same way gives:"))
            yield from self.method.equations(other)
            yield Paragraph(_("Its redundants are the values found above:"))
            for i, (release, _link) in enumerate(choice, 1):
                step = self.worked.steps[release.name]
                yield formula(
                    f"X_{i} = {amount(_, round(other.X[i - 1], 9), step.unit)} = {step.symbol}"
                )
            return

    def _sizing(self) -> Iterator[Block]:
        _, steps = self.language, self.worked.steps
        largest, name = float(steps["M_max"].value), str(steps["beam"].value)
        allowed, modulus = self.settings.allowed_stress, sections("i_beams")[name]["Wx_cm3"]
        yield formula(f"M_{{max}} = {self.worked.result('M_max')}")
        yield formula(
            "W = \\frac{M_{max}}{[σ]} = "
            f"\\frac{{{_.number(largest)}·10^3}}{{{_.number(allowed)}}} = "
            + self.worked.result("W_req")
        )
        yield Paragraph(
            _(
                "The lightest I-beam that carries it is No. {name}, with $W_x$ = {modulus}. "
                "Its stress is:",
                name=_.section(name),
                modulus=_.quantity(modulus, "cm^3"),
            )
        )
        stress, limit = largest * 1000 / modulus, allowed * (1 + self.settings.overstress)
        yield formula(
            "σ_{max} = \\frac{M_{max}}{W_x} = "
            f"\\frac{{{_.number(largest)}·10^3}}{{{_.number(modulus)}}} = "
            f"{amount(_, stress, 'MPa')} ≤ {amount(_, limit, 'MPa')}"
        )
