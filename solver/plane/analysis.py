"""Solve by the force method, and accept the result only if the displacement method agrees."""

from collections.abc import Iterator

import numpy as np

from solver.errors import UnconfirmedError
from solver.plane.displacement_method import Results, solve_cases
from solver.plane.force_method import ForceMethod
from solver.plane.model import Structure
from solver.plane.nodal_loads import section_forces

AGREEMENT = 1e-6


def analyse(structure: Structure) -> ForceMethod:
    try:
        solved = ForceMethod(structure)
        second = solve_cases([structure])
    except np.linalg.LinAlgError:
        raise UnconfirmedError(
            "The stiffnesses differ too much for a reliable result. Write “rigid = true” in place "
            "of a huge EI, and leave out a huge EA."
        ) from None
    confirm(solved, second)
    return solved


def confirm(solved: ForceMethod, second: Results, case: int = 0) -> None:
    for place, first_value, second_value, scale in _comparisons(solved, second, case):
        if not abs(first_value - second_value) <= AGREEMENT * scale:
            raise UnconfirmedError(
                "The two methods disagree on {place}: {first} by forces, {second} by "
                "displacements. The structure may be nearly unstable, or its stiffnesses too far "
                "apart: write “rigid = true” in place of a huge EI.",
                place=place,
                first=float(first_value),
                second=float(second_value),
            )


def _comparisons(
    solved: ForceMethod, second: Results, case: int
) -> Iterator[tuple[str, float, float, float]]:
    structure, final = solved.structure, solved.final
    size = structure.size
    # Heat moves a determinate structure with no force, so the forces alone give no scale.
    force = max(final.force_scale, 1e-6 * float(second.restraint[case]))
    scales = force, force, force * size
    for node, theirs in zip(structure.supports, second.reactions[case].tolist(), strict=True):
        places = [f"{node} {part}" for part in ("fx", "fy", "m")]
        yield from zip(places, final.reactions[node], theirs, scales, strict=True)

    for name, start in zip(structure.members, second.start_forces[case].tolist(), strict=True):
        forces = final.members[name]
        places = [f"{name} {part}" for part in "NQM"]
        for piece in forces.M.pieces:
            # M and Q at two points fix a cubic piece.
            for share in (0.25, 0.75):
                at = piece.start + share * (piece.end - piece.start)
                mine = [forces[part].after(at) for part in "NQM"]
                theirs = section_forces(structure, name, start, at)
                yield from zip(places, mine, theirs, scales, strict=True)

    moved = second.displacements[case]
    reach = max(np.abs(moved * (1, 1, size)).max(), 1e-4 * force * _softness(structure))
    for node, theirs in zip(structure.nodes, moved.tolist(), strict=True):
        places = [f"{node} {part}" for part in ("x", "y", "rot")]
        mine = list(solved.displacements[node])
        yield from zip(places, mine, theirs, (reach, reach, reach / size), strict=True)


def _softness(structure: Structure) -> float:
    """The largest displacement that a unit force causes in one member or spring, roughly."""
    softness = [0.0]
    for member in structure.members.values():
        if member.EI and not all(member.hinges):
            softness.append(member.length**3 / member.EI)
        if member.EA:
            softness.append(member.length / member.EA)
    for support in structure.supports.values():
        softness += [
            (structure.size**2 if d == "rot" else 1) / k for d, k in support.spring.items()
        ]
    # Where nothing can deform, the displacement method works at unit stiffness.
    return max(softness) or structure.size**2
