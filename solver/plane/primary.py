"""A primary system: the structure with its redundant links released, solved by statics."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from solver.arithmetic import Matrix
from solver.errors import InputError, UnstableError
from solver.plane.model import Cut, Load, Redundant, Structure, SupportLink
from solver.plane.stability import SINGULAR, free_motions, moving_parts, require_stable
from solver.plane.statics import Loading, State, Statics


class PrimarySystem:
    """On the structure's own `redundants`, or on chosen ones where it names none."""

    def __init__(self, structure: Structure) -> None:
        statics = self.statics = Statics(structure)
        require_stable(statics)
        self.redundants = structure.redundants or choose_redundants(statics)
        if len(self.redundants) != statics.indeterminacy:
            raise InputError(
                "The degree of indeterminacy is {degree}, so that many links must be released, "
                "not {count}.",
                degree=statics.indeterminacy,
                count=len(self.redundants),
            )
        releases = [statics.weights(redundant) for redundant in self.redundants]
        if structure.redundants:
            _require_stable_primary(statics, self.redundants, releases)
        equations = np.vstack([statics.matrix, *releases])
        identity = structure.arithmetic.zeros(*equations.shape)
        identity[np.diag_indices_from(identity)] += 1
        inverse = structure.arithmetic.solve(equations, identity)
        # The unknowns under a unit load along each equation, and under each unit redundant.
        self.unit_loads: Matrix = -inverse[:, : len(statics.rows)]
        self.unit_redundants: Matrix = inverse[:, len(statics.rows) :]

    def under(self, loads: Sequence[Load]) -> State:
        loading = Loading(self.statics, loads)
        unknowns = self.unit_loads @ loading.nodal
        for index, redundant in enumerate(self.redundants):
            if share := loading.share_of(redundant):
                unknowns = unknowns - self.unit_redundants[:, index] * share
        return State(loading, unknowns)

    @cached_property
    def unit_states(self) -> Sequence[State]:
        unloaded = Loading(self.statics)
        return [State(unloaded, column) for column in self.unit_redundants.T]


def _require_stable_primary(
    statics: Statics, redundants: Sequence[Redundant], releases: Sequence[Matrix]
) -> None:
    rows = np.array(releases, dtype=float) * statics.column_scale
    norms = np.linalg.norm(rows, axis=1, keepdims=True)
    rows /= np.where(norms > 0, norms, 1)
    motions = free_motions(np.vstack([statics.dimensionless, rows]))
    if not motions.size:
        return
    parts = moving_parts(statics, motions)
    if not parts:
        # No node moves, so the motion is inside a member, or a link was released twice.
        opened = np.linalg.norm(motions[len(statics.rows) :], axis=1) > 1e-6
        places = (r.member if isinstance(r, Cut) else r.node for r in redundants)
        parts = ", ".join(
            dict.fromkeys(p for p, moves in zip(places, opened, strict=True) if moves)
        )
    raise UnstableError(
        "The primary system is unstable: with these links released, {parts} can move.", parts=parts
    )


def _candidates(structure: Structure) -> Iterator[tuple[Redundant, tuple[str, str]]]:
    """Every link with its unknown, in the order in which a student would think of releasing it."""
    # Starting from the weakest support tends to leave a cantilever, the easiest primary system.
    supports = sorted(structure.supports.items(), key=lambda entry: -len(entry[1].held))
    for node, support in reversed(supports):
        for direction in sorted(support.held, key=("rot", "x", "y").index):
            yield SupportLink(node, direction), (node, direction)
    members = list(reversed(list(structure.members.items())))
    for name, member in members:
        if member.bar:
            yield Cut(name, 0 * member.length, "N"), (name, "N")
    for name, member in members:
        if not member.hinges[1]:
            yield Cut(name, member.length, "M"), (name, "end")
        if not member.hinges[0]:
            yield Cut(name, 0 * member.length, "M"), (name, "start")
    for name, member in members:
        if not member.bar:
            yield Cut(name, 0 * member.length, "N"), (name, "N")


def choose_redundants(statics: Statics) -> tuple[Redundant, ...]:
    if not statics.indeterminacy:
        return ()
    candidates = list(_candidates(statics.structure))
    chosen = independent_rows(self_stresses(statics), [statics.columns[k] for _, k in candidates])
    by_column = {statics.columns[unknown]: redundant for redundant, unknown in candidates}
    return tuple(by_column[column] for column in chosen)


def self_stresses(statics: Statics) -> Matrix:
    """Orthonormal columns for the dimensionless forces that balance with no load."""
    basis: Matrix = np.linalg.qr(statics.dimensionless.T, mode="complete").Q[:, len(statics.rows) :]
    return basis


def independent_rows(basis: Matrix, *preferences: Sequence[int]) -> list[int]:
    """As many independent rows as there are, from each list of rows in turn, earlier ones first."""
    chosen: list[int] = []
    directions = np.zeros((basis.shape[1], basis.shape[1]))
    for rows in preferences:
        # Rows that are only just independent come last: they make a nearly unstable system.
        for threshold in (1e-1, 1e-3, SINGULAR):
            for row in rows:
                taken, remainder = directions[: len(chosen)], basis[row]
                for _ in range(2):  # The second pass removes the rounding of the first.
                    remainder = remainder - (taken @ remainder) @ taken
                if (size := np.linalg.norm(remainder)) > threshold:
                    directions[len(chosen)] = remainder / size
                    chosen.append(row)
                    if len(chosen) == basis.shape[1]:
                        return chosen
    return chosen
