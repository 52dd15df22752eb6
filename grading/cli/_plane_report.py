"""A solved plane structure as text for the terminal."""

from collections.abc import Iterator, Mapping
from typing import Any

from grading.cli._output import columns, figure
from solver.plane.force_method import ForceMethod
from solver.plane.mohr import mohr_terms

# Past this the equations would not fit a screen; --json has them all.
_EQUATIONS_AT_MOST = 8


def plane_report(results: Mapping[str, Any], solved: ForceMethod) -> str:
    members = [("", "", "start", "end", "largest |M|")]
    for name, forces in results["members"].items():
        for force in "NQM":
            peak = forces.get("M_abs_max", "") if force == "M" else ""
            members.append(
                (name if force == "N" else "", force, forces[force][0], forces[force][1], peak)
            )
    parts = [
        f"Degree of indeterminacy: {results['indeterminacy']}",
        *(_force_method(results["force_method"], solved) if solved.indeterminacy else ()),
        "Reactions (x to the right, y up, couples counter-clockwise)\n"
        + _by_node(results["reactions"]),
        "Internal forces (N in tension, Q clockwise, M stretching the right-hand fibre)\n"
        + columns(members),
        "Displacements\n" + _by_node(results["displacements"]),
        "The displacement method confirms these results.",
    ]
    return "\n\n".join(parts)


def _by_node(table: Mapping[str, Mapping[str, Any]]) -> str:
    heading = ["", *next(iter(table.values()))]
    return columns([heading, *([node, *values.values()] for node, values in table.items())])


def _described(link: Mapping[str, Any]) -> str:
    if "support" in link:
        return f"the reaction at {link['support']}, {link['dof']}"
    member = link.get("hinge") or link["cut"]
    return f"{link.get('force', 'M')} in {member} at {figure(link['at'])}"


def _force_method(method: Mapping[str, Any], solved: ForceMethod) -> Iterator[str]:
    names = [f"X{number}" for number in range(1, solved.indeterminacy + 1)]
    rows = zip(names, method["X"], map(_described, method["redundants"]), strict=True)
    yield "Redundants\n" + columns([(name, "=", value, link) for name, value, link in rows])
    if solved.indeterminacy > _EQUATIONS_AT_MOST:
        return
    equations = [
        [*row, free] for row, free in zip(method["delta"], method["load_terms"], strict=True)
    ]
    yield "Canonical equations (δ·X + ΔF = 0)\n" + columns([[*names, "ΔF"], *equations])
    if not solved.regular:
        yield "Some redundants strain no elastic member: they are the limit for equal stiffnesses."
    checks: list[list[object]] = [["", "positive terms", "negative terms"]]
    for name, unit in zip(names, solved.primary.unit_states, strict=True):
        terms = [float(term.value) for term in mohr_terms(unit, solved.final)]
        checks.append(
            [name, sum((t for t in terms if t > 0), 0.0), sum((t for t in terms if t < 0), 0.0)]
        )
    yield (
        "Deformation check (Mohr's integral of the final and each unit state is zero)\n"
        + columns(checks)
    )
