"""A broken bar's scheme, axes and diagrams in axonometry."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from problems.drawing import symbols
from problems.drawing.axonometry import ARROW, PLATE, Arrow, Axonometry
from problems.drawing.canvas import DIAGRAM, LOAD, MEMBER, Canvas, Vector, dot, unit
from problems.drawing.diagrams import Plot, draw_diagrams
from problems.drawing.view import freest
from problems.typeset.markup import escape
from problems.typeset.shapes import Figure, Pen
from solver.piecewise import Diagram
from solver.spatial.model import NodeLoad
from solver.spatial.reading import COUPLES

# The markup for a load's size, from its place in the list, its key, the end and the value.
LoadText = Callable[[int, str, int, float], str]

_AXIS, _SPREAD_PITCH = 18.0, 9.0
_PLATE = Pen(0.7, fill="#e6e6e6")


def scheme_figure(
    view: Axonometry, length: Callable[[str], str], load: LoadText, caption: str
) -> Figure:
    canvas = _outline(view)
    for arrow in view.arrows:
        if isinstance(arrow.load, NodeLoad):
            _concentrated(canvas, view.nodes[arrow.load.node], arrow, load)
        else:
            _spread(canvas, *view.ends(arrow.load.member), arrow, load)
    for name in view.bar.members:
        loaded = [a.side for a in view.arrows if getattr(a.load, "member", None) == name]
        canvas.label(length(name), *_open_place(view, name, loaded), gap=3.5)
    return canvas.figure(caption)


def axes_figure(view: Axonometry, caption: str) -> Figure:
    view = view.enlarged(215 + 170j)
    canvas, tips = _outline(view, Pen(1.1)), list[Vector]()
    for name, segment in view.bar.members.items():
        end = view.nodes[segment.end]
        x, y, z = map(view.way, segment.axes)
        origin = _axes_origin(view, name, (y, z), tips)
        tips += [origin + way * reach for way in (y, z) for reach in (_AXIS / 2, _AXIS + 5)]
        canvas.circle(origin, 1.3, Pen(0, DIAGRAM, DIAGRAM))
        # The name stands at the axes' origin, so that it cannot be taken for a neighbour's.
        around = (x * cmath.rect(1, math.radians(turn)) for turn in (90, -90, 120, -120, 60, -60))
        canvas.label(escape(name), origin, freest([x, -x, y, z], around), gap=4)
        for letter, way in zip("xyz", (x, y, z), strict=True):
            tip = origin + way * min(_AXIS, 0.8 * abs(end - origin) if letter == "x" else _AXIS)
            symbols.arrow(canvas, origin, tip, DIAGRAM, 0.8, 6 if letter == "x" else 5)
            toward = _beside(view, name, [y, z]) if letter == "x" else way
            canvas.label(f"${letter}$", tip, toward, size=8, colour=DIAGRAM, gap=0.5)
    return canvas.figure(caption)


def diagram_figure(
    view: Axonometry,
    part: str,
    diagrams: Mapping[str, Diagram],
    spell: Callable[[float], str],
    caption: str,
    *,
    stretched: bool = True,
    noise: float = 0.0,
) -> Figure:
    """Shear forces and bending moments lie in their own planes; the others where there is room."""
    view = view.enlarged(185 + 160j)
    canvas, plots = _outline(view, Pen(1.3)), {}
    for name, diagram in diagrams.items():
        segment = view.bar.members[name]
        y, z = view.way(segment.axes.y), view.way(segment.axes.z)
        fibre = 1 if stretched else -1
        up = {"Qy": y, "Qz": -z, "My": fibre * z, "Mz": -fibre * y}.get(part)
        if up is None:
            sense = 1 if diagram.peak()[1] > 0 else -1
            up = sense * freest(_neighbours(view, name), [-sense * z, sense * z, y, -y])
        plots[name] = Plot(diagram, *view.ends(name), up)
    signs = part not in ("My", "Mz")
    draw_diagrams(canvas, plots, spell, height=22, signs=signs, noise=noise)
    return canvas.figure(caption)


def _axes_origin(
    view: Axonometry, name: str, ways: Sequence[Vector], tips: Sequence[Vector]
) -> Vector:
    """Near a member's middle, where its axes and their letters stay clear of all else."""
    lines = [view.ends(other) for other in view.bar.members if other != name]
    taken = np.concatenate([tips, *(np.linspace(a, b, 15) for a, b in lines), [0j]])
    start, end = view.ends(name)

    def room(origin: Vector) -> float:
        own = origin + np.outer(ways, (_AXIS / 2, _AXIS + 5)).reshape(-1, 1)
        return min(float(np.abs(own - taken).min()), 12.0)

    return max(
        (start + (end - start) * share for share in (0.45, 0.35, 0.55, 0.25, 0.65)), key=room
    )


