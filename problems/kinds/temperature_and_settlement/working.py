"""The worked solution for heat, settlement and misfit."""

from collections.abc import Iterator

from problems.displacements.figures import state_figure, unit_state_figure
from problems.displacements.sought import Sought
from problems.kinds.temperature_and_settlement.steps import Imposed
from problems.language import Language
from problems.plane.figures import diagram_figure
from problems.plane.rules import moment_side
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import factor
from problems.worked import Worked, formula, numbered
from solver.piecewise import Number
from solver.plane.model import Structure
from solver.plane.mohr import mohr_terms
from solver.plane.movements import beam_ends
from solver.plane.primary import PrimarySystem

_GENERAL = {
    "t": "Σα(\\frac{Δt}{d}ω_M + t_0ω_N)",
    "c": "−Σ\\bar{R}c",
    "m": "Σ\\bar{N}Δl",
}


def _in_symbols(structure: Structure, sought: tuple[Sought, ...]) -> dict[str, Number]:
    """By each displacement's name, the part from settlement and the part from the members."""
    primary = PrimarySystem(structure)
    state, parts = primary.under(structure.loads), {}
    for one in sought:
        terms = list(mohr_terms(primary.under(one.load(structure)), state))
        parts[f"{one.name} c"] = sum(t.value for t in terms if t.cause == "settlement")
        parts[f"{one.name} members"] = sum(t.value for t in terms if t.cause != "settlement")
    return parts


class ImposedWorking:
    def __init__(self, _: Language, solution: Imposed) -> None:
        self.language, self.solution, self.frame = _, solution, solution.frame
        self.worked = Worked(_, solution.steps)
        self.forms = solution.closed_forms(_, _in_symbols)

    def blocks(self) -> list[Block]:
        _, solution = self.language, self.solution
        parts = [
            (_("What moves the structure"), self._causes()),
            *(
                (one.label[_.code], self._displacement(number, one))
                for number, one in enumerate(solution.sought, 1)
            ),
            (_("Check by the displaced shape"), self._check()),
        ]
        return numbered(parts)

    def _causes(self) -> Iterator[Block]:
        _, solution = self.language, self.solution
        yield Figures([solution.numeric_figure(_)])
        yield Paragraph(
            _(
                "The structure is statically determinate, so it moves freely and no forces arise. "
                "For each displacement, apply a unit load in its positive sense; then"
            )
        )
        general = " + ".join(_GENERAL[cause.name] for cause in solution.causes)
        yield formula(f"Δ = {general.replace('+ −', '− ')}")
        meanings = {
            "t": _(
                "$ω_M$ and $ω_N$ are the areas of the unit diagrams and $d$ is the section's "
                "depth. With 1000$α$ in place of $α$, results are in mm and mrad."
            ),
            "c": _(
                "The unit reactions $\\bar{{R}}$ and the settlements $c$ are positive to the "
                "right, upward and counter-clockwise."
            ),
            "m": _("The misfit $Δl$ is positive in a member that is too long."),
        }
        notes = [meanings[cause.name] for cause in solution.causes]
        yield Paragraph(" ".join(notes + [moment_side(_, solution.settings)] * self._bends))
        for heated in solution.heated:
            yield Paragraph(
                _("Heated members: {members}.", members=solution.listed(heated.members))
            )
            yield from (self.worked.line(heated.name(n)) for n in ("t0", "dt")[: 1 + heated.uneven])

    @property
    def _bends(self) -> bool:
        return any(heated.uneven for heated in self.solution.heated)

    def _displacement(self, number: int, one: Sought) -> Iterator[Block]:
        _, solution = self.language, self.solution
        unit, view, settings = solution.units[one], solution.view_of_states, solution.settings
        figures = [unit_state_figure(view, one.load(self.frame), "1", _("The unit state"))]
        if self._bends:
            caption = "$\\bar{M}$" + f", {_.unit('m')}" * (not one.angular)
            figures.append(diagram_figure(view, _, "M", unit, settings, caption))
        if solution.heated or solution.misfits:
            caption = "$\\bar{N}$" + f", {_.unit('1/m')}" * one.angular
            figures.append(state_figure(view, _, "N", unit, settings, caption))
        yield Figures(figures)
        yield solution.unit_reactions(_, unit)
        if solution.heated:
            yield self._areas(one)
        for heated in solution.heated:
            for force in "MN" if heated.uneven else "N":
                yield self.worked.line(heated.name(f"w{force}{number}"))
        several = len(solution.causes) > 1
        for cause in solution.causes:
            line = self.worked.line(
                f"{one.name}_{cause.name}" if several else one.name, symbols=False
            )
            symbol, _equals, numbers = line.text.strip("$").partition(" = ")
            # Heat and misfit are one sum over the members, so it is neither's where both act.
            alone = not (solution.heated and solution.misfits)
            key = f"{one.name} c" if cause.name == "c" else f"{one.name} members" * alone
            yield formula(" = ".join([symbol, self.forms.get(key, _GENERAL[cause.name]), numbers]))
        if several:
            yield self.worked.line(one.name)

    def _areas(self, one: Sought) -> Table:
        _, solution = self.language, self.solution
        forces, unit = "MN" if self._bends else "N", solution.units[one]
        rows = [[_("Stretch"), *(f"$ω_{force}$" for force in forces)]]
        for name in (name for heated in solution.heated for name in heated.members):
            cells, length = [solution.listed([name])], _.number(self.frame.members[name].length)
            for force in forces:
                first, last = (unit.tidy(end, force) for end in unit.members[name][force].ends)
                area = _.number(solution.areas(one, force, [name])[0])
                if _.number(first) == _.number(last):
                    cells.append(f"{length}·{factor(_, first)} = {area}" if first else "0")
                elif first and last:
                    cells.append(f"½·{length}·({_.number(first)} + {factor(_, last)}) = {area}")
                else:
                    cells.append(f"½·{length}·{factor(_, first + last)} = {area}")
            rows.append(cells)
        return Table(rows)

    def _check(self) -> Iterator[Block]:
        _, solution = self.language, self.solution
        yield Paragraph(
            _(
                "Without any unit load, fit the freely deformed members to each other and to the "
                "supports. The nodes then move as follows, which agrees with the values above:"
            )
        )
        moved = solution.second.displacements[0] * 1000
        rows = [["", *(f"${node}$" for node in self.frame.nodes)]]
        for symbol, unit, column in zip("uvφ", ("mm", "mm", "mrad"), moved.T.tolist(), strict=True):
            cells = [
                "—" if symbol == "φ" and self._is_hinge(node) else _.number(round(value, 7))
                for node, value in zip(self.frame.nodes, column, strict=True)
            ]
            if set(cells) != {"—"}:
                rows.append([f"${symbol}$, {_.unit(unit)}", *cells])
        yield Table(rows)
        yield from solution.displaced(_)

    def _is_hinge(self, node: str) -> bool:
        ends = beam_ends(self.frame, node)
        return not ends or any(self.frame.members[name].hinges[end] for name, end in ends)
