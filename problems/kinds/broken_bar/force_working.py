"""The worked solution's first half: equations, diagrams and the check of joints."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from problems.drawing.axonometry import Axonometry
from problems.drawing.spatial import diagram_figure
from problems.kinds.broken_bar.captions import Captions
from problems.kinds.broken_bar.forces import Equations, Term, symbol_of, unit_of
from problems.language import Language
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import added, combination
from problems.typeset.markup import escape
from problems.worked import vanishing
from solver.spatial.equilibrium import at_joints
from solver.spatial.statics import Solved

_POWERS = ("", "x", "x^2", "x^3")


@dataclass(frozen=True)
class ForceWorking:
    language: Language
    solved: Solved
    equations: Mapping[str, Equations]
    captions: Captions

    def by_segment(self) -> Iterator[Block]:
        _ = self.language
        yield Paragraph(
            _(
                "Go from the free ends to the clamp. The forces at the end of a segment, such as "
                "{example}, pass through the joint into the next one, in that segment's axes.",
                example=f"${symbol_of('My', next(iter(self.equations)))}$",
            )
        )
        for name, equations in self.equations.items():
            length = self.solved.bar.members[name].length
            title = _("Segment {name}", name=escape(name))
            rows = [[title, _("Equation"), "$x = 0$", f"$x$ = {_.quantity(length, 'm')}"]]
            for part, diagram in self.solved.members[name].items():
                ends = (_.number(self.solved.tidy(end, part)) for end in diagram.ends)
                rows.append([self._title(part), self._equation(equations[part], length), *ends])
            yield Table(rows, widths=(1.5, 5.5, 1.1, 1.3), align="llc")
            yield from self._turning_points(name)

    def diagrams(self, view: Axonometry, *, stretched: bool) -> Iterator[Block]:
        _ = self.language
        yield Paragraph(
            _("Shear forces and bending moments are drawn in the planes in which they act.")
            + " "
            + (
                _("Bending moments stand on the stretched fibre.")
                if stretched
                else _("Bending moments stand on the compressed fibre.")
            )
        )
        figures = [
            diagram_figure(
                view,
                part,
                {name: forces[part] for name, forces in self.solved.members.items()},
                _.number,
                self._title(part),
                stretched=stretched,
                noise=1e-9 * self.solved.scales[part[0] == "M"],
            )
            for part in ("Nx", "Mx", "Qz", "My", "Qy", "Mz")
        ]
        yield from (Figures(figures[start : start + 2]) for start in (0, 2, 4))

    def joints(self) -> Iterator[Block]:
        _, bar, acting = self.language, self.solved.bar, at_joints(self.solved)
        rows = [[_("Joint"), *(f"$Σ{kind}_{axis}$" for kind in "Fm" for axis in "xyz")]]
        for name, segment in bar.members.items():
            if arriving := bar.arriving(segment.start):
                local = segment.axes.local
                terms = [(*local(a.force), *local(a.couple)) for a in acting[segment.start]]
                sums = (f"${vanishing(_, column)}$" for column in zip(*terms, strict=True))
                rows.append([escape(f"{', '.join(arriving)} – {name}"), *sums])
        if len(rows) > 1:
            yield Paragraph(
                _(
                    "Each joint is cut out with its loads. The sums are in kN and m, along the "
                    "axes of the segment that leaves it."
                )
            )
            yield Table(rows)

    def _title(self, part: str) -> str:
        return f"${symbol_of(part)}$, {self.language.unit(unit_of(part))}"

    def _equation(self, terms: Sequence[Term], length: float) -> str:
        _ = self.language
        spelled, shares = [], defaultdict[str, float](float)
        for term in sorted((term for term in terms if term.value), key=lambda term: term.power):
            power, divisor = _POWERS[term.power], math.factorial(term.power)
            shares[power] += term.sign * term.value / divisor
            if term.step:
                size = symbol_of(*term.step.split("_"))
            elif term.load:
                size = self.captions.load_symbol(*term.load) or _.number(term.value)
            else:
                # A linear load's slope: what it gains over the segment, by the length.
                size = f"({_.number(term.value * length)}/{_.number(length)})"
            arm = f"·{power}" * bool(power) + f"/{divisor}" * (divisor > 1)
            spelled.append("−" * (term.sign < 0) + size + arm)
        numeric = combination(_, {power: round(share, 10) for power, share in shares.items()})
        return f"${' = '.join(dict.fromkeys([added(spelled), numeric]))}$"

    def _turning_points(self, name: str) -> Iterator[Paragraph]:
        _ = self.language
        for moment, shear in (("My", "Qz"), ("Mz", "Qy")):
            for at, value in self.solved.members[name][moment].landmarks()[1:-1]:
                yield Paragraph(
                    _(
                        "{shear} is zero at $x$ = {at}, so {moment} has an extreme there: {value}.",
                        shear=f"${symbol_of(shear)}$",
                        at=_.quantity(at, "m"),
                        moment=f"${symbol_of(moment)}$",
                        value=_.quantity(self.solved.tidy(value, moment), "kN*m"),
                    )
                )
