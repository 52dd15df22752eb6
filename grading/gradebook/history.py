"""Who changed what, read from the rows that are only ever added to."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from grading.accounts.models import User
from grading.courses.models import Assignment, Student
from grading.pages.filters import percent
from grading.submissions.models import Cause, GradeChange, Marking


@dataclass(frozen=True)
class Event:
    at: datetime
    by: User | None
    student: Student
    what: str
    comment: str = ""
    move: str = ""  # Of the grade.


def events(assignment: Assignment, student: Student | None = None) -> list[Event]:
    """Newest first. For the whole class, students' own submissions are left out."""
    found = [*_grade_events(assignment, student), *_answer_events(assignment, student)]
    return sorted(found, key=lambda event: event.at, reverse=True)


def _grade_events(assignment: Assignment, student: Student | None) -> Iterator[Event]:
    causes: dict[str, str] = {
        Cause.SUBMISSION: _("Work handed in"),
        Cause.RULES: _("Rules or extension changed"),
        Cause.MARK: _("Grade worked out again"),
        Cause.OVERRIDE: _("Grade set by hand"),
        Cause.RESTORED: _("Grade set by hand taken back"),
        Cause.REGRADE: _("Regrade"),
    }
    changes = GradeChange.objects.filter(assignment=assignment, **_only("student", student))
    before: dict[int, float | None] = {}
    for change in changes.select_related("student", "changed_by"):
        move = f"{percent(before.get(change.student_id))} → {percent(change.score)}"
        before[change.student_id] = change.score
        if student or change.cause != Cause.SUBMISSION:
            what = causes[change.cause]
            yield Event(
                change.changed_at, change.changed_by, change.student, what, change.comment, move
            )


def _answer_events(assignment: Assignment, student: Student | None) -> Iterator[Event]:
    markings = Marking.objects.filter(
        submission__sheet__part__assignment=assignment,
        **_only("submission__sheet__student", student),
    )
    by_hand = markings.exclude(step="").select_related("marked_by", "submission__sheet__student")
    for marking in by_hand.defer("result", "own_key", "submission__own_key"):
        submission, override = marking.submission, marking.overrides.get(marking.step, {})
        what = (
            _("%(step)s in attempt %(number)s: mark set to %(credit)s")
            if override
            else _("%(step)s in attempt %(number)s: mark set by hand taken back")
        ) % {
            "step": marking.step,
            "number": submission.number,
            "credit": percent(override.get("credit")),
        }
        owner = submission.sheet.student
        yield Event(marking.marked_at, marking.marked_by, owner, what, override.get("comment", ""))


def _only(field: str, student: Student | None) -> dict[str, Any]:
    return {field: student} if student else {}
