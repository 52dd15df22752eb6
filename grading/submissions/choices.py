"""A student's own primary system: the links they release, and the solution that follows."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from grading.courses.documents import issued_solution, solution_of
from grading.courses.models import Sheet, Variant
from grading.marking import neighbour_keys
from problems.problem import Problem
from problems.problem import Variant as Posed
from problems.solution import Release, Solution
from problems.steps import Key
from solver.errors import InputError

_MOST_RELEASES, _LONGEST_NAME = 50, 100


def tidied(releases: Iterable[str]) -> list[str]:
    """One spelling for each choice, and fit to be stored."""
    names = {name[:_LONGEST_NAME] for name in releases if name and name.isprintable()}
    return sorted(names)[:_MOST_RELEASES]


def offered(sheet: Sheet) -> Sequence[Release]:
    if sheet.part.assignment.own_primary_system:
        with suppress(InputError):
            return issued_solution(sheet.variant).releases
    return ()


def chosen_solution(variant: Variant, releases: Sequence[str]) -> Solution:
    """Confirmed twice: the sheet's solution against the issued key, and this one against that."""
    solution = issued_solution(variant)
    return _released(solution, tuple(releases)) if releases else solution


@lru_cache(maxsize=512)
def _released(solution: Solution, releases: tuple[str, ...]) -> Solution:
    return solution.with_releases(releases)


def own_key(sheet: Sheet, releases: Sequence[str]) -> Key:
    if not offered(sheet):
        raise InputError("This task must be solved with the primary system on your sheet.")
    return chosen_solution(sheet.variant, releases).key


def neighbours(variant: Variant, releases: Sequence[str]) -> Iterator[Key]:
    """What the student would have got from a neighbour's data, with the same links released."""
    problem = variant.revision.problem

    def solved(_: Problem, other: Posed) -> Solution:
        return solution_of(variant.revision, other.code)  # Classmates' pages have left it cached.

    for key in neighbour_keys(problem, problem.variant(variant.code), solved):
        try:
            if releases:
                yield _released(solution_of(variant.revision, key.variant), tuple(releases)).key
            else:
                yield key
        except InputError:  # Another scheme may have no such links.
            yield key
