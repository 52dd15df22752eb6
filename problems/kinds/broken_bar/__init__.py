"""A cantilever in space: six internal forces, then a round and a rectangular section."""

import unicodedata
from collections.abc import Iterator, Mapping
from functools import cached_property

from problems.drawing.axonometry import Axonometry, clearest_view
from problems.drawing.spatial import axes_figure, scheme_figure
from problems.kinds.broken_bar import sizes
from problems.kinds.broken_bar.captions import Captions
from problems.kinds.broken_bar.design import design
from problems.kinds.broken_bar.force_working import ForceWorking
from problems.kinds.broken_bar.forces import equations, force_steps, peak_steps
from problems.kinds.broken_bar.settings import BarSettings, rectangle
from problems.kinds.broken_bar.size_working import SizeWorking
from problems.language import Language
from problems.plane.scheme_file import PlaneScheme
from problems.problem import Problem, Variant
from problems.solution import Solution
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.worked import numbered
from solver.arithmetic import Arithmetic
from solver.errors import InputError, located
from solver.spatial.model import Bar, NodeLoad, PointLoad
from solver.spatial.reading import read_bar
from solver.spatial.statics import analyse
from solver.spatial.vectors import dot

MAX_SEGMENTS = 8


class BrokenBar(Solution):
    Settings = BarSettings
    Scheme = PlaneScheme
    dense_answers = True

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.settings, self.scheme = self.settings_as(BarSettings), self.scheme_as(PlaneScheme)
        self.bar = read_bar(self.scheme.file, Arithmetic(variant.given))
        _require_homework(self.bar)
        self.solved = analyse(self.bar)
        self.equations = {name: equations(self.solved, name) for name in self.bar.members}
        self.design = design(self.solved, self.settings)
        self.steps = [
            step
            for make in (force_steps, peak_steps)
            for name, own in self.equations.items()
            for step in make(self.solved, name, own)
        ] + list(sizes.size_steps(self.design, self.equations, self.settings))
        self.structure = self.scheme.numeric_file(variant.given)

    @cached_property
    def given(self) -> Mapping[str, float]:
        return self.scheme.used(self.variant.given)

    @cached_property
    def view(self) -> Axonometry:
        return clearest_view(self.bar)

    def task(self, _: Language) -> list[Block]:
        return [self._figures(_), *(Paragraph(rule, "note", "•") for rule in self._rules(_))]

    def working(self, _: Language) -> list[Block]:
        forces = ForceWorking(_, self.solved, self.equations, self._captions(_))
        sizing = SizeWorking(_, self.design, self.settings, self.key.values)
        stretched = self.settings.moments_on == "stretched"
        return numbered(
            [
                (_("The bar and its axes"), [self._figures(_), Paragraph(_signs(_))]),
                (_("Internal forces"), forces.by_segment()),
                (_("Diagrams"), forces.diagrams(self.view, stretched=stretched)),
                (_("Equilibrium of the joints"), forces.joints()),
                (_("Dangerous section"), sizing.section()),
                (_("Round bar"), sizing.round()),
                (_("Rectangular bar"), sizing.rectangular()),
                (_("Comparison by weight"), sizing.weights()),
            ]
        )

    def _captions(self, _: Language) -> Captions:
        return Captions(_, self.bar, self.scheme, self.problem, self.variant)

    def _figures(self, _: Language) -> Figures:
        captions = self._captions(_)
        scheme = scheme_figure(self.view, captions.length, captions.load, _("Not to scale"))
        return Figures([scheme, axes_figure(self.view, _("Segments and axes"))])

    def _rules(self, _: Language) -> Iterator[str]:
        settings, shape = self.settings, rectangle(self.settings.side_ratio)
        rules = [_signs(_), _("Give each segment's forces at its end.")]
        if any(isinstance(load, NodeLoad) and any(load.couple) for load in self.bar.loads):
            rules.append(_("A double arrow is a couple's vector, by the right-hand rule."))
        if settings.moments_on == "stretched":
            rules.append(_("Draw bending moments on the stretched fibre."))
        else:
            rules.append(_("Draw bending moments on the compressed fibre."))
        yield " ".join(rules)
        yield _(
            "Use strength theory {theory} with $[σ]$ = {stress}, and neglect shear forces. The "
            "dangerous section has the largest reduced moment; of equal ones, it needs the larger "
            "rectangle. The rectangle's sides are in the ratio {ratio} ($α$ = {alpha}, $γ$ = "
            "{gamma}); on each segment it is turned so that, at the most loaded section, the "
            "larger moment meets the larger modulus. $A$ is its corner, $B$ and $C$ are the "
            "middles of its long and short sides.",
            theory=settings.theory,
            stress=_.quantity(settings.allowed_stress, "MPa"),
            ratio=shape.ratio,
            alpha=shape.alpha,
            gamma=shape.gamma,
        )
        yield _(
            "Find the required sizes without $N_x$, and compare weights by them. Adopt for $d_0$ "
            "and $b_0$ the smallest multiples of {step} at which, with $N_x$, the overstress is "
            "nowhere above {share}%.",
            step=_.quantity(settings.size_step, "mm"),
            share=100 * settings.overstress,
        )


def _signs(_: Language) -> str:
    return _(
        "A segment starts on its free side and ends toward the clamp. Reduce the loads on "
        "the free side of a section to a force $F$ and a moment $m$ in the segment's axes: then "
        "$N_x = -F_x$, $Q_y = F_y$, $Q_z = F_z$, $M_x = -m_x$, $M_y = -m_y$, $M_z = -m_z$."
    )


def _require_homework(bar: Bar) -> None:
    """What a figure in axonometry can state, and one set of equations a segment can solve."""
    if len(bar.members) > MAX_SEGMENTS:
        raise InputError("The bar can have at most {limit} segments.", limit=MAX_SEGMENTS)
    for name, segment in bar.members.items():
        with located("members"), located(name):
            plain = name.isalnum() and unicodedata.is_normalized("NFKC", name)
            if not (plain and f"M{name}".isidentifier()):
                raise InputError("Name a segment with letters and digits only, such as II or AB.")
            if sorted(map(abs, segment.axes.x))[1] > 1e-9:
                raise InputError("In this kind of problem every segment runs along x, y or z.")
    for number, load in enumerate(bar.loads, 1):
        if isinstance(load, NodeLoad):
            continue
        segment = bar.members[load.member]
        with located(f"loads #{number}"):
            if isinstance(load, PointLoad) or load.span != (0, segment.length):
                raise InputError(
                    "In this kind of problem loads stand at nodes or cover whole segments. Add a "
                    "node where this one stands, starts or ends."
                )
            if any(abs(dot(q, segment.axes.x)) > 1e-9 for q in (load.first, load.last)):
                raise InputError("In this kind of problem a spread load acts across its segment.")


KIND = BrokenBar
FUNCTIONS = {"dangerous": sizes.dangerous, "adopted": sizes.adopted}
