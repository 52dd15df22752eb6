"""A stored variant as a page or a PDF."""

from functools import lru_cache

from django.utils.safestring import SafeString, mark_safe
from problems.files import parse_problem
from problems.sheets import Recipient, page_blocks, task_sheet, worked_solution
from problems.typeset.blocks import Document
from problems.typeset.html import to_html

from grading.courses.models import Course, Revision, Sheet, Student
from problems.kinds import solve
from problems.language import Language
from problems.solution import Solution


@lru_cache(maxsize=256)
def _solved(source: str, code: str) -> Solution:
    problem = parse_problem(source)
    return solve(problem, problem.variant(code))


def solution_of(revision: Revision, code: str) -> Solution:
    """For drawing. Answers are marked against the key frozen in the `Variant`."""
    return _solved(revision.source, code)


@lru_cache(maxsize=256)
def _task_html(source: str, code: str, language: Language) -> str:
    return to_html(page_blocks(_solved(source, code), language))


def task_html(revision: Revision, code: str, language: Language) -> SafeString:
    return mark_safe(_task_html(revision.source, code, language))


def _recipient(student: Student, course: Course) -> Recipient:
    return Recipient(student.name, student.identifier, student.group, course.title)


def sheet_document(sheet: Sheet, language: Language, *, worked: bool = False) -> Document:
    solution = solution_of(sheet.variant.revision, sheet.variant.code)
    recipient = _recipient(sheet.student, sheet.part.assignment.course)
    return (worked_solution if worked else task_sheet)(solution, language, recipient)
