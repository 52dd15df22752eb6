"""Stresses over a round or a rectangular section, seen along x: y is to the right and z down."""

import cmath
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, GREY, LOAD, THIN, Canvas, Vector, dot, unit
from problems.drawing.diagrams import Plot, draw_diagrams
from problems.typeset.shapes import Figure, Pen
from solver.piecewise import Diagram, Piece

Spell = Callable[[float], str]
Stress = Callable[[Vector], float]  # The normal stress at a point of the paper.

_SECTION, _NEUTRAL = Pen(1.2, fill="#f4f4f4"), Pen(0.8, LOAD, dash=(5, 2))
_OFFSET = 24.0


def rectangle_normal(
    corner: Vector, stress: Stress, points: Mapping[str, Vector], spell: Spell, caption: str
) -> Figure:
    """With a diagram along each edge, and the neutral line."""
    canvas, corners = _rectangle(corner, points)
    _axes(canvas, corner)
    crossings = [
        a + (b - a) * stress(a) / (stress(a) - stress(b))
        for a, b in pairwise([*corners, corners[0]])
        if (stress(a) > 0) != (stress(b) > 0)
    ]
    if len(crossings) == 2 and abs(crossings[1] - crossings[0]) > 1:
        beyond = unit(crossings[1] - crossings[0]) * 7
        canvas.line(crossings[0] - beyond, crossings[1] + beyond, pen=_NEUTRAL)
    plots = {}
    for index, (a, b) in enumerate(pairwise([*corners, corners[0]])):
        out = unit(a + b)
        shift = out * (_OFFSET + 16)
        plots[str(index)] = Plot(Diagram.line(1.0, stress(a), stress(b)), a + shift, b + shift, out)
        canvas.line(a + shift, b + shift)
    draw_diagrams(canvas, plots, spell, height=17)
    return canvas.figure(caption)


def rectangle_shear(
    corner: Vector,
    points: Mapping[str, Vector],
    shears: Mapping[str, float],
    spell: Spell,
    caption: str,
) -> Figure:
    """Along the two sides whose middles are the points named in `shears`."""
    canvas, _ = _rectangle(corner, points)
    plots = {}
    for name, shear in shears.items():
        middle = points[name]
        half, out = (corner.imag * 1j if middle.real else corner.real), unit(middle)
        # The true curve is a series; like the books, draw a parabola through its peak.
        bulge = Diagram([Piece(0.0, 1.0, [0.0, 4 * shear, -4 * shear])])
        plots[name] = Plot(bulge, middle - half, middle + half, out)
    draw_diagrams(canvas, plots, spell, signs=False)
    return canvas.figure(caption)


def round_stresses(
    radius: float, point: Vector, stress: Stress, shear: float, spell: Spell, caption: str
) -> Figure:
    """Normal and shear stress along the diameter through the dangerous `point`."""
    canvas = Canvas()
    canvas.circle(0, radius, _SECTION)
    _axes(canvas, radius * (1 + 1j))
    _points(canvas, {"A": point})
    across, near, far = unit(point) * 1j, stress(point), stress(-point)
    if near * far < 0:
        centre = point - 2 * point * near / (near - far)
        canvas.line(centre - across * (radius + 6), centre + across * (radius + 6), pen=_NEUTRAL)
    plots = {}
    for name, sense, ends in (("σ", 1, (near, far)), ("τ", -1, (shear, -shear))):
        if any(ends):
            shift = sense * across * (radius + _OFFSET + 14)
            plots[name] = Plot(Diagram.line(1.0, *ends), point + shift, shift - point, across)
            canvas.line(point + shift, shift - point)
            canvas.strokes([(end, end + shift) for end in (point, -point)], THIN, avoid=0.3)
            canvas.label(f"${name}$", shift, sense * across, colour=DIAGRAM, gap=10)
    draw_diagrams(canvas, plots, spell, height=22, signs=False)
    for end, value in ((point, near), (-point, far)):
        place = end * 0.75 + across * (radius + _OFFSET + 14 - 8 * (1 if value > 0 else -1))
        symbols.sign(canvas, place, value > 0, DIAGRAM)
    return canvas.figure(caption)


def _rectangle(corner: Vector, points: Mapping[str, Vector]) -> tuple[Canvas, Sequence[Vector]]:
    canvas, corners = Canvas(), [corner, -corner.conjugate(), -corner, corner.conjugate()]
    canvas.polygon(*corners, pen=_SECTION)
    _points(canvas, points)
    return canvas, corners


def _axes(canvas: Canvas, corner: Vector) -> None:
    for name, way in (("$y$", 1), ("$z$", -1j)):
        reach = abs(dot(corner, way))
        symbols.arrow(canvas, -way * (reach + 4), way * (reach + 15), GREY, 0.4, 4.5)
        canvas.label(name, way * (reach + 12), way * 1j, size=8, colour=GREY, gap=1)


def _points(canvas: Canvas, points: Mapping[str, Vector]) -> None:
    for name, point in points.items():
        canvas.circle(point, 1.8, Pen(0, LOAD, LOAD))
        canvas.label(f"${name}$", point, -point * cmath.rect(1, 0.5), colour=LOAD, size=9)
