"""Trying one variant as it would be issued, and summing up what was found."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypedDict

from django.utils.translation import gettext as _

from grading.authoring.faults import Fault, fault_of
from grading.authoring.guard import foreseen
from grading.marking import unfair_steps
from grading.pages.wording import in_every_language, language
from problems.files import bundled_names, load_problem
from problems.kinds import solve
from problems.language import LANGUAGES, Language
from problems.problem import Problem, Variant
from problems.sheets import task_sheet, worked_solution
from problems.typeset.pdf import to_pdf
from solver.errors import InputError


class Finding(TypedDict):
    code: str
    row: int
    path: list[str]
    message: dict[str, str]  # By language.
    is_warning: bool


def unfairness(steps: Iterable[str]) -> str:
    return _(
        "Ill-conditioned: a student who rounds to three figures may miss %(steps)s. Change the "
        "scheme or the data, or widen these steps’ tolerance."
    ) % {"steps": ", ".join(steps)}


def _dimension(unit: str) -> str:
    return re.sub(r"\b(?:[kMG]?(N|Pa)|[cm]?(m))\b", r"\1\2", unit)


def unit_cautions(problem: Problem) -> list[str]:
    """A kind takes numbers in its own units, so forces in N would give a wrong key unnoticed."""
    if problem.kind == "formula":
        return []
    models = [one for one in map(load_problem, bundled_names()) if one.kind == problem.kind]
    usual = {given.unit for model in models for given in model.given.values()}
    if "m" in usual:
        usual |= {"kN", "kN/m", "kN*m"}
    by_dimension = {_dimension(unit): unit for unit in sorted(usual)}
    return [
        _(
            "%(name)s is given in %(unit)s, but this kind of problem takes such numbers as "
            "%(usual)s. Unless the schemes convert it, the key will be wrong."
        )
        % {"name": name, "unit": language().unit(given.unit), "usual": language().unit(own)}
        for name, given in problem.given.items()
        if given.unit not in usual and (own := by_dimension.get(_dimension(given.unit)))
    ]


def unit_findings(problem: Problem) -> list[Finding]:
    message = in_every_language(lambda: " ".join(unit_cautions(problem)))
    found = Finding(code="", row=0, path=["given"], message=message, is_warning=True)
    return [found] if message["en"] else []


def try_variant(problem: Problem, variant: Variant, *, typeset: bool) -> Finding | None:
    def finding(path: Iterable[str], word: Callable[[], str], is_warning: bool) -> Finding:
        return Finding(
            code=variant.code,
            row=variant.row,
            path=list(path) or [f"schemes #{variant.scheme + 1}"],
            message=in_every_language(word),
            is_warning=is_warning,
        )

    try:
        with foreseen():
            solution = solve(problem, variant)
            unfair = unfair_steps(solution.key)
            task_sheet(solution, Language())
            if typeset:
                sheets = [task_sheet(solution, Language(code)) for code in LANGUAGES]
                to_pdf([*sheets, worked_solution(solution, Language())])
    except InputError as error:
        failure = error
        return finding(fault_of(failure).path, lambda: fault_of(failure).message, False)
    return finding((), lambda: unfairness(unfair), True) if unfair else None


@dataclass(frozen=True)
class Summary:
    """The variants that have one finding in common."""

    fault: Fault
    row: int
    codes: list[str]


def summed_up(findings: Iterable[Finding], *, warnings: bool) -> list[Summary]:
    summaries: dict[Fault, Summary] = {}
    for found in findings:
        if found["is_warning"] == warnings:
            fault = Fault(tuple(found["path"]), found["message"][language().code])
            summaries.setdefault(fault, Summary(fault, found["row"], [])).codes.append(
                found["code"]
            )
    return list(summaries.values())
