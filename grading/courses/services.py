"""Changes to courses and assignments. Each checks that `by` may make it.

They take a model with its new values set, as a form leaves it, and validate it themselves.
"""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from grading.accounts.models import User
from grading.courses import issuing, variants
from grading.courses.access import require_staff
from grading.courses.models import Assignment, Course, Extension, Part, Revision, Role, Sheet
from grading.courses.rules import Terms
from grading.courses.tasks import discard_files, discard_print_files
from problems.files import bundled_source
from solver.errors import InputError

# Sent inside the transaction, with `assignment`, `students` and `by`, when grades may have moved.
terms_changed = Signal()

MAX_WEIGHT = 1000
RULES = (
    "opens_at",
    "deadline",
    "late_days",
    "late_penalty",
    "attempts",
    "counted",
    "follow_through",
    "feedback",
    "feedback_time",
    "solution_time",
    "own_primary_system",
)


@transaction.atomic
def create_course(by: User, course: Course) -> Course:
    if not by.is_instructor:
        raise PermissionDenied
    course.full_clean()
    course.save()
    course.staff.create(user=by, role=Role.INSTRUCTOR)
    return course


@transaction.atomic
def change_course(by: User, course: Course) -> None:
    require_staff(by, course, change=True)
    course.full_clean()
    course.lock()
    before = Course.objects.get(pk=course.pk)
    course.save(update_fields=["title", "term", "language", "time_zone"])
    if (before.title, before.language) != (course.title, course.language):
        issuing.catch_up(course, list(course.students.all()))
    if before.time_zone != course.time_zone:
        for assignment in course.assignments.all():
            terms_changed.send(Course, assignment=assignment, students=course.students.all(), by=by)


def library_revision(name: str) -> Revision:
    """A copy, so that a newer library cannot change what has been issued."""
    return Revision(name=name, source=bundled_source(name))


@transaction.atomic
def create_assignment(
    by: User, assignment: Assignment, problems: Sequence[Revision], weights: Sequence[float] = ()
) -> Assignment:
    require_staff(by, assignment.course, change=True)
    assignment.full_clean()
    assignment.save()
    weighted = zip(problems, weights or [1] * len(problems), strict=True)
    _set_parts(assignment, [Part(revision=one, weight=weight) for one, weight in weighted])
    return assignment


def _set_parts(assignment: Assignment, parts: Sequence[Part]) -> None:
    if not parts:
        raise InputError("Choose at least one problem.")
    if not all(0 < part.weight <= MAX_WEIGHT for part in parts):
        raise InputError("A weight is above 0, and at most {limit}.", limit=MAX_WEIGHT)
    stored = set(assignment.parts.values_list("pk", flat=True))
    if assignment.published_at and stored != {part.pk for part in parts}:
        raise InputError("The problems of a published assignment cannot be added or removed.")
    assignment.parts.exclude(pk__in=[part.pk for part in parts if part.pk]).delete()
    for position, part in enumerate(parts, 1):
        if part.pk:
            assignment.parts.filter(pk=part.pk).update(position=position, weight=part.weight)
            continue
        if part.revision.pk is None:
            part.revision.save()
        assignment.parts.create(revision=part.revision, position=position, weight=part.weight)


def has_submissions(assignment: Assignment) -> bool:
    return Sheet.objects.filter(part__assignment=assignment, submissions__isnull=False).exists()


@transaction.atomic
def change_rules(by: User, assignment: Assignment, parts: Sequence[Part] | None = None) -> None:
    """`parts` are its problems as they should be: a draft's may differ in more than weight."""
    course = assignment.course
    require_staff(by, course, change=True)
    assignment.full_clean()
    course.lock()
    before = Assignment.objects.get(pk=assignment.pk)
    if before.follow_through != assignment.follow_through and has_submissions(assignment):
        raise InputError("The credit for follow-through is fixed once work has been marked.")
    assignment.save(update_fields=["title", *RULES])
    if parts is not None:
        _set_parts(before, parts)
    terms_changed.send(Assignment, assignment=assignment, students=course.students.all(), by=by)


def publish(by: User, assignment: Assignment) -> None:
    """InputError names each variant that cannot be issued, and then nothing is published."""
    require_staff(by, assignment.course, change=True)
    try:
        assignment.clean()  # A copy for a new term may have lost the deadline that it needs.
    except ValidationError as error:
        raise InputError("{reason}", reason=" ".join(error.messages)) from None
    # Solving comes before the transaction, which on SQLite holds up every other writer.
    for part in assignment.parts.filter(assignment__published_at=None):
        variants.confirm(part, variants.allotment(part))
    with transaction.atomic():
        assignment.course.lock()
        draft = Assignment.objects.filter(pk=assignment.pk, published_at__isnull=True)
        if draft.update(published_at=timezone.now()):
            # A mistyped year would otherwise hand out the solutions along with the task.
            if Terms(assignment).is_closed(timezone.now()):
                raise InputError("The deadline has already passed. Change it before publishing.")
            issuing.issue(assignment)
    assignment.refresh_from_db(fields=["published_at"])


@transaction.atomic
def delete_assignment(by: User, assignment: Assignment) -> None:
    require_staff(by, assignment.course, change=True)
    assignment.course.lock()
    if has_submissions(assignment):
        raise InputError("An assignment that has submissions cannot be deleted.")
    sheets = Sheet.objects.filter(part__assignment=assignment)
    discard_files(sheets.values_list("pdf", flat=True))
    discard_print_files(assignment)
    assignment.delete()


@transaction.atomic
def grant_extension(by: User, extension: Extension) -> None:
    """It replaces the student's earlier one; an empty one takes that away."""
    assignment, student = extension.assignment, extension.student
    require_staff(by, assignment.course, change=True)
    if student.course_id != assignment.course_id:
        raise InputError("This student is not in the course.")
    extension.full_clean(validate_constraints=False)
    student.lock()
    assignment.extensions.filter(student=student).delete()
    if extension.deadline or extension.extra_attempts:
        extension.save()
    students = assignment.course.students.filter(pk=student.pk)
    terms_changed.send(Extension, assignment=assignment, students=students, by=by)
