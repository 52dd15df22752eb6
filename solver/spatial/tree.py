"""From members written in any order and direction to a cantilever's segments and their axes."""

import math
from collections import defaultdict
from collections.abc import Mapping

from solver.errors import InputError, UnstableError
from solver.spatial.model import Axes, Segment
from solver.spatial.vectors import Vector, cross, minus, times

Ends = Mapping[str, tuple[str, str]]

# A segment that leans less than this is plumb: rounding must not decide where its axes point.
_PLUMB = 1e-9


def segments(nodes: Mapping[str, Vector], written: Ends, clamp: str) -> dict[str, Segment]:
    ends = _toward_clamp(nodes, written, clamp)
    spans = {name: minus(nodes[end], nodes[start]) for name, (start, end) in ends.items()}
    along = {name: times(1 / math.hypot(*span), span) for name, span in spans.items()}
    sideways = _sideways(ends, along)
    found = {}
    for name, (start, end) in ends.items():
        x = along[name]
        z = cross(x, sideways[name])
        axes = Axes(x, cross(z, x), z)
        found[name] = Segment(start, end, math.hypot(*spans[name]), axes, written[name][0] == end)
    return found


def _toward_clamp(nodes: Mapping[str, Vector], written: Ends, clamp: str) -> Ends:
    """Each member's free end and other end, branch by branch from the free ends."""
    meeting = defaultdict(list)
    for name, pair in written.items():
        for node in pair:
            meeting[node].append(name)
    ends: dict[str, tuple[str, str]] = {}
    reached = {clamp}
    waiting = [(name, clamp) for name in meeting[clamp]]
    while waiting:
        name, end = waiting.pop()
        start = written[name][written[name][0] == end]
        if start in reached:
            raise InputError(
                "Member {member} closes a loop, which makes the bar statically indeterminate. A "
                "broken bar may branch, but its branches must not meet again.",
                member=name,
            )
        reached.add(start)
        ends[name] = start, end
        waiting += [(other, start) for other in meeting[start] if other != name]
    if loose := [node for node in nodes if node not in reached]:
        raise UnstableError(
            "The bar is unstable: nothing joins these nodes to the clamp, so they can move: "
            "{nodes}.",
            nodes=", ".join(loose[:10]),
        )
    return dict(reversed(ends.items()))


def _sideways(ends: Ends, along: Mapping[str, Vector]) -> dict[str, Vector]:
    """Each segment's y axis. It is level, so turning the shortest way to the plumb keeps it."""
    found: dict[str, Vector] = {}
    arriving: dict[str, Vector] = {}
    for name, (start, end) in ends.items():
        x, y, _ = along[name]
        if (run := math.hypot(x, y)) > _PLUMB:
            found[name] = y / run, -x / run, 0.0
        elif start in arriving:
            found[name] = arriving[start]
        else:
            continue
        arriving.setdefault(end, found[name])
    leaving: dict[str, Vector] = {}
    for name, (start, end) in reversed(list(ends.items())):
        neighbour = leaving.get(end) or arriving.get(end) or (0.0, -1.0, 0.0)
        leaving[start] = found.setdefault(name, neighbour)
    return found
