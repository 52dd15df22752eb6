"""The planes of the loads, and the two diagrams of moments."""

import math
from collections.abc import Collection, Iterator, Sequence

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, GREY, LOAD, WRONG, Canvas
from problems.drawing.diagrams import Plot, draw_diagrams
from problems.kinds.oblique_bending.beam import PLANES, Beam
from problems.language import Language
from problems.plane.captions import Numbers
from problems.sections.drawing import SectionView
from problems.typeset.formulas import named
from problems.typeset.shapes import Figure, Pen
from solver.piecewise import Diagram, Piece
from solver.plane.model import NodeLoad, SpreadLoad
from solver.sections.edges import heading
from solver.sections.section import CrossSection
from solver.sections.sizing import Bending

_LENGTH = 205.0


def planes_figure(
    _: Language, beam: Beam, section: CrossSection, texts: Numbers, angles: Sequence[str]
) -> Figure:
    """The cross-section, with each load on the line to which it is turned."""
    view = SectionView(section, 46)
    canvas, centre = view.canvas, view.centre
    for name, way in (("$y$", 1), ("$z$", 1j)):
        tip = centre + way * 92
        symbols.arrow(canvas, view.beyond(-way, 8), tip, GREY, 0.4, 5)
        canvas.label(name, tip, way, size=9, colour=GREY, gap=1)
    loads = list(_labelled(beam, texts))
    # The vertical plane's labels go on the side that has no inclined one.
    free = -1 if any(0 < angle < 90 for angle in beam.angles) else 1
    for count, angle in enumerate(dict.fromkeys(beam.angles)):
        # Small angles are drawn wider than they are, to leave room for their labels.
        drawn = math.copysign(22 + abs(angle) * 68 / 90, angle) if angle else 0.0
        way = heading(90 - drawn)
        canvas.line(centre - way * 32, centre + way * 62, pen=Pen(0.5, LOAD, dash=(5, 2, 1, 2)))
        for side in (way, -way):
            # A force pushes on the section, so one that points up comes from below.
            own = [(t, f) for t, f, plane in loads if plane == angle and (f > 0) == (side != way)]
            ends = centre + side * 62, centre + side * 29
            if any(force for _text, force in own):
                symbols.arrow(canvas, *ends)
            elif own:
                canvas.line(*ends, pen=Pen(1.6, LOAD))
            text = ", ".join(dict.fromkeys(text for text, _force in own))
            toward = side if angle % 90 else 1j if angle else free
            canvas.label(text, ends[0] - side * 2, toward, colour=LOAD, size=9)
        if angle % 90:
            radius = 44 + 6 * (count % 2)
            arc = [centre + radius * heading(90 - drawn * k / 10) for k in range(11)]
            canvas.line(*arc, pen=Pen(0.5))
            canvas.label(angles[beam.angles.index(angle)], arc[5], arc[5] - centre, size=9, gap=1)
    return canvas.figure(_("The section and the planes of the loads"))


def _labelled(beam: Beam, texts: Numbers) -> Iterator[tuple[str, float, float]]:
    """Each load's label, force (none for a couple) and angle. Like labels also name their place."""
    found = []
    for index, (load, angle) in enumerate(zip(beam.frame.loads, beam.angles, strict=True)):
        if isinstance(load, SpreadLoad):
            member = beam.frame.members[load.member]
            text, force = texts.load(index, "qy0", load.qy[0]), load.qy[0]
            found.append((text, member.start + member.end, force, angle))
        elif isinstance(load, NodeLoad):
            text = texts.load(index, "m" if load.m else "fy", load.m or load.fy)
            found.append((text, load.node, load.fy, angle))
    for text, place, force, angle in found:
        shared = any(other[0] == text and other[3] != angle for other in found)
        yield f"{text} (${place}$)" if shared else text, force, angle


def diagram_figures(
    _: Language,
    beam: Beam,
    bending: Bending,
    *,
    dangerous: float | None = None,
    wrong: Collection[tuple[str, int]] = (),
    peaks: bool = True,
) -> list[Figure]:
    """Each on the stretched fibre. A stretch with an unknown ordinate is left bare."""
    scale = _LENGTH / beam.bending[-1][0].end
    figures = []
    for plane, moment in enumerate(PLANES):
        canvas, plots = Canvas(), {}
        for stretch, pair in enumerate(bending):
            piece = pair[plane]
            if all(map(math.isfinite, piece.coefficients)):
                diagram = Diagram([Piece(0.0, piece.end - piece.start, piece.coefficients)])
                colour = WRONG if (moment, stretch) in wrong else DIAGRAM
                plots[str(stretch)] = Plot(
                    diagram, piece.start * scale, piece.end * scale, 1j, colour
                )
        draw_diagrams(canvas, plots, _.number, height=30, peaks=peaks, noise=1e-9)
        canvas.line(0, _LENGTH, pen=Pen(1.3), avoid=2)
        level = canvas.corners[0].imag - 13
        places = {f"${named(node)}$": x - min(beam.x.values()) for node, x in beam.x.items()}
        if dangerous is not None and all(abs(x - dangerous) > 1e-9 for x in places.values()):
            places["$x_0$"] = dangerous
        for text, x in places.items():
            colour = LOAD if dangerous is not None and abs(x - dangerous) <= 1e-9 else GREY
            canvas.line(x * scale, complex(x * scale, level), pen=Pen(0.3, colour))
            canvas.label(text, complex(x * scale, level), -1j, size=8.5, colour=colour, gap=1)
        figures.append(canvas.figure(f"$M_{moment[1]}$, {_.unit('kN*m')}"))
    return figures
