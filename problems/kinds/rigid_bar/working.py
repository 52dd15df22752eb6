"""The worked solution, by compatibility and again by the force method."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations_with_replacement

from problems.drawing.view import View
from problems.kinds.rigid_bar.figures import displaced_figure, free_body_figure, system_figure
from problems.kinds.rigid_bar.system import System
from problems.language import Language
from problems.plane.captions import Numbers
from problems.plane.figures import primary_figure
from problems.steps import Step
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import added, amount, combination, factor
from problems.worked import Worked, formula, numbered
from solver.plane.force_method import ForceMethod
from solver.plane.statics import State


class RodWorking:
    def __init__(
        self,
        _: Language,
        system: System,
        solved: ForceMethod,
        steps: Sequence[Step],
        load: str,
        forms: Mapping[str, str],
    ) -> None:
        self.language, self.system, self.solved = _, system, solved
        self.worked, self.load, self.forms = Worked(_, steps), load, forms
        self.rods, self.texts = system.rods, Numbers(_, system.structure)

    def blocks(self) -> list[Block]:
        _ = self.language
        parts = [
            (_("The system"), self._system()),
            (_("Equilibrium"), self._equilibrium()),
            (_("First method: compatibility of elongations"), self._compatibility()),
            (_("Second method: the force method"), self._force_method()),
            (_("Stresses and the allowed load"), self._strength()),
        ]
        return numbered(parts)

    def _system(self) -> Iterator[Block]:
        _, system = self.language, self.system
        yield Figures([system_figure(system, self.texts)])
        yield Paragraph(
            _(
                "The unknowns are the two reactions of the pin and a force in each rod; statics "
                "gives three equations:"
            )
        )
        yield formula(f"n = 2 + {len(self.rods)} − 3 = {len(self.rods) - 1}")
        columns = {"l": "m", "A": "cm^2", "E": "GPa", "EA": "MN", "[σ]": "MPa"}
        rows = [[_("Rod"), *(f"${name}$, {_.unit(unit)}" for name, unit in columns.items())]]
        for rod in self.rods:
            values = rod.length, rod.area, rod.modulus, rod.EA, rod.allowed
            rows.append([str(rod.number), *map(_.number, values)])
        yield Table(rows)

    def _equilibrium(self) -> Iterator[Block]:
        _, system, pin = self.language, self.system, self.system.pin
        yield Figures([free_body_figure(system, self.texts, _("Every rod is taken as stretched"))])
        yield Paragraph(
            _(
                "A rod's arm is its point's distance from the pin times the sine of its "
                "angle to that line:"
            )
        )
        for rod in self.rods:
            chain = [f"r_{rod.number}", f"{pin}{rod.node}"]
            if (sine := abs(rod.lever) / rod.radius) < 1 - 1e-9:
                angle = _.quantity(math.degrees(math.asin(sine)), "deg")
                chain[1] += f"·sin~α_{rod.number} = {_.number(rod.radius)}·sin~{angle}"
            yield formula(" = ".join([*chain, self.worked.result(f"r{rod.number}")]))
        yield Paragraph(_("The moments about the pin, counter-clockwise positive:"))
        terms = [added(map(_.number, system.moments))] * (len(system.moments) > 1)
        yield formula(" = ".join(["M_F", *terms, self.worked.result("M_F")]))
        shares = {f"N_{rod.number}": -rod.lever for rod in self.rods}
        yield formula(f"ΣM_{{{pin}}} = {combination(_, {**shares, '': system.moment})} = 0")

    def _compatibility(self) -> Iterator[Block]:
        _, system, (first, *others) = self.language, self.system, self.rods
        yield Figures([displaced_figure(system, _("The displaced body, greatly exaggerated"))])
        yield Paragraph(
            _(
                "The body turns about the pin by a small angle $θ$, and each point moves at right "
                "angles to its radius. The part of that movement along a rod is the rod's change "
                "of length, negative where it shortens:"
            )
        )
        changes = (
            f"Δl_{rod.number} = {'−' * (rod.lever * system.turn < 0)}r_{rod.number}θ"
            for rod in self.rods
        )
        yield formula(";~~ ".join(changes))
        yield Paragraph(_("With Hooke's law, $Δl = Nl/EA$, their ratios give:"))
        ratios = [force / system.forces[0] for force in system.forces]
        for rod in others:
            i, sign = rod.number, "−" * (rod.lever * first.lever < 0)
            above = "·".join(map(_.number, (abs(rod.lever), rod.EA, first.length)))
            below = "·".join(map(_.number, (abs(first.lever), first.EA, rod.length)))
            yield formula(
                f"N_{i} = {sign}\\frac{{r_{i}(EA)_{i}l_1}}{{r_1(EA)_1l_{i}}}N_1 = "
                f"{sign}\\frac{{{above}}}{{{below}}}N_1 = {combination(_, {'N_1': ratios[i - 1]})}"
            )
        yield Paragraph(_("Put these into the equation of moments:"))
        shares = [_.number(-first.lever)]
        shares += [f"{_.number(-r.lever)}·{factor(_, ratios[r.number - 1])}" for r in others]
        yield formula(added([f"({added(shares)})N_1", _.number(system.moment)]) + " = 0")
        yield formula(f"N_1 = {self.worked.result('N1')}")
        for rod in others:
            product = f"{_.number(ratios[rod.number - 1])}·{factor(_, system.forces[0])}"
            yield formula(f"N_{rod.number} = {product} = {self.worked.result(f'N{rod.number}')}")
        if self.forms:
            yield Paragraph(_("In closed form:"))
            yield from (formula(f"N_{number} = {form}") for number, form in self.forms.items())

    def _in(self, state: State) -> list[float]:
        return [state.tidy(state.members[str(rod.number)].N.ends[0], "N") for rod in self.rods]

    def _force_method(self) -> Iterator[Block]:
        _, solved, last = self.language, self.solved, self.rods[-1]
        view, links = View(self.system.structure, 290, 135), solved.primary.redundants
        yield Figures([primary_figure(view, self.texts, links, _("The primary system"))])
        yield Paragraph(
            _(
                "Cut every rod but the last. The moments about the pin give that rod's force under "
                "the load and under each unit redundant:"
            )
        )
        states = [self._in(state) for state in (*solved.primary.unit_states, solved.load_state)]
        numbers, arm = range(1, len(states)), _.number(abs(last.lever))
        names = [*(f"\\bar{{N}}_{{{last.number},{i}}}" for i in numbers), f"N_{{{last.number},F}}"]
        for name, state in zip(names, states, strict=True):
            moment = _.number(abs(state[-1] * last.lever))
            value = amount(_, state[-1], "kN" if state is states[-1] else "")
            yield formula(f"{name} = {'−' * (state[-1] < 0)}\\frac{{{moment}}}{{{arm}}} = {value}")
        yield Paragraph(_("Mohr's integral is a sum over the rods, $Σ\\bar{{N}}Nl/EA$:"))
        cells = {}
        for i, k in [
            *combinations_with_replacement(numbers, 2),
            *((i, len(states)) for i in numbers),
        ]:
            loaded = k == len(states)
            terms = [
                f"\\frac{{{factor(_, a)}·{factor(_, b)}·{_.number(rod.length)}}}"
                f"{{{_.number(rod.EA)}}}"
                for a, b, rod in zip(states[i - 1], states[k - 1], self.rods, strict=True)
                if a and b
            ]
            value = solved.load_terms[i - 1] if loaded else solved.delta[i - 1, k - 1]
            cells[i, k] = cells[k, i] = 1000 * value
            name, unit = (f"Δ_{{{i}F}}", "mm") if loaded else (f"δ_{{{i}{k}}}", "mm/kN")
            yield formula(f"{name} = {added(terms)} = {amount(_, cells[i, k], unit)}")
        yield Paragraph(_("The canonical equations say that the cuts do not open:"))
        for i in numbers:
            shares = {f"X_{k}": cells[i, k] for k in numbers} | {"": cells[i, len(states)]}
            yield formula(f"{combination(_, shares)} = 0")
        yield Paragraph(_("They give the same forces as the first method:"))
        for i in numbers:
            yield formula(f"N_{i} = X_{i} = {amount(_, solved.X[i - 1], 'kN')}")
        terms = [f"{_.number(states[i - 1][-1])}·{factor(_, solved.X[i - 1])}" for i in numbers]
        total, result = added([_.number(states[-1][-1]), *terms]), self._in(solved.final)[-1]
        yield formula(f"N_{last.number} = {total} = {amount(_, result, 'kN')}")

    def _strength(self) -> Iterator[Block]:
        _, system = self.language, self.system
        stresses = [float(self.worked.steps[f"sigma{rod.number}"].value) for rod in self.rods]
        for rod, force in zip(self.rods, system.forces, strict=True):
            i = rod.number
            numbers = f"\\frac{{{_.number(force)}·10}}{{{_.number(rod.area)}}}"
            result = self.worked.result(f"sigma{i}")
            yield formula(f"σ_{i} = \\frac{{N_{i}}}{{A_{i}}} = {numbers} = {result}")
        rod, stress = max(
            zip(self.rods, map(abs, stresses), strict=True), key=lambda p: p[1] / p[0].allowed
        )
        yield Paragraph(
            _(
                "The stresses grow in proportion to the load. Rod {number} uses the largest share "
                "of its allowed stress, so it sets the limit:",
                number=rod.number,
            )
        )
        yield formula(
            f"[{self.load}] = {self.load}\\frac{{[σ]}}{{|σ_{rod.number}|}} = "
            f"{_.number(system.load)}·\\frac{{{_.number(rod.allowed)}}}{{{_.number(stress)}}} = "
            + self.worked.result("allowed_load")
        )
