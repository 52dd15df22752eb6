"""Finding each label the nearest free place."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from problems.typeset.boxes import Box
from problems.typeset.shapes import Label

_TURNS = np.radians([0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180])
_STEPS = np.array([0.0, 3, 7, 12, 18, 26, 36, 50])
_TURN, _STEP = (grid.ravel() for grid in np.meshgrid(_TURNS, _STEPS))
_ROTATION = np.exp(1j * _TURN)
# Costs are in points of distance from the anchor.
_DETOUR = _STEP + 5 * np.abs(_TURN)
_CROSSING, _COVERING = 40.0, 1e4
_CLEARANCE = 1.0


class LabelRequest(NamedTuple):
    box: Box
    anchor: complex
    toward: complex
    colour: str
    gap: float


def place(
    requests: Sequence[LabelRequest],
    obstacles: Sequence[tuple[complex, complex, float]],
    settled: Sequence[Label],
) -> Iterator[Label]:
    starts, ends, weights = np.array(obstacles or [(0, 0, 0)], dtype=complex).T
    middles, halves = (starts + ends) / 2, (ends - starts) / 2
    taken = [label.bounds for label in settled]
    for request in sorted(requests, key=lambda request: bool(request.toward)):
        box, centre = request.box, request.anchor
        if request.toward:
            width, height = box.width / 2 + _CLEARANCE, box.height / 2 + _CLEARANCE
            rays = request.toward / abs(request.toward) * _ROTATION
            # From the label's centre to its edge, so that the gap is the same in every direction.
            edge = 1 / np.maximum(np.abs(rays.real) / width, np.abs(rays.imag) / height)
            centres = request.anchor + rays * (edge + request.gap + _STEP)
            near = np.abs(middles - request.anchor) < np.abs(halves) + 2 * width + 70
            costs = _DETOUR + _CROSSING * (
                _crossed(centres, width, height, middles[near], halves[near]) @ weights[near].real
            )
            if taken:
                left, bottom, right, top = np.array(taken).T
                x, y = centres.real[:, None], centres.imag[:, None]
                beside = (x + width + 1.5 > left) & (x - width - 1.5 < right)
                costs += _COVERING * (beside & (y + height > bottom) & (y - height < top)).sum(1)
            centre = complex(centres[costs.argmin()])
        baseline = centre.imag - box.height / 2 + box.descent
        label = Label(centre.real - box.width / 2, baseline, box, request.colour)
        taken.append(label.bounds)
        yield label


def _crossed(
    centres: np.ndarray, width: float, height: float, middles: np.ndarray, halves: np.ndarray
) -> np.ndarray:
    """Which segments pass through which rectangles, by the three axes that could separate them."""
    dx, dy = middles.real - centres.real[:, None], middles.imag - centres.imag[:, None]
    run, rise = np.abs(halves.real), np.abs(halves.imag)
    crossed: np.ndarray = (
        (np.abs(dx) < width + run)
        & (np.abs(dy) < height + rise)
        & (np.abs(dx * halves.imag - dy * halves.real) <= width * rise + height * run)
    )
    return crossed
