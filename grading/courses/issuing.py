"""Giving students their variants, and keeping the PDFs in step with the roster."""

from dataclasses import dataclass

from django.db import transaction
from django.db.models import Count, QuerySet

from grading.accounts.models import User
from grading.courses import variants
from grading.courses.access import require_staff
from grading.courses.models import Assignment, Course, Part, Sheet, SheetState, Student, Variant
from grading.courses.tasks import (
    discard_files,
    discard_print_files,
    is_printed,
    make_print_file,
    make_sheet,
    sheets_of,
)
from grading.jobs.queue import Priority, enqueue, enqueue_many
from solver.errors import InputError


def _queue(sheet_ids: list[int]) -> None:
    enqueue_many(make_sheet, {pk: {"sheet_id": pk} for pk in sheet_ids})


def _reprint(assignment: Assignment) -> None:
    enqueue(make_print_file, key=assignment.pk, priority=Priority.BULK, assignment_id=assignment.pk)
    discard_print_files(assignment)
    Assignment.objects.filter(pk=assignment.pk).update(print_failure=None)


def _remake(sheets: QuerySet[Sheet]) -> None:
    # Jobs are locked before sheets, as a worker locks them.
    _queue(list(sheets.values_list("pk", flat=True)))
    sheets.update(state=SheetState.WAITING, failure=None)


def issue(assignment: Assignment) -> None:
    """Give a sheet to every student who lacks one. The caller holds the course's lock."""
    variants.number_newcomers(assignment.course)
    for part in assignment.parts.select_related("revision"):
        lacking = [line for line in variants.allotment(part) if not line.sheet_id]
        Variant.objects.bulk_create(
            (Variant(revision=part.revision, code=code) for code in {one.code for one in lacking}),
            ignore_conflicts=True,
        )
        stored = dict(part.revision.variants.values_list("code", "pk"))
        sheets = Sheet.objects.bulk_create(
            Sheet(
                part=part,
                student=line.student,
                variant_id=stored[line.code],
                chosen_by="" if line.is_chosen else line.student.identifier,
            )
            for line in lacking
        )
        _queue([sheet.pk for sheet in sheets])
    _reprint(assignment)


def catch_up(course: Course, changed: list[Student]) -> None:
    """After a change of roster: late joiners get sheets, and changed students' are made again."""
    _remake(Sheet.objects.filter(student__in=changed, student__is_active=True))
    for assignment in course.assignments.filter(published_at__isnull=False):
        issue(assignment)


@transaction.atomic
def retry_failed(by: User, assignment: Assignment) -> None:
    require_staff(by, assignment.course, change=True)
    _remake(sheets_of(assignment.pk).filter(state=SheetState.FAILED))
    _reprint(assignment)


def _replace(part: Part, student: Student, code: str, *, by_hand: bool = False) -> None:
    """Give an issued sheet another variant. The caller holds the course's lock."""
    student.lock()
    sheets = part.sheets.filter(student=student)
    if sheets.exclude(variant__code=code).exists():
        if sheets.filter(submissions__isnull=False).exists():
            raise InputError("The variant stays, because the student has submitted answers to it.")
        _remake(sheets)
        discard_files(sheets.values_list("pdf", flat=True))
        variant = Variant.objects.get_or_create(revision=part.revision, code=code)[0]
        sheets.update(variant=variant, pdf="")
        _reprint(part.assignment)
    sheets.update(chosen_by="" if by_hand else student.identifier)


def _lock(by: User, part: Part) -> None:
    require_staff(by, part.assignment.course, change=True)
    part.assignment.course.lock()
    part.refresh_from_db(fields=["revision"])


@transaction.atomic
def choose_variant(by: User, part: Part, student: Student, code: str | None) -> None:
    """Set one student's variant by hand, before or after publishing. None leaves it to the rule."""
    _lock(by, part)
    if student.course_id != part.assignment.course_id:
        raise InputError("This student is not in the course.")
    given = variants.variant_code(part, student) if code is None else code
    variants.confirm(part, [variants.Line(student, given)])
    part.chosen.filter(student=student).delete()
    if code is not None:
        part.chosen.create(student=student, code=code)
    _replace(part, student, given, by_hand=code is not None)


def reissue(by: User, sheet: Sheet) -> None:
    """Replace a sheet's variant by the one that the student's corrected ID chooses."""
    choose_variant(by, sheet.part, sheet.student, None)


@transaction.atomic
def make_distinct(by: User, part: Part) -> list[Student]:
    """From now on avoid taken variants, and move those who share one and have not begun.

    Returns the students whose issued sheets were replaced.
    """
    _lock(by, part)
    variants.store_rule(part, part.revision.problem.variants.model_copy(update={"distinct": True}))
    moved = variants.separated(part)
    variants.confirm(part, moved)
    for line in moved:
        _replace(part, line.student, line.code)
    return [line.student for line in moved]


@dataclass(frozen=True)
class Progress:
    waiting: int = 0
    ready: int = 0
    failed: int = 0
    is_printing: bool = False

    @property
    def total(self) -> int:
        return self.waiting + self.ready + self.failed

    @property
    def is_busy(self) -> bool:
        return bool(self.waiting or self.is_printing)


def progress_of(assignment: Assignment) -> Progress:
    counts = dict(sheets_of(assignment.pk).order_by().values_list("state").annotate(Count("pk")))
    has_ended = assignment.print_failure or is_printed(assignment)
    return Progress(**counts, is_printing=not has_ended)
