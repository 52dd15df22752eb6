"""Two drawn states of stress, compared by the theories of strength."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import astuple
from typing import Any

from problems.given import used
from problems.kinds.strength_theories.figures import circles_figure, element_figure
from problems.kinds.strength_theories.steps import (
    SAME_DANGER,
    comparison,
    lone_shear,
    state_steps,
    theory_name,
)
from problems.language import Language
from problems.problem import Problem, Section, Variant
from problems.solution import Solution
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import amount, factor, formula_of
from problems.worked import Worked, formula, numbered, shown
from solver.arithmetic import Arithmetic
from solver.errors import InputError, located
from solver.stress.state import StressState, cubic_roots, cubic_terms
from solver.stress.theories import Material, Theory, equivalent_compression, safety_factor

SYMBOLS = {"sx": "σ_x", "sy": "σ_y", "sz": "σ_z", "txy": "τ_{xy}", "tyz": "τ_{yz}", "tzx": "τ_{zx}"}


class Element(Section):
    """In MPa. A shear is positive when it points along an axis on a face that looks along one."""

    sx: Any = 0
    sy: Any = 0
    sz: Any = 0
    txy: Any = 0
    tyz: Any = 0
    tzx: Any = 0


class TwoElements(Section):
    A: Element
    B: Element


class TheorySettings(Section):
    theory: Theory = "Mohr"
    tension: Any  # The limit stresses, MPa.
    compression: Any
    poisson: Any


class StrengthTheories(Solution):
    Settings = TheorySettings
    Scheme = TwoElements
    given_units = ("MPa",)

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        settings = self.settings = self.settings_as(TheorySettings)
        self.elements: dict[str, Element] = dict(self.scheme_as(TwoElements))
        self.material = Material(
            self._number(settings, "tension"),
            self._number(settings, "compression"),
            self._number(settings, "poisson"),
        )
        self.states = {}
        for name, element in self.elements.items():
            with located(name):
                state = StressState(*(self._number(element, key) for key in SYMBOLS))
                if safety_factor(state, settings.theory, self.material) == math.inf:
                    raise InputError(
                        "By the chosen theory this state never fails, so it has no safety factor."
                    )
            self.states[name] = state
        steps = [
            step
            for name, state in self.states.items()
            for step in state_steps(name, state, self.material, settings.theory, whole=name == "A")
        ]
        self.steps = [*steps, comparison(steps)]

    def _number(self, table: Section, key: str) -> float:
        with located(key):
            value: float = Arithmetic(self.variant.given).number(getattr(table, key))
        return value

    @property
    def given(self) -> Mapping[str, float]:
        raws = [raw for element in self.elements.values() for _key, raw in element]
        own = self.settings
        return used(self.variant.given, raws, own.tension, own.compression, own.poisson)

    def _elements(self, _: Language, *, symbolic: bool) -> Figures:
        def size(raw: object, value: float) -> str:
            """The arrow shows the sense, so the label gives the size."""
            if symbolic and isinstance(raw, str):
                text = formula_of(_, raw, self.problem.symbol_of, flat=True)
                if not {"+", "−"} & set(text[1:]) and text.startswith("−") == (value < 0):
                    return f"${text.removeprefix('−')}$"
            return _.number(abs(value), 6)

        figures = []
        for name, state in self.states.items():
            labels = {key: size(raw, getattr(state, key)) for key, raw in self.elements[name]}
            figures.append(element_figure(state, labels, _("State {name}, MPa", name=name)))
        return Figures(figures)

    def task(self, _: Language) -> list[Block]:
        material = self.material
        rules = [
            _(
                "The arrows show the true senses of the stresses; the hidden faces carry the "
                "opposite ones. Tension is positive, and $σ_1 ≥ σ_2 ≥ σ_3$."
            ),
            _(
                "The limit stress is {tension} in tension and {compression} in compression; "
                "Poisson's ratio is {poisson}.",
                tension=_.quantity(material.tension, "MPa"),
                compression=_.quantity(material.compression, "MPa"),
                poisson=material.poisson,
            ),
            _(
                "The equivalent stresses are those of simple tension, with their signs: $σ_I$ by "
                "the largest normal stress, $σ_{{II}}$ by the largest strain, $σ_{{III}}$ by the "
                "largest shear stress, $σ_{{IV}}$ by the energy of distortion, $σ_M$ by Mohr."
            )
            + " "
            + _("Theories I and II look along $σ_1$, even where the compression is larger."),
            _(
                "The safety factors $n$ are by {theory}. The states count as equally dangerous "
                "if their factors differ by less than {share}%.",
                theory=theory_name(self.settings.theory),
                share=100 * SAME_DANGER,
            ),
        ]
        return [self._elements(_, symbolic=True), *(Paragraph(r, "note", "•") for r in rules)]

    def working(self, _: Language) -> list[Block]:
        worked = Worked(_, self.steps)
        rows = [[_("State"), *(f"${symbol}$" for symbol in SYMBOLS.values())]]
        rows += [[name, *map(_.number, astuple(state))] for name, state in self.states.items()]
        signs = _(
            "A normal stress is positive in tension. A shear stress is positive if, on a face "
            "whose outward normal points along an axis, it points along another. In MPa:"
        )
        span = max(state.principal[0] - state.principal[2] for state in self.states.values())
        circles = [
            circles_figure(_, state, span, _("State {name}, MPa", name=name))
            for name, state in self.states.items()
        ]
        parts: list[tuple[str, list[Block]]] = [
            (
                _("The given stresses"),
                [self._elements(_, symbolic=False), Paragraph(signs), Table(rows)],
            ),
            *(
                (_("Principal stresses of state {name}", name=name), list(self._principal(_, name)))
                for name in self.states
            ),
            (_("Mohr's circles"), [Figures(circles)]),
            (_("Equivalent stresses"), list(self._equivalent(_, worked))),
            (_("Safety factors"), list(self._safety(_, worked))),
        ]
        return numbered(parts)

    def _principal(self, _: Language, name: str) -> Iterator[Block]:
        state = self.states[name]
        if plane := lone_shear(state):
            p, q, other = tuple(plane)
            first, second, shear, third = (
                getattr(state, k) for k in (f"s{p}", f"s{q}", f"t{p}{q}", f"s{other}")
            )
            if shear:
                yield Paragraph(
                    _(
                        "The face normal to ${axis}$ carries no shear, so its stress, {stress}, is "
                        "principal. The other two are:",
                        axis=other,
                        stress=_.quantity(third, "MPa"),
                    )
                )
                a, b = _.number(first), factor(_, second)
                centre, radius = (first + second) / 2, math.hypot((first - second) / 2, shear)
                yield formula(
                    f"σ = \\frac{{σ_{p} + σ_{q}}}{{2}} ± "
                    f"\\sqrt{{(\\frac{{σ_{p} − σ_{q}}}{{2}})^2 + τ_{{{p}{q}}}^2}}"
                    f" = \\frac{{{a} + {b}}}{{2}} ± "
                    f"\\sqrt{{(\\frac{{{a} − {b}}}{{2}})^2 + {factor(_, shear)}^2}}"
                    f" = {_.number(centre)} ± {amount(_, radius, 'MPa')}"
                )
            else:
                yield Paragraph(_("No face carries shear, so the given stresses are principal."))
        else:
            yield from self._cubic(_, state)
        yield formula(
            ";~~".join(
                f"σ_{{{k}{name}}} = {amount(_, value, 'MPa')}"
                for k, value in enumerate(state.principal, 1)
            )
        )
        given, found = (
            " + ".join(factor(_, value) for value in values)
            for values in ((state.sx, state.sy, state.sz), state.principal)
        )
        yield Paragraph(_("Check: the sum of the normal stresses is the same in any axes."))
        yield formula(f"{found} ≈ {given} = {amount(_, state.invariants[0], 'MPa')}")

    def _cubic(self, _: Language, state: StressState) -> Iterator[Block]:
        yield Paragraph(
            _("Every face carries shear, so the principal stresses are the roots of a cubic.")
        )
        generals = (
            "σ_x + σ_y + σ_z",
            "σ_xσ_y + σ_yσ_z + σ_zσ_x − τ_{xy}^2 − τ_{yz}^2 − τ_{zx}^2",
            "σ_xσ_yσ_z + 2τ_{xy}τ_{yz}τ_{zx} − σ_xτ_{yz}^2 − σ_yτ_{zx}^2 − σ_zτ_{xy}^2",
        )
        units = "MPa", "MPa^2", "MPa^3"
        for k, (general, value, unit) in enumerate(
            zip(generals, state.invariants, units, strict=True), 1
        ):
            yield formula(f"I_{k} = {general} = {amount(_, value, unit)}")
        first, second, third = (factor(_, value) for value in state.invariants)
        yield formula(f"σ^3 − I_1σ^2 + I_2σ − I_3 = σ^3 − {first}σ^2 + {second}σ − {third} = 0")
        mean, radius, angle = cubic_terms(*state.invariants)
        yield formula(
            f"σ_0 = \\frac{{I_1}}{{3}} = {_.number(mean)};~~"
            f"r = \\frac{{2}}{{3}}\\sqrt{{I_1^2 − 3I_2}} = {_.number(radius)};~~"
            "cos~3φ = \\frac{4(I_3 − σ_0I_2 + 2σ_0^3)}{r^3};~~"
            f"φ = {amount(_, math.degrees(angle), 'deg')}"
        )
        yield formula("σ = σ_0 + r~cos(φ − k·120°);~~k = 0;~1;~2")

    def _equivalent(self, _: Language, worked: Worked) -> Iterator[Block]:
        material = self.material
        yield formula(
            f"μ = {_.number(material.poisson)};~~k = \\frac{{σ_{{+}}}}{{σ_{{−}}}} = "
            f"\\frac{{{_.number(material.tension)}}}{{{_.number(material.compression)}}} = "
            + _.number(material.tension / material.compression)
        )
        yield from (worked.line(name) for name in worked.steps if name.startswith("eq"))

    def _safety(self, _: Language, worked: Worked) -> Iterator[Block]:
        theory = self.settings.theory
        for name, state in self.states.items():
            if (opposite := equivalent_compression(state, theory, self.material)) > 0:
                yield Paragraph(
                    _(
                        "This theory also compares {stress} with the limit in compression.",
                        stress=_.quantity(opposite, "MPa"),
                    )
                )
            yield worked.line(f"n_{name}")
        verdict = shown(_, worked.steps["dangerous"])
        yield Paragraph(
            _("The state with the smaller factor is the more dangerous: {name}.", name=verdict)
        )


KIND = StrengthTheories
FUNCTIONS = {"root": lambda number, *invariants: cubic_roots(*invariants)[int(number) - 1]}
