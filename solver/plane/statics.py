"""The equilibrium of every node, in the members' basic forces and the reactions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arithmetic import Matrix
from solver.errors import UnstableError
from solver.piecewise import Diagram, Number
from solver.plane.model import DIRECTIONS, Cut, Load, NodeLoad, Redundant, Structure, SupportLink
from solver.plane.simple_beam import SimpleBeam, simple_beam

# Values below this share of the largest of their like are rounding noise.
NOISE = 1e-12


class Statics:
    """`matrix @ unknowns + loading.nodal = 0`.

    A member's unknowns are N at its start and M at each end that has no hinge. `columns` finds
    them by (member, "N" | "start" | "end"), and the reactions by (node, direction).
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        equations = [
            (node, direction)
            for node in structure.nodes
            for direction in DIRECTIONS
            if direction != "rot" or node in structure.turning_nodes
        ]
        unknowns = [
            (name, force)
            for name, member in structure.members.items()
            for force, absent in zip(("N", "start", "end"), (False, *member.hinges), strict=True)
            if not absent
        ]
        unknowns += [
            (node, d) for node, support in structure.supports.items() for d in support.held
        ]
        self.rows = {equation: row for row, equation in enumerate(equations)}
        self.columns = {unknown: column for column, unknown in enumerate(unknowns)}
        # Dividing by these turns moments into forces, so that no verdict depends on the units.
        self.row_scale = np.array([structure.size if d == "rot" else 1.0 for _, d in equations])
        self.column_scale = np.array(
            [1.0 if force in ("N", "x", "y") else structure.size for _, force in unknowns]
        )
        self.matrix = structure.arithmetic.zeros(len(equations), len(unknowns))
        for (name, force), column in self.columns.items():
            if force in DIRECTIONS:
                self.push(self.matrix[:, column], name, *structure.supports[name].axis(force))
            else:
                self._push_member(self.matrix[:, column], name, force)

    def push(self, target: Matrix, node: str, fx: Number, fy: Number, m: Number = 0) -> None:
        """Add a force and a couple on a node to a vector over the equations."""
        row = self.rows[node, "x"]
        target[row] += fx
        target[row + 1] += fy
        if m:
            if (node, "rot") not in self.rows:
                raise UnstableError(
                    "The structure is unstable: the hinge {node} turns freely under its couple. "
                    "Put the couple on one of the members.",
                    node=node,
                )
            target[row + 2] += m

    def _push_member(self, target: Matrix, name: str, force: str) -> None:
        member = self.structure.members[name]
        if force == "N":
            fx, fy = member.cos, member.sin
        else:
            shear = (1 if force == "end" else -1) / member.length
            fx, fy = shear * member.sin, -shear * member.cos
        self.push(target, member.start, fx, fy, 1 if force == "start" else 0)
        self.push(target, member.end, -fx, -fy, -1 if force == "end" else 0)

    @cached_property
    def dimensionless(self) -> Matrix:
        scaled: Matrix = self.matrix.astype(float) * self.column_scale / self.row_scale[:, None]
        return scaled

    @property
    def indeterminacy(self) -> int:
        """Unknowns less equations: the degree of indeterminacy if the structure is stable."""
        return len(self.columns) - len(self.rows)

    def weights(self, redundant: Redundant) -> Matrix:
        """A redundant as a sum over the unknowns; loads add `Loading.share_of` to it."""
        weights = self.structure.arithmetic.zeros(len(self.columns))
        if isinstance(redundant, SupportLink):
            weights[self.columns[redundant.node, redundant.direction]] += 1
            return weights
        length = self.structure.members[redundant.member].length
        shares = {
            "N": {"N": 1},
            "Q": {"start": -1 / length, "end": 1 / length},
            "M": {"start": 1 - redundant.at / length, "end": redundant.at / length},
        }[redundant.force]
        for force, share in shares.items():
            if (redundant.member, force) in self.columns:
                weights[self.columns[redundant.member, force]] += share
        return weights


