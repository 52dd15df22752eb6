"""Marks set by hand, and the requests for them. Any of the staff may mark, assistants too."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from grading.accounts.models import User
from grading.courses import access
from grading.courses.models import Assignment, Student
from grading.gradebook.models import Review
from grading.submissions import grades
from grading.submissions.models import Cause, GradeChange, Submission
from grading.submissions.results import result_for
from grading.submissions.services import key_for
from problems.language import Language
from solver.errors import InputError

LONGEST_COMMENT = 2000


def _comment(text: str, *, required: bool = True) -> str:
    text = text.replace("\0", "").encode(errors="replace").decode().strip()
    if required and not text:
        raise InputError("Write a few words to say why.")
    if len(text) > LONGEST_COMMENT:
        raise InputError("A comment may have at most {limit} characters.", limit=LONGEST_COMMENT)
    return text


def _require_share(share: float | None) -> None:
    if share is not None and not 0 <= share <= 1:
        raise InputError("A mark must lie between 0 and 100%.")


def _nothing_to_take_back() -> InputError:
    return InputError("This mark was not set by hand, so there is nothing to take back.")


@transaction.atomic
def override_answer(
    by: User, submission: Submission, step: str, credit: float | None, comment: str = ""
) -> None:
    """Give one answer a share of its weight, or with None give it back to the marker.

    The comment also answers the student's request for a review, if one is waiting.
    """
    sheet = submission.sheet
    assignment = sheet.part.assignment
    access.require_marker(by, assignment.course)
    _require_share(credit)
    comment = _comment(comment, required=credit is not None)
    sheet.student.lock()
    marking = submission.markings.latest("pk")
    key = key_for(submission, marking)
    if step not in {asked.name for asked in key.asked}:
        raise InputError("This sheet does not ask for “{name}”.", name=step[:40])
    overrides = dict(marking.overrides)
    if credit is not None:
        overrides[step] = {"credit": credit, "comment": comment}
        _close_review(by, submission, step, comment)
    elif overrides.pop(step, None) is None:
        raise _nothing_to_take_back()
    if overrides != marking.overrides:
        marking.followed_by(by, key, overrides=overrides, step=step).save()
        assignment.refresh_from_db()
        grades.update_grades(assignment, [sheet.student], Cause.MARK, by)


@transaction.atomic
def override_grade(
    by: User, assignment: Assignment, student: Student, score: float | None, comment: str = ""
) -> None:
    """Set a grade that stands whatever the work earns, or with None let the work count again."""
    access.require_marker(by, assignment.course)
    if student.course_id != assignment.course_id:
        raise InputError("This student is not in the course.")
    if assignment.published_at is None:
        raise InputError("Publish the assignment before giving grades for it.")
    _require_share(score)
    comment = _comment(comment, required=score is not None)
    student.lock()
    standing = grades.latest_changes(assignment=assignment, student=student).first()
    override = (standing.score, standing.comment) if standing and standing.is_override else None
    change = GradeChange(assignment=assignment, student=student, comment=comment, changed_by=by)
    if score is not None:
        change.score, change.cause = score, Cause.OVERRIDE
    elif override:
        assignment.refresh_from_db()
        change.score = grades.derived_grades(assignment, [student]).get(student.pk)
        change.cause = Cause.RESTORED
    else:
        raise _nothing_to_take_back()
    if override != (score, comment):
        grades.record(assignment, [change])


def ask_for_review(by: User, submission: Submission, step: str, reason: str) -> Review:
    """Each answer can be queried once, and only while its verdict is shown."""
    lines = result_for(by, submission, Language("en"), drawn=False).lines
    if not access.is_own(by, submission.sheet) or submission.sheet.student.course.is_archived:
        raise PermissionDenied
    if not any(line.name == step and line.can_be_queried for line in lines):
        raise InputError("A review of this answer cannot be asked for.")
    defaults = {"reason": _comment(reason)}
    return Review.objects.get_or_create(submission=submission, step=step, defaults=defaults)[0]


def keep_mark(by: User, submission: Submission, step: str, reply: str) -> None:
    """Answer a request for a review without changing the mark."""
    access.require_marker(by, submission.sheet.part.assignment.course)
    if not _close_review(by, submission, step, _comment(reply)):
        raise InputError("This request has already been answered.")


def _close_review(by: User, submission: Submission, step: str, reply: str) -> bool:
    waiting = submission.reviews.filter(step=step, answered_at=None)
    return bool(waiting.update(reply=reply, answered_by=by, answered_at=timezone.now()))
