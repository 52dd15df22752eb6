"""The worked solution of any plane structure, in the units of its file."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations_with_replacement, groupby

from problems.drawing.canvas import DIAGRAM
from problems.drawing.dimensions import draw_dimensions, marked_points
from problems.drawing.loads import draw_loads
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.language import Language
from problems.plane import equilibrium
from problems.plane.captions import Numbers
from problems.plane.figures import primary_figure
from problems.plane.force_working import (
    ForceWorking,
    coefficients,
    has_force,
    reaction_symbol,
)
from problems.plane.listing import data_tables, described, name_of
from problems.plane.products import product_table, vereshchagin
from problems.plane.rules import sign_rules
from problems.plane.scheme_file import PlaneSettings
from problems.plane.terms import other_terms
from problems.typeset.blocks import Block, Document, Figures, Heading, Paragraph, Table
from problems.typeset.formulas import added, combination, named, symbol
from problems.typeset.markup import escape
from problems.typeset.shapes import Figure
from problems.worked import formula, numbered
from solver.piecewise import Diagram, Piece
from solver.plane.force_method import ForceMethod
from solver.plane.model import NodeLoad
from solver.plane.statics import State

# Past these sizes nobody would follow the working, or could read a figure; the tables remain.
WORKED_REDUNDANTS, LABELLED_MEMBERS, LABELLED_LOADS = 6, 40, 40
_DIMENSIONS = 14


def structure_report(
    _: Language,
    solved: ForceMethod,
    name: str,
    values: Mapping[str, float],
    forms: Mapping[str, str],
) -> Document:
    """`values` are those of the file's symbols, and `forms` its `canonical_forms`."""
    title = _("{title}: worked solution", title=escape(name))
    blocks = _Report(_, solved, values, forms).blocks()
    return Document(title, [Heading(title, 1), *blocks], title, _.code)


