"""The six internal forces by the method of sections, confirmed by equilibrium."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.piecewise import Diagram, Piece, stations
from solver.spatial.equilibrium import confirm
from solver.spatial.model import Bar, NodeLoad, PointLoad, Segment, SpreadLoad
from solver.spatial.vectors import ZERO, Vector, cross, minus, times, total

PARTS = ("Nx", "Qy", "Qz", "Mx", "My", "Mz")

Forces = Mapping[str, Diagram]  # By the names in PARTS, from the segment's free end.
Resultant = tuple[Vector, Vector]  # A force and a couple.


@dataclass(frozen=True)
class Solved:
    bar: Bar
    members: Mapping[str, Forces]
    reaction: Resultant
    scales: tuple[float, float]  # No force and no moment is larger.

    def tidy(self, value: float, part: str) -> float:
        """Without floating point's noise. A `part` that starts with M or m is a moment."""
        return 0.0 if abs(value) <= 1e-12 * self.scales[part[0] in "Mm"] else float(f"{value:.13g}")


def analyse(bar: Bar) -> Solved:
    # Each node's free side, reduced to the clamp, so that no diagram rests on another.
    origin = bar.nodes[bar.clamp]
    beyond: dict[str, list[Resultant]] = defaultdict(list)
    inside: dict[str, list[PointLoad | SpreadLoad]] = defaultdict(list)
    force_scale = couple_scale = 0.0
    for load in bar.loads:
        if isinstance(load, NodeLoad):
            node, parts = load.node, [(bar.nodes[load.node], load.force, load.couple)]
        else:
            node, parts = bar.members[load.member].end, _concentrated(bar, load)
            inside[load.member].append(load)
        for point, force, couple in parts:
            beyond[node].append((force, total(couple, cross(minus(point, origin), force))))
            force_scale += math.hypot(*force)
            couple_scale += math.hypot(*couple)
    members = {}
    for name, segment in bar.members.items():
        force, moment = _summed(beyond[segment.start])
        beyond[segment.end].append((force, moment))
        moment = total(moment, cross(minus(origin, bar.nodes[segment.start]), force))
        members[name] = _diagrams(segment, force, moment, inside[name])
    force, moment = _summed(beyond[bar.clamp])
    reach = sum(segment.length for segment in bar.members.values())
    scales = force_scale, couple_scale + force_scale * reach
    solved = Solved(bar, members, (times(-1, force), times(-1, moment)), scales)
    confirm(solved)
    return solved


def _summed(resultants: Sequence[Resultant]) -> Resultant:
    return total(*(force for force, _ in resultants)), total(*(couple for _, couple in resultants))


def _concentrated(bar: Bar, load: PointLoad | SpreadLoad) -> list[tuple[Vector, Vector, Vector]]:
    """Points, forces and couples. A spread load is two triangles."""
    if isinstance(load, PointLoad):
        return [(bar.point(load.member, load.at), load.force, load.couple)]
    start, length = load.span[0], load.span[1] - load.span[0]
    return [
        (bar.point(load.member, start + length * share), times(length / 2, height), ZERO)
        for share, height in ((1 / 3, load.first), (2 / 3, load.last))
    ]


def _diagrams(
    segment: Segment, force: Vector, moment: Vector, loads: Sequence[PointLoad | SpreadLoad]
) -> Forces:
    local = segment.axes.local
    points = [load for load in loads if isinstance(load, PointLoad)]
    spreads = [load for load in loads if isinstance(load, SpreadLoad)]
    cuts = [*(load.at for load in points), *(end for load in spreads for end in load.span)]
    force, moment = local(force), local(moment)
    pieces: list[list[Piece]] = []
    for start, end in pairwise(stations(segment.length, cuts)):
        middle = (start + end) / 2
        passed, points = [p for p in points if p.at < middle], [p for p in points if p.at >= middle]
        for load in passed:
            force, moment = total(force, local(load.force)), total(moment, local(load.couple))
        acting = [load for load in spreads if load.span[0] < middle < load.span[1]]
        q = local(total(*(total(a.first, times(start - a.span[0], a.slope)) for a in acting)))
        slope = local(total(*(load.slope for load in acting)))
        fx, fy, fz = ([force[i], q[i], slope[i] / 2] if acting else [force[i]] for i in range(3))
        polynomials = (
            [-c for c in fx],
            fy,
            fz,
            [-moment[0]],
            [-moment[1], *(-c / power for power, c in enumerate(fz, 1))],
            [-moment[2], *(c / power for power, c in enumerate(fy, 1))],
        )
        pieces.append([Piece(start, end, coefficients) for coefficients in polynomials])
        nx, qy, qz, mx, my, mz = (piece(end) for piece in pieces[-1])
        force, moment = (-nx, qy, qz), (-mx, -my, -mz)
    return dict(zip(PARTS, map(Diagram, zip(*pieces, strict=True)), strict=True))