class Loading:
    """Loads carried to the nodes by the members as simple beams."""

    def __init__(self, statics: Statics, loads: Sequence[Load] = ()) -> None:
        structure = statics.structure
        self.statics = statics
        self.nodal = structure.arithmetic.zeros(len(statics.rows))
        by_member = defaultdict(list)
        for load in loads:
            if isinstance(load, NodeLoad):
                statics.push(self.nodal, load.node, load.fx, load.fy, load.m)
            else:
                by_member[load.member].append(load)
        self.beams: dict[str, SimpleBeam] = {}
        for name, own in by_member.items():
            member = structure.members[name]
            beam = self.beams[name] = simple_beam(member, own)
            cos, sin = member.cos, member.sin
            statics.push(self.nodal, member.start, beam.start_shear * sin, -beam.start_shear * cos)
            statics.push(
                self.nodal,
                member.end,
                -beam.end_axial * cos - beam.end_shear * sin,
                -beam.end_axial * sin + beam.end_shear * cos,
            )

    def share_of(self, redundant: Redundant) -> Number:
        if not isinstance(redundant, Cut) or redundant.member not in self.beams:
            return 0
        beam = self.beams[redundant.member]
        diagram = {"N": beam.N, "Q": beam.M.derivative(), "M": beam.M}[redundant.force]
        return diagram.after(redundant.at)


@dataclass(frozen=True)
class Forces:
    N: Diagram
    Q: Diagram
    M: Diagram

    def __getitem__(self, force: str) -> Diagram:
        diagram: Diagram = getattr(self, force)
        return diagram


class State:
    """A structure in equilibrium with some loads: its reactions and its diagrams."""

    def __init__(self, loading: Loading, unknowns: Matrix) -> None:
        self.loading = loading
        self.structure = loading.statics.structure
        if not self.structure.arithmetic.exact:
            sizes = np.abs(unknowns) / loading.statics.column_scale
            unknowns = np.where(sizes > NOISE * sizes.max(), unknowns, 0.0)
        self.unknowns = unknowns
        self._by_key = dict(zip(loading.statics.columns, unknowns.tolist(), strict=True))

    def link(self, node: str, direction: str) -> Number:
        """A reaction along the support's own axis."""
        return self._by_key[node, direction]

    @cached_property
    def reactions(self) -> Mapping[str, tuple[Number, Number, Number]]:
        """Global fx, fy and m at each support."""
        reactions = {}
        for node, support in self.structure.supports.items():
            parts = [
                [self.link(node, d) * share for share in support.axis(d)] for d in support.held
            ]
            fx, fy, m = map(sum, zip(*parts, strict=True))
            reactions[node] = fx, fy, m
        return reactions

    @cached_property
    def members(self) -> Mapping[str, Forces]:
        return {name: self._forces(name) for name in self.structure.members}

    def _forces(self, name: str) -> Forces:
        length = self.structure.members[name].length
        axial, start, end = (self._by_key.get((name, f), 0 * length) for f in ("N", "start", "end"))
        axial, moment = Diagram.line(length, axial, axial), Diagram.line(length, start, end)
        if beam := self.loading.beams.get(name):
            axial, moment = axial + beam.N, moment + beam.M
        return Forces(axial, moment.derivative(), moment)

    @cached_property
    def force_scale(self) -> float:
        """The size of the forces in this state; times `structure.size`, of its moments."""
        statics = self.loading.statics
        moments = [beam.M.peak()[1] / self.structure.size for beam in self.loading.beams.values()]
        forces = [*self.unknowns / statics.column_scale, *self.loading.nodal / statics.row_scale]
        return float(max(map(abs, [*forces, *moments])))

    def tidy(self, value: float, force: str) -> float:
        """A force or a moment of this state, with rounding noise made a true zero."""
        scale = self.force_scale * (self.structure.size if force in ("M", "rot") else 1)
        return float(value) if abs(value) > 100 * NOISE * scale else 0.0
