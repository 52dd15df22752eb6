"""Chains of dimension lines below and beside a scheme."""

from collections.abc import Callable
from itertools import pairwise

from problems.drawing import symbols
from problems.drawing.canvas import THIN
from problems.drawing.scheme import Scheme
from solver.plane.model import PointLoad, SpreadLoad, Structure

# The markup for the distance along an axis (0 or 1) between two of the `marked_points`.
DimensionText = Callable[[int, int, int], str]


def marked_points(structure: Structure) -> list[tuple[float, float]]:
    """The nodes, and the places where loads stand, start and end."""
    points = list(structure.nodes.values())
    for load in structure.loads:
        if isinstance(load, PointLoad):
            points.append(structure.point(load.member, load.at))
        elif isinstance(load, SpreadLoad):
            points += [structure.point(load.member, at) for at in load.span]
    return points


def draw_dimensions(scheme: Scheme, text: DimensionText) -> None:
    """Draw them last: they go outside everything else."""
    canvas = scheme.canvas
    canvas.place_labels()
    low, high = canvas.corners
    points = [scheme.view.at(*point) for point in marked_points(scheme.structure)]
    for axis, along, outward, level in ((0, 1, -1j, low.imag - 15), (1, 1j, 1, high.real + 10)):
        # Of the points on one line, the extension line starts from the nearest.
        order = sorted(range(len(points)), key=lambda i: (points[i] / outward).real)
        by_place = {round((points[i] / along).real, 3): i for i in order}
        if len(by_place) < 2:
            continue
        feet = {
            i: place * along + level * (1 if axis else 1j) for place, i in sorted(by_place.items())
        }
        for index, foot in feet.items():
            reach = min(abs(foot - points[index]) - 5, 7 if axis else 12)
            canvas.line(foot - outward * reach, foot + outward * 3, pen=THIN)
        for first, second in pairwise(feet):
            side = 1 if axis else 1j
            symbols.dimension(canvas, feet[first], feet[second], text(axis, first, second), side)
