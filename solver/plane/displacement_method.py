"""The displacement method, which confirms the force method and shares only the model with it.

Every array has a leading axis over cases: structures with the same nodes, members, hinges and
supports, and any dimensions, stiffnesses and loads. They must be stable.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arithmetic import Matrix
from solver.plane.constraints import Constraints, solve_constrained
from solver.plane.model import Structure
from solver.plane.nodal_loads import MemberLoads, gather_loads

# What is left of the two end moments when hinges release them, by (start, end) hinged.
_RELEASE = {
    (False, False): [[1, 0], [0, 1]],
    (False, True): [[1, -0.5], [0, 0]],
    (True, False): [[0, 0], [-0.5, 1]],
    (True, True): [[0, 0], [0, 0]],
}
_BENDING = np.array([[4.0, 2.0], [2.0, 4.0]])


@dataclass(frozen=True)
class Results:
    displacements: Matrix  # case, node, (x, y, rot)
    reactions: Matrix  # case, support, (fx, fy, m)
    start_forces: Matrix  # case, member, (N, Q, M) at the start node
    restraint: Matrix  # case: the size of the forces that would hold heat, misfit and settlement


def solve_cases(cases: Sequence[Structure]) -> Results:
    first = cases[0]
    count, members = len(cases), list(first.members.values())
    index = {node: 3 * position for position, node in enumerate(first.nodes)}
    properties = np.array(
        [
            [(m.length, m.cos, m.sin, m.EI or 0, m.EA or np.inf) for m in case.members.values()]
            for case in cases
        ],
        dtype=float,
    )
    length, cos, sin, bending_stiffness, axial_stiffness = np.moveaxis(properties, -1, 0)
    starts = np.array([index[member.start] for member in members])
    ends = np.array([index[member.end] for member in members])

    # Elongation, and the turn of each end against the chord, from the nodes' displacements.
    strain = np.zeros((count, len(members), 3, 3 * len(index)))
    each = np.arange(len(members))
    for nodes, sense, own in ((starts, -1, 1), (ends, 1, 2)):
        strain[:, each, 0, nodes], strain[:, each, 0, nodes + 1] = sense * cos, sense * sin
        for turn in (1, 2):
            strain[:, each, turn, nodes] = sense * sin / length
            strain[:, each, turn, nodes + 1] = -sense * cos / length
        strain[:, each, own, nodes + 2] = 1
    turns = strain[:, :, 1:]

    loads = gather_loads(cases, length, cos, sin)
    release = np.array([_RELEASE[member.hinges] for member in members], dtype=float)
    bending = (bending_stiffness / length)[..., None, None] * (release @ _BENDING)
    held_moments = _times(release, loads.clamped_moments) - _times(bending, loads.free[..., 1:])
    flat_turns = turns.reshape(count, -1, strain.shape[-1]).swapaxes(1, 2)
    stiffness = flat_turns @ (bending @ turns).reshape(count, -1, strain.shape[-1])
    forces = loads.nodal - _times(flat_turns, held_moments.reshape(count, -1))

    locked = np.array([[True, *(m.rigid and not hinged for hinged in m.hinges)] for m in members])
    constraints = Constraints.of(
        cases, strain, locked, loads.free, length, length / axial_stiffness
    )
    displacements, multipliers, restraint = solve_constrained(stiffness, forces, constraints)

    basic = np.zeros((count, len(members), 3))
    basic[:, locked] = multipliers[:, : locked.sum()]
    basic[..., 1:] += held_moments + _times(bending, _times(turns, displacements[:, None]))
    pushes = constraints.rows[:, locked.sum() :].swapaxes(1, 2)
    reactions = -_times(pushes, multipliers[:, locked.sum() :]).reshape(count, -1, 3)
    return Results(
        displacements.reshape(count, -1, 3),
        reactions[:, [index[node] // 3 for node in first.supports]],
        _start_forces(basic, loads, length),
        restraint,
    )


def _start_forces(basic: Matrix, loads: MemberLoads, length: Matrix) -> Matrix:
    axial, start_moment, end_moment = np.moveaxis(basic, -1, 0)
    shear = (start_moment + end_moment) / length - loads.start_share[..., 1]
    return np.stack([axial + loads.start_share[..., 0], shear, -start_moment], axis=-1)


def _times(matrices: Matrix, vectors: Matrix) -> Matrix:
    product: Matrix = (matrices @ vectors[..., None])[..., 0]
    return product
