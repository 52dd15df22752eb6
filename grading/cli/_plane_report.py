"""A solved plane structure as text for the terminal, and as a PDF."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from grading.cli._output import columns, figure
from solver.plane.force_method import ForceMethod
from solver.plane.mohr import mohr_terms

# Past this the equations would not fit a screen; --json has them all.
_EQUATIONS_AT_MOST = 8
_REACTIONS = "Reactions (x to the right, y up, couples counter-clockwise)"
_FORCES = "Internal forces (N in tension, Q clockwise, M stretching the right-hand fibre)"
_CONFIRMED = "The displacement method confirms these results."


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
        f"{_REACTIONS}\n" + _by_node(results["reactions"]),
        f"{_FORCES}\n" + columns(members),
        "Displacements\n" + _by_node(results["displacements"]),
        _CONFIRMED,
    ]
    return "\n\n".join(parts)


def exact_report(results: Mapping[str, Any]) -> str:
    """One formula a line, since they are too long for columns."""
    method = results["force_method"]
    links, terms, forces = [], [], []
    for i, link in enumerate(method["redundants"], 1):
        links.append(f"X{i} = {method['X'][i - 1]}   ({_described(link)})")
        gap = "," * (len(method["X"]) > 9)
        terms += [f"δ{i}{gap}{k} = {d}" for k, d in enumerate(method["delta"][i - 1], 1) if k >= i]
        terms.append(f"Δ{i}F = {method['load_terms'][i - 1]}")
    for name, own in results["members"].items():
        for force, (start, end) in own.items():
            ends = {"": start} if start == end else {" start": start, " end": end}
            forces += [f"{name} {force}{where} = {value}" for where, value in ends.items()]

    def by_node(key: str) -> list[str]:
        rows = results[key].items()
        return [f"{node} {k} = {v}" for node, row in rows for k, v in row.items() if v != "0"]

    sections = {
        "Redundants": links,
        "Canonical equations (δ·X + ΔF = 0)": terms,
        f"{_REACTIONS}, other than zero": by_node("reactions"),
        f"{_FORCES}, at the members' ends": forces,
        "Displacements other than zero": by_node("displacements"),
    }
    samples = ", ".join(f"{name} = {figure(value)}" for name, value in results["values"].items())
    parts = [
        f"Degree of indeterminacy: {results['indeterminacy']}",
        *("\n  ".join([title, *lines]) for title, lines in sections.items() if lines),
        f"The displacement method confirms these results at {samples}.\n"
        "They hold while nodes and loads keep the order that they have at those values."
        if samples
        else _CONFIRMED,
    ]
    return "\n\n".join(parts)


def write_pdf(
    path: Path, solved: ForceMethod, file: Any, values: Mapping[str, float], name: str, code: str
) -> None:
    from problems.language import Language
    from problems.plane.closed_forms import canonical_forms
    from problems.plane.report import structure_report
    from problems.plane.scheme_file import PlaneScheme
    from problems.typeset.pdf import to_pdf

    language = Language(code)
    forms = canonical_forms(language, PlaneScheme(**file), values, solved) if values else {}
    path.write_bytes(to_pdf([structure_report(language, solved, name, values, forms)]))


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
    for name, unit, free in zip(names, solved.primary.unit_states, solved.load_terms, strict=True):
        terms = [float(term.value) for term in mohr_terms(unit, solved.final)]
        terms = [term for term in terms if abs(term) > 1e-10 * abs(free)]
        checks.append(
            [name, sum((t for t in terms if t > 0), 0.0), sum((t for t in terms if t < 0), 0.0)]
        )
    yield (
        "Deformation check (Mohr's integral of the final and each unit state is zero)\n"
        + columns(checks)
    )
