"""The true boundary of parts put together, and the refusal of parts that do not fit."""

from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise, product

from solver.errors import InputError
from solver.sections.edges import Edge, Point, encloses, meetings
from solver.sections.parts import SAME_POINT, Part

# How far beside an edge to look for material, as a share of the section's size.
_BESIDE = 1e-7


def boundary_of(parts: Mapping[str, Part]) -> list[Edge]:
    """The edges with material on their left and none on their right, in no particular order.

    Every region into which the outlines cut the plane borders on some piece of an edge, so
    counting the layers of material on both sides of every piece misses no overlap.
    """
    ends = [edge.start for part in parts.values() for edge in part.outline]
    size = max((abs(end - ends[0]) for end in ends), default=0.0)
    boundary: list[Edge] = []
    for piece in _pieces(parts, SAME_POINT * size):
        middle, along = piece.at(0.5), piece.velocity(0.5)
        beside = _BESIDE * size * 1j * along / abs(along)
        left, right = _filled(parts, middle + beside), _filled(parts, middle - beside)
        if left != right and all(abs(e.at(0.5) - middle) > abs(beside) for e in boundary):
            boundary.append(piece if left else piece.between(1, 0))
    if not boundary:
        raise InputError("The section has no material.")
    return boundary


def _pieces(parts: Mapping[str, Part], gap: float) -> Iterator[Edge]:
    """Every edge, cut wherever another part's outline meets it."""
    cuts = {edge: {0.0, 1.0} for part in parts.values() for edge in part.outline}
    for first, second in combinations(parts.values(), 2):
        for one, other in product(first.outline, second.outline):
            for point, edge in product(meetings(one, other, gap), (one, other)):
                cuts[edge].add(edge.share_of(point, gap) or 0.0)
    for edge, shares in cuts.items():
        for start, end in pairwise(sorted(shares)):
            if (end - start) * abs(edge.velocity(0)) > 1000 * gap:
                yield edge.between(start, end)


def _filled(parts: Mapping[str, Part], point: Point) -> bool:
    around = [name for name, part in parts.items() if encloses(part.outline, point)]
    holes = [name for name in around if parts[name].hole]
    solids = [name for name in around if not parts[name].hole]
    layers = len(solids) - len(holes)
    if layers > 1:
        raise InputError(
            "The parts “{first}” and “{second}” overlap.", first=solids[0], second=solids[1]
        )
    if layers < 0 and solids:
        raise InputError(
            "The holes “{first}” and “{second}” overlap.", first=holes[0], second=holes[1]
        )
    if layers < 0:
        raise InputError("The hole “{name}” reaches outside the section.", name=holes[0])
    return layers == 1
