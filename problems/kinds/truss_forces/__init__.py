"""Reactions, zero bars and the forces in named bars of a determinate truss."""

from collections.abc import Iterator, Mapping

from problems.joints_and_sections.planning import Plan
from problems.joints_and_sections.schemes import node_forces
from problems.joints_and_sections.truss import Truss, TrussScheme
from problems.joints_and_sections.writing import turned_supports
from problems.kinds.truss_forces.working import TrussWorking, truss_figure
from problems.language import Language, phrase
from problems.plane import equilibrium
from problems.plane.captions import Symbolic
from problems.problem import Problem, Variant
from problems.solution import Solution
from problems.steps import Step
from problems.typeset.blocks import Block, Figures, Paragraph
from solver.errors import InputError, located
from solver.plane.analysis import analyse

_OTHER_ROUTES = 5


class TrussForces(Solution):
    Scheme = TrussScheme

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        truss = self.truss = Truss(self.scheme_as(TrussScheme), variant.given)
        loads = list(node_forces(truss.structure))
        if not loads:
            raise InputError("The truss has no load.")
        state = analyse(truss.structure).final
        self.reactions = {r.name: r for r in equilibrium.reactions(truss.structure)}
        self.forces = {name: reaction.value_in(state) for name, reaction in self.reactions.items()}
        for name, bar in zip(truss.bars, state.members.values(), strict=True):
            self.forces[name] = state.tidy(bar.N.ends[0], "N")
        self.zero = [name for name in truss.bars if not self.forces[name]]
        self.plan = Plan(truss.bodies(), loads)
        self.plan.reach(truss.outer)
        self.plan.drop_zero_bars([name for name in self.zero if name not in self.plan.found])
        with located("find"):
            self.plan.reach([*truss.asked, *self.zero])
        self.steps = list(self._steps())
        self.balances = equilibrium.balances(truss.structure)
        self.structure = truss.plane.numeric_file(variant.given)

    def _steps(self) -> Iterator[Step]:
        truss, plan = self.truss, self.plan
        earlier: list[str] = []
        for name in plan.needed(self.reactions, lambda equation: equation.known):
            yield self._step(name, earlier)
        label = phrase("Number of zero bars")
        yield Step(
            "n0", "n_0", label, phrase("Zero bars"), float(len(self.zero)), weight=2, type="count"
        )
        for name in plan.needed([*truss.asked, *self.zero], lambda equation: equation.known):
            if name not in earlier:
                yield self._step(name, earlier)
        for name in truss.asked:
            if name in plan.zero:
                yield self._step(name, earlier)

    def _step(self, name: str, earlier: list[str]) -> Step:
        """The next step, which is added to `earlier`."""
        symbol, value = self.truss.links[name].symbol, self.forces[name]
        asked = name in self.reactions or name in self.truss.asked
        routes = [self.plan.found[name].route if name in self.plan.found else "0"]
        if asked and name in self.plan.found:
            typed = [n for n in earlier if n in self.reactions or n in self.truss.asked]
            others = sorted(self.plan.equations(name, typed), key=lambda e: len(e.body.actions))
            # Of the sums over the same earlier values, one will do.
            by_inputs = {frozenset(e.known): e.route for e in reversed(others)}
            by_inputs.pop(frozenset(self.plan.found[name].known), None)
            routes += [by_inputs[key] for key in sorted(by_inputs, key=len)[:_OTHER_ROUTES]]
        earlier.append(name)
        if name in self.reactions:
            label, group = self.reactions[name].label, phrase("Reactions")
            return Step(name, symbol, label, group, value, "kN", routes=tuple(routes))
        label, group = (
            phrase("Force in bar {bar}", bar=self.truss.title(name)),
            phrase("Bar forces"),
        )
        return Step(name, symbol, label, group, value, "kN", 2, routes=tuple(routes), asked=asked)

    @property
    def given(self) -> Mapping[str, float]:
        return self.truss.plane.used(self.variant.given)

    def task(self, _: Language) -> list[Block]:
        truss = self.truss
        texts = Symbolic(_, truss.structure, truss.plane, self.problem, self.variant)
        rules = [
            _("Reactions are positive to the right ($x$) and upward ($y$)."),
            _(
                "A bar's force $N$ is positive in tension. Its indices are the bar's joints; the "
                "bars to be found are drawn bold."
            ),
            _("$n_0$ is the number of bars that carry no force under this load, supports aside."),
        ]
        rules += turned_supports(_, truss.structure)
        return [Figures([truss_figure(truss, texts)]), *(Paragraph(r, "note", "•") for r in rules)]

    def working(self, _: Language) -> list[Block]:
        return TrussWorking(_, self.truss, self.plan, self.forces, self.steps).blocks()


KIND = TrussForces
