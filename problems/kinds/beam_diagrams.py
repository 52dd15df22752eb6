"""A determinate beam: reactions, Q and M, and the largest moment with its place."""

from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from problems.drawing.canvas import GREY
from problems.drawing.diagrams import Plot, draw_diagrams
from problems.drawing.loads import draw_loads
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.force_diagrams.solution import Determinate
from problems.force_diagrams.working import Working
from problems.language import Language, phrase
from problems.plane import ordinates
from problems.plane.captions import Numbers, Symbolic
from problems.plane.equilibrium import moment_polynomials
from problems.plane.figures import diagram_caption, scheme_figure
from problems.plane.rules import moment_side, section_rule
from problems.problem import Problem, Variant
from problems.steps import Step, Value, linear, literal
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.typeset.shapes import Figure, Pen
from problems.worked import numbered
from solver.errors import InputError
from solver.piecewise import Piece
from solver.plane.model import NodeLoad, PointLoad, SpreadLoad, Structure

_SIZE = 340, 100
_HEIGHT, _GAP = 38.0, 30.0  # Of a diagram, and between two.
_AS_LARGE = 0.995  # Three figures cannot tell a moment this near to the largest from it.
_PLACE_TERMS = 6


class BeamDiagrams(Determinate):
    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        left = min(x for x, _y in self.model.nodes.values())
        self.starts = {
            name: self.model.nodes[member.start][0] - left
            for name, member in self.model.members.items()
        }
        self.steps = [*self.steps, self._place()]

    def forces_in(self, model: Structure) -> str:
        in_order = sorted(model.nodes, key=lambda node: model.nodes[node][0])
        spans = sorted((member.start, member.end) for member in model.members.values())
        if spans != sorted(pairwise(in_order)) or any(m.sin for m in model.members.values()):
            raise InputError(
                "A beam is level, and each member runs from a node to the next one on its right. "
                "For other shapes use the kind “frame-diagrams”."
            )
        lengthwise = (
            any(support.cos != 1 for support in model.supports.values())
            or any(load.fx for load in model.loads if isinstance(load, NodeLoad | PointLoad))
            or any(any(load.qx) for load in model.loads if isinstance(load, SpreadLoad))
        )
        return "NQM" if lengthwise else "QM"

    def _place(self) -> Step:
        name = max(self.starts, key=lambda name: abs(self.state.members[name].M.peak()[1]))
        at = self.state.members[name].M.peak()[0]
        value = self.starts[name] + at
        inside = [p for p in self.peaks if p.place_route and (p.member, p.at) == (name, at)]
        first = linear(self.starts[name], {inside[0].place_name: 1}) if inside else literal(value)
        pieces = [
            term
            for member, start in self.starts.items()
            for piece, factors in moment_polynomials(member, self.ordinates, self.state.loading)
            for term in [
                *(literal(start + piece.start), literal(piece.end - piece.start)),
                *(*factors, "0", "0"),
            ][:_PLACE_TERMS]
        ]
        # Where several places tie, the second route may find another, and only the rule helps.
        rivals = sorted(set(self._largest_at()))
        tolerance = self.problem.marking.tolerance
        tied = any(abs(place - value) > 1e-9 for rival in rivals for place in rival)
        accepts = " or ".join(
            f"{literal(a * (1 - tolerance))} <= answer <= {literal(b * (1 + tolerance))}"
            for a, b in rivals
        )
        return Step(
            "x_max",
            "x_{max}",
            phrase("Its distance from the left end"),
            self.steps[-1].group,
            value,
            "m",
            routes=(first,) if tied else (first, f"beam_diagrams__place({', '.join(pieces)})"),
            accepts=accepts if tied else "",
        )

    def _largest_at(self) -> Iterator[tuple[float, float]]:
        """The summits of |M| that count as the largest: points, or stretches where it is level."""
        noise = 1e-9 * self.largest
        for name, start in self.starts.items():
            for piece in self.state.members[name].M.pieces:
                for at, moment in piece.landmarks():
                    place, size = start + at, abs(moment)
                    if size >= _AS_LARGE * self.largest and not self._rises(place, size + noise):
                        yield place, place
                moments = [moment for _at, moment in piece.landmarks()]
                if max(moments) - min(moments) <= noise and abs(moments[0]) > self.largest - noise:
                    yield start + piece.start, start + piece.end

    def _rises(self, place: float, size: float) -> bool:
        step = 1e-4 * self.model.size
        return any(
            abs(self.state.members[name].M.after(at)) > size
            for name, start in self.starts.items()
            for at in (place - start - step, place - start + step)
            if 0 < at < self.model.members[name].length
        )

    def task(self, _: Language) -> list[Block]:
        texts = Symbolic(_, self.model, self.scheme, self.problem, self.variant)
        rules = [
            _("Reactions are positive to the right ($x$), upward ($y$) and counter-clockwise."),
            _("$Q$ is positive when it turns an element clockwise, and $M$ when the beam sags.")
            + (" " + _("$N$ is positive in tension.")) * ("N" in self.forces)
            + f" {moment_side(_, self.settings)}",
            section_rule(_, self.model),
            _(
                "$M_{{max}}$ is the largest value of $|M|$, so it is positive; $x_{{max}}$ is its "
                "distance from the left end. If it is reached in several places, give any."
            ),
        ]
        figure = scheme_figure(View(self.model, *_SIZE), texts)
        return [Figures([figure]), *(Paragraph(rule, "note", "•") for rule in rules)]

    def working(self, _: Language) -> list[Block]:
        working, view = Working(_, self), View(self.model, *_SIZE)
        figures = [scheme_figure(view, Numbers(_, self.model)), working.free_body(view)]
        place = [Paragraph(_("Its distance from the left end:")), working.worked.line("x_max")]
        checks = _(
            "$Q$ jumps by each force, and $M$ by each couple. The slope of $M$ is $Q$, so $M$ is "
            "straight where no load is spread, and curved under one."
        )
        diagrams: list[Block] = [
            Figures([self._diagrams(_, view)]),
            Paragraph(f"{moment_side(_, self.settings)} {checks}"),
        ]
        return numbered(
            [
                (_("Reactions"), [Figures(figures), *working.reactions()]),
                (_("Forces at the sections"), working.sections()),
                (_("The largest moment"), [*working.largest_moment(), *place]),
                (_("Diagrams"), diagrams),
            ]
        )

    def _diagrams(self, _: Language, view: View) -> Figure:
        """The beam with its diagrams under it, joined by a line from each lettered section."""
        scheme = Scheme(view).frame()
        draw_loads(scheme, self.model.loads, Numbers(_, self.model).load)
        scheme.letters()
        canvas = scheme.canvas
        canvas.place_labels()
        top = bottom = canvas.corners[0].imag
        for force in self.forces:
            up = -1j if force == "M" and self.settings.moments_on == "stretched" else 1j
            diagrams = {name: forces[force] for name, forces in self.state.members.items()}
            values = [
                self.state.tidy(value, force) * up.imag
                for diagram in diagrams.values()
                for _at, value in diagram.landmarks()
            ]
            scale = _HEIGHT / (max(map(abs, values)) or 1)
            axis = 1j * (bottom - _GAP - scale * max(0, *values))
            bottom = axis.imag + scale * min(0, *values)
            plots = {
                name: Plot(diagram, view.ends(name)[0] + axis, view.ends(name)[1] + axis, up)
                for name, diagram in diagrams.items()
            }
            if any(values):
                draw_diagrams(canvas, plots, _.number, height=_HEIGHT, signs=force != "M")
            canvas.line(axis, axis + _SIZE[0], pen=Pen(1.3), avoid=2)
            canvas.label(diagram_caption(_, force), axis + _SIZE[0] + 22, 1)
        for point in view.nodes.values():
            ends = complex(point.real, top - 2), complex(point.real, bottom)
            canvas.line(*ends, pen=Pen(0.3, GREY, dash=(2.0, 2.0)), avoid=0.25)
        return canvas.figure()

    def sketch(
        self, _: Language, entered: Mapping[str, Value], wrong: Collection[str] = ()
    ) -> list[Block]:
        loading = self.state.loading
        return ordinates.sketch(_, loading, self.settings, entered, wrong, self.forces, (260, 100))


def _place(*terms: float) -> float:
    """Where |M| is largest, from each piece's start, length and four coefficients."""
    pieces = (terms[k : k + _PLACE_TERMS] for k in range(0, len(terms), _PLACE_TERMS))
    marks = [m for start, run, *c in pieces for m in Piece(start, start + run, c).landmarks()]
    return max(marks, key=lambda mark: abs(mark[1]))[0]


KIND = BeamDiagrams
FUNCTIONS = {"place": _place}
