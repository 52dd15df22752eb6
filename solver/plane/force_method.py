"""The force method, as a student does it."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from solver.arithmetic import Matrix
from solver.errors import InputError
from solver.piecewise import Number
from solver.plane.flexibility import Level, flexibility, imposed_deformations, level_of
from solver.plane.model import DIRECTIONS, Structure
from solver.plane.primary import PrimarySystem, independent_rows
from solver.plane.statics import NOISE, State


class ForceMethod:
    """`delta @ X + load_terms = 0`, and the final state that follows.

    A settlement along a released link is part of its load term, so the right side is always zero.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.primary = PrimarySystem(structure)
        self.load_state = self.primary.under(structure.loads)
        loading = self.load_state.loading
        self._elastic = flexibility(loading, Level.ELASTIC)
        self._imposed = imposed_deformations(loading)

        units = self._units = self._unit_matrix()
        self.delta: Matrix = units.T @ (self._elastic.matrix @ units)
        self.load_terms: Matrix = units.T @ self._deformations(self.load_state)
        self.X: Matrix = self._redundants() if self.indeterminacy else self.load_terms
        unknowns = self.load_state.unknowns
        self.final = State(loading, unknowns + units @ self.X if self.indeterminacy else unknowns)

    @property
    def indeterminacy(self) -> int:
        return len(self.primary.redundants)

    def _unit_matrix(self) -> Matrix:
        """The unit states side by side. They have had their rounding noise removed."""
        columns = [state.unknowns for state in self.primary.unit_states]
        return np.array(columns).T if columns else self.primary.unit_redundants

    def _deformations(self, state: State) -> Matrix:
        deformations: Matrix = (
            self._elastic.matrix @ state.unknowns + self._elastic.from_loads + self._imposed
        )
        return deformations

    @cached_property
    def _pivots(self) -> dict[int, Level]:
        """Unknowns that can stand for the redundants, each from the softest level possible."""
        statics = self.primary.statics
        levels = [level_of(statics, unknown) for unknown in statics.columns]
        basis = np.linalg.qr(self._units.astype(float) / statics.column_scale[:, None]).Q
        by_level = ([c for c, own in enumerate(levels) if own == level] for level in Level)
        return {pivot: levels[pivot] for pivot in independent_rows(basis, *by_level)}

    @property
    def regular(self) -> bool:
        """Whether the canonical equations alone give the redundants."""
        return not self.indeterminacy or max(self._pivots.values()) == Level.ELASTIC

    def _redundants(self) -> Matrix:
        if self.regular:
            return self.structure.arithmetic.solve(self.delta, -self.load_terms)
        return self._redundants_in_the_limit(list(self._pivots), list(self._pivots.values()))

    def _redundants_in_the_limit(self, pivots: list[int], levels: list[Level]) -> Matrix:
        """For a singular `delta`, when some redundants strain no elastic link.

        With the pivots as redundants, a level's unit states leave all softer levels unstrained,
        so the levels can be solved one after another.
        """
        arithmetic, units = self.structure.arithmetic, self._units
        adapted = arithmetic.solve(units[pivots].T, units.T).T
        unknowns = self.load_state.unknowns
        for level in sorted(set(levels)):
            states = adapted[:, [own == level for own in levels]]
            stage = flexibility(self.load_state.loading, level)
            gaps = stage.matrix @ unknowns + stage.from_loads
            if level == Level.ELASTIC:
                gaps = gaps + self._imposed
            else:
                self._require_compatible(states)
            delta = states.T @ (stage.matrix @ states)
            unknowns = unknowns - states @ arithmetic.solve(delta, states.T @ gaps)
        return arithmetic.solve(units[pivots], (unknowns - self.load_state.unknowns)[pivots])

    def _require_compatible(self, states: Matrix) -> None:
        """Links that cannot deform at all must be able to follow heat, misfit and settlement."""
        statics = self.primary.statics
        imposed = self._imposed.astype(float) * statics.column_scale
        for state in states.astype(float).T / statics.column_scale:
            state = state / np.abs(state).max()
            if abs(state @ imposed) > 1e-8 * np.abs(imposed).max():
                locked = (
                    name
                    for (name, force), size in zip(statics.columns, np.abs(state), strict=True)
                    if size > 1e-8 and force not in DIRECTIONS
                )
                raise InputError(
                    "Heat, misfit or settlement would make the forces infinite, because {members} "
                    "cannot deform. Give such a member EA, or make it elastic if it is rigid.",
                    members=", ".join(dict.fromkeys(locked)),
                )

    @cached_property
    def displacements(self) -> Mapping[str, tuple[Number, Number, Number]]:
        """x, y and rotation of each node: Mohr's integral with a unit load on the primary system.

        A joint where every end is hinged has no rotation of its own, and is given zero.
        """
        statics = self.primary.statics
        deformations = self._deformations(self.final)
        found = self.primary.unit_loads.T @ deformations
        if not self.structure.arithmetic.exact:
            scale = np.abs(deformations * statics.column_scale).max()
            found = np.where(np.abs(found) * statics.row_scale > 10 * NOISE * scale, found, 0.0)
        by_key = dict(zip(statics.rows, found.tolist(), strict=True))
        return {
            node: (
                by_key[node, "x"],
                by_key[node, "y"],
                by_key.get((node, "rot"), 0 * by_key[node, "x"]),
            )
            for node in self.structure.nodes
        }
