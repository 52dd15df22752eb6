"""The energy's worked solution."""

from collections.abc import Iterator, Mapping, Sequence

from problems.displacements.figures import state_figure, unit_state_figure
from problems.displacements.loaded import mohr_sums, sum_name
from problems.displacements.sought import Sought
from problems.drawing.view import View
from problems.kinds.strain_energy.steps import Energy
from problems.language import Language
from problems.plane.figures import diagram_caption, diagram_figure
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import added
from problems.worked import Worked, formula, numbered
from solver.piecewise import Diagram, Number, Piece
from solver.plane.model import NodeLoad, Structure
from solver.plane.primary import PrimarySystem


def _in_symbols(structure: Structure, sought: tuple[Sought, ...]) -> dict[str, Number]:
    """Mohr's sums, and the integral of each force's square over the beams."""
    state = PrimarySystem(structure).under(structure.loads)
    beams = [state.members[name] for name, member in structure.members.items() if not member.bar]
    squares = {f: sum((beam[f] * beam[f]).integral() for beam in beams) for f in "MNQ"}
    return mohr_sums(structure, sought) | squares


class EnergyWorking:
    def __init__(self, _: Language, solution: Energy) -> None:
        self.language, self.solution = _, solution
        self.frame, self.state = solution.frame, solution.state
        self.worked = Worked(_, solution.steps)
        self.forms: Mapping[str, str] = solution.closed_forms(_, _in_symbols)

    def blocks(self) -> list[Block]:
        _, solution = self.language, self.solution
        parts = [
            (_("Internal forces"), self._forces()),
            (_("Strain energy"), self._energy()),
            *((one.label[_.code], self._castigliano(one)) for one in solution.sought),
            (_("Checks and the displaced shape"), solution.worked_check(_)),
        ]
        return numbered(parts)

    def _forces(self) -> Iterator[Block]:
        _, solution, settings = self.language, self.solution, self.solution.settings
        yield from solution.worked_statics(_)
        view = View(self.frame, 115, 95) if solution.beams else solution.view_of_states
        figures = [
            (state_figure if force == "N" else diagram_figure)(
                view, _, force, self.state, settings, diagram_caption(_, force)
            )
            for force in ("MQN" if solution.beams else "N")
        ]
        yield Figures(figures)

    def _stretch(self, name: str, piece: Piece) -> list[str]:
        """The cells that say where `z` starts and how far it runs."""
        _, member = self.language, self.frame.members[name]
        start = f"${member.start}$" + f" + {_.number(piece.start)}" * bool(piece.start)
        return [self.solution.listed([name]), start, _.number(piece.end - piece.start)]

    def _stretch_headings(self) -> list[str]:
        _ = self.language
        return [_("Stretch"), _("$z$ from"), f"$l$, {_.unit('m')}"]

    def _polynomial(self, coefficients: Sequence[float], length: float) -> str:
        terms = []
        for power, coefficient in enumerate(coefficients):
            if abs(coefficient) * length**power > 1e-9:
                size = self.language.number(coefficient)
                size = size[:-1] if power and size in ("1", "−1") else size
                terms.append(size + ["", "z", "z^2", "z^3"][power])
        return added(terms)

    def _energy(self) -> Iterator[Block]:
        _, solution = self.language, self.solution
        yield Paragraph(_("The stiffnesses, from moduli in GPa and sections in cm:"))
        yield from (self.worked.line(name) for name in solution.stiffness)
        of_bars = self._bar_squares()
        bar_energy = self._over(of_bars[1], "EA0") if solution.bars else ""
        if not solution.beams:
            yield of_bars[0]
            yield formula(
                f"U = Σ\\frac{{N^2l}}{{2EA_0}} = {bar_energy} = {self.worked.result('U')}"
            )
            return
        yield Paragraph(_("Write each force along each stretch, and integrate its square:"))
        for force, stiffness in (("M", "EI"), ("N", "EA"), ("Q", "GA")):
            table, total = self._squares(force)
            yield table
            if force in self.forms:
                yield formula(f"Σ∫{force}^2dz = {self.forms[force]} = {_.number(total)}")
            factor, times = ("k", f"{_.number(solution.k)}·") if force == "Q" else ("", "")
            general = f"Σ∫\\frac{{{factor}{force}^2dz}}{{2{stiffness}}}"
            numbers = times + self._over(total, stiffness)
            if force == "N" and solution.bars:
                yield of_bars[0]
                general, numbers = (
                    f"{general} + Σ\\frac{{N^2l}}{{2EA_0}}",
                    f"{numbers} + {bar_energy}",
                )
            yield formula(f"U_{force} = {general} = {numbers} = {self.worked.result(f'U_{force}')}")
        yield from (self.worked.line(name) for name in ("U", "eta_N", "eta_Q"))

    def _over(self, total: float, stiffness: str) -> str:
        """In J, from kN and m."""
        _ = self.language
        below = _.number(self.solution.stiffness[stiffness])
        return f"\\frac{{{_.number(total)}}}{{2·{below}}}·1000"

    def _squares(self, force: str) -> tuple[Table, float]:
        _ = self.language
        rows, total = [[*self._stretch_headings(), f"${force}(z)$", f"$∫{force}^2dz$"]], 0.0
        for name in self.solution.beams:
            for piece in self.state.members[name][force].pieces:
                square = round((Diagram([piece]) * Diagram([piece])).integral(), 12)
                total += square
                written = self._polynomial(piece.coefficients, piece.end - piece.start)
                rows.append([*self._stretch(name, piece), f"${written}$", _.number(square)])
        return Table([*rows, ["Σ", "", "", "", _.number(total)]]), total

    def _bar_squares(self) -> tuple[Table, float]:
        _, cells, total = self.language, {}, 0.0
        for name in self.solution.bars:
            bar, pull = self.frame.members[name], self.state.members[name].N.ends[0]
            total += (term := pull**2 * bar.length / bar.EA)
            cells[name] = [_.number(pull), _.number(term)]
        return self.solution.bar_table(_, [f"$N$, {_.unit('kN')}"], cells), total

    def _acting(self, one: Sought) -> float:
        """The given load that already acts along a displacement."""
        key = {"x": "fx", "y": "fy", "rot": "m"}.get(one.form)
        there = (n for n in self.frame.loads if isinstance(n, NodeLoad) and n.node == one.nodes[0])
        return sum(getattr(load, key) for load in there) if key else 0.0

    def _castigliano(self, one: Sought) -> Iterator[Block]:
        _, solution, acting = self.language, self.solution, self._acting(one)
        if acting:
            value = _.quantity(acting, "kN*m" if one.angular else "kN")
            yield Paragraph(
                _(
                    "A given load already acts along this displacement. Call it $P$, positive as "
                    "drawn; differentiate by $P$, and then put $P$ = {value}.",
                    value=value,
                )
            )
        else:
            yield Paragraph(
                _(
                    "No given load acts along this displacement. Add a dummy load $P$ as drawn, "
                    "differentiate by $P$, and then put $P$ = 0."
                )
            )
        view = View(self.frame, 150, 90)
        yield Figures([unit_state_figure(view, one.load(self.frame), "$P$", "")])
        terms = {"M": "Σ∫\\frac{M}{EI}·\\frac{∂M}{∂P}dz", "N": "Σ\\frac{Nl}{EA_0}·\\frac{∂N}{∂P}"}
        general = " + ".join(terms[force] for force in solution.counted)
        yield formula(f"{one.symbol} = \\frac{{∂U}}{{∂P}} = {general}")
        for force in solution.counted:
            table, products = self._derivatives(force, one, acting)
            yield table
            yield from solution.worked_sum(_, sum_name(force, one), products, self.forms)
        yield from solution.worked_result(_, one)

    def _derivatives(self, force: str, one: Sought, acting: float) -> tuple[Table, list[float]]:
        _, solution = self.language, self.solution
        rows, by_bar, products = [], {}, []
        for name in solution.elastic[force]:
            actual, unit = self.state.members[name][force], solution.units[one].members[name][force]
            others = actual + unit.scaled(-acting)
            for (piece, slope), rest in zip(actual.paired(unit), others.pieces, strict=True):
                length = piece.end - piece.start
                product = (Diagram([piece]) * Diagram([slope])).integral()
                products.append(round(product / (self.frame.members[name].EA or 1), 10))
                derivative = self._polynomial(slope.coefficients, length)
                by_load = {"0": "0", "1": "P", "−1": "−P"}.get(
                    derivative, f"({derivative})P" if " " in derivative else f"{derivative}P"
                )
                parts = self._polynomial(rest.coefficients, length), by_load
                written = added(part for part in parts if part != "0")
                cells = f"${written}$", f"${derivative}$", _.number(products[-1])
                rows.append([*self._stretch(name, piece), *cells])
                by_bar[name] = cells
        headings = [*self._stretch_headings(), "$M(z, P)$", "$∂M/∂P$", "$∫M·∂M/∂P~dz$"]
        table = (
            Table([headings, *rows])
            if force == "M"
            else solution.bar_table(_, ["$N(P)$", "$∂N/∂P$"], by_bar)
        )
        return table, [product for product in products if product]
