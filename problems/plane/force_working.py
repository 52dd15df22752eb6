"""The parts of a worked solution by the force method that suit any plane structure."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.language import Language
from problems.plane import equilibrium
from problems.plane.equilibrium import Reaction
from problems.plane.figures import diagram_figure, plot_state
from problems.plane.products import simpson
from problems.plane.rules import moment_side
from problems.plane.scheme_file import PlaneSettings
from problems.plane.terms import other_terms
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import added, amount, combination, named
from problems.typeset.shapes import Figure
from problems.worked import formula, vanishing
from solver.plane.force_method import ForceMethod
from solver.plane.model import Cut, Structure
from solver.plane.statics import State


def reaction_symbol(reaction: Reaction) -> str:
    return replace(reaction, node=named(reaction.node)).symbol


def has_force(state: State, force: str) -> bool:
    return any(state.tidy(forces[force].peak()[1], force) for forces in state.members.values())


def coefficients(solved: ForceMethod) -> list[list[float]]:
    """The rows of δ, each followed by its load term, with rounding noise made a true zero."""
    softness, units = _softness(solved.structure), solved.primary.unit_states
    rows = []
    for i, unit in enumerate(units):
        row = []
        for state, cell in zip(
            [*units, solved.load_state], [*solved.delta[i], solved.load_terms[i]], strict=True
        ):
            scale = unit.force_scale * state.force_scale * softness
            row.append(float(cell) if abs(cell) > 1e-13 * scale else 0.0)
        rows.append(row)
    return rows


def _softness(structure: Structure) -> float:
    """How far a unit force moves the stiffest member, roughly."""
    size, members = structure.size, structure.members.values()
    bending = [size**3 / member.EI for member in members if member.EI and not member.bar]
    return float(min([*bending, *(size / member.EA for member in members if member.EA)], default=0))


class ForceWorking:
    """In kN and m; with no `units`, in the structure's own. `view` is for the unit diagrams."""

    def __init__(
        self,
        _: Language,
        solved: ForceMethod,
        settings: PlaneSettings,
        view: View,
        *,
        units: bool = True,
    ) -> None:
        self.language, self.solved, self.settings = _, solved, settings
        self.structure, self.view, self.units = solved.structure, view, units
        self.numbers = range(1, solved.indeterminacy + 1)

    def _caption(self, symbol: str, unit: str) -> str:
        return f"${symbol}$, {self.language.unit(unit)}" if unit and self.units else f"${symbol}$"

    def degree(self) -> Iterator[Block]:
        _, structure, degree = self.language, self.structure, self.solved.indeterminacy
        held = sum(len(support.held) for support in structure.supports.values())
        members, nodes = len(structure.members), len(structure.nodes)
        if not structure.turning_nodes:
            yield Paragraph(
                _(
                    "Bars: {bars}; support links: {links}; joints, each with two equations of "
                    "statics: {joints}.",
                    bars=members,
                    links=held,
                    joints=nodes,
                )
            )
            yield formula(f"n = {members} + {held} − 2·{nodes} = {degree}")
            return
        parts, left = 0, set(structure.nodes)
        while left:
            parts, left = parts + 1, left.difference(equilibrium.reached_from(structure, min(left)))
        contours = members - nodes + parts
        hinges = held + 3 * contours - 3 * parts - degree
        facts = [
            _(
                "Support links: {count}; equations of statics: {equations}.",
                count=held,
                equations=3 * parts,
            )
        ]
        if contours:
            facts.append(_("Closed contours, each adding three links: {count}.", count=contours))
        if hinges:
            facts.append(_("Simple hinges, each adding an equation: {count}.", count=hinges))
        yield Paragraph(" ".join(facts))
        terms = [str(held), *[f"3·{contours}"] * bool(contours), f"−{3 * parts}"]
        yield formula(f"n = {added(terms + [f'−{hinges}'] * bool(hinges))} = {degree}")

    def canonical(self) -> Iterator[Block]:
        _ = self.language
        yield Paragraph(_("The canonical equations say that nothing moves along a released link:"))
        for i in self.numbers:
            terms = [*(f"δ_{{{i}{k}}}X_{k}" for k in self.numbers), f"Δ_{{{i}F}}"]
            yield formula(added(terms) + " = 0")

    def states(self) -> Iterator[Block]:
        _, solved = self.language, self.solved
        states = [solved.load_state, *solved.primary.unit_states]
        elastic = any(member.EI and not member.bar for member in self.structure.members.values())
        bent = [elastic and has_force(state, "M") for state in states]
        lead = _(
            "Load the primary system with the given load, and then with each unit redundant. "
            "Its reactions follow from equilibrium; the diagrams follow from them."
        )
        yield Paragraph(f"{lead} {moment_side(_, self.settings)}" if any(bent) else lead)
        rows = [["", _("Given load"), *(f"$X_{i} = 1$" for i in self.numbers)]]
        for reaction in equilibrium.reactions(self.structure):
            values = [_.number(reaction.value_in(state)) for state in states]
            rows.append([f"${reaction_symbol(reaction)}$", *values])
        yield Table(list(zip(*rows, strict=True)) if len(rows) < 10 else rows, align="lc")
        if not any(bent):
            return
        caption = self._caption("M_F", "kN*m") if bent[0] else "$M_F = 0$"
        figures = [diagram_figure(self.view, _, "M", states[0], self.settings, caption)]
        cuts = [link for link in solved.primary.redundants if isinstance(link, Cut)]
        for i, link in enumerate(solved.primary.redundants, 1):
            scheme = Scheme(self.view, cuts)
            plot_state(scheme, _, "M", states[i], self.settings)
            scheme.redundant(link, f"$X_{i} = 1$")
            scheme.letters(size=8)
            couple = link.force == "M" if isinstance(link, Cut) else link.direction == "rot"
            symbol = f"\\bar{{M}}_{i}"
            caption = self._caption(symbol, "" if couple else "m") if bent[i] else f"${symbol} = 0$"
            figures.append(scheme.canvas.figure(caption))
        yield Figures(figures)

    def rule_of_products(self) -> Paragraph:
        _ = self.language
        return Paragraph(
            _(
                "By Vereshchagin's rule, split one diagram into simple figures and multiply each "
                "area $ω$ by the ordinate $y$ of the unit diagram under its centroid. Values are "
                "positive where they stretch the dashed side."
            )
        )

    def equations(self, solved: ForceMethod) -> Iterator[Block]:
        _ = self.language
        for *row, free in coefficients(solved):
            shares = {f"X_{k}": cell for k, cell in enumerate(row, 1)}
            yield formula(combination(_, {**shares, "": free}) + " = 0")

    def closed(self, forms: Mapping[str, str]) -> Iterator[Block]:
        """The redundants among `canonical_forms`."""
        _ = self.language
        lines = [formula(f"X_{i} = {forms[f'X{i}']}") for i in self.numbers if f"X{i}" in forms]
        if lines:
            yield Paragraph(_("In closed form:"))
            yield from lines

    def balance(self) -> Iterator[Block]:
        structure, final = self.structure, self.solved.final
        node = next(iter(structure.supports))
        about, reactions = structure.nodes[node], equilibrium.reactions(structure)
        for axis, sum_of in enumerate(("ΣF_x", "ΣF_y", f"ΣM_{{{named(node)}}}")):
            terms = [r.resultant(structure, about)[axis] * r.value_in(final) for r in reactions]
            terms += [load[axis] for load in equilibrium.load_resultants(structure, about)]
            terms = [final.tidy(term, "M" if axis == 2 else "N") for term in terms]
            yield formula(f"{sum_of} = {vanishing(self.language, terms)}")

    def peaks(self) -> Iterator[Block]:
        _, final = self.language, self.solved.final
        for name, forces in final.members.items():
            for piece in forces.M.pieces:
                for at, value in piece.landmarks()[1:-1]:
                    yield Paragraph(
                        _(
                            "In {member}, $Q$ passes through zero {distance} from {node}, "
                            "where $M$ has a peak:",
                            member=f"${named(name)}$",
                            distance=_.quantity(at, "m" * self.units),
                            node=f"${named(self.structure.members[name].start)}$",
                        )
                    )
                    x, length = _.number(at - piece.start), piece.end - piece.start
                    terms = [
                        _.number(c)
                        + ("" if not power else f"·{x}" if power == 1 else f"·{x}^{power}")
                        for power, c in enumerate(piece.coefficients)
                        if final.tidy(c * length**power, "M")
                    ]
                    result = amount(_, final.tidy(value, "M"), "kN*m" * self.units)
                    yield formula(f"M = {added(terms)} = {result}")

    def diagram(self, view: View, force: str) -> Figure:
        caption = self._caption(force, "kN*m" if force == "M" else "kN")
        return diagram_figure(view, self.language, force, self.solved.final, self.settings, caption)

    def deformation_check(self) -> Iterator[Block]:
        _, final = self.language, self.solved.final
        lines, only_bending = [], True
        for i, unit in enumerate(self.solved.primary.unit_states, 1):
            written, values = simpson(_, unit, final)
            others = list(other_terms(_, unit, final))
            only_bending &= not others
            left = f"Δ_{i}" if others else f"Σ∫M\\bar{{M}}_{i}~dx"
            terms = added([*[written] * bool(values), *(term.written for term in others)])
            total = vanishing(_, values + [term.value for term in others])
            lines.append(formula(" = ".join(dict.fromkeys([left, terms, total]))))
        yield Paragraph(
            _(
                "The final diagram times each unit diagram must give zero. By Simpson's formula, "
                "from the ordinates at the ends and the middle of each stretch:"
            )
            if only_bending
            else _(
                "Mohr's integral of the final state and each unit state must be zero. Bending "
                "terms, where there are any, are taken by Simpson's formula:"
            )
        )
        yield from lines
