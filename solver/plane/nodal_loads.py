"""The displacement method's own treatment of loads, through shape functions and quadrature."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arithmetic import Matrix
from solver.plane.model import (
    Heat,
    Load,
    Member,
    Misfit,
    NodeLoad,
    PointLoad,
    SpreadLoad,
    Structure,
)

# Three Gauss points on [0, 1] integrate a linear load times a cubic shape function exactly.
_GAUSS = [(0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18)]
_PER_MEMBER = 7  # The numbers in a member's share, clamped moments and free deformations.

Pair = tuple[float, float]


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
        (start, end), (x_start, x_end), (y_start, y_end) = load.span, load.qx, load.qy
        reach = min(end, before) - start
        for place, weight in _GAUSS:
            share = place * reach / (end - start)
            qx, qy = x_start + (x_end - x_start) * share, y_start + (y_end - y_start) * share
            yield start + place * reach, qx * weight * reach, qy * weight * reach, 0.0


def gather_loads(cases: Sequence[Structure]) -> MemberLoads:
    """In plain Python: a case has a few loads, and numpy's set-up would cost more than they do."""
    first = cases[0]
    node_index = {name: 3 * position for position, name in enumerate(first.nodes)}
    member_index = {name: _PER_MEMBER * position for position, name in enumerate(first.members)}
    all_nodal: list[float] = []
    all_own: list[float] = []
    for structure in cases:
        nodal, own = [0.0] * (3 * len(node_index)), [0.0] * (_PER_MEMBER * len(member_index))
        for load in structure.loads:
            if isinstance(load, NodeLoad):
                _add(nodal, node_index[load.node], load.fx, load.fy, load.m)
                continue
            member, place = structure.members[load.member], member_index[load.member]
            if isinstance(load, Heat):
                half = load.alpha * member.length / 2
                turn = half * (load.t_left - load.t_right) / load.depth
                _add(own, place + 4, half * (load.t_left + load.t_right), turn, -turn)
            elif isinstance(load, Misfit):
                _add(own, place + 4, load.excess)
            else:
                (start_x, start_y), to_end, moments = _shared_out(member, load)
                _add(nodal, node_index[member.start], start_x, start_y)
                _add(nodal, node_index[member.end], *to_end)
                along = start_x * member.cos + start_y * member.sin
                _add(own, place, along, start_y * member.cos - start_x * member.sin, *moments)
        all_nodal += nodal
        all_own += own
    table = np.array(all_own).reshape(len(cases), -1, _PER_MEMBER)
    forces = np.array(all_nodal).reshape(len(cases), -1)
    return MemberLoads(forces, table[..., :2], table[..., 2:4], table[..., 4:])


def _add(target: list[float], first: int, *values: float) -> None:
    for index, value in enumerate(values, first):
        target[index] += value


def _shared_out(member: Member, load: Load) -> tuple[Pair, Pair, Pair]:
    """The global force that each end gets by the lever rule, and the moments of clamped ends."""
    length, cos, sin = member.length, member.cos, member.sin
    start_x = start_y = end_x = end_y = start_moment = end_moment = 0.0
    for at, fx, fy, couple in as_points(load):
        far, across, pair = at / length, fy * cos - fx * sin, couple / length
        near = 1 - far
        start_x, start_y = start_x + fx * near + pair * sin, start_y + fy * near - pair * cos
        end_x, end_y = end_x + fx * far - pair * sin, end_y + fy * far + pair * cos
        start_moment -= near * (across * at * near + couple * (1 - 3 * far))
        end_moment += far * (across * at * near + couple * (2 - 3 * far))
    return (start_x, start_y), (end_x, end_y), (start_moment, end_moment)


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
