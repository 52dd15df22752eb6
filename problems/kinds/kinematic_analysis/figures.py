"""A system as it is given, with its discs numbered, and in motion."""

from itertools import combinations

from problems.drawing.canvas import DIAGRAM, GREY, LOAD
from problems.drawing.dimensions import draw_dimensions
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.kinds.kinematic_analysis.formation import Formation
from problems.plane.captions import Numbers
from problems.typeset.shapes import WHITE, Figure, Pen
from solver.plane.discs import Discs
from solver.plane.mobility import Mobility
from solver.plane.model import Structure

_MOVED, _GUIDE = Pen(1.1, LOAD, dash=(4.0, 2.0)), Pen(0.5, DIAGRAM, dash=(6.0, 2.0, 1.0, 2.0))
_SMALL_MOTION = 15.0  # Points on the paper, for the node that moves most.
_FURTHEST = 260.0  # A point where links meet is left out if it is further from the system.


def true_view(structure: Structure, width: float, height: float) -> View:
    """With one scale for both axes, since angles and equal lengths decide the verdict."""
    spans = [max(axis) - min(axis) for axis in zip(*structure.nodes.values(), strict=True)]
    scale = min(room / span for room, span in zip((width, height), spans, strict=True) if span)
    return View(structure, scale * spans[0] or width, scale * spans[1] or height)


def _lettered(view: View) -> Scheme:
    scheme = Scheme(view).frame()
    for node in view.nodes:
        # A section's tick would blur the difference between a hinge and a rigid joint.
        if len(scheme.taken[node]) == 2:
            scheme.taken[node].append(scheme.taken[node][0])
    scheme.letters()
    return scheme


def system_figure(
    view: View, texts: Numbers, discs: Discs | None = None, caption: str = ""
) -> Figure:
    scheme = _lettered(view)
    members = view.structure.members
    for disc in range(discs.count) if discs else ():
        own = [name for name in members if discs and discs.of_member[name] == disc]
        name = max(own, key=lambda name: members[name].length)
        # Off the middle, where the diagonals of a panel cross.
        point = view.on(name, members[name].length * 0.36)
        scheme.canvas.circle(point, 5.6, Pen(0.6, DIAGRAM, WHITE))
        scheme.canvas.label(str(disc + 1), point, 0, size=7, colour=DIAGRAM)
    draw_dimensions(scheme, texts.dimension)
    return scheme.canvas.figure(caption)


def motion_figure(view: View, found: Mobility, formation: Formation, caption: str) -> Figure:
    assert found.motion
    scheme = _lettered(view)
    canvas = scheme.canvas
    shifts = {
        node: view.at(shift.real, shift.imag) - view.at(0, 0)
        for node, shift in found.motion.shifts.items()
    }
    scale = 1 if found.verdict == "changeable" else _SMALL_MOTION / max(map(abs, shifts.values()))
    moved = {node: point + shifts[node] * scale for node, point in view.nodes.items()}
    still = {node for node, point in view.nodes.items() if abs(moved[node] - point) < 0.01}
    for member in view.structure.members.values():
        if not {member.start, member.end} <= still:
            canvas.line(moved[member.start], moved[member.end], pen=_MOVED)
    for member in view.structure.members.values():
        for node, hinged in zip((member.start, member.end), member.hinges, strict=True):
            if hinged and node not in still:
                canvas.circle(moved[node], 1.9, Pen(0.7, LOAD, WHITE))
    _guides(scheme, formation)
    return canvas.figure(caption)


def _guides(scheme: Scheme, formation: Formation) -> None:
    """The links produced to the point where they meet, and the line of three hinges."""
    view, canvas = scheme.view, scheme.canvas
    straight = [{member.start, member.end} for member in view.structure.members.values()]
    centres: list[complex] = []
    for connections in formation.flaw.connections if formation.flaw else ():
        centre = formation.centre(connections)
        if (
            centre is None
            or abs((point := view.at(centre.real, centre.imag)) - view.centre) > _FURTHEST
        ):
            continue
        centres.append(point)
        for connection in connections:
            places = [view.nodes[node] for node in connection.nodes]
            # A bent disc acts along the chord between its hinges, which is not drawn yet.
            pick = min if {*connection.nodes} in straight else max
            start = pick(places, key=lambda place: abs(place - point))
            if abs(start - point) > 1:
                canvas.line(start, point, pen=_GUIDE, avoid=0.5)
        if all(abs(point - node) > 1 for node in view.nodes.values()):
            canvas.circle(point, 1.8, Pen(0.5, GREY, DIAGRAM))
    if len(centres) > 1:
        ends = max(combinations(centres, 2), key=lambda pair: abs(pair[0] - pair[1]))
        canvas.line(*ends, pen=_GUIDE, avoid=0.5)
