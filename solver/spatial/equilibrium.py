"""The second route: every joint, every segment and the whole bar must be in equilibrium.

It reads only the finished diagrams, and integrates spread loads in its own way.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from solver.errors import UnconfirmedError
from solver.spatial.model import Bar, NodeLoad, PointLoad, SpreadLoad
from solver.spatial.vectors import ZERO, Vector, cross, minus, times, total

if TYPE_CHECKING:
    from solver.spatial.statics import Solved

_TOLERANCE = 1e-7


class Action(NamedTuple):
    point: Vector
    force: Vector
    couple: Vector


def at_joints(solved: "Solved") -> dict[str, list[Action]]:
    """All that acts on each node: its loads, its members' ends and the reaction."""
    bar = solved.bar
    acting: dict[str, list[Action]] = {node: [] for node in bar.nodes}
    for name, segment in bar.members.items():
        acting[segment.start].append(_passed_on(solved, name, 0, -1))
        acting[segment.end].append(_passed_on(solved, name, 1, 1))
    for load in bar.loads:
        if isinstance(load, NodeLoad):
            acting[load.node].append(Action(bar.nodes[load.node], load.force, load.couple))
    acting[bar.clamp].append(Action(bar.nodes[bar.clamp], *solved.reaction))
    return acting


def confirm(solved: "Solved") -> None:
    bar = solved.bar
    for node, actions in at_joints(solved).items():
        if not _balanced(solved, actions):
            raise UnconfirmedError("Joint {node} is not in equilibrium.", node=node)
    whole = [Action(bar.nodes[bar.clamp], *solved.reaction)]
    on_members: dict[str, list[Action]] = defaultdict(list)
    for load in bar.loads:
        if isinstance(load, NodeLoad):
            whole.append(Action(bar.nodes[load.node], load.force, load.couple))
        else:
            on_members[load.member] += _actions(bar, load)
    for name in bar.members:
        whole += on_members[name]
        ends = [_passed_on(solved, name, 0, 1), _passed_on(solved, name, 1, -1)]
        if not _balanced(solved, [*ends, *on_members[name]]):
            raise UnconfirmedError("Member {member} is not in equilibrium.", member=name)
    if not _balanced(solved, whole):
        raise UnconfirmedError("The reactions do not balance the loads on the bar.")


def _passed_on(solved: "Solved", name: str, end: int, sense: int) -> Action:
    """What the free side puts on the other side at one end of a member, or its opposite."""
    segment = solved.bar.members[name]
    nx, qy, qz, mx, my, mz = (sense * part.ends[end] for part in solved.members[name].values())
    point = solved.bar.nodes[segment.end if end else segment.start]
    return Action(point, segment.axes.in_space(-nx, qy, qz), segment.axes.in_space(-mx, -my, -mz))


def _actions(bar: Bar, load: PointLoad | SpreadLoad) -> Iterator[Action]:
    if isinstance(load, PointLoad):
        yield Action(bar.point(load.member, load.at), load.force, load.couple)
        return
    # Simpson's rule, which is exact for the moment of a linear load.
    start, end = load.span
    middle = (start + end) / 2, times(2, total(load.first, load.last))
    for at, weighted in ((start, load.first), middle, (end, load.last)):
        yield Action(bar.point(load.member, at), times((end - start) / 6, weighted), ZERO)


def _balanced(solved: "Solved", actions: Iterable[Action]) -> bool:
    origin = solved.bar.nodes[solved.bar.clamp]
    force = moment = ZERO
    for action in actions:
        force = total(force, action.force)
        moment = total(moment, action.couple, cross(minus(action.point, origin), action.force))
    sums = zip((force, moment), solved.scales, strict=True)
    return all(math.hypot(*left) <= _TOLERANCE * scale for left, scale in sums)
