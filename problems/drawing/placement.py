"""Finding each label the nearest free place."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from problems.typeset.boxes import Box
from problems.typeset.shapes import Bounds, Label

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
    if not requests:
        return
    room = _Room(obstacles, [label.bounds for label in settled])
    for request in sorted(requests, key=lambda request: bool(request.toward)):
        box = request.box
        centre = room.centre_for(request) if request.toward else request.anchor
        baseline = centre.imag - box.height / 2 + box.descent
        label = Label(centre.real - box.width / 2, baseline, box, request.colour)
        room.taken.append(label.bounds)
        yield label


class _Room:
    def __init__(
        self, obstacles: Sequence[tuple[complex, complex, float]], taken: list[Bounds]
    ) -> None:
        starts, ends, weights = np.array(obstacles or [(0, 0, 0)], dtype=complex).T
        self.middles, self.halves, self.weights = (
            (starts + ends) / 2,
            (ends - starts) / 2,
            weights.real,
        )
        self.run, self.rise = np.abs(self.halves.real), np.abs(self.halves.imag)
        self.taken = taken

    def _near(self, centre: complex, width: float, height: float) -> np.ndarray:
        """The obstacles whose bounds meet a rectangle, given by its half sides."""
        offsets = self.middles - centre
        near: np.ndarray = (np.abs(offsets.real) - self.run < width) & (
            np.abs(offsets.imag) - self.rise < height
        )
        return near

    def centre_for(self, request: LabelRequest) -> complex:
        width, height = request.box.width / 2 + _CLEARANCE, request.box.height / 2 + _CLEARANCE
        ray = request.toward / abs(request.toward)
        # From the label's centre to its edge, so that the gap is the same in every direction.
        wished = request.anchor + ray * (
            1 / max(abs(ray.real) / width, abs(ray.imag) / height) + request.gap
        )
        if not self._near(wished, width, height).any() and not any(
            _covers(wished, width, height, *bounds) for bounds in self.taken
        ):
            return wished
        rays = ray * _ROTATION
        edge = 1 / np.maximum(np.abs(rays.real) / width, np.abs(rays.imag) / height)
        centres = request.anchor + rays * (edge + request.gap + _STEP)
        reach = request.gap + _STEPS[-1]
        near = self._near(request.anchor, 2 * width + reach, 2 * height + reach)
        crossed = _crossed(centres, width, height, self.middles[near], self.halves[near])
        costs = _DETOUR + _CROSSING * (crossed @ self.weights[near])
        if self.taken:
            covered = _covers(centres[:, None], width, height, *np.array(self.taken).T)
            costs += _COVERING * covered.sum(axis=1)
        return complex(centres[costs.argmin()])


def _covers(centre: Any, width: float, height: float, *bounds: Any) -> Any:
    """For one label or arrays of them. Labels side by side need more air than one above another."""
    left, bottom, right, top = bounds
    x, y, width = centre.real, centre.imag, width + 1.5
    return (x + width > left) & (x - width < right) & (y + height > bottom) & (y - height < top)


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
