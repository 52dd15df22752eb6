"""A rigid body on a pin and elastic rods: forces, stresses and the allowed load."""

from collections.abc import Iterator, Mapping

from problems.given import STRUCTURAL
from problems.kinds.rigid_bar.figures import system_figure
from problems.kinds.rigid_bar.system import Rod, RodScheme, RodSettings, System
from problems.kinds.rigid_bar.working import RodWorking
from problems.language import Language, phrase
from problems.plane.captions import Symbolic
from problems.plane.closed_forms import closed_forms
from problems.problem import Problem, Variant
from problems.solution import Solution
from problems.steps import Balance, Step, literal
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.typeset.formulas import formula_of
from solver.errors import UnconfirmedError
from solver.piecewise import Number
from solver.plane.analysis import analyse
from solver.plane.force_method import ForceMethod
from solver.plane.model import Structure


class RigidBarOnRods(Solution):
    Settings = RodSettings
    Scheme = RodScheme
    given_units = (*STRUCTURAL, "cm^2")

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.settings = self.settings_as(RodSettings)
        system = self.system = System(self.scheme_as(RodScheme), self.settings, variant.given)
        self.solved = analyse(system.structure)
        for rod, force in zip(system.rods, system.forces, strict=True):
            second = self.solved.final.members[str(rod.number)].N.ends[0]
            if abs(force - second) > 1e-6 * max(map(abs, system.forces)):
                raise UnconfirmedError(
                    "Rod {number} has {first} by compatibility, but {second} by the force method.",
                    number=rod.number,
                    first=force,
                    second=float(second),
                )
        self.steps = [*self._statics(), *self._forces(), *self._strength()]
        moments = [f"{'-' * (r.lever > 0)}N{r.number}*{literal(abs(r.lever))}" for r in system.rods]
        complaint = phrase("The moments of the rods' forces do not balance that of the load.")
        self.balances = [Balance((*moments, literal(system.moment)), complaint)]
        self.structure = system.plane.numeric_file(variant.given)

    def _statics(self) -> Iterator[Step]:
        system, group = self.system, phrase("Equilibrium")
        label = phrase("Degree of indeterminacy")
        yield Step("n", "n", label, group, len(system.rods) - 1.0, weight=0.5, type="count")
        label = phrase("Moment of the load about {pin}", pin=f"${system.pin}$")
        route = " + ".join(map(literal, system.moments))
        yield Step("M_F", "M_F", label, group, system.moment, "kN*m", routes=(route,))
        for rod in system.rods:
            i, arm = rod.number, abs(rod.lever)
            label = phrase("Arm of rod {number} about {pin}", number=i, pin=f"${system.pin}$")
            route = f"{literal(rod.radius)}*{literal(arm / rod.radius)}"
            yield Step(f"r{i}", f"r_{i}", label, group, arm, "m", routes=(route,))

    def _forces(self) -> Iterator[Step]:
        rods = self.system.rods
        resistance = " + ".join(f"{literal(rod.stiffness)}*r{rod.number}^2" for rod in rods)
        for rod, force in zip(rods, self.system.forces, strict=True):
            i, earlier = rod.number, rods[: rod.number - 1]
            own = f"{literal(rod.stiffness)}*r{i}"
            routes = [
                f"{'-' * (rod.lever * other.lever < 0)}N{other.number}*{own}"
                f"/({literal(other.stiffness)}*r{other.number})"
                for other in earlier
            ]
            routes.append(f"{'-' * (rod.lever < 0)}M_F*{own}/({resistance})")
            if rod is rods[-1]:
                rest = (f" {'-' if o.lever > 0 else '+'} N{o.number}*r{o.number}" for o in earlier)
                routes.append(f"{'-' * (rod.lever < 0)}(M_F{''.join(rest)})/r{i}")
            label, group = phrase("Force in rod {number}", number=i), phrase("Forces in the rods")
            yield Step(f"N{i}", f"N_{i}", label, group, force, "kN", 3, routes=tuple(routes))

    def _strength(self) -> Iterator[Step]:
        system, group = self.system, phrase("Stresses and the allowed load")
        reserves = {}
        for rod, force in zip(system.rods, system.forces, strict=True):
            i, stress = rod.number, 10 * force / rod.area
            label, route = (
                phrase("Stress in rod {number}", number=i),
                f"N{i}*10/{literal(rod.area)}",
            )
            yield Step(f"sigma{i}", f"σ_{i}", label, group, stress, "MPa", routes=(route,))
            reserves[f"{literal(rod.allowed)}/abs(sigma{i})"] = rod.allowed / abs(stress)
        name = self.settings.load
        yield Step(
            "allowed_load",
            f"[{self.problem.symbol_of(name)}]",
            phrase("Allowed load"),
            group,
            system.load * min(reserves.values()),
            self.problem.given[name].unit,
            weight=2,
            routes=(f"{literal(system.load)}*min({', '.join(reserves)})",),
            like="allowed",
        )

    @property
    def given(self) -> Mapping[str, float]:
        return self.system.plane.used(self.variant.given)

    def task(self, _: Language) -> list[Block]:
        system, symbol_of = self.system, self.problem.symbol_of
        texts = Symbolic(_, system.structure, system.plane, self.problem, self.variant)
        rules = [
            *(self._described(_, rod) for rod in system.rods),
            _(
                "Forces $N$ and stresses $σ$ are positive in tension. The load's moment $M_F$ "
                "about the pin is positive counter-clockwise. The arm $r$ is the distance from "
                "the pin to a rod's line."
            ),
            _(
                "The allowed load {allowed} is the largest {load} at which no rod exceeds "
                "its allowed stress, in tension or compression. Neglect buckling and self-weight.",
                allowed=f"${self.steps[-1].symbol}$",
                load=f"${symbol_of(self.settings.load)}$",
            ),
        ]
        return [
            Figures([system_figure(system, texts)]),
            *(Paragraph(rule, "note", "•") for rule in rules),
        ]

    def _described(self, _: Language, rod: Rod) -> str:
        area = self.system.scheme.rods[rod.number - 1].area
        return _(
            "Rod {number}: area {area}, $E$ = {modulus}, $[σ]$ = {stress}.",
            number=rod.number,
            area=f"${formula_of(_, area, self.problem.symbol_of, flat=True)}$"
            if isinstance(area, str)
            else _.quantity(area, "cm^2", 6),
            modulus=_.quantity(rod.modulus, "GPa", 6),
            stress=_.quantity(rod.allowed, "MPa", 6),
        )

    def working(self, _: Language) -> list[Block]:
        system, symbol_of = self.system, self.problem.symbol_of
        forms = closed_forms(_, system.plane, self.variant.given, _rod_forces, name=symbol_of)
        load = symbol_of(self.settings.load)
        return RodWorking(_, system, self.solved, self.steps, load, forms).blocks()


def _rod_forces(structure: Structure) -> dict[str, Number]:
    final = ForceMethod(structure).final
    return {name: final.members[name].N.ends[0] for name, m in structure.members.items() if m.bar}


KIND = RigidBarOnRods
