"""Whether a structure is stable, changeable or instantaneously changeable.

Statics gives the small motions and the self-stresses. Turning by ψ draws a member's ends together
by Lψ²/2, so a small motion can go on only if no self-stress does work on that: ΣNLψ² = 0. The
second route looks for a displaced position by exact geometry, and the two must agree.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.arithmetic import Matrix
from solver.errors import InputError, UnconfirmedError
from solver.plane.linkage import Linkage, Motion, descend, starts
from solver.plane.model import Structure
from solver.plane.stability import free_motions
from solver.plane.statics import Statics

Verdict = Literal["stable", "changeable", "instantaneous"]

MAX_MEMBERS = 40
_CLEAR_MARGIN = 1e-3
_NO_WORK = 1e-9


@dataclass(frozen=True)
class Mobility:
    """A roller slides along a straight line; a link of finite length is a member on a pin."""

    verdict: Verdict
    motions: int  # Independent small ones.
    redundant_links: int
    motion: Motion | None  # A finite one if there is any, or else a small one, to no scale.


def mobility(structure: Structure) -> Mobility:
    if len(structure.members) > MAX_MEMBERS:
        raise InputError("The system can have at most {limit} members.", limit=MAX_MEMBERS)
    statics, linkage = Statics(structure), Linkage(structure)
    small = free_motions(statics.dimensionless)
    stresses = np.linalg.svd(statics.dimensionless)[2][len(small) - small.shape[1] :].T
    if linkage.margin < _CLEAR_MARGIN or len(linkage.loose) != small.shape[1]:
        raise UnconfirmedError(
            "The system is too close to a changeable one to tell them apart. If hinges are meant "
            "to be in line, or links to meet in a point, write their places exactly, as in 4/3."
        )
    counts = small.shape[1], stresses.shape[1]
    if not small.size:
        return Mobility("stable", *counts, None)
    shifts = {
        node: small[statics.rows[node, "x"]] + 1j * small[statics.rows[node, "y"]]
        for node in structure.nodes
    }
    turns = {
        name: ((shifts[m.end] - shifts[m.start]) / complex(m.cos, m.sin)).imag / m.length
        for name, m in structure.members.items()
    }
    work = np.zeros((stresses.shape[1], small.shape[1], small.shape[1]))
    for name, member in structure.members.items():
        axial = stresses[statics.columns[name, "N"]] * member.length * structure.size
        work += np.multiply.outer(axial, np.outer(turns[name], turns[name]))
    finite = linkage.finite_motion()
    if _can_go_on(work) != (finite is not None):
        raise UnconfirmedError(
            "The system can start to move, but the two methods disagree on whether it can go on. "
            "Change its dimensions."
        )
    if finite:
        return Mobility("changeable", *counts, finite)
    blend = np.linspace(1, 2, small.shape[1])
    motion = Motion(
        {node: complex(shift @ blend) for node, shift in shifts.items()},
        {name: float(turn @ blend) for name, turn in turns.items()},
    )
    return Mobility("instantaneous", *counts, motion)


def _can_go_on(work: Matrix) -> bool:
    """Whether some blend of the small motions makes each self-stress's quadratic form vanish."""

    def misfit(blend: Matrix) -> tuple[Matrix, Matrix]:
        values = np.append(work @ blend @ blend, blend @ blend - 1)
        return values, 2 * np.vstack([work @ blend, blend])

    return any(descend(misfit, start)[1] < _NO_WORK for start in starts(work.shape[1]))
