"""What the kinds for determinate beams and frames share: their solving and their steps."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from problems.force_diagrams.bodies import Bodies
from problems.force_diagrams.equations import Equation
from problems.force_diagrams.peaks import peaks
from problems.force_diagrams.plan import plan
from problems.language import Text, phrase
from problems.plane import equilibrium
from problems.plane.ordinates import End, Ordinate, ordinates
from problems.plane.scheme_file import PlaneScheme, PlaneSettings
from problems.problem import Problem, Variant
from problems.solution import Solution
from problems.steps import Step
from solver.errors import InputError
from solver.plane.analysis import analyse
from solver.plane.model import Structure

# Nobody sums more from the far side; they go on from the last section, which is a route too.
_MOST_TERMS = 4


class Determinate(Solution):
    """The values are the solver's, and the routes come from free bodies, which confirm them."""

    Settings = PlaneSettings
    Scheme = PlaneScheme

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.settings, self.scheme = self.settings_as(PlaneSettings), self.scheme_as(PlaneScheme)
        self.model = self.scheme.structure(variant.given)
        self.forces = self.forces_in(self.model)
        solved = analyse(self.model)
        if solved.indeterminacy:
            raise InputError(
                "The structure must be statically determinate; its degree of indeterminacy is "
                "{degree}. Remove a support link or add a hinge.",
                degree=solved.indeterminacy,
            )
        self.state = solved.final
        self.largest = max(
            self.state.tidy(abs(forces.M.peak()[1]), "M") for forces in self.state.members.values()
        )
        if not self.largest:
            raise InputError("The loads bend nothing, so there are no diagrams to draw.")
        every = ordinates(self.state.loading)
        self.ordinates = [o for force in self.forces for o in every if o.force == force]
        self.bodies = bodies = Bodies(self.state, self.ordinates)
        self.reactions = [
            reaction
            for reaction in equilibrium.reactions(self.model)
            if "N" in self.forces or reaction.direction != "x"
        ]
        idle = {r.name for r in equilibrium.reactions(self.model) if r not in self.reactions}
        self.equations = [*bodies.of_whole(self.model.supports), *bodies.about_hinges()]
        self.moves = list(plan([n for n in bodies.unknowns if n not in idle], self.equations))
        self.peaks = peaks(self.state, bodies)
        self.sums = {o: self._sums(o) for o in self.ordinates if o.ends[0][0] not in bodies.ties}
        self.steps = [*self._with_other_routes([*self._unknowns(), *self._sections()])]
        self.steps += self._peaks()
        self.balances = [
            balance
            for axis, balance in enumerate(equilibrium.balances(self.model))
            if axis or not idle
        ]
        self.structure = self.scheme.numeric_file(variant.given)

    def forces_in(self, model: Structure) -> str:
        """The diagrams that are asked for. A kind may refuse the structure here."""
        return "NQM"

    @property
    def given(self) -> Mapping[str, float]:
        return self.scheme.used(self.variant.given)

    def _ordinate(self, ordinate: Ordinate, group: Text, routes: Sequence[str]) -> Step:
        is_moment = ordinate.force == "M"
        return Step(
            ordinate.name,
            ordinate.symbol,
            ordinate.label,
            group,
            self.bodies.values[ordinate.name],
            "kN*m" if is_moment else "kN",
            weight=1 if is_moment else 0.5,
            routes=tuple(routes),
        )

    def _unknowns(self) -> Iterator[Step]:
        group = phrase("Reactions and tie forces") if self.bodies.ties else phrase("Reactions")
        reactions = {reaction.name: reaction for reaction in self.reactions}
        for move in self.moves:
            if own := reactions.get(move.name):
                value, routes = own.value_in(self.state), (move.route,)
                yield Step(own.name, own.symbol, own.label, group, value, own.unit, routes=routes)
            else:
                tie = next(ordinate for ordinate in self.ordinates if ordinate.name == move.name)
                yield replace(self._ordinate(tie, group, [move.route]), weight=1)

    def _sums(self, ordinate: Ordinate) -> list[tuple[End, Equation]]:
        """Its shorter equation from beyond an end of its member, and the other unless long."""
        member, _ = ordinate.ends[0]
        sums = []
        for side in ((member, 0), (member, 1)):
            at = side if side in ordinate.ends else ordinate.ends[0]
            sums.append((side, self.bodies.by_section(ordinate.force, at, side[1])))
        short, other = sorted(sums, key=lambda own: len(own[1].terms) + len(own[1].shares))
        return [short, other] if len(other[1].terms) <= _MOST_TERMS else [short]

    def _sections(self) -> Iterator[Step]:
        groups = {
            "N": phrase("Axial forces"),
            "Q": phrase("Shear forces"),
            "M": phrase("Bending moments"),
        }
        for ordinate in self.ordinates:
            if ordinate in self.sums:
                routes = [equation.solved_for(ordinate.name) for _, equation in self.sums[ordinate]]
                yield self._ordinate(ordinate, groups[ordinate.force], routes)
            elif ordinate.force != "N":
                yield replace(self._ordinate(ordinate, groups[ordinate.force], []), asked=False)

    def _with_other_routes(self, steps: Sequence[Step]) -> Iterator[Step]:
        """The last value in any equation of a part, a joint or a member follows from the rest."""
        equations: list[Equation] = [
            *self.equations,
            *(equation for node in self.model.nodes for equation in self.bodies.of_joint(node)),
            *(equation for name in self.model.members for equation in self.bodies.of_member(name)),
        ]
        order = {step.name: index for index, step in enumerate(steps)}
        routes = {step.name: list(step.routes) for step in steps}
        for equation in equations:
            if len(equation.shares) > 1 and equation.shares.keys() <= order.keys():
                last = max(equation.shares, key=order.__getitem__)
                routes[last].append(equation.solved_for(last))
        for step in steps:
            yield replace(step, routes=tuple(dict.fromkeys(routes[step.name])))

    def _peaks(self) -> Iterator[Step]:
        group = phrase("The largest moment")
        label = phrase("Largest bending moment, by absolute value")
        for peak in self.peaks:
            hidden = Step(peak.name, f"M_{{{peak.number}}}", label, group, peak.value, "kN*m")
            if peak.place_route:
                name, symbol = peak.place_name, f"z_{{{peak.number}}}"
                routes = (peak.place_route,)
                yield Step(name, symbol, label, group, peak.at, "m", routes=routes, asked=False)
            yield replace(hidden, routes=(peak.route,), asked=False)
        moments = {o.name: self.bodies.values[o.name] for o in self.ordinates if o.force == "M"}
        moments |= {peak.name: peak.value for peak in self.peaks}
        ways = (
            f"abs({max(moments, key=lambda name: abs(moments[name]))})",
            equilibrium.largest_moment(self.ordinates, self.state.loading),
        )
        yield Step("M_max", "M_{max}", label, group, self.largest, "kN*m", weight=2, routes=ways)
