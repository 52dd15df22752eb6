"""The signs that textbooks draw: arrows, ground, links, springs and dimension lines."""

import cmath
import math

from problems.drawing.canvas import GREY, LINE, LOAD, THIN, Canvas, Vector, unit
from problems.typeset.shapes import BLACK, WHITE, Pen

HINGE_RADIUS = 2.3
LINK_LENGTH = 15.0
FORCE_LENGTH = 30.0


def arrowhead(canvas: Canvas, tip: Vector, along: Vector, colour: str, size: float = 7.0) -> None:
    back, side = tip - along * size, along * 0.27j * size
    canvas.polygon(tip, back + side, back - side, pen=Pen(0, colour, colour))


def arrow(
    canvas: Canvas,
    tail: Vector,
    tip: Vector,
    colour: str = LOAD,
    width: float = 1.2,
    head: float = 7.0,
) -> None:
    along = unit(tip - tail)
    canvas.line(tail, tip - along * head * 0.8, pen=Pen(width, colour))
    arrowhead(canvas, tip, along, colour, head)


def arc(centre: Vector, side: Vector, sense: float, radius: float, sweep: float) -> list[Vector]:
    """Its middle lies toward `side`, and it runs counter-clockwise for a positive `sense`."""
    turn = math.copysign(math.radians(sweep), sense)
    return [centre + unit(side) * cmath.rect(radius, turn * (k / 14 - 0.5)) for k in range(15)]


def couple(
    canvas: Canvas,
    centre: Vector,
    side: Vector,
    sense: float,
    colour: str = LOAD,
    *,
    radius: float = 13.0,
    sweep: float = 200.0,
) -> Vector:
    """A curved arrow, counter-clockwise for a positive `sense`. Returns the middle of its arc."""
    points = arc(centre, side, sense, radius, sweep)
    canvas.line(*points[:-1], pen=Pen(1.1, colour))
    behind = centre + (points[-1] - centre) * cmath.rect(1, -math.copysign(6 / radius, sense))
    arrowhead(canvas, points[-1], unit(points[-1] - behind), colour, 6.5)
    return points[7]


def shifting(canvas: Canvas, *points: Vector) -> None:
    """A given displacement: dashed and with an open head, unlike a force."""
    tip = points[-1]
    back = unit(points[max(0, len(points) - 3)] - tip) * 5.5
    canvas.line(*points, pen=Pen(0.9, LOAD, dash=(2.5, 1.5)))
    canvas.line(tip + back * (1 + 0.45j), tip, tip + back * (1 - 0.45j), pen=Pen(0.9, LOAD))


def turning(canvas: Canvas, centre: Vector, side: Vector, sense: float) -> Vector:
    """A given rotation, counter-clockwise for a positive `sense`. Returns the middle of its arc."""
    points = arc(centre, side, sense, 16, 110)
    shifting(canvas, *points)
    return points[7]


def ground(canvas: Canvas, centre: Vector, into: Vector, half_width: float = 10.0) -> None:
    along = into * 1j
    canvas.line(centre - along * half_width, centre + along * half_width, pen=Pen(0.9))
    count = round(half_width / 1.7)
    feet = [centre + along * half_width * (2 * k / count - 1) for k in range(1, count + 1)]
    canvas.strokes([(foot, foot + (into - along) * 3.6) for foot in feet], Pen(0.45))


def hinge(canvas: Canvas, centre: Vector) -> None:
    canvas.circle(centre, HINGE_RADIUS)


def link(canvas: Canvas, point: Vector, away: Vector) -> None:
    """A support rod with a hinge at each end."""
    foot = point + away * LINK_LENGTH
    ground(canvas, foot + away * HINGE_RADIUS, away, 8.0)
    canvas.line(point, foot, pen=Pen(0.9))
    hinge(canvas, foot)
    hinge(canvas, point)


def pin(canvas: Canvas, point: Vector, away: Vector) -> None:
    """Two support rods that meet in a hinge."""
    feet = [point + away * complex(LINK_LENGTH - 1, side) for side in (-7.5, 7.5)]
    ground(canvas, point + away * (LINK_LENGTH - 1 + HINGE_RADIUS), away, 13.0)
    canvas.line(feet[0], point, feet[1], pen=Pen(0.9))
    for centre in (*feet, point):
        hinge(canvas, centre)


def sliding_clamp(canvas: Canvas, point: Vector, away: Vector) -> None:
    """Two parallel rods on a plate: they hold one direction and the rotation."""
    canvas.line(point - away * 8j, point + away * 8j, pen=Pen(1.8))
    ground(canvas, point + away * (LINK_LENGTH + 2 + HINGE_RADIUS), away, 11.0)
    for side in (-5j, 5j):
        ends = point + away * (3 + side), point + away * (LINK_LENGTH + 2 + side)
        canvas.line(*ends, pen=Pen(0.9))
        for end in ends:
            hinge(canvas, end)


def spring(canvas: Canvas, point: Vector, away: Vector) -> None:
    coils = [complex(4 + 2.4 * k, 3.5 * (-1) ** k) for k in range(6)]
    canvas.line(*(point + away * step for step in (0, 3, *coils, 17, 20)), pen=LINE)
    ground(canvas, point + away * 20, away, 8.0)


def coil(canvas: Canvas, point: Vector, away: Vector) -> None:
    """A spring against rotation."""
    turns = [cmath.rect(2 + 9 * k / 36, cmath.tau * 1.5 * (k / 36 - 1)) for k in range(37)]
    canvas.line(*(point + away * step for step in turns), pen=LINE)
    ground(canvas, point + away * 11, away, 5.0)


def sign(canvas: Canvas, centre: Vector, positive: bool, colour: str) -> None:
    canvas.circle(centre, 4.2, Pen(0.5, colour, WHITE))
    bars = [(centre - 2.4 * way, centre + 2.4 * way) for way in ((1, 1j) if positive else (1,))]
    canvas.strokes(bars, Pen(0.7, colour), avoid=0)


def dimension(canvas: Canvas, start: Vector, end: Vector, text: str, side: Vector) -> None:
    """A dimension line with the builder's slashes at its ends."""
    along = unit(end - start)
    canvas.line(start - along * 3, end + along * 3, pen=THIN)
    slashes = [(point - along * (2 + 2j), point + along * (2 + 2j)) for point in (start, end)]
    canvas.strokes(slashes, Pen(0.8, BLACK))
    canvas.label(text, (start + end) / 2, side, size=9, gap=1)


def axes(canvas: Canvas, origin: Vector) -> None:
    """The positive senses of forces and couples."""
    for name, way in (("$x$", 1), ("$y$", 1j)):
        arrow(canvas, origin, origin + 24 * way, GREY, 0.6, 5)
        canvas.label(name, origin + 24 * way, way, size=8.5, colour=GREY, gap=1)
    bend = [origin + cmath.rect(14, math.radians(degrees)) for degrees in range(12, 63, 10)]
    canvas.line(*bend, pen=Pen(0.6, GREY))
    tip = origin + cmath.rect(14, math.radians(80))
    arrowhead(canvas, tip, unit(tip - bend[-1]), GREY, 4.5)
