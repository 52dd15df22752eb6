"""A determinate truss from its scheme, and the bodies that can be cut from it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from itertools import combinations, pairwise
from operator import xor
from typing import Annotated, Any

from pydantic import Field

from problems.joints_and_sections.equations import Body, Link, reaction_link
from problems.joints_and_sections.schemes import require_determinate, require_short_names
from problems.plane.equilibrium import reactions
from problems.plane.scheme_file import PlaneScheme
from problems.plane.sums import Action, point_of, reaction_actions
from problems.problem import Section
from solver import fields
from solver.errors import InputError, located
from solver.plane.model import Cut

MAX_JOINTS = 30

Ends = tuple[str, str]


class TrussScheme(Section):
    nodes: Annotated[dict[str, Any], Field(max_length=MAX_JOINTS)]
    bars: list[str]  # Chains of joints, such as "A-1-2-B".
    supports: dict[str, Any]
    loads: list[Any] = []
    find: Annotated[list[str], Field(min_length=1, max_length=12)]

    def plane(self) -> PlaneScheme:
        with located("nodes"):
            require_short_names(self.nodes)
        members = {}
        with located("bars"):
            for chain in self.bars:
                joints = self.joints(chain)
                if len(joints) < 2:
                    raise InputError("Write bars as a chain of joints, such as “A-1-2”.")
                for start, end in pairwise(joints):
                    if f"{start}-{end}" in members or f"{end}-{start}" in members:
                        raise InputError("The bar {name} is listed twice.", name=f"{start}-{end}")
                    members[f"{start}-{end}"] = {"from": start, "to": end, "bar": True}
        return PlaneScheme(
            nodes=self.nodes, members=members, supports=self.supports, loads=self.loads
        )

    def joints(self, chain: str) -> list[str]:
        return [fields.node_name(name.strip(), self.nodes) for name in chain.split("-")]


class Truss:
    def __init__(self, scheme: TrussScheme, given: Mapping[str, float]) -> None:
        self.plane = scheme.plane()
        structure = self.structure = self.plane.structure(given)
        if any("rot" in support.held for support in structure.supports.values()):
            raise InputError("A joint of a truss cannot be clamped: use a pin.")
        require_determinate(structure)
        ends = [(member.start, member.end) for member in structure.members.values()]
        # Joints are named in the order of the scheme, whichever way a chain passes them.
        order = list(structure.nodes).index
        self.bars: dict[str, Ends] = {}
        self.links = {r.name: reaction_link(r) for r in reactions(structure)}
        for member, pair in zip(structure.members, ends, strict=True):
            a, b = sorted(pair, key=order)
            name = f"N_{a}_{b}"
            self.bars[name] = a, b
            self.links[name] = Link(name, f"N_{{{a}–{b}}}", Cut(member, 0.0, "N"))
        with located("find"):
            self.asked = self.named(scheme.find)
        # A stay to a lone pin holds the truss from outside, as a support does.
        joints = [joint for pair in ends for joint in pair]
        self.anchors = {node for node in structure.nodes if joints.count(node) == 1}
        self.stays = [name for name, pair in self.bars.items() if self.anchors & set(pair)]
        self._reactions = reaction_actions(structure)
        self.outer = [*self._reactions, *self.stays]
        self._pulls = {
            name: (self._pull(a, b), self._pull(b, a)) for name, (a, b) in self.bars.items()
        }

    def named(self, bars: Iterable[str]) -> list[str]:
        """The links of bars that a user names by their joints, in either order."""
        names = {
            f"{a}-{b}": name for name, pair in self.bars.items() for a, b in (pair, pair[::-1])
        }
        return list(dict.fromkeys(names[fields.member_name(bar, names)] for bar in bars))

    def title(self, bar: str) -> str:
        return "–".join(self.bars[bar])

    def _pull(self, joint: str, other: str) -> Action:
        point = point_of(self.structure, joint)
        span = point_of(self.structure, other) - point
        return Action(joint, point, span / abs(span))

    def bodies(self) -> list[Body]:
        """The whole truss, its joints, and both sides of each section through up to four bars."""
        core = frozenset(self.structure.nodes) - self.anchors
        inner = tuple(pair for name, pair in self.bars.items() if name not in self.stays)
        parts = [core, *(frozenset([node]) for node in self.structure.nodes), *_sides(inner)]
        return [self._body(nodes) for nodes in parts]

    def _body(self, nodes: frozenset[str]) -> Body:
        actions = {name: a for name, a in self._reactions.items() if a.node in nodes}
        cut = []
        for name, (start, end) in self.bars.items():
            if (start in nodes) != (end in nodes):
                actions[name] = self._pulls[name][end in nodes]
                cut += [name] * (name not in self.stays)
        return Body(nodes, actions, cut, joint=len(nodes) == 1)


@lru_cache(maxsize=64)
def _sides(bars: tuple[Ends, ...]) -> Sequence[frozenset[str]]:
    """Bars make a section just when every closed loop crosses an even number of them."""
    joints = frozenset(joint for bar in bars for joint in bar)
    paths: dict[str, int] = {}  # The bars from a root to each joint, as bits.
    for root in sorted(joints):
        if root not in paths:
            paths |= dict(_walk(bars, root, ()))
    loops = [paths[a] ^ paths[b] ^ (1 << index) for index, (a, b) in enumerate(bars)]
    crossing = [
        sum((loop >> index & 1) << bit for bit, loop in enumerate(loops))
        for index in range(len(bars))
    ]
    closing = defaultdict(list)
    for index, crossed in enumerate(crossing):
        closing[crossed].append(index)
    sides = []
    for count in (1, 2, 3):
        for some in combinations(range(len(bars)), count):
            for last in closing[reduce(xor, (crossing[index] for index in some))]:
                if last > some[-1]:
                    pair = [frozenset(dict(_walk(bars, j, (*some, last)))) for j in bars[last]]
                    if pair[0] | pair[1] == joints and min(map(len, pair)) > 1:
                        sides += pair
    return list(dict.fromkeys(sides))


def _walk(bars: Sequence[Ends], root: str, cut: Sequence[int]) -> Iterator[tuple[str, int]]:
    """The joints that stay joined to a root, each with the bars on the way to it as bits."""
    seen, frontier = {root}, [(root, 0)]
    for joint, path in frontier:
        yield joint, path
        for index, bar in enumerate(bars):
            if joint in bar and index not in cut and (other := bar[bar[0] == joint]) not in seen:
                seen.add(other)
                frontier.append((other, path | 1 << index))
