"""The usual figures of a plane structure."""

from collections.abc import Collection, Mapping, Sequence

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, WRONG
from problems.drawing.diagrams import Plot, draw_diagrams
from problems.drawing.dimensions import draw_dimensions
from problems.drawing.loads import draw_loads
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.language import Language
from problems.plane.captions import Numbers
from problems.plane.scheme_file import PlaneSettings
from problems.typeset.shapes import Figure, Pen
from solver.piecewise import Diagram
from solver.plane.model import Redundant
from solver.plane.statics import State

_AXIS = Pen(1.3)


def scheme_figure(view: View, texts: Numbers, caption: str = "", *, fibres: bool = False) -> Figure:
    """The structure as it is given: supports, loads, letters and dimensions."""
    scheme = Scheme(view).frame()
    draw_loads(scheme, view.structure.loads, texts.load)
    if fibres:
        scheme.fibres()
    scheme.letters()
    members = view.structure.members
    if len({member.EI for member in members.values() if member.EI and not member.bar}) > 1:
        for name, member in members.items():
            if member.EI and not member.bar:
                times = "" if member.EI == 1 else texts.language.number(member.EI)
                middle, right = sum(view.ends(name)) / 2, view.along(name) * -1j
                scheme.canvas.label(f"${times}EI$", middle, right, size=8.5, gap=5)
    draw_dimensions(scheme, texts.dimension)
    return scheme.canvas.figure(caption)


def primary_figure(
    view: View, texts: Numbers, redundants: Sequence[Redundant], caption: str
) -> Figure:
    """The primary system under its loads and redundants, with the global axes."""
    scheme = Scheme(view, redundants).frame()
    draw_loads(scheme, view.structure.loads, texts.load)
    for number, redundant in enumerate(redundants, 1):
        scheme.redundant(redundant, f"$X_{{{number}}}$")
    scheme.letters()
    scheme.canvas.place_labels()
    low, high = scheme.canvas.corners
    symbols.axes(scheme.canvas, complex(high.real + 10, low.imag))
    return scheme.canvas.figure(caption)


def plot(
    scheme: Scheme,
    _: Language,
    force: str,
    diagrams: Mapping[str, Diagram],
    settings: PlaneSettings,
    *,
    noise: float = 0.0,
    wrong: Collection[str] = (),
    peaks: bool = True,
) -> None:
    """Positive Q and N stand on the left of a member. M stands on its fibre, with no signs."""
    view = scheme.view
    side = -1j if force == "M" and settings.moments_on == "stretched" else 1j
    plots = {
        name: Plot(
            diagram, *view.ends(name), view.along(name) * side, WRONG if name in wrong else DIAGRAM
        )
        for name, diagram in diagrams.items()
    }
    draw_diagrams(scheme.canvas, plots, _.number, signs=force != "M", peaks=peaks, noise=noise)
    scheme.members(_AXIS)


def plot_state(
    scheme: Scheme, _: Language, force: str, state: State, settings: PlaneSettings
) -> None:
    noise = 1e-9 * state.force_scale * (state.structure.size if force == "M" else 1)
    diagrams = {name: forces[force] for name, forces in state.members.items()}
    plot(scheme, _, force, diagrams, settings, noise=noise)


def diagram_figure(
    view: View, _: Language, force: str, state: State, settings: PlaneSettings, caption: str
) -> Figure:
    scheme = Scheme(view)
    plot_state(scheme, _, force, state, settings)
    scheme.letters(size=8)
    return scheme.canvas.figure(caption)


def diagram_caption(_: Language, force: str) -> str:
    return f"${force}$, {_.unit('kN*m' if force == 'M' else 'kN')}"
