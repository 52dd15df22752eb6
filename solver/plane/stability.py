"""Whether a structure can move without deforming, judged from its geometry alone."""

import numpy as np

from solver.arithmetic import Matrix
from solver.errors import UnstableError
from solver.plane.statics import Statics

# Hinges that miss a straight line by less than about this share of a member count as in line.
SINGULAR = 1e-8
_NAMED_AT_MOST = 8


def free_motions(equations: Matrix) -> Matrix:
    """A column for each way in which dimensionless equations of equilibrium can fail to hold."""
    norms = np.linalg.norm(equations, axis=0)
    balanced = equations / np.where(norms > 0, norms, 1)
    rank = int((np.linalg.svd(balanced, compute_uv=False) > SINGULAR).sum())
    if rank == len(equations):
        return np.zeros((rank, 0))
    motions: Matrix = np.linalg.svd(balanced)[0][:, rank:]
    return motions


def moving_parts(statics: Statics, motions: Matrix) -> str:
    """The nodes that move, each with its directions, as in `B (x), C (x, y)`."""
    sizes = np.linalg.norm(motions, axis=1)
    moving = [equation for equation, row in statics.rows.items() if sizes[row] > 1e-6]
    # Nearly every node turns with a mechanism, so the translations say more.
    by_node: dict[str, list[str]] = {}
    for node, direction in [equation for equation in moving if equation[1] != "rot"] or moving:
        by_node.setdefault(node, []).append(direction)
    parts = [f"{node} ({', '.join(directions)})" for node, directions in by_node.items()]
    return ", ".join(parts[:_NAMED_AT_MOST] + ["…"] * (len(parts) > _NAMED_AT_MOST))


def require_stable(statics: Statics) -> None:
    motions = free_motions(statics.dimensionless)
    if motions.size:
        raise UnstableError(
            "The structure is unstable: {parts} can move without deforming any member.",
            parts=moving_parts(statics, motions),
        )