def _neighbours(view: Axonometry, name: str, *nodes: str) -> list[Vector]:
    """The directions in which other members leave these ends of a member, or else both."""
    own = view.bar.members[name]
    return [
        sense * view.way(other.axes.x)
        for other in view.bar.members.values()
        for node, sense in ((other.start, 1), (other.end, -1))
        if other is not own and node in (nodes or (own.start, own.end))
    ]


def _beside(view: Axonometry, name: str, taken: list[Vector]) -> Vector:
    """The side of a member with less on it."""
    left = view.way(view.bar.members[name].axes.x) * 1j
    pull = 3 * sum(taken, 0j) + sum(_neighbours(view, name), 0j) - 0.01j
    return -left if dot(left, pull) > 0 else left


def _open_place(view: Axonometry, name: str, taken: list[Vector]) -> tuple[Vector, Vector]:
    """A label's anchor and side, moved out of a sharp corner, where it could be either member's."""
    own, (start, end) = view.bar.members[name], view.ends(name)
    side, share = _beside(view, name, taken), 0.5
    for node, sense in ((own.start, 1), (own.end, -1)):
        ways = _neighbours(view, name, node)
        if any(dot(way, side) > 0.1 and sense * dot(way, end - start) > 1 for way in ways):
            share += sense * 0.18
    return start + (end - start) * share, side


def _outline(view: Axonometry, pen: Pen = MEMBER) -> Canvas:
    canvas, bar = Canvas(), view.bar
    axes = bar.members[bar.arriving(bar.clamp)[0]].axes
    y, z = (view.projected(axis) * PLATE for axis in (axes.y, axes.z))
    canvas.polygon(y + z, y - z, -y - z, z - y, pen=_PLATE)
    hatching = [
        (sense * (y + z * share), sense * (z + y * share))
        for sense, shares in ((1, (-1, -0.5, 0, 0.5)), (-1, (-0.5, 0, 0.5)))
        for share in shares
    ]
    canvas.strokes(hatching, Pen(0.35), avoid=0.5)
    canvas.strokes([view.ends(name) for name in bar.members], pen)
    for point in view.nodes.values():
        canvas.circle(point, pen.width / 2, Pen(0, fill=pen.colour), avoid=0)
    return canvas


def _concentrated(canvas: Canvas, node: Vector, arrow: Arrow, text: LoadText) -> None:
    value = arrow.values[0]
    way, far = arrow.axis * (1 if value > 0 else -1), node + arrow.side * ARROW
    tail, tip = (node, far) if dot(way, arrow.side) > 0 else (far, node + arrow.side)
    symbols.arrow(canvas, tail, tip)
    if arrow.key in COUPLES:
        symbols.arrowhead(canvas, tip - way * 7.5, way, LOAD)
    canvas.label(text(arrow.index, arrow.key, 0, value), far, arrow.side, colour=LOAD, gap=1)


def _spread(canvas: Canvas, start: Vector, end: Vector, arrow: Arrow, text: LoadText) -> None:
    first, last = arrow.values
    count = max(3, round(abs(end - start) / _SPREAD_PITCH))
    outer = start + arrow.side * arrow.height(0), end + arrow.side * arrow.height(1)
    for share in (step / count for step in range(count + 1)):
        foot, far = start + (end - start) * share, outer[0] + (outer[1] - outer[0]) * share
        if abs(far - foot) > 5:
            leaves = dot(arrow.axis * (first + (last - first) * share), far - foot) > 0
            tail, tip = (foot, far) if leaves else (far, foot + unit(far - foot))
            symbols.arrow(canvas, tail, tip, LOAD, 0.6, 4.5)
    canvas.line(*outer, pen=Pen(0.7, LOAD))
    anchors = [(outer[0] + outer[1]) / 2] if first == last else outer
    for index, anchor in enumerate(anchors):
        if value := arrow.values[index]:
            label = text(arrow.index, arrow.key, index, value)
            canvas.label(label, anchor, arrow.side * arrow.height(index), colour=LOAD, gap=1)
