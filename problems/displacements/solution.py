"""A determinate structure with its sought displacements, each confirmed by a second method."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from problems.displacements.figures import displaced_figure
from problems.displacements.sought import Sought, SoughtScheme, letters
from problems.drawing.view import View
from problems.given import CONVERTIBLE, in_kn_and_m, require_units, required, used
from problems.language import Language
from problems.plane.captions import Numbers, Symbolic
from problems.plane.closed_forms import Calculation, closed_forms
from problems.plane.equilibrium import reactions
from problems.plane.figures import scheme_figure
from problems.plane.scheme_file import PlaneSettings
from problems.problem import Problem, Variant
from problems.solution import Solution
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.shapes import Figure
from solver.errors import InputError
from solver.plane.analysis import analyse
from solver.plane.displacement_method import solve_cases
from solver.plane.movements import movement
from solver.plane.primary import PrimarySystem
from solver.plane.statics import State

MAX_MEMBERS = 25


class Displacements(Solution):
    """`frame` has the scheme's relative stiffnesses, and `solved` the real ones."""

    Settings = PlaneSettings
    Scheme = SoughtScheme
    given_units = CONVERTIBLE

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.settings, self.scheme = self.settings_as(PlaneSettings), self.scheme_as(SoughtScheme)
        self.values = in_kn_and_m(problem, variant.given)
        self.frame = self.scheme.structure(self.values)
        self._used = set(self.scheme.used(self.values))
        self._require_scope()
        self.sought = self.scheme.sought(self.frame)
        self.bars = [name for name, member in self.frame.members.items() if member.bar]
        self.beams = [name for name in self.frame.members if name not in self.bars]
        primary = PrimarySystem(self.frame)
        if primary.redundants:
            raise InputError(
                "The structure must be statically determinate; this one's degree is {degree}.",
                degree=len(primary.redundants),
            )
        self.state = primary.under(self.frame.loads)
        self.units = {one: primary.under(one.load(self.frame)) for one in self.sought}

    def _require_scope(self) -> None:
        frame = self.frame
        if len(frame.members) > MAX_MEMBERS:
            raise InputError("A scheme can have at most {limit} members.", limit=MAX_MEMBERS)
        if not frame.loads and not any(support.move for support in frame.supports.values()):
            raise InputError("Nothing acts on the structure.")
        if any(support.spring for support in frame.supports.values()):
            raise InputError("This kind of problem takes no springs. Use a bar in place of one.")
        angles = [
            own.get("angle") for own in self.scheme.supports.values() if isinstance(own, dict)
        ]
        require_units(self.problem, used(self.values, angles), "deg")
        for node in frame.nodes:
            if not (node.isalnum() and f"u_{node}".isidentifier()):
                raise InputError("Name node “{node}” with letters or digits only.", node=node)

    def required(self, name: str, unit: str) -> float:
        self._used.add(name)
        return required(self.problem, self.values, name, unit)

    def solve(self, bending: float = 1.0, axial: float = 1.0) -> dict[Sought, float]:
        """The displacements in mm and mrad, with the relative stiffnesses times these."""
        members = {
            name: replace(
                member, EI=member.EI and member.EI * bending, EA=member.EA and member.EA * axial
            )
            for name, member in self.frame.members.items()
        }
        real = replace(self.frame, members=members)
        self.solved, self.second = analyse(real), solve_cases([real])
        file: dict[str, Any] = self.scheme.numeric_file(self.values)
        for name, member in members.items():
            if stiffness := member.EA if member.bar else member.EI:
                file["members"][name]["EA" if member.bar else "EI"] = stiffness
        self.structure = file
        return {
            one: 1000 * movement(self.solved, self.second, one.load(real)).value
            for one in self.sought
        }

    @property
    def given(self) -> Mapping[str, float]:
        return {name: value for name, value in self.variant.given.items() if name in self._used}

    def sheet(self, _: Language, rules: list[str]) -> list[Block]:
        """The scheme, what to find in it, and the rules."""
        variant = replace(self.variant, given=self.values)
        texts = Symbolic(_, self.frame, self.scheme, self.problem, variant)
        figure = scheme_figure(View(self.frame, 200, 95), texts, fibres=True)
        wanted = [
            f"{number}) ${one.symbol}$ — {_lowered(one.label[_.code])}, "
            + one.sense(self.frame)[_.code]
            for number, one in enumerate(self.sought, 1)
        ]
        return [
            Figures([figure]),
            Paragraph(_("Find: {displacements}.", displacements="; ".join(wanted))),
            *(Paragraph(rule, "note", "•") for rule in rules),
        ]

    def listed(self, members: list[str]) -> str:
        return ", ".join(f"${letters(self.frame, name)}$" for name in members)

    @property
    def view_of_states(self) -> View:
        """A truss needs room between its bars for their forces."""
        return View(self.frame, 135, 95) if self.beams else View(self.frame, 195, 110)

    def numeric_figure(self, _: Language) -> Figure:
        return scheme_figure(View(self.frame, 190, 110), Numbers(_, self.frame), fibres=True)

    def unit_reactions(self, _: Language, unit: State) -> Table:
        held = reactions(self.frame)
        return Table(
            [
                [f"$\\bar{{{reaction.symbol[0]}}}{reaction.symbol[1:]}$" for reaction in held],
                [_.number(reaction.value_in(unit)) for reaction in held],
            ]
        )

    def displaced(self, _: Language) -> Iterator[Block]:
        caption = _("The displacements are enlarged")
        yield Figures([displaced_figure(View(self.frame, 190, 110), self.solved, caption)])

    def closed_forms(self, _: Language, calculate: Calculation) -> dict[str, str]:
        """Of `calculate(structure, sought)`. An oblique pair of unit forces has no exact form."""
        exact = tuple(
            one for one in self.sought if not any(f.fx and f.fy for f in one.load(self.frame))
        )
        return closed_forms(
            _, self.scheme, self.values, calculate, exact, name=self.problem.symbol_of
        )


def _lowered(text: str) -> str:
    return text[0].lower() + text[1:]
