"""A stored variant as a page or a PDF."""

import math
from contextlib import suppress
from functools import lru_cache

from django.utils.safestring import SafeString, mark_safe

from grading.courses.models import Course, Revision, Sheet, Student, Variant
from problems.files import parse_problem
from problems.kinds import solve
from problems.language import Language
from problems.sheets import Recipient, page_blocks, task_sheet, worked_solution
from problems.solution import Solution
from problems.typeset.blocks import Document, Figures
from problems.typeset.html import to_html
from problems.typeset.svg import to_svg
from solver.errors import InputError


@lru_cache(maxsize=256)
def _solved(source: str, code: str) -> Solution:
    problem = parse_problem(source)
    return solve(problem, problem.variant(code))


def solution_of(revision: Revision, code: str) -> Solution:
    """For drawing. Answers are marked against the key frozen in the `Variant`."""
    return _solved(revision.source, code)


def issued_solution(variant: Variant) -> Solution:
    """A later Epura may pose a variant otherwise, and its drawing would mislead the student."""
    solution = solution_of(variant.revision, variant.code)
    today = solution.key.values
    for step in variant.key["steps"] if variant.key else ():
        frozen, found = step["value"], today.get(step["name"])
        if isinstance(frozen, float) and isinstance(found, int | float):
            agrees = math.isclose(frozen, found, rel_tol=1e-6, abs_tol=1e-7)
        else:
            agrees = frozen == found
        if step["asked"] and not agrees:
            raise InputError(
                "This version of Epura solves the variant differently from the key that was "
                "issued. Sheets made earlier still hold."
            )
    return solution


@lru_cache(maxsize=256)
def _task_html(source: str, code: str, language: Language) -> str:
    return to_html(page_blocks(_solved(source, code), language))


def task_html(revision: Revision, code: str, language: Language) -> SafeString:
    return mark_safe(_task_html(revision.source, code, language))


@lru_cache(maxsize=128)
def first_figure(source: str) -> str:
    """An SVG file; an empty one if the problem's first variant has no figure."""
    with suppress(InputError):
        solution = _solved(source, parse_problem(source).variant_at(0, 0).code)
        for block in solution.task(Language()):
            if isinstance(block, Figures):
                return to_svg(block.figures[0], standalone=True)
    return '<svg xmlns="http://www.w3.org/2000/svg"/>'


def _recipient(student: Student, course: Course) -> Recipient:
    return Recipient(student.name, student.identifier, student.group, course.title)


def sheet_document(sheet: Sheet, language: Language, *, worked: bool = False) -> Document:
    solution = issued_solution(sheet.variant)
    recipient = _recipient(sheet.student, sheet.part.assignment.course)
    return (worked_solution if worked else task_sheet)(solution, language, recipient)
