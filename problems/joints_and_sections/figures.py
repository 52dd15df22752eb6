"""A joint or a part of a truss, with the forces that hold it."""

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations

from problems.drawing import symbols
from problems.drawing.canvas import BAR, DIAGRAM, GREY, LOAD, Canvas, dot, unit
from problems.drawing.scheme import COMPASS, Scheme
from problems.drawing.view import View, freest
from problems.joints_and_sections.equations import Equation, Force
from problems.joints_and_sections.truss import Truss
from problems.joints_and_sections.writing import axis_name, node_at, point_name
from problems.language import Language
from problems.typeset.shapes import BLACK, Figure, Pen

_REMOVED, _GUIDE = Pen(0.5, "#c4c4c4"), Pen(0.5, GREY, dash=(3.0, 2.0))
_SECTION, _MARKED = Pen(0.8, GREY, dash=(6.0, 2.0, 1.0, 2.0)), Pen(3.4, "#3f76c0")


def mark_bars(scheme: Scheme, truss: Truss, bars: Iterable[str]) -> None:
    """Bold, so that they stand out in black and white too. Call it before the frame is drawn."""
    for bar in bars:
        scheme.canvas.line(*(scheme.view.nodes[joint] for joint in truss.bars[bar]), pen=_MARKED)


def body_figure(
    _: Language,
    truss: Truss,
    view: View,
    equation: Equation,
    loads: Sequence[Force] = (),
    *,
    rest: bool = True,
) -> Figure:
    """With `rest`, what has been cut away is drawn faintly."""
    own = [load for load in loads if load.action.node in equation.body.nodes]
    if equation.body.joint:
        return joint_figure(_, truss, equation, own).figure()
    scheme = Scheme(view)
    faint = [
        [view.nodes[j] for j in joints]
        for name, joints in truss.bars.items()
        if rest or name in equation.body.cut
    ]
    scheme.canvas.strokes(faint, _REMOVED, avoid=0.05)
    return _part(_, truss, scheme, equation, own).figure()


def joint_figure(
    _: Language,
    truss: Truss,
    equation: Equation,
    loads: Sequence[Force],
    without: Collection[str] = (),
) -> Canvas:
    canvas, taken = Canvas(), list[complex]()
    [joint] = equation.body.nodes
    pulls = [
        (f"${truss.links[n].symbol}$", a.way, n)
        for n, a in equation.body.actions.items()
        if n not in without
    ]
    pulls.sort(key=lambda pull: pull[2] not in truss.bars)
    pulls += [(_.quantity(f.size, "kN"), f.action.way, "") for f in loads if f.action.node == joint]
    for text, way, name in pulls:
        colour = DIAGRAM if name else LOAD
        if all(dot(way, other) < 0.98 for other in taken):
            side, tail, tip = way, way * 2, way * 32
        elif all(dot(-way, other) < 0.98 for other in taken):
            side, tail, tip = -way, way * -32, way * -3
        else:
            side, tail, tip = -way, way * (-32 + 6j), way * (-5 + 6j)
        taken.append(side)
        symbols.arrow(canvas, tail, tip, colour, 1.1, 6.5)
        canvas.label(text, max(tail, tip, key=abs), side, size=8.5, colour=colour)
    symbols.hinge(canvas, 0)
    if axis_name(axis := equation.sum.axis) == "u":
        canvas.line(-axis * 24, axis * 24, pen=_GUIDE)
        canvas.label("$u$", axis * 24, axis, size=8.5, colour=GREY)
        taken += [axis, -axis]
    canvas.label(f"${joint}$", 0, freest(taken, COMPASS), size=8.5, gap=4)
    return canvas


def _part(
    _: Language, truss: Truss, scheme: Scheme, equation: Equation, loads: Sequence[Force]
) -> Canvas:
    view, body = scheme.view, equation.body
    canvas, crossings = scheme.canvas, []
    for name, joints in truss.bars.items():
        if body.nodes.issuperset(joints):
            canvas.line(*(view.nodes[joint] for joint in joints), pen=BAR, avoid=2)
        if name in body.actions:
            start, end = (view.nodes[j] for j in sorted(joints, key=lambda j: j not in body.nodes))
            way, cut = unit(end - start), start + (end - start) * 0.4
            tip = cut + way * min(22, abs(end - start) * 0.5)
            canvas.line(start, cut, pen=BAR, avoid=2)
            symbols.arrow(canvas, cut, tip, DIAGRAM, 1.3, 6.5)
            outward = freest([unit(view.centre - tip or 1)], (way * 1j, way * -1j))
            text = f"${truss.links[name].symbol}$"
            canvas.label(text, tip - way * 4, outward, size=8.5, colour=DIAGRAM, gap=2)
            crossings += [cut] * (name in body.cut)
    if crossings:
        _section_line(canvas, crossings)
    for name, action in body.actions.items():
        if name not in truss.bars:
            text = f"${truss.links[name].symbol}$"
            scheme.force(
                view.nodes[action.node], action.way, text, scheme.taken[action.node], DIAGRAM
            )
    for size, action in loads:
        scheme.force(view.nodes[action.node], action.way, _.number(size), scheme.taken[action.node])
    lettered = {joint for name in body.cut for joint in truss.bars[name]}
    lettered |= {action.node for action in body.actions.values()}
    for node, point in view.nodes.items():
        if node in body.nodes:
            symbols.hinge(canvas, point)
    if not equation.sum.axis:
        _moment_point(canvas, truss, view, equation)
        lettered.add(node_at(truss.structure, equation.sum.point))
    for node in view.nodes:
        if node in lettered:
            scheme.letter(node, 8)
    return canvas


def _section_line(canvas: Canvas, crossings: Sequence[complex]) -> None:
    first, last = max(combinations(crossings, 2), key=lambda pair: abs(pair[0] - pair[1]))
    along = unit(last - first or 1j)
    ordered = sorted(crossings, key=lambda point: dot(point, along))
    canvas.line(first - along * 12, *ordered, last + along * 12, pen=_SECTION, avoid=0.5)


def _moment_point(canvas: Canvas, truss: Truss, view: View, equation: Equation) -> None:
    """With the unknown force's arm, unless it is so far off that the truss would shrink."""
    place, body = equation.sum.point, equation.body
    point = view.at(place.real, place.imag)
    if min(abs(point - node) for node in view.nodes.values()) > 170:
        return
    if not node_at(truss.structure, place):
        for name, action in body.actions.items():
            if name != equation.target and name in body.cut and not equation.sum.of(action):
                canvas.line(view.nodes[action.node], point, pen=_GUIDE, avoid=0.3)
        canvas.label(f"${point_name(truss.structure, place)}$", point, -1j, size=8.5, gap=4)
    action = body.actions[equation.target]
    if axis_name(action.way) == "u":
        start = view.nodes[action.node]
        foot = start + action.way * dot(point - start, action.way)
        canvas.line(start, foot, point, pen=_GUIDE, avoid=0.3)
        canvas.label("$r$", (foot + point) / 2, action.way, size=8.5, colour=GREY, gap=1)
    canvas.circle(point, 3.4, Pen(0.7, BLACK, BLACK))
