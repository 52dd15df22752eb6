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
    every = (member for case in cases for member in case.members.values())
    listed = [n for m in every for n in (m.length, m.cos, m.sin, m.EI or 0.0, m.EA or np.inf)]
    properties = np.array(listed, dtype=float).reshape(count, -1, 5)
    length, cos, sin, bending_stiffness, axial_stiffness = properties.transpose(2, 0, 1)

    # Elongation, and the turn of each end against the chord, from the nodes' displacements.
    across = sin / length, -cos / length
    by_offset = np.array([(cos, sin), across, across]).transpose(2, 3, 0, 1)
    offset = np.zeros((len(members), 2, 3 * len(index)))
    end_turns = np.zeros((len(members), 3, 3 * len(index)))
    for row, member in enumerate(members):
        for node, sense, turn in ((index[member.start], -1, 1), (index[member.end], 1, 2)):
            offset[row, 0, node] = offset[row, 1, node + 1] = sense
            end_turns[row, turn, node + 2] = 1
    strain = by_offset @ offset + end_turns
    turns = strain[:, :, 1:]

    loads = gather_loads(cases)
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
    axial, start_moment, end_moment = basic.transpose(2, 0, 1)
    shear = (start_moment + end_moment) / length - loads.start_share[..., 1]
    return np.stack([axial + loads.start_share[..., 0], shear, -start_moment], axis=-1)


def _times(matrices: Matrix, vectors: Matrix) -> Matrix:
    product: Matrix = (matrices @ vectors[..., None])[..., 0]
    return product
