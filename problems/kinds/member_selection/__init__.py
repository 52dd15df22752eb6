"""Pairs of equal angles for a stretched and a compressed bar of a truss."""

from collections.abc import Iterator, Mapping

from problems.joints_and_sections.planning import Plan
from problems.joints_and_sections.schemes import node_forces
from problems.joints_and_sections.truss import Truss
from problems.kinds.member_selection.angles import FIRST_PHI, TABLE, Demand, area, phi, radius
from problems.kinds.member_selection.scheme import (
    LIMITS,
    Bar,
    BarEntry,
    SelectionScheme,
    SelectionSettings,
)
from problems.kinds.member_selection.sheet import task_blocks
from problems.kinds.member_selection.working import SelectionWorking
from problems.language import Language, phrase
from problems.plane import equilibrium
from problems.plane.captions import Symbolic
from problems.problem import Problem, Variant
from problems.solution import Solution
from problems.steps import Step, literal
from problems.typeset.blocks import Block
from solver.errors import InputError, UnconfirmedError, located
from solver.plane.analysis import analyse


class MemberSelection(Solution):
    Settings = SelectionSettings
    Scheme = SelectionScheme

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.settings, scheme = self.settings_as(SelectionSettings), self.scheme_as(SelectionScheme)
        truss = self.truss = Truss(scheme.truss(), variant.given)
        self.plan = Plan(truss.bodies(), list(node_forces(truss.structure)))
        state = analyse(truss.structure).final
        self.forces = {r.name: r.value_in(state) for r in equilibrium.reactions(truss.structure)}
        for name, own in zip(truss.bars, state.members.values(), strict=True):
            self.forces[name] = state.tidy(own.N.ends[0], "N")
        with located("stretched"):
            stretched = self._bar(scheme.stretched, "t")
        with located("compressed"):
            compressed = self._bar(scheme.compressed, "c")
        self.bars = stretched, compressed
        truss.asked = [bar.link for bar in self.bars]
        self.plan.drop_zero_bars([name for name in truss.bars if not self.forces[name]])
        self.plan.reach(truss.asked)
        self.steps = [*self._statics(), *self._sizing(stretched), *self._sizing(compressed)]
        self.structure = truss.plane.numeric_file(variant.given)

    def _bar(self, entry: BarEntry, index: str) -> Bar:
        truss, settings, compressed = self.truss, self.settings, index == "c"
        [link] = truss.named([entry.bar])
        force = self.forces[link]
        if not force or (force < 0) != compressed:
            raise InputError(
                "Bar {bar} is not loaded that way: its force is {force} kN, positive in tension.",
                bar=entry.bar,
                force=float(f"{force:.4g}"),
            )
        member = list(truss.structure.members.values())[list(truss.bars).index(link)]
        resistance = entry.m * settings.resistance
        demand = Demand(
            abs(force),
            100 * member.length,
            resistance * (1 + settings.overstress),
            LIMITS[entry.role][compressed],
            settings.steel * compressed,
        )
        section = demand.lightest()
        # The way back: from the section to the force that it can carry, and its longest length.
        capacity = demand.phi(section) * 2e-4 * area(section) * demand.stress * 1e3
        longest = demand.limit * radius(section) / 100
        if min(capacity / abs(force), longest / member.length) < 1 - 1e-6:
            raise UnconfirmedError("The key for {name} breaks its own rule.", name=entry.bar)
        return Bar(index, link, truss.title(link), entry, resistance, demand, section)

    def _statics(self) -> Iterator[Step]:
        truss, group = self.truss, phrase("Bar forces")
        for name in self.plan.needed(truss.asked, lambda equation: equation.known):
            link, asked = truss.links[name], name in truss.asked
            label = phrase("Force in bar {bar}", bar=truss.title(name)) if asked else group
            routes = (self.plan.found[name].route,)
            value = self.forces[name]
            yield Step(name, link.symbol, label, group, value, "kN", 2, routes=routes, asked=asked)

    def _sizing(self, bar: Bar) -> Iterator[Step]:
        demand, i, section = bar.demand, bar.index, bar.section
        group = phrase("The compressed bar") if demand.steel else phrase("The stretched bar")
        force, length = f"abs({bar.link})", literal(demand.length)
        resistance = f"{literal(bar.entry.m)}*{literal(self.settings.resistance)}"
        if demand.steel:
            label = phrase("Area of the pair at the first trial, $φ$ = {phi}", phi=FIRST_PHI)
            needed, resistance = demand.force / FIRST_PHI, f"{FIRST_PHI}*{resistance}"
        else:
            label, needed = phrase("Area of the pair that strength requires"), demand.force
        route, value = f"{force}*10/({resistance})", 10 * needed / bar.resistance
        yield Step(f"A_{i}", f"A_{i}", label, group, value, "cm^2", routes=(route,))
        if not demand.steel:
            label, route = phrase("Required radius of gyration"), f"{length}/{demand.limit}"
            yield Step(
                "i_t", "i_t", label, group, demand.length / demand.limit, "cm", routes=(route,)
            )
        rule = f"{force}, {length}, {literal(demand.stress)}, {demand.limit}, '{demand.steel}'"
        yield Step(
            f"angle_{i}",
            f"L_{i}",
            phrase("Angle for bar {bar}", bar=bar.title),
            group,
            section,
            weight=3 if demand.steel else 2,
            type="section",
            table=TABLE,
            routes=(f"member_selection__lightest({rule})",),
            accepts=f"member_selection__accepted(answer, {self.settings.margin}, {rule})",
        )
        label, route = (
            phrase("Its slenderness"),
            f"{length}/tabulated('{TABLE}', angle_{i}, 'ix_cm')",
        )
        value = demand.slenderness(section)
        yield Step(f"lambda_{i}", f"λ_{i}", label, group, value, routes=(route,), like="λ")
        carrying = f"2*tabulated('{TABLE}', angle_{i}, 'A_cm2')"
        if demand.steel:
            label, route = (
                phrase("Its buckling factor"),
                f"member_selection__phi('{demand.steel}', lambda_c)",
            )
            yield Step("phi", "φ", label, group, demand.phi(section), routes=(route,), like="φ")
            label, carrying = phrase("Its stress, $|N|/(φA)$"), f"phi*{carrying}"
        else:
            label = phrase("Its stress, $N/A$")
        route, value = f"{force}*10/({carrying})", demand.stress_in(section)
        yield Step(f"sigma_{i}", f"σ_{i}", label, group, value, "MPa", routes=(route,))

    @property
    def given(self) -> Mapping[str, float]:
        return self.truss.plane.used(self.variant.given)

    def task(self, _: Language) -> list[Block]:
        texts = Symbolic(_, self.truss.structure, self.truss.plane, self.problem, self.variant)
        return task_blocks(_, self.truss, texts, self.bars, self.settings)

    def working(self, _: Language) -> list[Block]:
        working = SelectionWorking(_, self.truss, self.plan, self.settings, self.steps)
        return working.blocks(*self.bars)


def _lightest(force: float, length: float, stress: float, limit: float, steel: str) -> str:
    return Demand(force, length, stress, limit, steel).lightest()


def _accepted(
    name: str, margin: float, force: float, length: float, stress: float, limit: float, steel: str
) -> bool:
    return Demand(force, length, stress, limit, steel).accepts(name, margin)


KIND = MemberSelection
FUNCTIONS = {"lightest": _lightest, "accepted": _accepted, "phi": phi}
