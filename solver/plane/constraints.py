"""Supports, inextensible members and rigid ones as exact constraints on the displacements."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arithmetic import Matrix
from solver.plane.model import Structure, Support

_DEPENDENT = 1e-8


@dataclass(frozen=True)
class Constraints:
    """`rows @ displacements - compliance * multipliers = targets`, members first.

    Axial and spring stiffness enter as compliance, so a very large EA costs no accuracy.
    """

    rows: Matrix
    compliance: Matrix
    targets: Matrix
    unit: Matrix  # case, degree of freedom: a length for translations, 1 for rotations
    lengths: Matrix  # case, member
    places: Sequence[Sequence[int]]  # For members' rows: the member, and which deformation.
    rigid: Sequence[bool]

    @staticmethod
    def of(
        cases: Sequence[Structure],
        strain: Matrix,
        locked: Matrix,
        free: Matrix,
        lengths: Matrix,
        axial_compliance: Matrix,
    ) -> "Constraints":
        first = cases[0]
        index = {node: 3 * position for position, node in enumerate(first.nodes)}
        links = [(node, d) for node, support in first.supports.items() for d in support.held]
        idle = [index[node] + 2 for node in first.nodes if node not in first.turning_nodes]
        rows = np.zeros((len(cases), len(links) + len(idle), strain.shape[-1]))
        compliance, targets = np.zeros((2, *rows.shape[:2]))
        alike = all(case.supports == first.supports for case in cases[1:])
        table = np.array(
            [
                [_link(case.supports[node], d) for node, d in links]
                for case in cases[: 1 if alike else None]
            ],
            dtype=float,
        )
        columns = [[index[node] + axis for axis in range(3)] for node, _ in links]
        rows[:, np.arange(len(links))[:, None], columns] = table[..., :3]
        compliance[:, : len(links)], targets[:, : len(links)] = table[..., 3], table[..., 4]
        rows[:, np.arange(len(links), rows.shape[1]), idle] = 1
        member_compliance = np.zeros_like(free)
        member_compliance[..., 0] = axial_compliance
        unit = np.repeat(lengths.max(axis=1, keepdims=True), strain.shape[-1], axis=1)
        unit[:, 2::3] = 1
        return Constraints(
            np.concatenate([strain[:, locked], rows], axis=1),
            np.concatenate([member_compliance[:, locked], compliance], axis=1),
            np.concatenate([free[:, locked], targets], axis=1),
            unit,
            lengths,
            np.argwhere(locked).tolist(),
            [member.rigid for member in first.members.values()],
        )

    def energies(self, case: int) -> Matrix:
        """The multipliers' energy if equal, large stiffnesses stood in for the constraints.

        One matrix each for inextensible members, rigid ones in bending, and rigid ones in tension.
        """
        energies = np.zeros((3, self.rows.shape[1], self.rows.shape[1]))
        for row, (member, deformation) in enumerate(self.places):
            length = self.lengths[case, member]
            if deformation == 0:
                energies[2 if self.rigid[member] else 0, row, row] = length
                continue
            energies[1, row, row] = length / 3
            if deformation == 2 and self.places[row - 1][1] == 1:
                energies[1, row, row - 1] = energies[1, row - 1, row] = -length / 6
        return energies


def _link(support: Support, direction: str) -> tuple[float, ...]:
    """A support link's direction, compliance and settlement."""
    compliance = 1 / support.spring.get(direction, np.inf)
    return *support.axis(direction), compliance, support.move.get(direction, 0)


def solve_constrained(
    stiffness: Matrix, forces: Matrix, constraints: Constraints
) -> tuple[Matrix, Matrix, Matrix]:
    """Displacements, multipliers, and the size of the forces that hold imposed deformations."""
    unit = constraints.unit
    rows = constraints.rows * unit[:, None]
    norms = np.linalg.norm(rows, axis=2)
    rows /= norms[..., None]
    stiffness = stiffness * unit[:, None] * unit[..., None]
    compliance = constraints.compliance / norms**2
    typical = stiffness.max(axis=(1, 2))
    softest = compliance.max(axis=1)
    typical = np.where(typical > 0, typical, 1 / np.where(softest > 0, softest, 1))[:, None]

    count, size = rows.shape[1:]
    system = np.zeros((len(rows), size + count, size + count))
    system[:, :size, :size] = stiffness / typical[..., None]
    system[:, size:, :size], system[:, :size, size:] = rows, rows.swapaxes(1, 2)
    diagonal = np.arange(size, size + count)
    system[:, diagonal, diagonal] = -compliance * typical
    undetermined = _undetermined(rows, hard=compliance[0] == 0)
    for case, basis in undetermined.items():
        system[case, size:, size:] -= basis @ basis.T
    sides = np.concatenate([forces * unit / typical, constraints.targets / norms], axis=1)
    solution = np.linalg.solve(system, sides[..., None])[..., 0]

    multipliers = solution[:, size:] * typical
    for case, basis in undetermined.items():
        energies = constraints.energies(case) / np.outer(norms[case], norms[case])
        multipliers[case] = _least_energy(multipliers[case], basis, energies)
    stiffest = np.maximum(typical[:, 0], 1 / np.where(compliance > 0, compliance, np.inf).min(1))
    restraint = np.abs(sides[:, size:]).max(axis=1) * stiffest + np.abs(forces * unit).max(axis=1)
    return solution[:, :size] * unit, multipliers / norms, restraint / unit[:, 0]


def _undetermined(rows: Matrix, hard: Matrix) -> dict[int, Matrix]:
    """For each case that has them, the multipliers that balance among themselves."""
    held = rows[:, hard]
    # Rows have unit length, so the singular values' squares sum to their count, and a determinant
    # this large leaves none near zero. It settles the usual case far quicker than an SVD.
    if (np.linalg.det(held @ held.swapaxes(1, 2)) > 1e-10).all():
        return {}
    ranks = (np.linalg.svd(held, compute_uv=False) > _DEPENDENT).sum(axis=1)
    bases = {}
    for case in np.flatnonzero(ranks < hard.sum()).tolist():
        bases[case] = np.zeros((len(hard), hard.sum() - ranks[case]))
        bases[case][hard] = np.linalg.svd(rows[case, hard])[0][:, ranks[case] :]
    return bases


def _least_energy(multipliers: Matrix, basis: Matrix, energies: Matrix) -> Matrix:
    for energy in energies:
        values, vectors = np.linalg.eigh(basis.T @ energy @ basis)
        felt = values > 1e-13 * energy.max()
        directions = basis @ vectors[:, felt]
        multipliers = multipliers - directions @ (
            directions.T @ energy @ multipliers / values[felt]
        )
        basis = basis @ vectors[:, ~felt]
    return multipliers
