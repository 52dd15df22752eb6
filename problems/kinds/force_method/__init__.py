"""A statically indeterminate frame by the force method, ending in the choice of an I-beam."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from problems.drawing.canvas import DIAGRAM
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.kinds.force_method.steps import FrameSettings, frame_steps, links
from problems.kinds.force_method.working import FrameWorking
from problems.language import Language
from problems.plane import equilibrium, ordinates
from problems.plane.captions import Symbolic
from problems.plane.closed_forms import canonical_forms
from problems.plane.figures import primary_figure, scheme_figure
from problems.plane.rules import section_rule, sign_rules
from problems.plane.scheme_file import PlaneScheme
from problems.problem import Problem, Variant
from problems.solution import Release, Solution
from problems.steps import Step, Value
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.typeset.shapes import Figure
from solver.errors import InputError, UnconfirmedError
from solver.plane.analysis import analyse
from solver.plane.model import Heat, Misfit, Redundant, Structure
from solver.plane.summary import redundant_entry

MAX_REDUNDANTS = 6


class ForceMethodFrame(Solution):
    Settings = FrameSettings
    Scheme = PlaneScheme

    def __init__(
        self, problem: Problem, variant: Variant, redundants: Sequence[Redundant] = ()
    ) -> None:
        super().__init__(problem, variant)
        self.settings, self.scheme = self.settings_as(FrameSettings), self.scheme_as(PlaneScheme)
        frame = self.scheme.structure(variant.given)
        self.frame = replace(frame, redundants=tuple(redundants)) if redundants else frame
        _require_bending_only(frame)
        self.solved = analyse(self.frame)
        if not 1 <= self.solved.indeterminacy <= MAX_REDUNDANTS:
            raise InputError(
                "The frame must be 1 to {limit} times indeterminate, not {degree}.",
                limit=MAX_REDUNDANTS,
                degree=self.solved.indeterminacy,
            )
        if not self.solved.regular:
            raise InputError(
                "Some redundant forces bend nothing, so the canonical equations cannot give them. "
                "Free the frame lengthwise, for example with a roller in place of a pin."
            )
        self.steps = frame_steps(self.solved, self.settings)
        self.balances = equilibrium.balances(self.frame)
        self.structure = self.scheme.numeric_file(variant.given) | {
            "redundants": [redundant_entry(link) for link in self.solved.primary.redundants]
        }

    def task(self, _: Language) -> list[Block]:
        view = View(self.frame, 150, 110)
        texts = Symbolic(_, self.frame, self.scheme, self.problem, self.variant)
        figures = [
            scheme_figure(view, texts, _("The frame"), fibres=True),
            self._primary_figure(_),
        ]
        stress = _.quantity(self.settings.allowed_stress, "MPa")
        sizing = _(
            "The redundants are positive as drawn. Only bending counts in displacements. The "
            "allowed stress is {stress}; the I-beams are those of GOST 8239, 18a to 30a included.",
            stress=stress,
        )
        overstress = (
            _("An overstress of up to {share}% is accepted.", share=self.settings.overstress * 100)
            if self.settings.overstress
            else _("No overstress is accepted.")
        )
        rules = [
            *sign_rules(_, self.settings),
            section_rule(_, self.frame),
            f"{sizing} {overstress}",
        ]
        return [Figures(figures), *(Paragraph(rule, "note", "•") for rule in rules)]

    def _primary_figure(self, _: Language) -> Figure:
        # Without the loads, nothing hides the senses of the redundants.
        bare = View(replace(self.frame, loads=()), 150, 110)
        texts = Symbolic(_, self.frame, self.scheme, self.problem, self.variant)
        return primary_figure(bare, texts, self.solved.primary.redundants, _("The primary system"))

    def working(self, _: Language) -> list[Block]:
        forms = canonical_forms(
            _, self.scheme, self.variant.given, self.solved, self.problem.symbol_of
        )
        return FrameWorking(_, self.solved, self.settings, self.steps, forms).blocks()

    def sketch(
        self, _: Language, entered: Mapping[str, Value], wrong: Collection[str] = ()
    ) -> list[Block]:
        return ordinates.sketch(_, self.solved.final.loading, self.settings, entered, wrong)

    @cached_property
    def _links(self) -> Mapping[Release, Redundant]:
        return links(self.solved)

    @property
    def releases(self) -> Sequence[Release]:
        return list(self._links)

    def releases_figure(self, _: Language) -> list[Block]:
        scheme = Scheme(View(self.frame, 190, 140)).frame()
        for number, link in enumerate(self._links.values(), 1):
            scheme.mark(link, str(number), DIAGRAM)
        scheme.letters()
        numbered = scheme.canvas.figure(_("The links that can be released"))
        return [Figures([numbered, self._primary_figure(_)])]

    def with_releases(self, names: Sequence[str]) -> Solution:
        if unknown := set(names) - {release.name for release in self._links}:
            raise InputError("This frame has no link “{name}”.", name=min(unknown)[:40])
        chosen = [link for release, link in self._links.items() if release.name in names]
        if not chosen:
            return self
        own = ForceMethodFrame(self.problem, self.variant, chosen)
        _confirm_results(own.steps, self.steps)
        return own


def _confirm_results(own: Sequence[Step], issued: Sequence[Step]) -> None:
    """Past the canonical equations, every primary system must give the same answers."""
    for step, expected in zip(own, issued, strict=True):
        if isinstance(step.value, str) or isinstance(expected.value, str):
            agrees = step.value == expected.value
        else:
            agrees = math.isclose(step.value, expected.value, rel_tol=1e-6, abs_tol=1e-6)
        if step.name != expected.name or not (agrees or step.group == own[0].group):
            raise UnconfirmedError(
                "Epura cannot confirm {name} for this primary system. Choose another.",
                name=step.name,
            )


def _require_bending_only(frame: Structure) -> None:
    """The steps are multiplied by an unknown EI, which only bending terms allow."""
    if (
        any(member.EA for member in frame.members.values())
        or any(support.spring or support.move for support in frame.supports.values())
        or any(isinstance(load, Heat | Misfit) for load in frame.loads)
    ):
        raise InputError(
            "This kind of problem counts bending only: it takes no EA, bars, springs, settlement, "
            "heat or misfit. For a tie, hinge a member at both ends."
        )


def _redundant(index: float, *rows: float) -> float:
    """One unknown of the canonical equations, from the rows of δ each followed by its load term."""
    system = np.reshape(rows, (int(len(rows) ** 0.5), -1))
    return float(np.linalg.solve(system[:, :-1], -system[:, -1])[int(index) - 1])


KIND = ForceMethodFrame
FUNCTIONS = {"redundant": _redundant}
