"""Trying one variant as it would be issued, and summing up what was found."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypedDict

from django.utils.translation import gettext as _

from grading.authoring.faults import Fault, fault_of
from grading.authoring.guard import foreseen
from grading.marking import unfair_steps
from grading.pages.wording import in_every_language, language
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
