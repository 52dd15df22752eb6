"""The displacement method's own treatment of loads, through shape functions and quadrature."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arithmetic import Matrix
from solver.plane.model import Heat, Load, Misfit, NodeLoad, PointLoad, SpreadLoad, Structure

# Three Gauss points on [0, 1] integrate a linear load times a cubic shape function exactly.
_GAUSS = [(0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18)]


@dataclass(frozen=True)
class MemberLoads:
    nodal: Matrix  # case, degree of freedom; with the members' loads shared by the lever rule
    start_share: Matrix  # case, member, (along, across): what the start node gets of them
    clamped_moments: Matrix  # case, member, end: on the member, counter-clockwise
    free: Matrix  # case, member, (elongation, start turn, end turn): from heat and misfit


def as_points(load: Load, before: float = math.inf) -> Iterator[tuple[float, float, float, float]]:
    """Position, fx, fy and m of point loads that stand in for a load's part before a position."""
    if isinstance(load, PointLoad) and load.at < before:
        yield load.at, load.fx, load.fy, load.m
    elif isinstance(load, SpreadLoad) and load.span[0] < before:
        start, end = load.span
        reach = min(end, before) - start
        for place, weight in _GAUSS:
            share = place * reach / (end - start)
            qx, qy = (first + (last - first) * share for first, last in (load.qx, load.qy))
            yield start + place * reach, qx * weight * reach, qy * weight * reach, 0.0


def gather_loads(
    cases: Sequence[Structure], length: Matrix, cos: Matrix, sin: Matrix
) -> MemberLoads:
    first = cases[0]
    node_index = {name: position for position, name in enumerate(first.nodes)}
    member_index = {name: position for position, name in enumerate(first.members)}
    nodal = np.zeros((len(cases), len(node_index), 3))
    free = np.zeros((*length.shape, 3))
    points: list[tuple[float, ...]] = []
    for case, structure in enumerate(cases):
        for load in structure.loads:
            if isinstance(load, NodeLoad):
                nodal[case, node_index[load.node]] += load.fx, load.fy, load.m
                continue
            member = member_index[load.member]
            if isinstance(load, Heat):
                half = load.alpha * length[case, member] / 2
                turn = half * (load.t_left - load.t_right) / load.depth
                free[case, member] += half * (load.t_left + load.t_right), turn, -turn
            elif isinstance(load, Misfit):
                free[case, member, 0] += load.excess
            else:
                points += [(case, member, *point) for point in as_points(load)]

    start_share, clamped = np.zeros((*length.shape, 2)), np.zeros((*length.shape, 2))
    if points:
        table = np.array(points, dtype=float).T
        in_case, on_member = where = tuple(table[:2].astype(int))
        at, fx, fy, couple = table[2:]
        span, c, s = length[where], cos[where], sin[where]
        along, across, far = fx * c + fy * s, fy * c - fx * s, at / span
        near = 1 - far
        to_start = np.stack([along * near, across * near - couple / span], axis=-1)
        to_end = np.stack([along, across], axis=-1) - to_start
        moments = [
            -across * span * far * near**2 - couple * near * (1 - 3 * far),
            across * span * far**2 * near + couple * far * (2 - 3 * far),
        ]
        np.add.at(start_share, where, to_start)
        np.add.at(clamped, where, np.stack(moments, axis=-1))
        ends = np.array([(node_index[m.start], node_index[m.end]) for m in first.members.values()])
        for nodes, (t, n) in zip(ends[on_member].T, (to_start.T, to_end.T), strict=True):
            np.add.at(nodal, (in_case, nodes, 0), t * c - n * s)
            np.add.at(nodal, (in_case, nodes, 1), t * s + n * c)
    return MemberLoads(nodal.reshape(len(cases), -1), start_share, clamped, free)


def section_forces(
    structure: Structure, name: str, start_forces: Sequence[float], at: float
) -> tuple[float, float, float]:
    """N, Q and M at a section, from the equilibrium of the member's part before it."""
    member = structure.members[name]
    axial, shear, moment = start_forces
    moment += shear * at
    for load in structure.loads:
        if not isinstance(load, NodeLoad) and load.member == name:
            for position, fx, fy, couple in as_points(load, before=at):
                across = fy * member.cos - fx * member.sin
                axial -= fx * member.cos + fy * member.sin
                shear += across
                moment += across * (at - position) - couple
    return axial, shear, moment
