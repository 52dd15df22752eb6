"""Where a plane structure stands on the paper."""

from collections import defaultdict
from collections.abc import Iterable

from problems.drawing.canvas import Vector, dot, unit
from solver.plane.model import Structure

# A frame of only level and plumb members may be drawn this far out of proportion, as books do.
_STRETCH = 1.5


class View:
    def __init__(self, structure: Structure, width: float = 160.0, height: float = 115.0) -> None:
        self.structure = structure
        xs, ys = zip(*structure.nodes.values(), strict=True)
        self._origin = min(xs), min(ys)
        fits = [
            room / span if span else float("inf")
            for room, span in ((width, max(xs) - min(xs)), (height, max(ys) - min(ys)))
        ]
        square = all(not (member.cos and member.sin) for member in structure.members.values())
        self._scales = [min(fit, min(fits) * (_STRETCH if square else 1)) for fit in fits]
        self.nodes = {name: self.at(*point) for name, point in structure.nodes.items()}
        self.centre = sum(self.nodes.values()) / len(self.nodes)
        # The directions in which members leave each node.
        self.spokes: dict[str, list[Vector]] = defaultdict(list)
        for name, member in structure.members.items():
            self.spokes[member.start].append(self.along(name))
            self.spokes[member.end].append(-self.along(name))

    def at(self, x: float, y: float) -> Vector:
        return complex(
            (x - self._origin[0]) * self._scales[0], (y - self._origin[1]) * self._scales[1]
        )

    def on(self, member: str, at: float) -> Vector:
        return self.at(*self.structure.point(member, at))

    def ends(self, name: str) -> tuple[Vector, Vector]:
        member = self.structure.members[name]
        return self.nodes[member.start], self.nodes[member.end]

    def along(self, member: str) -> Vector:
        start, end = self.ends(member)
        return unit(end - start)


def crowding(direction: Vector, taken: Iterable[Vector]) -> float:
    """The cosine of the angle to the nearest taken direction: 1 means right on top of it."""
    return max((dot(direction, other) for other in taken), default=-1.0)


def freest(taken: Iterable[Vector], choices: Iterable[Vector]) -> Vector:
    """The choice furthest from the taken directions; the earlier one among equals."""
    others = list(taken)
    return min(choices, key=lambda choice: round(crowding(choice, others), 6))
