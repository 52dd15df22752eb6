"""The worst place of a trolley on an influence line, from roots and not from samples."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.errors import InputError
from solver.piecewise import SAME_PLACE, Diagram, Piece, stations


class Wheel(NamedTuple):
    offset: float  # To the right of the first wheel.
    force: float  # Downward.


class Placing(NamedTuple):
    place: float  # Of the first wheel.
    value: float


def extremes(line: Diagram, wheels: Sequence[Wheel]) -> tuple[Placing, Placing]:
    """The smallest and the largest effect, with every wheel on the track.

    A wheel at a jump counts on whichever side is worse.
    """
    travel = line.length - max(wheel.offset for wheel in wheels)
    if travel <= SAME_PLACE * line.length:
        raise InputError("The trolley must be shorter than its track.")
    # At the ends of its travel the trolley cannot come up to a jump from both sides.
    placings = [
        Placing(place, sum(force * side(place + offset) for offset, force in wheels))
        for place in (0.0, travel)
        for side in (line.before, line.after)
    ]
    cuts = [piece.start - wheel.offset for piece in line.pieces for wheel in wheels]
    for start, end in pairwise(stations(travel, cuts)):
        total = Diagram.line(end - start, 0.0, 0.0)
        for offset, force in wheels:
            under = next(p for p in line.pieces if (start + end) / 2 + offset < p.end)
            terms = under.between(start + offset, end + offset).coefficients
            total += Diagram([Piece(0.0, end - start, terms)]).scaled(force)
        placings += [Placing(start + at, value) for at, value in total.landmarks()]
    return min(placings, key=lambda p: p.value), max(placings, key=lambda p: p.value)
