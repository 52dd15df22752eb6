"""Drafts and submissions. Every way in which a student hands in answers ends in `submit`."""

import re
import secrets
from collections.abc import Mapping, Sequence
from datetime import datetime
from operator import attrgetter

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from grading.accounts.models import User
from grading.courses import access
from grading.courses.models import Sheet, Student, Variant
from grading.courses.rules import terms_for
from grading.marking import Marked, mark
from grading.site.queries import prepared
from grading.submissions import choices
from grading.submissions.grades import update_grades
from grading.submissions.models import Attachment, Cause, Draft, Marking, Submission
from problems.steps import Key
from solver.errors import InputError

LONGEST_ANSWER = 500
_RECEIPT_SIGNS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
# PostgreSQL can store neither a NUL nor half of a surrogate pair.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_KEYS_KEPT = 512
_keys: dict[int, tuple[object, Key]] = {}


def issued_key(variant: Variant) -> Key:
    if variant.key is None:
        raise InputError("This sheet is not ready yet.")
    # One object for a variant lets marking keep its tolerances. The row still has the last word.
    kept = _keys.get(variant.pk)
    if kept is None or kept[0] != variant.key:
        if len(_keys) >= _KEYS_KEPT:
            _keys.clear()
        kept = _keys[variant.pk] = variant.key, Key.from_json(variant.key)
    return kept[1]


def key_for(submission: Submission, marking: Marking | None = None) -> Key:
    """What a submission was marked against when it came in, or else in one of its markings."""
    if marking and marking.variant:
        variant, own = marking.variant, marking.own_key
    else:
        variant, own = submission.variant, submission.own_key
    return Key.from_json(own) if own else issued_key(variant)


def mark_against(submission: Submission, key: Key, variant: Variant, follow_through: int) -> Marked:
    return mark(
        key,
        submission.answers,
        language=submission.language,
        follow_through=follow_through / 100,
        neighbours=choices.neighbours(variant, submission.releases),
    )


def mark_submission(submission: Submission) -> Marked:
    share = submission.sheet.part.assignment.follow_through
    return mark_against(submission, key_for(submission), submission.variant, share)


def storable(answers: Mapping[str, str]) -> dict[str, str]:
    """The answers that are not blank. One cut short here is too long to be read anyway."""
    return {
        name: _UNSTORABLE.sub("\ufffd", text[:LONGEST_ANSWER])
        for name, text in answers.items()
        if text.strip()
    }


def require_author(by: User, sheet: Sheet) -> None:
    access.require_reader(by, sheet)
    if not access.is_own(by, sheet):
        raise PermissionDenied


def save_draft(
    by: User, sheet: Sheet, answers: Mapping[str, str], releases: Sequence[str] = ()
) -> Draft:
    require_author(by, sheet)
    draft = Draft(
        sheet=sheet,
        answers=storable(answers),
        releases=choices.tidied(releases),
        saved_at=timezone.now(),
    )
    Draft.objects.bulk_create(
        [draft],
        update_conflicts=True,
        unique_fields=["sheet"],
        update_fields=["answers", "releases", "saved_at"],
    )
    return draft


def new_receipt() -> str:
    return "-".join("".join(secrets.choice(_RECEIPT_SIGNS) for _ in range(4)) for _ in "ab")


@prepared
def _lock_student(pk: int) -> QuerySet[Student]:
    """The lock of `Student.lock`."""
    return Student.objects.select_for_update(no_key=True).filter(pk=pk).order_by()


@prepared
def _submissions(sheet_id: int) -> QuerySet[Submission]:
    return Submission.objects.filter(sheet=sheet_id)


@prepared
def _loose_attachments(sheet_id: int) -> QuerySet[Attachment]:
    return Attachment.objects.filter(sheet=sheet_id, submission=None)


@prepared
def _sheet_with_rules(pk: int) -> QuerySet[Sheet]:
    return Sheet.objects.select_related("part__assignment__course").filter(pk=pk).order_by()


