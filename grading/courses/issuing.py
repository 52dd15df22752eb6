"""Giving students their variants, and keeping the PDFs in step with the roster."""

from dataclasses import dataclass

from django.db import transaction
from django.db.models import Count, QuerySet

from grading.accounts.models import User
from grading.courses.access import require_staff
from grading.courses.models import Assignment, Course, Part, Sheet, SheetState, Student, Variant
from grading.courses.tasks import discard_files, make_print_file, make_sheet, sheets_of
from grading.jobs.queue import Priority, enqueue, enqueue_many
from solver.errors import InputError


def variant_code(part: Part, student: Student) -> str:
    """The variant that the student would be given today. An issued sheet keeps its own."""
    return part.revision.problem.variant_for(student.identifier).code


def _queue(sheet_ids: list[int]) -> None:
    enqueue_many(make_sheet, {pk: {"sheet_id": pk} for pk in sheet_ids})


def _reprint(assignment: Assignment) -> None:
    row = Assignment.objects.filter(pk=assignment.pk)
    discard_files(row.values_list("print_file", flat=True))
    enqueue(make_print_file, key=assignment.pk, priority=Priority.BULK, assignment_id=assignment.pk)
    row.update(print_file="", print_failure=None)


def _remake(sheets: QuerySet[Sheet]) -> None:
    # Jobs are locked before sheets, as a worker locks them.
    _queue(list(sheets.values_list("pk", flat=True)))
    sheets.update(state=SheetState.WAITING, failure=None)


def issue(assignment: Assignment) -> None:
    """Give a sheet to every student who lacks one. The caller holds the course's lock."""
    for part in assignment.parts.select_related("revision"):
        known = assignment.course.students.filter(is_active=True).exclude(identifier="")
        lacking = known.exclude(sheets__part=part)
        codes = {student: variant_code(part, student) for student in lacking}
        Variant.objects.bulk_create(
            (Variant(revision=part.revision, code=code) for code in set(codes.values())),
            ignore_conflicts=True,
        )
        variants = dict(part.revision.variants.values_list("code", "pk"))
        sheets = Sheet.objects.bulk_create(
            Sheet(part=part, student=student, variant_id=variants[code])
            for student, code in codes.items()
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


@transaction.atomic
def reissue(by: User, sheet: Sheet) -> None:
    """Replace a sheet's variant by the one that the student's corrected ID chooses."""
    part = sheet.part
    require_staff(by, part.assignment.course, change=True)
    part.assignment.course.lock()
    sheet.student.lock()
    if sheet.submissions.exists():
        raise InputError("The variant stays, because the student has submitted answers to it.")
    code = variant_code(part, sheet.student)
    sheet.variant = Variant.objects.get_or_create(revision=part.revision, code=code)[0]
    _remake(Sheet.objects.filter(pk=sheet.pk))
    discard_files([sheet.pdf.name])
    Sheet.objects.filter(pk=sheet.pk).update(variant=sheet.variant, pdf="")
    _reprint(part.assignment)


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
    has_ended = assignment.print_file or assignment.print_failure
    return Progress(**counts, is_printing=SheetState.READY in counts and not has_ended)
