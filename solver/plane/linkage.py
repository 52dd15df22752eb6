"""Discs moved through a finite distance, by their exact geometry and with no statics."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from solver.arithmetic import Matrix
from solver.plane.discs import discs_of
from solver.plane.model import Structure
from solver.plane.stability import SINGULAR

# A locked system misses by about the square of the distance tried, a loose one by rounding alone.
DISTANCE, _CLOSED = 0.1, 1e-11
_ITERATIONS, _RANDOM_STARTS = 80, 12


@dataclass(frozen=True)
class Motion:
    """How far each node moves, as x + iy, and each member turns."""

    shifts: dict[str, complex]
    turns: dict[str, float]


def starts(dimension: int) -> Iterator[Matrix]:
    """Unit vectors from which to search, the same on every run."""
    yield from np.eye(dimension)
    yield from -np.eye(dimension)
    if dimension > 1:
        for vector in np.random.default_rng(0).normal(size=(_RANDOM_STARTS, dimension)):
            yield vector / np.linalg.norm(vector)


def descend(misfit: Callable[[Matrix], tuple[Matrix, Matrix]], x: Matrix) -> tuple[Matrix, float]:
    """Gauss-Newton on a function that gives its values and slopes: the best point and its miss."""
    best, least, stalled = x, np.inf, 0
    for _ in range(_ITERATIONS):
        values, slopes = misfit(x)
        miss = float(np.linalg.norm(values))
        stalled = 0 if miss < 0.9 * least else stalled + 1
        if miss < least:
            best, least = x, miss
        if least < _CLOSED / 100 or stalled > 4:
            break
        step = np.linalg.lstsq(slopes, values, rcond=1e-10)[0]
        x = x - step / max(1.0, float(np.linalg.norm(step) / np.linalg.norm(x)))
    return best, float(least)


class Linkage:
    """A pose lists each node's shifts along x and y, in longest members, then each disc's turn."""

    def __init__(self, structure: Structure) -> None:
        self._structure, self._discs = structure, discs_of(structure)
        place = {node: 2 * number for number, node in enumerate(structure.nodes)}
        self._first_turn = 2 * len(place)
        identity = np.eye(self._first_turn + self._discs.count)
        shift = {node: identity[k] + 1j * identity[k + 1] for node, k in place.items()}
        turn, members = identity[self._first_turn :], structure.members
        self._chords = np.array([m.length * complex(m.cos, m.sin) for m in members.values()])
        self._chords /= structure.size
        self._apart = np.array([shift[m.end] - shift[m.start] for m in members.values()])
        self._turned = np.array([turn[self._discs.of_member[name]] for name in members])
        held = []
        for node, support in structure.supports.items():
            for direction in support.held:
                if direction != "rot":
                    held.append((shift[node] / complex(*support.axis(direction)[:2])).real)
                elif node in self._discs.turning_with:
                    held.append(turn[self._discs.turning_with[node]])
        self._held = np.reshape(held, (-1, len(identity)))
        _, sizes, ways = np.linalg.svd(self._misfit(np.zeros(len(identity)))[1])
        rank = int((sizes > SINGULAR).sum())
        self.loose = ways[rank:]  # The poses that nothing resists at first.
        self.margin = float(sizes[rank - 1])  # Small where it is close to having one more.

    def _misfit(self, pose: Matrix) -> tuple[Matrix, Matrix]:
        chords = self._chords * np.exp(1j * (self._turned @ pose))
        gaps = self._apart @ pose + self._chords - chords
        slopes = self._apart - 1j * chords[:, None] * self._turned
        return (
            np.concatenate([gaps.real, gaps.imag, self._held @ pose]),
            np.vstack([slopes.real, slopes.imag, self._held]),
        )

    def _pose_at(self, distance: float, guess: Matrix) -> Matrix | None:
        def misfit(pose: Matrix) -> tuple[Matrix, Matrix]:
            values, slopes = self._misfit(pose)
            size = np.linalg.norm(pose)
            return np.append(values, size - distance), np.vstack([slopes, pose / size])

        pose, miss = descend(misfit, guess * distance / np.linalg.norm(guess))
        return pose if miss < _CLOSED else None

    def finite_motion(self) -> Motion | None:
        """A displaced position with no member strained, carried on until it is plain to see."""
        tries = (self._pose_at(DISTANCE, start @ self.loose) for start in starts(len(self.loose)))
        pose = next((found for found in tries if found is not None), None)
        if pose is None:
            return None
        while np.abs(pose).max() < 0.2:
            further = self._pose_at(1.25 * float(np.linalg.norm(pose)), pose)
            if further is None:
                break
            pose = further
        shifts = pose[: self._first_turn].reshape(-1, 2) @ (1, 1j) * self._structure.size
        return Motion(
            dict(zip(self._structure.nodes, shifts.tolist(), strict=True)),
            dict(zip(self._structure.members, (self._turned @ pose).tolist(), strict=True)),
        )
