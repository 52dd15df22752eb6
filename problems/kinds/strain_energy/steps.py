"""The energy's graph of steps."""

from collections.abc import Iterator

from problems.displacements.loaded import Loaded
from problems.language import phrase
from problems.plane import ordinates
from problems.problem import Problem, Variant
from problems.steps import Step, linear, literal
from solver.energy import Stiffness
from solver.errors import InputError
from solver.piecewise import Diagram
from solver.plane.energy import confirmed_energies


class Energy(Loaded):
    """The beams have one section. A bar's area is `A0` times its relative `EA`."""

    axial_symbol = "EA_0"

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        for name, member in self.frame.members.items():
            if member.rigid or (member.EI != 1 and not member.bar):
                raise InputError(
                    "All beams have the one given section, so {member} takes no “EI” or “rigid”.",
                    member=name,
                )
        stiffness_steps = list(self._stiffness_steps())
        self.stiffness = {
            step.name: float(step.value) * (1 if step.name == "EI" else 1000)
            for step in stiffness_steps
        }
        self.k = self.required("k", "") if self.beams else 1.0
        found = self.solve(self.stiffness.get("EI", 1.0), self.stiffness.get("EA0", 1.0))
        of = self.stiffness.get
        beam = Stiffness(EA=of("EA"), EI=of("EI"), GA=of("GA"), k=self.k)
        sections = {
            name: Stiffness(EA=member.EA) if member.bar else beam
            for name, member in self.solved.structure.members.items()
        }
        self.energies = confirmed_energies(self.solved.final, sections, self.second)
        self.steps = [
            *self.statics.steps(asked="M", carried="QN"),
            *stiffness_steps,
            *self._energy_steps(),
            *self.displacement_steps(found, {"M": "EI", "N": "(EA0*1000)"}),
        ]

    def _stiffness_steps(self) -> Iterator[Step]:
        wanted = []
        if self.beams:
            wanted += [
                ("EI", "EI", "E", "I", phrase("Bending stiffness")),
                ("EA", "EA", "E", "A", phrase("Axial stiffness")),
                ("GA", "GA", "G", "A", phrase("Shear stiffness")),
            ]
        if self.bars:
            wanted.append(("EA0", "EA_0", "E", "A0", phrase("Axial stiffness of the bars")))
        for name, symbol, modulus, size, label in wanted:
            # MPa times m² is MN, and GPa times cm⁴ is a hundredth of kN·m².
            if size == "I":
                first, second = (
                    self.required(modulus, "kPa") / 1e6,
                    self.required(size, "m^4") * 1e8,
                )
                divisor, unit = 100, "kN*m^2"
            else:
                first, second = (
                    self.required(modulus, "kPa") / 1e6,
                    self.required(size, "m^2") * 1e4,
                )
                divisor, unit = 10, "MN"
            route = f"{literal(first)}*{literal(second)}/{divisor}"
            value, group = first * second / divisor, phrase("Stiffnesses")
            yield Step(name, symbol, label, group, value, unit, 0.5, routes=(route,), like=name)

    def _energy_steps(self) -> Iterator[Step]:
        group, label = phrase("Strain energy"), phrase("Total strain energy")
        energy = {
            force: 1000 * sum(shares.get(force, 0.0) for shares in self.energies.values())
            for force in "MNQ"
        }
        total = sum(energy.values())
        if not total:
            raise InputError("The loads strain nothing: they stand on the supports.")
        # kN²·m over MN is J.
        of_bars = [f"({self._squares('N', self.bars)})/(2*EA0)"] * bool(self.bars)
        if not self.beams:
            yield Step("U", "U", label, group, total, "J", 4, routes=tuple(of_bars))
            return
        parts = {
            "M": (phrase("Energy of bending"), f"({self._squares('M', self.beams)})/(2*EI)*1000"),
            "N": (
                phrase("Energy of stretching"),
                " + ".join([f"({self._squares('N', self.beams)})/(2*EA)", *of_bars]),
            ),
            "Q": (
                phrase("Energy of shear"),
                f"{literal(self.k)}*({self._squares('Q', self.beams)})/(2*GA)",
            ),
        }
        for force, (own, route) in parts.items():
            name, value = f"U_{force}", energy[force] if energy[force] > 1e-14 * total else 0.0
            yield Step(name, name, own, group, value, "J", 3, routes=(route,), like=name)
        yield Step("U", "U", label, group, total, "J", routes=("U_M + U_N + U_Q",))
        for force, own in (("N", phrase("Share of stretching")), ("Q", phrase("Share of shear"))):
            name, share = f"eta_{force}", round(100 * energy[force] / total, 13)
            route = f"U_{force}/U*100"
            yield Step(name, f"η_{force}", own, group, share, "%", 0.5, routes=(route,), like=name)

    def _squares(self, force: str, members: list[str]) -> str:
        """The route to the integral of a diagram's square, through its ordinates at the ends."""
        names, terms = ordinates.names_at_ends(self.statics.ordinates, force), []
        for name in members:
            member = self.frame.members[name]
            length = member.length / (member.EA or 1)
            ends = {end: names[name, end] for end in (0, 1) if (name, end) in names}
            if len(ends) == 1:
                terms.append(f"{literal(length / 3)}*{next(iter(ends.values()))}^2")
            elif ends and ends[0] == ends[1]:
                terms.append(f"{literal(length)}*{ends[0]}^2")
            elif ends:
                a, b = ends.values()
                terms.append(f"{literal(length / 3)}*({a}^2 + {a}*{b} + {b}^2)")
            own = ordinates.through_ends(self.state.loading, name, force, 0, 0)
            if square := round((own * own).integral(), 12):
                shares: dict[str, float] = {}
                for end, step in ends.items():
                    triangle = Diagram.line(length, 1.0 - end, float(end))
                    shares[step] = shares.get(step, 0.0) + 2 * (own * triangle).integral()
                terms.append(f"({linear(square, shares)})")
        return " + ".join(terms) or "0"
