"""Changes to a course's list of students. None of them deletes work or changes a variant."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from django.core.exceptions import PermissionDenied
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
    student: Student  # As it would be; not saved.
    before: dict[str, object]  # The old values of the fields that differ.
    is_new: bool
    namesake: Student | None  # Perhaps the same person, under a mistyped ID or with none.

    @property
    def kind(self) -> Literal["new", "updated", "same"]:
        return "new" if self.is_new else "updated" if self.before else "same"

    @property
    def namesake_is_likely(self) -> bool:
        other, email = self.namesake, self.student.email.casefold()
        return bool(other and (not other.identifier or (email and other.email.casefold() == email)))


def plan_import(
    by: User, course: Course, entries: Sequence[Entry], same_people: Collection[int] = ()
) -> list[Change]:
    """What an import would do. An empty cell leaves what is known, and the unlisted stay.

    `same_people` has the keys of those namesakes who are the listed student, and take their ID.
    """
    require_staff(by, course, change=True)
    present = list(course.students.all())
    known = {id_key(student.identifier): student for student in present if student.identifier}
    listed = {id_key(entry.id) for entry in entries}
    unlisted = {
        trait: student
        for student in present
        if id_key(student.identifier) not in listed
        for trait in _traits(student.name, student.email)
    }
    changes = []
    for entry in entries:
        student = known.get(id_key(entry.id))
        fitting = filter(None, map(unlisted.get, _traits(entry.name, entry.email)))
        namesake = None if student else next(fitting, None)
        values = dict(zip(_IMPORTED, (entry.name, entry.group, entry.email, True), strict=True))
        if namesake:
            for trait in _traits(namesake.name, namesake.email):
                unlisted.pop(trait, None)
            if namesake.pk in same_people:
                student, namesake = namesake, None
                values["identifier"] = entry.id
        student = student or Student(course=course, identifier=entry.id)
        before = {}
        for field, value in values.items():
            if value and value != getattr(student, field):
                before[field] = getattr(student, field)
                setattr(student, field, value)
        changes.append(Change(student, before, is_new=student.pk is None, namesake=namesake))
    _number(changes, entries, present)
    return changes


def _traits(name: str, email: str) -> list[object]:
    """What tells a person without an ID, the surest first. Lists order a name's words variously."""
    words = frozenset(re.findall(r"\w+", name.casefold()))
    return [email.casefold(), words] if email else [words]


def _number(changes: Sequence[Change], entries: Sequence[Entry], present: list[Student]) -> None:
    """A whole group's list gives its own numbers. Otherwise newcomers go to the group's end."""
    listed = {change.student.pk for change in changes}
    partial = {one.group for one in present if one.is_active and one.pk not in listed}
    moved = {change.student.pk for change in changes if "group" in change.before}
    last: Counter[str] = Counter()
    for student in present:
        if student.pk not in moved:
            last[student.group] = max(last[student.group], student.number or 0)
    for change, entry in zip(changes, entries, strict=True):
        student = change.student
        number = student.number
        if entry.number and student.group not in partial:
            number = entry.number
        elif number is None or student.pk in moved:
            number = last[student.group] + 1
        last[student.group] = max(last[student.group], number)
        if number != student.number:
            change.before["number"], student.number = student.number, number


@transaction.atomic
def import_students(
    by: User, course: Course, entries: Sequence[Entry], same_people: Collection[int] = ()
) -> list[Change]:
    """Whole or not at all. `entries` come from `grading.tables.roster.read_roster`."""
    course.lock()
    changes = plan_import(by, course, entries, same_people)
    new = [change.student for change in changes if change.kind == "new"]
    updated = [change.student for change in changes if change.kind == "updated"]
    accounts = [User(name=student.name) for student in new]
    for account in accounts:
        account.renew_code()
    for student, account in zip(new, User.objects.bulk_create(accounts), strict=True):
        student.user = account
    Student.objects.bulk_create(new)
    Student.objects.bulk_update(updated, [*_IMPORTED, "number", "identifier"], batch_size=200)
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
    elif course.is_archived:
        raise PermissionDenied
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