class _Report:
    def __init__(
        self,
        _: Language,
        solved: ForceMethod,
        values: Mapping[str, float],
        forms: Mapping[str, str],
    ) -> None:
        self.language, self.solved, self.values, self.forms = _, solved, values, forms
        structure = self.structure = solved.structure
        count = len(structure.members)
        self.labelled = count <= LABELLED_MEMBERS and len(structure.loads) <= LABELLED_LOADS
        self.worked = self.labelled and 0 < solved.indeterminacy <= WORKED_REDUNDANTS
        few = count <= 7 and len(structure.loads) <= 5
        self.view = View(structure, *((260, 140) if few else (390, 230)))
        small = View(structure, 150, 105) if few else self.view
        self.method = ForceWorking(_, solved, PlaneSettings(), small, units=False)
        self.texts = Numbers(_, structure, units=False)

    def blocks(self) -> list[Block]:
        _, method, worked = self.language, self.method, self.worked
        return numbered(
            [
                (_("The structure"), self._structure()),
                (_("Degree of indeterminacy"), self._primary_system()),
                (_("Load and unit states"), self._states() if worked else ()),
                (_("Mohr's integrals"), self._integrals() if worked else ()),
                (_("Redundants"), self._redundants() if method.numbers else ()),
                (_("Reactions"), self._reactions()),
                (_("Internal forces"), self._forces()),
                (_("Deformation check"), method.deformation_check() if worked else ()),
                (_("Displacements of the nodes"), self._displacements()),
            ]
        )

    def _structure(self) -> Iterator[Block]:
        _, scheme = self.language, Scheme(self.view).frame()
        if self.labelled:
            draw_loads(scheme, self.structure.loads, self.texts.load)
            scheme.fibres()
            scheme.letters()
            places = zip(*marked_points(self.structure), strict=True)
            if max(len(set(axis)) for axis in places) <= _DIMENSIONS:
                draw_dimensions(scheme, self.texts.dimension)
        yield Figures([scheme.canvas.figure()])
        notes = [
            _("The units are those of the file. $s$ is measured from a member's start."),
            *sign_rules(_, self.method.settings),
            _("The displacement method has confirmed all forces and displacements."),
        ]
        if not self.labelled:
            notes.append(_("The structure is too large for diagrams: the tables give its results."))
        if self.values:
            given = (f"${symbol(k)}$\xa0=\xa0{_.number(v, 6)}" for k, v in self.values.items())
            notes.append("; ".join(given) + ".")
        yield from (Paragraph(note, "note", "•") for note in notes)
        yield from data_tables(_, self.structure)

    def _primary_system(self) -> Iterator[Block]:
        _, links = self.language, self.solved.primary.redundants
        yield from self.method.degree()
        if not links:
            yield Paragraph(_("The structure is determinate: equilibrium alone gives its forces."))
        elif self.worked:
            yield Figures([primary_figure(self.view, self.texts, links, _("The primary system"))])
            yield from self.method.canonical()

    def _states(self) -> Iterator[Block]:
        _, solved = self.language, self.solved
        yield from self.method.states()
        states = [solved.load_state, *solved.primary.unit_states]
        rows = [
            [name_of(name), *(self._along(state, "N", state.members[name].N) for state in states)]
            for name, member in self.structure.members.items()
            if member.EA or getattr(solved.load_state.loading.beams.get(name), "stretch", 0)
        ]
        if rows:
            units = (f"$\\bar{{N}}_{i}$" for i in self.method.numbers)
            yield Table([[_("Member"), "$N_F$", *units], *rows])

    def _along(self, state: State, force: str, part: Diagram | Piece) -> str:
        """The values at the ends and the peaks; one value where they are all the same."""
        values = (self.language.number(state.tidy(value, force)) for _, value in part.landmarks())
        return " … ".join(value for value, _same in groupby(values))

    def _integrals(self) -> Iterator[Block]:
        _, numbers = self.language, self.method.numbers
        states = [*self.solved.primary.unit_states, self.solved.load_state]
        cells, explained = coefficients(self.solved), False
        pairs = [*combinations_with_replacement(numbers, 2), *((i, len(states)) for i in numbers)]
        for i, k in pairs:
            loaded, unit, state = k == len(states), states[i - 1], states[k - 1]
            products = vereshchagin(unit, state)
            others = list(other_terms(_, unit, state, settlement=loaded))
            if products and not explained:
                explained = True
                yield self.method.rule_of_products()
            terms = [*(product.value for product in products), *(term.value for term in others)]
            chain = [
                f"Δ_{{{i}F}}" if loaded else f"δ_{{{i}{k}}}",
                self.forms.get(f"D{i}F" if loaded else f"d{i}{k}"),
                added(map(_.number, terms)),
                _.number(cells[i - 1][k - 1]),
            ]
            yield formula(" = ".join(dict.fromkeys(filter(None, chain))))
            if products:
                yield product_table(_, products)
            if others:
                rows = [
                    [name_of(t.place), f"${t.symbols} = {t.written}$", _.number(t.value)]
                    for t in others
                ]
                yield Table([[_("Place"), _("Term"), _("Value")], *rows], align="clc")

    def _redundants(self) -> Iterator[Block]:
        _, solved = self.language, self.solved
        if self.worked:
            yield from self.method.equations(solved)
        else:
            yield Paragraph(_("The canonical equations are too long to write out. They give:"))
        if not solved.regular:
            yield Paragraph(
                _(
                    "Some redundants strain no elastic member, so these equations leave them "
                    "open. They are the limit for equal, very large stiffnesses of the members "
                    "that cannot deform."
                )
            )
        rows = [["", _("Released link"), _("Value")]]
        for i, link in enumerate(solved.primary.redundants, 1):
            like = getattr(link, "force", None) or getattr(link, "direction", "")
            value = _.number(solved.final.tidy(solved.X[i - 1], like))
            rows.append([f"$X_{{{i}}}$", described(_, link), value])
        yield Table(rows, align="clc")
        yield from self.method.closed(self.forms)

    def _reactions(self) -> Iterator[Block]:
        _, solved = self.language, self.solved
        if self.worked:
            yield Paragraph(
                _("Each is its value under the load plus its unit values times the redundants:")
            )
        elif self.labelled and not solved.indeterminacy:
            yield from self._equations_of_statics()
        for reaction in equilibrium.reactions(self.structure):
            chain = [reaction_symbol(reaction)]
            if self.worked:
                units = enumerate(solved.primary.unit_states, 1)
                shares = {f"X_{i}": reaction.value_in(unit) for i, unit in units}
                chain.append(combination(_, {"": reaction.value_in(solved.load_state), **shares}))
            chain.append(_.number(reaction.value_in(solved.final)))
            yield formula(" = ".join(dict.fromkeys(chain)))
        if self.labelled:
            yield Paragraph(_("The whole structure is in equilibrium:"))
            yield from self.method.balance()

    def _equations_of_statics(self) -> Iterator[Block]:
        _, whole, final = self.language, self.structure, self.solved.final
        reactions = equilibrium.reactions(whole)

        def equation(axis: int, node: str, nodes: set[str], members: set[str]) -> str:
            about, like = whole.nodes[node], "M" if axis == 2 else "N"
            loads = tuple(
                load
                for load in whole.loads
                if (load.node in nodes if isinstance(load, NodeLoad) else load.member in members)
            )
            shares = {
                reaction_symbol(r): r.resultant(whole, about)[axis]
                for r in reactions
                if r.node in nodes
            }
            acting = equilibrium.load_resultants(replace(whole, loads=loads), about)
            known = [_.number(load[axis]) for load in acting if final.tidy(load[axis], like)]
            return added([combination(_, shares), *known]) + " = 0" if any(shares.values()) else ""

        first = next(iter(whole.supports))
        yield Paragraph(_("The equations of equilibrium:"))
        for axis, sum_of in enumerate(("ΣF_x", "ΣF_y", f"ΣM_{{{named(first)}}}")):
            yield formula(f"{sum_of} = {equation(axis, first, {*whole.nodes}, {*whole.members})}")
        at_hinges: dict[str, str] = {}
        for name, member in whole.members.items():
            ends = member.start, member.end
            for hinge, other, hinged in zip(ends, ends[::-1], member.hinges, strict=True):
                if hinged and hinge not in (
                    side := set(equilibrium.reached_from(whole, other, name))
                ):
                    own = {n for n, m in whole.members.items() if {m.start, m.end} & side}
                    if len(side) < len(whole.nodes) - 1 and (line := equation(2, hinge, side, own)):
                        at_hinges.setdefault(hinge, f"ΣM_{{{named(hinge)}}} = {line}")
        if at_hinges:
            yield Paragraph(_("The moments on one side of a hinge add up to zero:"))
            yield from map(formula, at_hinges.values())
        yield Paragraph(
            _("They give:")
            if len(reactions) <= 3 + len(at_hinges)
            else _("With the equilibrium of the joints they give:")
        )

    def _forces(self) -> Iterator[Block]:
        _, final = self.language, self.solved.final
        forces = [force for force in "MQN" if has_force(final, force)]
        if not forces:
            yield Paragraph(_("No member carries any force."))
            return
        if self.worked:
            first = forces[0]
            units = (f"\\bar{{{first}}}_{i}X_{i}" for i in self.method.numbers)
            yield formula(f"{first} = {added([f'{first}_F', *units])}")
        rows = [[_("Member"), "$s$", *(f"${force}$" for force in forces)]]
        for name, own in final.members.items():
            for pieces in zip(*(own[force].pieces for force in forces), strict=True):
                stretch = f"{_.number(pieces[0].start)} … {_.number(pieces[0].end)}"
                cells = (self._along(final, f, p) for f, p in zip(forces, pieces, strict=True))
                rows.append([name_of(name), stretch, *cells])
        yield Paragraph(_("From the start of each stretch to its end:"))
        yield Table(rows)
        yield from self.method.peaks()
        if not self.labelled:
            return
        if forces == ["N"] and not any("…" in row[-1] for row in rows):
            yield Figures([self._bar_forces()])
        else:
            yield Figures([self.method.diagram(self.view, force) for force in forces])

    def _bar_forces(self) -> Figure:
        """Hatched diagrams would bury a truss, so each force is written at its bar."""
        scheme, final = Scheme(self.view).frame(), self.solved.final
        scheme.letters(size=8)
        for name in self.structure.members:
            middle, left = sum(self.view.ends(name)) / 2, self.view.along(name) * 1j
            text = self._along(final, "N", final.members[name].N)
            scheme.canvas.label(text, middle, left, size=8, colour=DIAGRAM, gap=1.5)
        return scheme.canvas.figure("$N$")

    def _displacements(self) -> Iterator[Block]:
        _, structure = self.language, self.structure
        yield Paragraph(_("By Mohr's integral, with a unit load at each node in turn:"))
        rows = [[_("Node"), "$x$", "$y$", "$Δ_x$", "$Δ_y$", f"$φ$, {_.unit('rad')}"]]
        for node, (*moved, turn) in self.solved.displacements.items():
            rows.append(
                [
                    name_of(node),
                    *(_.number(value, 5) for value in structure.nodes[node]),
                    *map(_.number, moved),
                    _.number(turn) if node in structure.turning_nodes else "—",
                ]
            )
        yield Table(rows)
