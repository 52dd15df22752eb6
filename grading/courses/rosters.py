"""Changes to a course's list of students. None of them deletes work or changes a variant."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from django.db import transaction

from grading.accounts.models import User
from grading.courses.access import require_staff
from grading.courses.issuing import catch_up
from grading.courses.models import Course, Student
from grading.tables.cells import text_cell
from grading.tables.ids import MAX_ID_LENGTH, id_key
from grading.tables.roster import Student as Entry
from solver.errors import InputError

_IMPORTED = ("name", "group", "email", "is_active")


@dataclass(frozen=True)
class Change:
    kind: Literal["new", "updated", "same"]
    student: Student  # As it would be; not saved.
    before: dict[str, object]  # The old values of the fields that differ.
    namesake: Student | None = None  # Perhaps the same person, under a mistyped ID.


def plan_import(by: User, course: Course, entries: Sequence[Entry]) -> list[Change]:
    """What an import would do. An empty cell leaves what is known, and the unlisted stay."""
    require_staff(by, course, change=True)
    known = {id_key(one.identifier): one for one in course.students.exclude(identifier="")}
    listed = {id_key(entry.id) for entry in entries}
    unlisted = {student.name: student for key, student in known.items() if key not in listed}
    last_number: Counter[str] = Counter()
    for present in known.values():
        last_number[present.group] = max(last_number[present.group], present.number or 0)
    changes = []
    for entry in entries:
        student = known.get(id_key(entry.id)) or Student(course=course, identifier=entry.id)
        before = {}
        for field, value in zip(
            _IMPORTED, (entry.name, entry.group, entry.email, True), strict=True
        ):
            if value and value != getattr(student, field):
                before[field] = getattr(student, field)
                setattr(student, field, value)
        if student.pk is None or "group" in before:
            last_number[student.group] += 1
            student.number = last_number[student.group]
        if student.pk is None:
            changes.append(Change("new", student, {}, unlisted.get(entry.name)))
        else:
            changes.append(Change("updated" if before else "same", student, before))
    return changes


@transaction.atomic
def import_students(by: User, course: Course, entries: Sequence[Entry]) -> list[Change]:
    """Whole or not at all. `entries` come from `grading.tables.roster.read_roster`."""
    course.lock()
    changes = plan_import(by, course, entries)
    new = [change.student for change in changes if change.kind == "new"]
    updated = [change.student for change in changes if change.kind == "updated"]
    accounts = [User(name=student.name) for student in new]
    for account in accounts:
        account.renew_code()
    for student, account in zip(new, User.objects.bulk_create(accounts), strict=True):
        student.user = account
    Student.objects.bulk_create(new)
    Student.objects.bulk_update(updated, [*_IMPORTED, "number"], batch_size=200)
    if new or updated:
        _follow_changes(course, updated)
    return changes


def _follow_changes(course: Course, changed: list[Student]) -> None:
    accounts = [User(pk=student.user_id, name=student.name) for student in changed]
    User.objects.bulk_update(accounts, ["name"], batch_size=200)
    catch_up(course, changed)


@transaction.atomic
def change_student(by: User, student: Student) -> None:
    """Issued variants stay when the ID is corrected; `issuing.reissue` replaces one on request."""
    course = student.course
    require_staff(by, course, change=True)
    student.full_clean(validate_constraints=False)
    course.lock()
    if holder := _holder_of(student.identifier, student):
        raise InputError("{name} already has this ID.", name=holder.name)
    if not student.identifier and student.sheets.exists():
        raise InputError("A student who has sheets needs an ID.")
    student.save()
    _follow_changes(course, [student])


def _holder_of(identifier: str, besides: Student) -> Student | None:
    others = besides.course.students.exclude(pk=besides.pk).exclude(identifier="")
    return next((one for one in others if id_key(one.identifier) == id_key(identifier)), None)


@transaction.atomic
def set_identifier(by: User, student: Student, identifier: str) -> None:
    """An instructor sets or corrects an ID; a student may give their own while they have none.

    Missing sheets are issued, and issued variants stay.
    """
    course = student.course
    course.lock()
    student.lock()
    if student.identifier or by.pk != student.user_id:
        require_staff(by, course, change=True)
    identifier = text_cell(identifier).text
    if len(identifier) > MAX_ID_LENGTH or not any(map(str.isdecimal, identifier)):
        raise InputError(
            "A student ID has at least one digit, and at most {limit} characters.",
            limit=MAX_ID_LENGTH,
        )
    if _holder_of(identifier, student):
        # No name: a student could otherwise find out whose any ID is.
        raise InputError("Another student of this course already has this ID.")
    student.identifier = identifier
    student.save(update_fields=["identifier"])
    _follow_changes(course, [student])


def reset_code(by: User, student: Student) -> None:
    """The old code and link stop working, and whoever signed in with them is signed out."""
    require_staff(by, student.course, change=True)
    if student.user.code is None:
        raise InputError("This student does not sign in with a code.")
    student.user.renew_code()
    student.user.save(update_fields=["code", "password"])
