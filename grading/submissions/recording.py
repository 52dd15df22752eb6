"""One student's work, entered by an instructor's script that may repeat its request."""

import hashlib
import json
from collections.abc import Mapping
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from grading.accounts.models import User
from grading.courses import access
from grading.courses.models import Sheet
from grading.submissions import paper, services
from grading.submissions.grades import update_grades
from grading.submissions.models import Cause, Submission
from solver.errors import InputError


class KeyReusedError(InputError):
    """The idempotency key already stands for other work on this sheet."""


def record_once(
    by: User,
    sheet: Sheet,
    answers: Mapping[str, str],
    *,
    language: str | None,
    handed_in: datetime | None,
    idempotency_key: str,
) -> tuple[Submission, bool]:
    """Add an attempt on the terms of `paper.record`, and say whether it is new.

    The token holds the key and the work, so one row both records the attempt and remembers them.
    """
    course = sheet.part.assignment.course
    access.require_staff(by, course, change=True)
    work = [dict(answers), language, handed_in and handed_in.timestamp()]
    prefix = f"key-{_digest(idempotency_key)}-"
    token = prefix + _digest(work)
    if earlier := _recorded(sheet, prefix, token):
        return earlier, False
    if handed_in and not (handed_in.year >= 2000 and handed_in <= timezone.now()):
        raise InputError("Check the date: it cannot be in the future.")

    def prepared(sheet: Sheet) -> Submission:
        when = handed_in or paper.on_time(sheet.part.assignment)
        return paper.unsaved(by, sheet, answers, language or course.language, when, token)

    # Marking comes before the transaction, which on SQLite holds up every other writer.
    marked = services.mark_if_readable(prepared(sheet))
    with transaction.atomic():
        sheet.student.lock()
        if earlier := _recorded(sheet, prefix, token):
            return earlier, False
        fresh = access.sheet_for(by, sheet.pk)
        assignment = fresh.part.assignment
        if not fresh.student.is_active:
            raise InputError("This student is not in the course.")
        if fresh.variant.code != sheet.variant.code:
            raise InputError("The student’s variant has just been changed. Nothing was recorded.")
        submission = prepared(fresh)
        marked_by = sheet.variant_id, sheet.part.assignment.follow_through
        if marked_by != (fresh.variant_id, assignment.follow_through):  # A regrade came between.
            marked = services.mark_if_readable(submission)
        submission.number = fresh.submissions.count() + 1
        services.store(submission, marked)
        update_grades(assignment, [fresh.student], Cause.SUBMISSION, by)
    return submission, True


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:40]


def _recorded(sheet: Sheet, prefix: str, token: str) -> Submission | None:
    earlier: Submission | None = sheet.submissions.filter(token__startswith=prefix).first()
    if earlier and earlier.token != token:
        raise KeyReusedError(
            "This key was already used for other work, recorded as attempt {number}.",
            number=earlier.number,
        )
    return earlier
