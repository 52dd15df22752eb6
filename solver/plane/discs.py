"""A structure as rigid discs joined by hinges, and the count of its freedoms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solver.plane.model import Structure


@dataclass(frozen=True)
class Discs:
    """A disc is a member, or several that are joined rigidly. Discs are numbered from 0."""

    of_member: Mapping[str, int]
    at_node: Mapping[str, Sequence[int]]
    turning_with: Mapping[str, int]  # The disc that a node is rigidly part of, if any.
    links: int  # Of the supports.

    @property
    def count(self) -> int:
        return len(set(self.of_member.values()))

    @property
    def hinges(self) -> dict[str, int]:
        """How many simple hinges each hinged node is worth."""
        return {node: len(discs) - 1 for node, discs in self.at_node.items() if len(discs) > 1}

    @property
    def freedom(self) -> int:
        return 3 * self.count - 2 * sum(self.hinges.values()) - self.links


def discs_of(structure: Structure) -> Discs:
    first = {name: name for name in structure.members}  # A member that stands for its disc.
    rigid_at: dict[str, str] = {}
    for name, member in structure.members.items():
        for node, hinged in zip((member.start, member.end), member.hinges, strict=True):
            if not hinged:
                own, other = first[name], first[rigid_at.setdefault(node, name)]
                first = {key: other if head == own else head for key, head in first.items()}
    numbers = {head: number for number, head in enumerate(dict.fromkeys(first.values()))}
    of_member = {name: numbers[head] for name, head in first.items()}
    at_node = {
        node: sorted(
            {of_member[n] for n, m in structure.members.items() if node in (m.start, m.end)}
        )
        for node in structure.nodes
    }
    return Discs(
        of_member,
        at_node,
        {node: of_member[name] for node, name in rigid_at.items()},
        sum(len(support.held) for support in structure.supports.values()),
    )
