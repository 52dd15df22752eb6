"""The frame's worked solution."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, combinations_with_replacement

from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.kinds.force_method.steps import FrameSettings, is_moment, links
from problems.language import Language
from problems.plane import equilibrium
from problems.plane.captions import Numbers
from problems.plane.figures import (
    diagram_caption,
    diagram_figure,
    plot_state,
    primary_figure,
    scheme_figure,
)
from problems.plane.ordinates import ordinates
from problems.plane.products import product_table, simpson, vereshchagin
from problems.plane.rules import moment_side
from problems.rolled import sections
from problems.solution import Release
from problems.steps import Step
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import added, amount, named
from problems.worked import Worked, formula, numbered
from solver.errors import UnstableError
from solver.plane.force_method import ForceMethod
from solver.plane.model import Cut, Redundant


class FrameWorking:
    def __init__(
        self, _: Language, solved: ForceMethod, settings: FrameSettings, steps: Sequence[Step]
    ) -> None:
        self.language, self.solved, self.settings = _, solved, settings
        self.frame = solved.structure
        self.worked = Worked(_, steps)
        self.numbers = range(1, solved.indeterminacy + 1)
        self.small = View(self.frame, 125, 100)

    def blocks(self) -> list[Block]:
        _ = self.language
        parts = [
            (_("Degree of indeterminacy and primary system"), self._primary_system()),
            (_("Load and unit diagrams"), self._diagrams()),
            (_("Products of diagrams"), self._products()),
            (_("Redundants"), self._redundants()),
            (_("Reactions"), self._reactions()),
            (_("Final diagrams"), self._final_diagrams()),
            (_("Deformation check"), self._deformation_check()),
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
        held = sum(len(support.held) for support in frame.supports.values())
        contours = len(frame.members) - len(frame.nodes) + 1
        hinges = held + 3 * contours - 3 - self.solved.indeterminacy
        facts = [_("Support links: {count}; equations of statics: 3.", count=held)]
        if contours:
            facts.append(_("Closed contours, each adding three links: {count}.", count=contours))
        if hinges:
            facts.append(_("Simple hinges, each adding an equation: {count}.", count=hinges))
        yield Paragraph(" ".join(facts))
        terms = [
            str(held),
            *[f"3·{contours}"] * bool(contours),
            "−3",
            *[f"−{hinges}"] * bool(hinges),
        ]
        yield formula(f"n = {added(terms)} = {self.solved.indeterminacy}")
        yield Paragraph(_("The canonical equations say that nothing moves along a released link:"))
        for i in self.numbers:
            yield formula(
                added([*(f"δ_{{{i}{k}}}X_{k}" for k in self.numbers), f"Δ_{{{i}F}}"]) + " = 0"
            )

    def _diagrams(self) -> Iterator[Block]:
        _, solved = self.language, self.solved
        yield Paragraph(
            _(
                "Load the primary system with the given load, and then with each unit redundant. "
                "Its reactions follow from equilibrium; the diagrams follow from them."
            )
            + " "
            + moment_side(_, self.settings)
        )
        states = [solved.load_state, *solved.primary.unit_states]
        reactions = equilibrium.reactions(self.frame)
        names = [_("Given load"), *(f"$X_{i} = 1$" for i in self.numbers)]
        rows = [["", *(f"${reaction.symbol}$" for reaction in reactions)]]
        for name, state in zip(names, states, strict=True):
            rows.append([name, *(_.number(reaction.value_in(state)) for reaction in reactions)])
        yield Table(rows, align="lc")
        figures = [
            diagram_figure(self.small, _, "M", states[0], self.settings, f"$M_F$, {_.unit('kN*m')}")
        ]
        for i, redundant in enumerate(solved.primary.redundants, 1):
            scheme = Scheme(
                self.small, [r for r in solved.primary.redundants if isinstance(r, Cut)]
            )
            plot_state(scheme, _, "M", states[i], self.settings)
            scheme.redundant(redundant, f"$X_{i} = 1$")
            scheme.letters(size=8)
            unit = "" if is_moment(redundant) else f", {_.unit('m')}"
            figures.append(scheme.canvas.figure(f"$\\bar{{M}}_{i}${unit}"))
        yield Figures(figures)

    def _products(self) -> Iterator[Block]:
        _, units = self.language, self.solved.primary.unit_states
        yield Paragraph(
            _(
                "By Vereshchagin's rule, split one diagram into simple figures and multiply each "
                "area $ω$ by the ordinate $y$ of the unit diagram under its centroid. Values are "
                "positive where they stretch the dashed side."
            )
        )
        pairs = [
            (f"d{i}{k}", i, units[k - 1], f"\\bar{{M}}_{k}")
            for i, k in combinations_with_replacement(self.numbers, 2)
        ]
        pairs += [(f"D{i}F", i, self.solved.load_state, "M_F") for i in self.numbers]
        for name, i, state, symbol in pairs:
            step, products = self.worked.steps[name], vereshchagin(units[i - 1], state)
            total = [added(_.number(product.value) for product in products)] * (len(products) > 1)
            chain = [step.symbol, f"Σ∫{symbol}\\bar{{M}}_{i}~dx", *total, self.worked.result(name)]
            yield formula(" = ".join(chain))
            if products:
                yield product_table(_, products)

    def _redundants(self) -> Iterator[Block]:
        _, solved = self.language, self.solved
        yield Paragraph(_("The canonical equations, multiplied by $EI$:"))
        yield from self._equations(solved)
        for i in self.numbers:
            name = f"X{i}"
            if solved.indeterminacy > 2:
                yield formula(f"X_{i} = {self.worked.result(name)}")
            else:
                yield self.worked.line(name, symbols=False)

    def _equations(self, solved: ForceMethod) -> Iterator[Block]:
        _ = self.language
        for row, free in zip(solved.delta, solved.load_terms, strict=True):
            terms = [f"{_.number(round(cell, 9))}X_{k}" for k, cell in enumerate(row, 1)]
            yield formula(added([*terms, _.number(round(free, 9))]) + " = 0")

    def _reactions(self) -> Iterator[Block]:
        _, frame = self.language, self.frame
        reactions = equilibrium.reactions(frame)
        yield Paragraph(
            _("Each is its value under the load plus its unit values times the redundants:")
        )
        for reaction in reactions:
            yield self.worked.line(reaction.name)
        yield Paragraph(_("The whole frame is in equilibrium:"))
        node = next(iter(frame.supports))
        about = frame.nodes[node]
        for axis, sum_of in enumerate(("ΣF_x", "ΣF_y", f"ΣM_{{{node}}}")):
            terms = [
                r.resultant(frame, about)[axis] * r.value_in(self.solved.final) for r in reactions
            ]
            terms += [load[axis] for load in equilibrium.load_resultants(frame, about)]
            yield formula(f"{sum_of} = {self.worked.vanishing(terms)}")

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
        for name, forces in final.members.items():
            member = self.frame.members[name]
            for piece in forces.M.pieces:
                for at, value in piece.landmarks()[1:-1]:
                    yield Paragraph(
                        _(
                            "In {member}, $Q$ passes through zero {distance} from {node}, "
                            "where $M$ has a peak:",
                            member=f"${named(name)}$",
                            distance=_.quantity(at, "m"),
                            node=f"${member.start}$",
                        )
                    )
                    x = _.number(at - piece.start)
                    terms = [
                        _.number(c)
                        + ("" if not power else f"·{x}" if power == 1 else f"·{x}^{power}")
                        for power, c in enumerate(piece.coefficients)
                        if final.tidy(c, "M")
                    ]
                    yield formula(f"M = {added(terms)} = {amount(_, value, 'kN*m')}")
        yield Figures(
            [
                diagram_figure(
                    View(self.frame, 200, 140),
                    _,
                    "M",
                    final,
                    self.settings,
                    diagram_caption(_, "M"),
                )
            ]
        )
        view = View(self.frame, 160, 115)
        yield Figures(
            [diagram_figure(view, _, f, final, self.settings, diagram_caption(_, f)) for f in "QN"]
        )

    def _deformation_check(self) -> Iterator[Block]:
        _ = self.language
        yield Paragraph(
            _(
                "The final diagram times each unit diagram must give zero. By Simpson's formula, "
                "from the ordinates at the ends and the middle of each stretch:"
            )
        )
        for i, unit in enumerate(self.solved.primary.unit_states, 1):
            written, terms = simpson(_, unit, self.solved.final)
            yield formula(f"Σ∫M\\bar{{M}}_{i}~dx = {written} = {self.worked.vanishing(terms)}")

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
            yield from self._equations(other)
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
