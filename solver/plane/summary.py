"""A solved structure as the plain data that `epura solve --json` prints."""

from collections.abc import Callable
from typing import Any

from solver.piecewise import Number
from solver.plane.force_method import ForceMethod
from solver.plane.model import DIRECTIONS, Redundant, SupportLink


def summary(solved: ForceMethod, spell: Callable[[Number], Any] | None = None) -> dict[str, Any]:
    """With `spell`, for exact numbers, there is no `M_abs_max`: symbols have no largest value."""
    final = solved.final

    def plain(value: Number) -> Any:
        return spell(value) if spell else float(f"{value:.13g}") + 0.0

    def force(value: Number, like: str) -> Any:
        return plain(value if spell else final.tidy(value, like))

    members: dict[str, dict[str, Any]] = {}
    for name, forces in final.members.items():
        members[name] = {part: [force(end, part) for end in forces[part].ends] for part in "NQM"}
        if not spell:
            members[name]["M_abs_max"] = force(abs(forces.M.peak()[1]), "M")
    return {
        "indeterminacy": solved.indeterminacy,
        "reactions": {
            node: dict(zip(("fx", "fy", "m"), map(force, reaction, DIRECTIONS), strict=True))
            for node, reaction in final.reactions.items()
        },
        "displacements": {
            node: dict(zip(DIRECTIONS, map(plain, moved), strict=True))
            for node, moved in solved.displacements.items()
        },
        "members": members,
        "force_method": {
            "redundants": [redundant_entry(r, plain) for r in solved.primary.redundants],
            "delta": [[plain(cell) for cell in row] for row in solved.delta],
            "load_terms": [plain(term) for term in solved.load_terms],
            "X": [plain(value) for value in solved.X],
        },
    }


def redundant_entry(redundant: Redundant, plain: Callable[[Number], Any] = float) -> dict[str, Any]:
    """A redundant as a structure file writes it."""
    if isinstance(redundant, SupportLink):
        return {"support": redundant.node, "dof": redundant.direction}
    if redundant.force == "M":
        return {"hinge": redundant.member, "at": plain(redundant.at)}
    return {"cut": redundant.member, "at": plain(redundant.at), "force": redundant.force}
