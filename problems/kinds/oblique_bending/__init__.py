"""A beam in oblique bending: its dangerous section, its size and its neutral line."""

import math
from collections.abc import Collection, Mapping

from problems.drawing.view import View
from problems.given import require_units, used
from problems.kinds.oblique_bending.beam import PLANES, Beam, BeamScheme, stretches
from problems.kinds.oblique_bending.figures import diagram_figures, planes_figure
from problems.kinds.oblique_bending.steps import (
    FUNCTIONS,
    BendingSettings,
    Design,
    ordinate_name,
    spread,
    statics_steps,
)
from problems.kinds.oblique_bending.working import BendingWorking
from problems.language import Language
from problems.plane.captions import Numbers, Symbolic
from problems.plane.figures import scheme_figure
from problems.plane.rules import end_couple_rule
from problems.problem import Problem, Variant
from problems.solution import Solution
from problems.steps import Value
from problems.typeset.blocks import Block, Figures, Paragraph
from solver.arithmetic import Arithmetic
from solver.errors import InputError, located
from solver.sections.moments import Moments
from solver.sections.parts import i_beam, rectangle
from solver.sections.section import CrossSection

__all__ = ["FUNCTIONS", "KIND"]

# The sheet's I-beam has no number, which would give the answer away.
_ANY_I_BEAM = CrossSection({"": i_beam(20, 11, 1.2, 1.6, Moments(1, 0, 1, 1))})


class ObliqueBending(Solution):
    Settings = BendingSettings
    Scheme = BeamScheme

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.settings, self.scheme = self.settings_as(BendingSettings), self.scheme_as(BeamScheme)
        self.beam = Beam(self.scheme, variant.given)
        if not all(node.isalnum() and node.isascii() for node in self.beam.x):
            raise InputError("Name the nodes with Latin letters or digits.")
        allowed = self._positive("allowed")
        require_units(problem, used(variant.given, self.scheme.allowed), "MPa")
        require_units(problem, used(variant.given, self.scheme.angles), "deg")
        ratio = self._positive("ratio") if self.scheme.section == "rectangle" else None
        self.design = Design(self.beam, self.settings, allowed, ratio)
        self.steps = [*statics_steps(self.beam), *self.design.steps()]

    def _positive(self, key: str) -> float:
        with located(key):
            value: float = Arithmetic(self.variant.given).number(getattr(self.scheme, key))
            if value <= 0:
                raise InputError("The value must be {sign} {limit}.", sign=">", limit=0)
        return value

    @property
    def given(self) -> Mapping[str, float]:
        scheme, given = self.scheme, self.variant.given
        own = [*scheme.angles, scheme.allowed, 0 if self.design.is_rolled else scheme.ratio]
        read = scheme.side_view.used(given) | used(given, own)
        return {name: value for name, value in given.items() if name in read}

    def _figures(self, _: Language, texts: Numbers) -> Figures:
        design, beam = self.design, self.beam
        section = (
            _ANY_I_BEAM if design.is_rolled else CrossSection({"": rectangle(1, design.ratio)})
        )
        angles = [
            f"${self.problem.symbol_of(name)}$"
            if isinstance(texts, Symbolic)
            and self.variant.given.get(name := str(raw).lstrip("-")) == abs(angle)
            else _.quantity(abs(angle), "deg")
            for raw, angle in zip(self.scheme.angles, beam.angles, strict=True)
        ]
        caption = _("The beam, with every load drawn in the plane of the sheet")
        return Figures(
            [
                scheme_figure(View(beam.frame, 215, 100), texts, caption),
                planes_figure(_, beam, section, texts, angles),
            ]
        )

    def task(self, _: Language) -> list[Block]:
        design, settings = self.design, self.settings
        texts = Symbolic(_, self.beam.frame, self.scheme.side_view, self.problem, self.variant)
        allowed = _.quantity(design.allowed, "MPa")
        if design.is_rolled:
            sizing = _(
                "The beam is the lightest I-beam of GOST 8239, 18a to 30a included, that carries "
                "the loads. Its web is along $z$. The allowed stress is {stress}.",
                stress=allowed,
            )
            sizing += " " + (
                _("An overstress of up to {share}% is accepted.", share=settings.overstress * 100)
                if settings.overstress
                else _("No overstress is accepted.")
            )
        else:
            sizing = _(
                "The section is a rectangle of width $b$ along $y$ and depth $h$ = {ratio}$b$. The "
                "allowed stress is {stress}. Find the least width $b_{{min}}$, and round it up to "
                "a multiple of {step} to get $b$.",
                ratio=design.ratio,
                stress=allowed,
                step=_.quantity(settings.width_step, "mm"),
            )
        rules = [
            _(
                "Each load is turned about the beam's axis, from the vertical into the plane that "
                "the section shows. The supports act alike in both planes; reactions $R$ are "
                "positive along $y$ and $z$."
            ),
            _(
                "$M_y$ is positive when it stretches the fibres of positive $z$, and $M_z$ those "
                "of positive $y$. Where a moment jumps, two letters name the point and then the "
                "side."
            )
            + end_couple_rule(_, self.beam.frame),
            sizing,
            _(
                "The dangerous section has the largest stress $σ_{{max}}$; it is $x_0$ from the "
                "left end, with the moments $M_{{y,0}}$ and $M_{{z,0}}$. Its neutral line is $y$ "
                "turned counter-clockwise by $β$, between −90° and 90°. Give these for the adopted "
                "size."
            ),
        ]
        return [self._figures(_, texts), *(Paragraph(rule, "note", "•") for rule in rules)]

    def working(self, _: Language) -> list[Block]:
        scheme = self._figures(_, Numbers(_, self.beam.frame))
        return BendingWorking(_, self.design, self.steps).blocks(scheme)

    def sketch(
        self, _: Language, entered: Mapping[str, Value], wrong: Collection[str] = ()
    ) -> list[Block]:
        rows, marked = [], set()
        for stretch, (piece, _Mz) in enumerate(self.beam.bending):
            rows += [piece.start, piece.end]
            for moment in PLANES:
                for end in (0, 1):
                    ordinate = self.beam.at_end(stretch, end)
                    name = ordinate_name(moment, ordinate) if ordinate else ""
                    value = entered.get(name, math.nan) if name else 0.0
                    rows.append(math.nan if isinstance(value, str) else value)
                    if name in wrong:
                        marked.add((moment, stretch))
                rows.append(spread(self.beam, moment, stretch))
        return [Figures(diagram_figures(_, self.beam, stretches(*rows), wrong=marked, peaks=False))]


KIND = ObliqueBending
