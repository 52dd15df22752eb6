"""One size for a whole bar, from every section at which a stress can peak."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

from solver.errors import InputError, UnconfirmedError
from solver.piecewise import Diagram, Piece
from solver.sizing.putting_back import largest_stress
from solver.sizing.shapes import Criterion, Efforts, Round, Shape

# Each member's diagrams by name. All have the same pieces, and Mx is constant on each.
Members = Mapping[str, Mapping[str, Diagram]]

_PROBES = 12


class Place(NamedTuple):
    member: str
    at: float
    efforts: Efforts


@dataclass(frozen=True)
class Sized:
    shapes: Mapping[str, Shape]  # As turned on each member.
    required: float  # The size with the allowed stress, without the axial force.
    governing: Place
    size: float  # As adopted.
    stress: float  # The largest at that size, with the axial force.
    one_smaller: float  # The same at the next smaller size, if there is one.


def places(members: Members, name: str, shape: Shape, size: float = 0.0) -> list[Place]:
    """A member's sections where a stress can peak. The axial force counts if there is a `size`."""
    found = []
    for pieces in _pieces(members[name]):
        axial, _, my, mz = pieces
        inside = {root for slope in _slopes(shape, size, axial, my, mz) for root in slope.roots()}
        for at in (axial.start, *sorted(inside), axial.end):
            found.append(Place(name, at, Efforts(*(piece(at) for piece in pieces))))
    return found


def size_bar(members: Members, shape: Shape, criterion: Criterion, step: float) -> Sized:
    """On each member the shape is turned to suit the section with the largest reduced moment."""
    shapes = {}
    for name in members:
        # Of equal sections, the one nearer the clamp decides.
        worst = max(
            reversed(places(members, name, Round())),
            key=lambda place: float(f"{place.efforts.reduced(criterion.theory):.10g}"),
        )
        shapes[name] = shape.turned_for(worst.efforts)

    # Only an axial force that varies makes the peaks' places depend on the size.
    varies = any(any(p.coefficients[1:]) for own in members.values() for p in own["Nx"].pieces)

    @cache
    def places_at(size: float) -> list[Place]:
        return [place for name in members for place in places(members, name, shapes[name], size)]

    def candidates(size: float) -> list[Place]:
        return places_at(size if varies else 0.0)

    def needed(place: Place) -> float:
        return max(criterion.sizes(shapes[place.member], place.efforts).values())

    @cache
    def stress(size: float) -> float:
        return max(
            max(criterion.stresses(shapes[place.member], place.efforts, size).values())
            for place in candidates(size)
        )

    governing = max(candidates(0.0), key=needed)
    if not (required := needed(governing)):
        raise InputError("Nothing bends or twists the bar, so there is no section to size.")
    size = criterion.adopted(required, step, stress)
    sized = Sized(shapes, required, governing, size, stress(size), stress(max(size - step, step)))
    _confirm(members, sized, criterion, candidates(size))
    return sized


def _pieces(forces: Mapping[str, Diagram]) -> Iterator[tuple[Piece, ...]]:
    return zip(*(forces[part].pieces for part in Efforts._fields), strict=True)


def _slopes(shape: Shape, size: float, axial: Piece, my: Piece, mz: Piece) -> Iterator[Piece]:
    """Polynomials whose roots hold every peak of the normal stress inside a piece."""
    if max(len(piece.coefficients) for piece in (axial, my, mz)) < 3:
        return
    # Stresses are times size³.
    direct = Diagram([axial.derivative()]).scaled(size / shape.area)
    varies = any(direct.pieces[0].coefficients)
    about_y, about_z = Diagram([my]), Diagram([mz])
    if isinstance(shape, Round):
        squared = about_y * about_y + about_z * about_z
        slope = squared.derivative()
        yield from slope.pieces
        if varies:
            # The slopes of |N|/A and of √squared/W cancel.
            opposing = (direct * direct * squared).scaled(-4 * shape.modulus**2)
            yield from (slope * slope + opposing).pieces
        return
    by_y = about_y.derivative().scaled(1 / shape.moduli[0])
    by_z = about_z.derivative().scaled(1 / shape.moduli[1])
    bending = by_y, by_z, by_y + by_z, by_y + by_z.scaled(-1)
    for slope, sense in product(bending, (1, -1) if varies else (0,)):
        yield from (slope + direct.scaled(sense) if sense else slope).pieces


def _confirm(members: Members, sized: Sized, criterion: Criterion, tried: Sequence[Place]) -> None:
    """Both sizes are put back, at the sections that were tried and at others between them."""
    sections = [sized.governing, *tried]
    for name, forces in members.items():
        for pieces in _pieces(forces):
            start, length = pieces[0].start, pieces[0].end - pieces[0].start
            for k in range(1, _PROBES) if len(pieces[-1].coefficients) > 2 else ():
                at = start + length * k / _PROBES
                sections.append(Place(name, at, Efforts(*(piece(at) for piece in pieces))))
    for size, axial, expected in (
        (sized.required, 0, criterion.allowed),
        (sized.size, 1, sized.stress),
    ):
        found = max(
            largest_stress(sized.shapes[name], size, criterion.theory, axial * nx, *moments)
            for name, _, (nx, *moments) in sections
        )
        if not math.isclose(found, expected, rel_tol=1e-6) or expected > criterion.limit:
            raise UnconfirmedError(
                "With the size put back, the largest stress is {found}, not {expected}.",
                found=found,
                expected=expected,
            )
