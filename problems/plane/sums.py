"""The sums of an equation of equilibrium. Points and directions are complex numbers, in metres."""

from typing import NamedTuple

from problems.plane.equilibrium import reactions
from solver.plane.model import Structure

NEGLIGIBLE = 1e-9


def cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


class Action(NamedTuple):
    """A unit force at a node, or a unit couple with no `way`."""

    node: str
    point: complex
    way: complex
    couple: float = 0.0


class Sum(NamedTuple):
    """Of projections on an axis or, with no axis, of counter-clockwise moments about a point."""

    axis: complex = 0
    point: complex = 0

    def share(self, point: complex, force: complex, couple: float = 0.0) -> float:
        moment = cross(point - self.point, force) + couple
        share = (force / self.axis).real if self.axis else moment
        return share if abs(share) > NEGLIGIBLE else 0.0

    def of(self, action: Action) -> float:
        return self.share(action.point, action.way, action.couple)


def point_of(structure: Structure, node: str) -> complex:
    return complex(*structure.nodes[node])


def reaction_actions(structure: Structure) -> dict[str, Action]:
    actions = {}
    for reaction in reactions(structure):
        x, y, couple = structure.supports[reaction.node].axis(reaction.direction)
        point = point_of(structure, reaction.node)
        actions[reaction.name] = Action(reaction.node, point, complex(x, y), couple)
    return actions
