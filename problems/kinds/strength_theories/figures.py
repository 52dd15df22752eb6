"""The stressed element and Mohr's circles."""

from collections.abc import Mapping

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, GREY, LOAD, THIN, Canvas, unit
from problems.language import Language
from problems.typeset.shapes import BLACK, WHITE, Figure, Pen
from solver.stress.state import StressState

# Half an edge along each axis, on the paper; z points at the reader.
_HALF = {"x": 41 + 0j, "y": 41j, "z": -21 - 17j}
_FACES = {"xyz": "#e9e9e9", "yzx": "#f6f6f6", "zxy": WHITE}
_NORMAL_LENGTH = {"x": 46, "y": 42, "z": 36}


def element_figure(state: StressState, labels: Mapping[str, str], caption: str) -> Figure:
    canvas = Canvas()
    for (normal, p, q), fill in zip(map(tuple, _FACES), _FACES.values(), strict=True):
        signs = (1, 1), (1, -1), (-1, -1), (-1, 1)
        corners = (_HALF[normal] + a * _HALF[p] + b * _HALF[q] for a, b in signs)
        canvas.polygon(*corners, pen=Pen(0.9, fill=fill))
    # By face and then arrow: each shear's label keeps away from the tip of the face's other one.
    top, right = (-1 if value < 0 else 1 for value in (state.tyz, state.tzx))
    sides = {"xy": right, "xz": -1j * right, "yx": 1j * top, "yz": -top, "zx": 1j, "zy": 1}
    for key in ("txy", "tyz", "tzx"):
        if value := getattr(state, key):
            for face, along in ((key[1], key[2]), (key[2], key[1])):
                reach = _HALF[along] * (0.75 if value > 0 else -0.75)
                symbols.arrow(
                    canvas, _HALF[face] - reach * 0.6, _HALF[face] + reach, DIAGRAM, 1.1, 6
                )
                point, side = _HALF[face] + reach * 0.75, sides[face + along]
                canvas.label(labels[key], point, side, size=9, colour=DIAGRAM, gap=1.5)
    for axis, centre in _HALF.items():
        if value := getattr(state, f"s{axis}"):
            far = centre + unit(centre) * _NORMAL_LENGTH[axis]
            symbols.arrow(canvas, *((centre, far) if value > 0 else (far, centre)))
            canvas.label(labels[f"s{axis}"], far, centre, colour=LOAD, gap=1)
    origin = -100 - 42j
    for axis, way in _HALF.items():
        tip = origin + unit(way) * (16 if axis == "z" else 21)
        symbols.arrow(canvas, origin, tip, GREY, 0.6, 5)
        canvas.label(f"${axis}$", tip, way, size=8.5, colour=GREY, gap=1)
    return canvas.figure(caption)


def circles_figure(_: Language, state: StressState, span: float, caption: str) -> Figure:
    """To the scale at which a circle of diameter `span` is the largest that fits."""
    canvas, (s1, s2, s3) = Canvas(), state.principal
    scale = 140 / max(span, abs(s1), abs(s3))
    for high, low, fill in ((s1, s3, "#e3ebf6"), (s1, s2, WHITE), (s2, s3, WHITE)):
        if (radius := (high - low) / 2 * scale) > 0.1:
            canvas.circle((high + low) / 2 * scale, radius, Pen(0.9, DIAGRAM, fill))
    top = complex((s1 + s3) / 2, (s1 - s3) / 2) * scale
    ends = max(s1 * scale, 0) + 30, 1j * (top.imag + 22)
    starts = min(s3 * scale, 0) - 12, -1j * (top.imag + 8)
    for name, start, end in zip("στ", starts, ends, strict=True):
        symbols.arrow(canvas, start, end, GREY, 0.5, 5)
        canvas.label(f"${name}$", end, end, size=9, colour=GREY, gap=1)
    canvas.line(top.real, top, pen=THIN)
    points = [(top, f"$τ_{{max}}$ = {_.number((s1 - s3) / 2)}", 1j + unit(top.real or 1) * 1.5)]
    for k, (value, toward) in enumerate(
        zip(state.principal, (1 + 0.6j, -1j, -1 + 0.6j), strict=True)
    ):
        points.append((value * scale, f"$σ_{k + 1}$ = {_.number(value)}", toward))
    for point, text, toward in points:
        canvas.circle(point, 1.6, Pen(0, BLACK, BLACK))
        canvas.label(text, point, toward, size=8.5)
    return canvas.figure(caption)
