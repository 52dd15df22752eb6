"""Unit states, forces in bars and the displaced structure."""

from collections.abc import Mapping

import numpy as np

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, GREY, LOAD, unit
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.language import Language
from problems.plane.figures import plot
from problems.plane.scheme_file import PlaneSettings
from problems.typeset.shapes import Figure, Pen
from solver.plane.force_method import ForceMethod
from solver.plane.model import NodeLoad
from solver.plane.movements import UnitLoad
from solver.plane.statics import State

_LARGEST_SHIFT = 16.0  # On the paper, in points.
_SAMPLES = 24


def unit_state_figure(view: View, load: UnitLoad, text: str, caption: str) -> Figure:
    scheme = Scheme(view).frame()
    for part in load:
        if isinstance(part, NodeLoad):
            point, taken = view.nodes[part.node], scheme.taken[part.node]
            if part.m:
                scheme.couple(point, part.m, text, taken)
            else:
                x, y = view.structure.nodes[part.node]
                scheme.force(point, unit(view.at(x + part.fx, y + part.fy) - point), text, taken)
        else:
            point = view.on(part.member, part.at)
            side = view.along(part.member) * (-1 if part.at else 1)
            symbols.couple(scheme.canvas, point + side * 2, side, part.m, radius=14, sweep=80)
            corner = side * (1 + 0.8j * part.m)
            scheme.canvas.label(text, point + corner * 13, corner, colour=LOAD)
    scheme.letters()
    return scheme.canvas.figure(caption)


def state_figure(
    view: View, _: Language, force: str, state: State, settings: PlaneSettings, caption: str
) -> Figure:
    """A diagram on the beams, with each bar's force written beside it."""
    scheme = Scheme(view)
    members = view.structure.members
    diagrams = {name: state.members[name][force] for name in members if not members[name].bar}
    noise = 1e-9 * state.force_scale * (view.structure.size if force == "M" else 1)
    plot(scheme, _, force, diagrams, settings, noise=noise)
    for name, member in members.items():
        if member.bar:
            pull = state.tidy(state.members[name].N.ends[0], "N")
            middle, along = sum(view.ends(name)) / 2, view.along(name)
            side = along * (1j if ((middle - view.centre) / along).imag >= 0 else -1j)
            text = "+" * (pull > 0) + _.number(pull)
            scheme.canvas.label(text, middle, side, size=8, colour=DIAGRAM, gap=2)
    scheme.letters(size=8)
    return scheme.canvas.figure(caption)


def displaced_figure(view: View, solved: ForceMethod, caption: str) -> Figure:
    """The displacements are enlarged, all by one factor."""
    shifts = _shifts(solved)
    largest = max(float(np.abs(along).max()) for along in shifts.values())
    scheme = Scheme(view)
    scheme.members(Pen(0.7, GREY, dash=(3, 2)))
    scheme.supports()
    for name, along in shifts.items():
        points = np.linspace(*view.ends(name), len(along)) + along * _LARGEST_SHIFT / (largest or 1)
        width = 0.9 if view.structure.members[name].bar else 1.5
        scheme.canvas.line(*points.tolist()[::2], pen=Pen(width, DIAGRAM))
    scheme.letters(size=8)
    return scheme.canvas.figure(caption)


def _shifts(solved: ForceMethod) -> Mapping[str, np.ndarray]:
    """Along each member: its chord's displacement, and its curvature summed twice."""
    shifts = {}
    for name, member in solved.structure.members.items():
        places, step = np.linspace(0, member.length, _SAMPLES + 1, retstep=True)
        beam, moment = solved.final.loading.beams.get(name), solved.final.members[name].M
        curvature = np.array([moment.after(at) for at in places[1:-1].tolist()])
        curvature = curvature / (member.EI or np.inf) + (beam.curvature if beam else 0)
        bend = np.concatenate([[0, 0], curvature.cumsum().cumsum() * step**2])
        bend -= bend[-1] * places / member.length
        first, last = (complex(*solved.displacements[n][:2]) for n in (member.start, member.end))
        across = complex(-member.sin, member.cos)
        shifts[name] = np.linspace(first, last, len(places)) + bend * across
    return shifts