def submit(
    by: User,
    sheet: Sheet,
    answers: Mapping[str, str],
    *,
    language: str,
    token: str,
    releases: Sequence[str] = (),
) -> Submission:
    """Mark answers and record them as an attempt. InputError says why not, and costs none.

    A repeat of `token`, or of the last attempt's answers, gives the earlier submission back.
    `releases` are the links of the student's own primary system.
    """
    now = timezone.now()  # Before any waiting, which must not make the work late.
    require_author(by, sheet)
    releases = choices.tidied(releases)
    submission = Submission(
        sheet=sheet,
        variant=sheet.variant,
        token=token,
        receipt=new_receipt(),
        answers=storable(answers),
        releases=releases,
        own_key=choices.own_key(sheet, releases).to_json() if releases else None,
        language=language,
        submitted_at=now,
        submitted_by=by,
    )
    # Marking comes before the transaction, which on SQLite holds up every other writer.
    marked = mark_if_readable(submission)
    with transaction.atomic():
        _lock_student(sheet.student_id)
        earlier = _submissions(sheet.pk)
        if repeated := _repeated(submission, earlier):
            return repeated
        marked_by = sheet.variant_id, sheet.part.assignment.follow_through
        _require_open(sheet, len(earlier), now)
        if marked_by != (sheet.variant_id, sheet.part.assignment.follow_through):
            # A regrade came in between. The task is the same, so the answers still stand.
            submission.variant = sheet.variant
            if releases:
                submission.own_key = choices.own_key(sheet, releases).to_json()
            marked = mark_submission(submission)
        submission.number = len(earlier) + 1
        store(submission, marked)
        update_grades(sheet.part.assignment, [sheet.student], Cause.SUBMISSION, by)
    return submission


def store(submission: Submission, marked: Marked) -> None:
    """The caller's transaction holds the student's lock, and goes on to update the grade."""
    submission.save()
    Marking.objects.create(submission=submission, score=marked.score, result=marked.to_json())
    if _loose_attachments(submission.sheet_id):
        submission.sheet.attachments.filter(submission=None).update(submission=submission)


def mark_if_readable(submission: Submission) -> Marked:
    if not submission.answers:
        raise InputError("Fill in at least one answer. No attempt was used.")
    marked = mark_submission(submission)
    if unknown := sorted(submission.answers.keys() - marked.steps.keys()):
        error = InputError("This sheet does not ask for “{name}”.", name=unknown[0][:40])
        raise error.suggest(unknown[0], marked.steps)
    if unreadable := [name for name, step in marked.steps.items() if step.verdict == "unreadable"]:
        raise InputError(
            "Some answers cannot be read: {names}. Correct or clear them. No attempt was used.",
            names=", ".join(unreadable),
        )
    return marked


def _repeated(submission: Submission, earlier: list[Submission]) -> Submission | None:
    for other in earlier:
        if other.token == submission.token:
            if (other.answers, other.releases) == (submission.answers, submission.releases):
                return other
            raise InputError(
                "This form was already submitted, with other answers, as attempt {number}. "
                "Submit again to use a new attempt.",
                number=other.number,
            )
    last = earlier[-1] if earlier else None
    work = attrgetter("answers", "releases", "language")
    return last if last and work(last) == work(submission) else None


def _require_open(sheet: Sheet, used: int, now: datetime) -> None:
    """Judged on fresh rows: the rules or the variant may have changed while this one waited."""
    [fresh] = _sheet_with_rules(sheet.pk)
    variant = sheet.variant if fresh.variant_id == sheet.variant_id else fresh.variant
    if variant.code != sheet.variant.code:
        raise InputError("Your variant has been changed. Check your answers against the new task.")
    sheet.part.assignment, sheet.variant = fresh.part.assignment, variant
    terms = terms_for(fresh.part.assignment, sheet.student)
    if terms.is_closed(now):
        raise InputError("Time is up, so these answers were not submitted.")
    if not terms.has_attempts_left(used):
        raise InputError("You have no attempts left, so these answers were not submitted.")
