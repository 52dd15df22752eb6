"""The system, its free body and its displaced position."""

from dataclasses import replace

from problems.drawing import symbols
from problems.drawing.canvas import BAR, DIAGRAM, GREY, HOLLOW, LOAD, dot
from problems.drawing.dimensions import draw_dimensions
from problems.drawing.loads import draw_loads
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.kinds.rigid_bar.system import System
from problems.plane.captions import Numbers
from problems.typeset.shapes import Figure, Pen

_MOVED, _GUIDE = Pen(1.5, DIAGRAM, dash=(5.0, 2.5)), Pen(0.5, GREY, dash=(2.5, 2.0))
_CHANGE = Pen(2.6, LOAD)
# How far the body's farthest point is drawn to move, in points.
_SWING = 36.0


def _number_rods(scheme: Scheme, system: System, share: float = 0.55) -> None:
    for rod in system.rods:
        centre = scheme.view.on(str(rod.number), rod.length * share)
        scheme.canvas.circle(centre, 6.2, HOLLOW)
        scheme.canvas.label(str(rod.number), centre, 0, size=8.5)


def _letter_body(scheme: Scheme, system: System) -> None:
    for node in sorted(system.points):
        scheme.letter(node, 9.5)


def system_figure(system: System, texts: Numbers) -> Figure:
    scheme = Scheme(View(system.structure, 290, 135)).frame()
    _number_rods(scheme, system)
    draw_loads(scheme, system.structure.loads, texts.load)
    _letter_body(scheme, system)
    draw_dimensions(scheme, texts.dimension)
    return scheme.canvas.figure()


def free_body_figure(system: System, texts: Numbers, caption: str) -> Figure:
    whole = system.structure
    nodes = {name: point for name, point in whole.nodes.items() if name in system.points}
    supports = {system.pin: whole.supports[system.pin]}
    body = replace(whole, nodes=nodes, members=system.body, supports=supports)
    scheme = Scheme(View(body, 270, 110))
    for rod in system.rods:
        scheme.taken[rod.node].append(rod.way)
        tail = scheme.view.nodes[rod.node]
        symbols.arrow(scheme.canvas, tail, tail + rod.way * 38, DIAGRAM)
        scheme.canvas.label(f"$N_{rod.number}$", tail + rod.way * 38, rod.way, colour=DIAGRAM)
    draw_loads(scheme.frame(), whole.loads, texts.load)
    _letter_body(scheme, system)
    return scheme.canvas.figure(caption)


def displaced_figure(system: System, caption: str) -> Figure:
    """Points move at right angles to their radii; a rod takes the part along its own line."""
    view = View(system.structure, 340, 190)
    scheme, pin = Scheme(view).frame(), view.nodes[system.pin]
    canvas, farthest = (
        scheme.canvas,
        max(sorted(system.points), key=lambda n: abs(view.nodes[n] - pin)),
    )
    reach = view.nodes[farthest] - pin
    turn = 1j * min(_SWING / abs(reach), 0.2) * (1 if system.turn > 0 else -1)
    moved = {node: view.nodes[node] + turn * (view.nodes[node] - pin) for node in system.points}
    for part in system.body.values():
        canvas.line(moved[part.start], moved[part.end], pen=_MOVED)
    for rod in system.rods:
        point, anchor = view.ends(str(rod.number))
        way, new = view.along(str(rod.number)), moved[rod.node]
        foot = point + way * dot(new - point, way)
        if abs(foot - new) > 1:
            canvas.line(point, new, foot, pen=_GUIDE)
            canvas.line(new, anchor, pen=BAR._replace(width=0.4, colour=DIAGRAM), avoid=0.3)
        canvas.line(point, foot, pen=_CHANGE)
        symbols.hinge(canvas, new)
        aside = foot - new if abs(foot - new) > 1 else point - pin
        canvas.label(f"$Δl_{rod.number}$", (point + foot) / 2, aside, colour=LOAD, gap=3)
        scheme.taken[rod.node].append((new - point) / abs(new - point))
    for node in dict.fromkeys(rod.node for rod in system.rods):
        canvas.label(
            f"${node}′$", moved[node], moved[node] - view.nodes[node], colour=DIAGRAM, gap=4
        )
    _number_rods(scheme, system, 0.68)
    _letter_body(scheme, system)
    return canvas.figure(caption)
