"""Changes to courses and assignments. Each checks that `by` may make it.

They take a model with its new values set, as a form leaves it, and validate it themselves.
"""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from grading.accounts.models import User
from grading.courses import issuing
from grading.courses.access import require_staff
from grading.courses.models import Assignment, Course, Extension, Part, Revision, Role, Sheet
from grading.courses.rules import Terms
from grading.courses.tasks import discard_files
from problems.files import bundled_source
from solver.errors import InputError

# Sent inside the transaction, with `assignment`, `students` and `by`, when grades may have moved.
terms_changed = Signal()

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
    course.save()
    if (before.title, before.language) != (course.title, course.language):
        issuing.catch_up(course, list(course.students.all()))
    if before.time_zone != course.time_zone:
        for assignment in course.assignments.all():
            terms_changed.send(Course, assignment=assignment, students=course.students.all(), by=by)


def library_revision(name: str) -> Revision:
    """A copy, so that a newer library cannot change what has been issued."""
    return Revision(name=name, source=bundled_source(name))


@transaction.atomic
def create_assignment(by: User, assignment: Assignment, problems: Sequence[Revision]) -> Assignment:
    require_staff(by, assignment.course, change=True)
    if not problems:
        raise InputError("Choose at least one problem.")
    assignment.full_clean()
    assignment.save()
    for position, revision in enumerate(problems, 1):
        if revision.pk is None:
            revision.save()
        Part.objects.create(assignment=assignment, revision=revision, position=position)
    return assignment


def has_submissions(assignment: Assignment) -> bool:
    return Sheet.objects.filter(part__assignment=assignment, submissions__isnull=False).exists()


@transaction.atomic
def change_rules(by: User, assignment: Assignment) -> None:
    course = assignment.course
    require_staff(by, course, change=True)
    assignment.full_clean()
    course.lock()
    before = Assignment.objects.get(pk=assignment.pk)
    if before.follow_through != assignment.follow_through and has_submissions(assignment):
        raise InputError("The credit for follow-through is fixed once work has been marked.")
    assignment.save(update_fields=["title", *RULES])
    terms_changed.send(Assignment, assignment=assignment, students=course.students.all(), by=by)


@transaction.atomic
def publish(by: User, assignment: Assignment) -> None:
    require_staff(by, assignment.course, change=True)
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
    discard_files([assignment.print_file.name, *sheets.values_list("pdf", flat=True)])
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
