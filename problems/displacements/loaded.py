"""A determinate structure under forces: its statics, and Mohr's sums for each displacement."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from problems.displacements.load_state import LoadState
from problems.displacements.solution import Displacements
from problems.displacements.sought import Sought
from problems.language import Language, phrase
from problems.plane import equilibrium, ordinates
from problems.plane.products import simpson
from problems.plane.rules import end_couple_rule, moment_side
from problems.problem import Problem, Variant
from problems.steps import Step, Value, linear
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import added, amount
from problems.worked import Worked, formula
from solver.errors import InputError
from solver.piecewise import Diagram, Number
from solver.plane.model import Heat, Misfit, NodeLoad, Structure
from solver.plane.mohr import mohr_terms
from solver.plane.primary import PrimarySystem

_CAUSES = {"M": "bending", "N": "axial"}
_STIFFNESS = {"M": "EI", "N": "EA"}


def mohr_sums(structure: Structure, sought: tuple[Sought, ...]) -> dict[str, Number]:
    """By step name: each displacement's bending part times EI, and its axial part times EA."""
    primary = PrimarySystem(structure)
    state, sums = primary.under(structure.loads), {}
    for one in sought:
        terms = list(mohr_terms(primary.under(one.load(structure)), state))
        for force, cause in _CAUSES.items():
            sums[sum_name(force, one)] = sum(t.value for t in terms if t.cause == cause)
    return sums


def sum_name(force: str, one: Sought) -> str:
    return f"{_STIFFNESS[force]}{one.name}"


