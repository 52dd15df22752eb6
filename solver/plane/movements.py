"""Displacements and rotations of one section, or of one section against another.

Each is found twice: by Mohr's integral with its unit load, and from the displacement method.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.errors import InputError, UnconfirmedError
from solver.piecewise import Number
from solver.plane.analysis import AGREEMENT
from solver.plane.displacement_method import Results
from solver.plane.force_method import ForceMethod
from solver.plane.model import NodeLoad, PointLoad, Structure
from solver.plane.mohr import mohr_terms
from solver.plane.nodal_loads import gather_loads
from solver.plane.statics import State

# A movement is what its unit load does work on, so the load is all that describes it.
UnitLoad = tuple[NodeLoad | PointLoad, ...]


def shift(node: str, direction: str) -> UnitLoad:
    """Along global x or y."""
    return (NodeLoad(node, int(direction == "x"), int(direction == "y")),)


def rotation(structure: Structure, node: str) -> UnitLoad:
    ends = beam_ends(structure, node)
    if not ends or any(structure.members[name].hinges[end] for name, end in ends):
        raise InputError("{node} is a hinge, so it has no single rotation.", node=node)
    return (NodeLoad(node, m=1),)


def parting(structure: Structure, first: str, second: str) -> UnitLoad:
    """The growth of the distance between two nodes. Exact only if they are level or plumb."""
    points = zip(structure.nodes[first], structure.nodes[second], strict=True)
    dx, dy = (float(b - a) for a, b in points)
    if (distance := math.hypot(dx, dy)) <= 1e-9 * structure.size:
        raise InputError("A mutual displacement needs two different points.")
    cos, sin = (side / distance if dx and dy else round(side / distance) for side in (dx, dy))
    return NodeLoad(first, -cos, -sin), NodeLoad(second, cos, sin)


def mutual_rotation(structure: Structure, first: str, second: str) -> UnitLoad:
    """The second node's rotation less the first's."""
    if first == second:
        raise InputError("A mutual displacement needs two different points.")
    rotation(structure, first)
    return NodeLoad(first, m=-1), *rotation(structure, second)


def kink(structure: Structure, node: str) -> UnitLoad:
    """At a hinge, the rotation of the later member's end less that of the earlier one's."""
    ends = beam_ends(structure, node)
    if len(ends) != 2 or not any(structure.members[name].hinges[end] for name, end in ends):
        raise InputError("{node} is not a hinge between two members that bend.", node=node)
    return tuple(
        PointLoad(name, end * structure.members[name].length, m=sense)
        for (name, end), sense in zip(ends, (-1, 1), strict=True)
    )


def beam_ends(structure: Structure, node: str) -> list[tuple[str, int]]:
    """The members at a node, bars aside, each with 0 if it starts there or 1 if it ends."""
    return [
        (name, end)
        for name, member in structure.members.items()
        for end, own in enumerate((member.start, member.end))
        if own == node and not member.bar
    ]


@dataclass(frozen=True)
class Movement:
    load: UnitLoad
    unit: State  # The primary system under that load.
    value: float


def movement(solved: ForceMethod, second: Results, load: UnitLoad) -> Movement:
    """By Mohr's integral, if the displacement method's `second` gives the same."""
    structure, unit = solved.structure, solved.primary.under(load)
    terms = [term.value for term in mohr_terms(unit, solved.final)]
    moved = dict(zip(structure.nodes, second.displacements[0].tolist(), strict=True))
    theirs = 0.0
    for part in load:
        if isinstance(part, NodeLoad):
            theirs += float(np.dot((part.fx, part.fy, part.m), moved[part.node]))
        else:
            theirs += part.m * _end_rotations(structure, moved, part.member)[bool(part.at)]
    reach = float(np.abs(second.displacements[0] * (1, 1, structure.size)).max())
    scale = sum(map(abs, terms)) + reach / (structure.size if load[0].m else 1)
    value = float(sum(terms))
    if not abs(value - theirs) <= AGREEMENT * scale + 1e-14:
        raise UnconfirmedError(
            "The two methods disagree on a displacement: {first} by Mohr's integral, {second} by "
            "the displacement method.",
            first=value,
            second=theirs,
        )
    return Movement(load, unit, value if abs(value) > 1e-10 * scale else 0.0)


def _end_rotations(structure: Structure, moved: dict[str, list[float]], name: str) -> list[Number]:
    """A hinged end turns until it has no moment, by the slope-deflection equations."""
    member, index = structure.members[name], list(structure.members).index(name)
    loads = gather_loads([structure])
    (x0, y0, first), (x1, y1, last) = moved[member.start], moved[member.end]
    chord = ((y1 - y0) * member.cos - (x1 - x0) * member.sin) / member.length
    unstrained = chord + loads.free[0, index, 1:]
    softness = member.length / member.EI if member.EI else 0.0
    hinged = np.array(member.hinges)
    matrix = np.where(hinged[:, None], [[4.0, 2.0], [2.0, 4.0]], np.eye(2))
    sides = np.where(
        hinged, -loads.clamped_moments[0, index] * softness, np.array([first, last]) - unstrained
    )
    return list(unstrained + np.linalg.solve(matrix, sides))