class Loaded(Displacements):
    """Displacements count the bending of beams and the stretching of bars."""

    # How the bars' stiffness is printed.
    axial_symbol = "EA"

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        _require_forces_only(self.frame)
        self.statics = LoadState(self.state)
        self.balances = equilibrium.balances(self.frame)
        members = self.frame.members
        self.elastic = {
            "M": [name for name in self.beams if members[name].EI],
            "N": [name for name in self.bars if members[name].EA],
        }
        self.counted = [force for force, names in self.elastic.items() if names]
        if not self.counted:
            raise InputError("Every member is rigid, so nothing moves.")

    def displacement_steps(
        self, found: Mapping[Sought, float], stiffness: Mapping[str, str]
    ) -> Iterator[Step]:
        """`stiffness` has the routes to EI and EA in kN and m, by the force that they resist."""
        group = phrase("Displacements")
        for one, value in found.items():
            terms = list(mohr_terms(self.units[one], self.state))
            moves = False
            for force in self.counted:
                total = sum(term.value for term in terms if term.cause == _CAUSES[force])
                power = (3 if force == "M" else 1) - one.angular
                scale = self.units[one].force_scale * self.state.force_scale
                scale *= self.frame.size ** (power + one.angular)
                total = total if abs(total) > 1e-12 * scale else 0.0
                moves |= bool(total)
                part = f"^{force}" * (len(self.counted) > 1)
                times = "EI" if force == "M" else self.axial_symbol
                words = {"what": one.label, "stiffness": times}
                yield Step(
                    sum_name(force, one),
                    f"{times}{one.symbol}{part}",
                    phrase("{what} from bending, times ${stiffness}$", **words)
                    if force == "M"
                    else phrase("{what} from the bars, times ${stiffness}$", **words),
                    group,
                    total,
                    "kN" + ["", "*m", "*m^2", "*m^3"][power],
                    weight=3,
                    routes=(self._sum_route(force, one),),
                    like=sum_name(force, one),
                )
            parts = " + ".join(f"{sum_name(f, one)}/{stiffness[f]}" for f in self.counted)
            route = f"({parts})*1000"
            yield Step(
                one.name,
                one.symbol,
                one.label,
                group,
                value if moves else 0.0,
                one.unit,
                weight=2,
                routes=(route,),
                like=one.name,
            )

    def _sum_route(self, force: str, one: Sought) -> str:
        """Mohr's integral is linear in the ordinates of the load diagram."""
        names = ordinates.names_at_ends(self.statics.ordinates, force)
        unit, shares, from_loads = self.units[one], dict.fromkeys(names.values(), 0.0), 0.0
        for name in self.elastic[force]:
            member, diagram = self.frame.members[name], unit.members[name][force]
            stiffness = getattr(member, _STIFFNESS[force])
            own = ordinates.through_ends(self.state.loading, name, force, 0, 0)
            from_loads += (own * diagram).integral() / stiffness
            for end in (0, 1):
                if (name, end) in names:
                    triangle = Diagram.line(member.length, 1.0 - end, float(end))
                    shares[names[name, end]] += (triangle * diagram).integral() / stiffness
        return linear(round(from_loads, 11), {n: round(share, 12) for n, share in shares.items()})

    def statics_rules(self, _: Language) -> list[str]:
        rules = [
            _("Reactions are positive to the right ($x$), upward ($y$) and counter-clockwise.")
        ]
        if self.bars:
            rules.append(_("$N$ is positive in tension."))
        if self.beams:
            rules += [
                _(
                    "$M$ is positive when it stretches the dashed side; $M_{{BC}}$ is in member "
                    "$BC$, right next to $B$."
                )
                + end_couple_rule(_, self.frame),
                moment_side(_, self.settings),
            ]
        return [" ".join(rules)]

    def stiffness_rule(self, _: Language) -> str:
        by_stiffness: dict[str, list[str]] = {}
        for name in self.frame.members:
            by_stiffness.setdefault(self._stiffness(_, name), []).append(name)
        stiffnesses = "; ".join(
            f"{self.listed(own)} — {text}" for text, own in by_stiffness.items()
        )
        if not self.bars:
            counts = _("Only bending counts in displacements.")
        elif self.beams:
            counts = _("In displacements, count the bending of beams and the stretching of bars.")
        else:
            counts = _("The bars are hinged at the joints.")
        rule = counts + " " + _("Stiffnesses: {list}.", list=stiffnesses)
        if len(self.counted) > 1:
            rule += " " + _("The indices $M$ and $N$ mark the parts from beams and from bars.")
        return rule

    def bar_table(
        self, _: Language, headings: Sequence[str], cells: Mapping[str, Sequence[str]]
    ) -> Table:
        """A row for each bar: its length and stiffness, then its cells. The last is its term."""
        last = _("Term, times ${stiffness}$", stiffness=self.axial_symbol)
        rows = [[_("Bar"), f"$l$, {_.unit('m')}", _("Stiffness"), *headings, last]]
        for name, own in cells.items():
            length = _.number(self.frame.members[name].length)
            rows.append([self.listed([name]), length, self._stiffness(_, name), *own])
        return Table(rows)

    def _stiffness(self, _: Language, name: str) -> str:
        member = self.frame.members[name]
        times, symbol = (member.EA, self.axial_symbol) if member.bar else (member.EI, "EI")
        return f"${_.number(times) * (times != 1)}{symbol}$" if times else "∞"

    def sketch(
        self, _: Language, entered: Mapping[str, Value], wrong: Collection[str] = ()
    ) -> list[Block]:
        if not self.beams:
            return []
        return ordinates.sketch(_, self.state.loading, self.settings, entered, wrong, "M")

    def worked_statics(self, _: Language) -> Iterator[Block]:
        worked, body = Worked(_, self.steps), ""
        yield Figures([self.numeric_figure(_)])
        for name in (step.name for step in self.steps if step.name in self.statics.values):
            line = worked.line(name)
            if name not in self.statics.sources:
                yield Paragraph(_("The equations of equilibrium, solved together, give:"))
                yield line
                body = ""
                continue
            title, total = self.statics.sources[name]
            if title[_.code] != body:
                body = title[_.code]
                yield Paragraph(f"{body}:")
            yield Paragraph(f"${total} = 0$:  {line.text}", "formula")
        moments = [ordinate for ordinate in self.statics.ordinates if ordinate.force == "M"]
        if moments:
            yield Paragraph(_("Bending moments, from the forces on one side of each section:"))
            yield from (worked.line(ordinate.name) for ordinate in moments)

    def worked_result(self, _: Language, one: Sought) -> Iterator[Block]:
        worked = Worked(_, self.steps)
        step = worked.steps[one.name]
        yield worked.line(one.name, symbols=False)
        if step.value:
            yield Paragraph(
                _("The sign is positive, so it is along the applied load.")
                if float(step.value) > 0
                else _("The sign is negative, so it is against the applied load.")
            )

    def worked_check(self, _: Language) -> Iterator[Block]:
        worked = Worked(_, self.steps)
        if self.elastic["M"]:
            yield Paragraph(
                _("Simpson's formula, from the ends and the middle of each stretch, agrees:")
            )
            for one, unit in self.units.items():
                step, written = worked.steps[sum_name("M", one)], simpson(_, unit, self.state)
                total = amount(_, round(sum(written[1]), 9), step.unit)
                yield formula(f"{step.symbol} = {written[0]} = {total}")
        yield Paragraph(_("The whole structure is in equilibrium:"))
        node = list(self.frame.nodes)[1]
        about = self.frame.nodes[node]
        for axis, total in enumerate(("ΣF_x", "ΣF_y", f"ΣM_{{{node}}}")):
            terms = [
                reaction.resultant(self.frame, about)[axis] * reaction.value_in(self.state)
                for reaction in self.statics.reactions.values()
            ]
            terms += [load[axis] for load in equilibrium.load_resultants(self.frame, about)]
            yield formula(f"{total} = {worked.vanishing(terms)}")
        yield from self.displaced(_)

    def worked_sum(
        self, _: Language, name: str, terms: list[float], forms: Mapping[str, str]
    ) -> Iterator[Block]:
        """A sum from its terms, and its closed form where it has a short one."""
        step = next(step for step in self.steps if step.name == name)
        total = [added(map(_.number, terms))] * (len(terms) > 1)
        closed = [forms[name]] if name in forms else []
        result = amount(_, float(step.value), step.unit)
        yield formula(" = ".join([step.symbol, *closed, *total, result]))


def _require_forces_only(frame: Structure) -> None:
    if any(isinstance(load, Heat | Misfit) for load in frame.loads) or any(
        support.move for support in frame.supports.values()
    ):
        raise InputError(
            "Heat, misfit and settlement belong to the kind “temperature-and-settlement”."
        )
    for name, member in frame.members.items():
        if member.EA and not member.bar:
            raise InputError("Only a bar takes EA here, and {member} is not one.", member=name)
        if not all(0.01 <= times <= 100 for times in (member.EI or 1, member.EA or 1)):
            raise InputError(
                "Write the stiffness of {member} as a multiple of the given one, such as EI = 2.",
                member=name,
            )
    for load in frame.loads:
        if not isinstance(load, NodeLoad) and frame.members[load.member].bar:
            raise InputError("Load bar {member} at its nodes only.", member=load.member)
