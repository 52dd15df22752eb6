"""Keeping the LMS's gradebook equal to ours.

Each cell has one job, so its scores cannot pass each other, and a refusal holds up no other cell.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from grading.courses.models import Assignment, Student
from grading.courses.rules import shows_grade, terms_for
from grading.jobs.queue import (
    Priority,
    enqueue,
    enqueue_many,
    fenced,
    is_enqueued_again,
    run_again,
    task,
)
from grading.lti import services
from grading.lti.models import Column, Delivery, Learner, Link, State
from grading.lti.transport import REFUSAL, LmsError
from grading.site.queries import prepared
from grading.submissions.grades import current_grades
from grading.submissions.models import GradeChange, Submission

_SECOND = timedelta(seconds=1)
_USE_NOTED_EVERY = timedelta(days=1)
_FIRST_PAUSE, _LONGEST_PAUSE = timedelta(seconds=10), timedelta(minutes=15)
# What was refused may be allowed later, as when a Canvas assignment is published.
_AFTER_REFUSAL = timedelta(hours=12)
_HELD = Delivery.objects.filter(state__in=[State.WITHHELD, State.WAITING])


@transaction.atomic
def send(deliveries: QuerySet[Delivery]) -> int:
    pks = list(deliveries.values_list("pk", flat=True))
    # Jobs are locked before deliveries, as a worker locks them.
    enqueue_many(deliver, {pk: {"delivery_id": pk} for pk in pks})
    Delivery.objects.filter(pk__in=pks).update(state=State.WAITING, failure=None, failures=0)
    return len(pks)


@transaction.atomic
def send_grades(columns: Iterable[Column], learners: QuerySet[Learner]) -> None:
    """Queue whichever of these cells have, or have had, a grade."""
    for column in columns:
        graded = learners.filter(student__grade_changes__assignment=column.assignment_id).distinct()
        cells = [Delivery(column=column, learner=learner) for learner in graded]
        Delivery.objects.bulk_create(cells, ignore_conflicts=True)
        send(column.deliveries.filter(learner__in=learners))


@prepared
def _links(course_id: int) -> QuerySet[Link]:
    return Link.objects.filter(course=course_id)


@prepared
def _held(assignment_id: int, student_id: int) -> QuerySet[Delivery]:
    return _HELD.filter(column__assignment=assignment_id, learner__student=student_id)


def follow_grades(assignment: Assignment, changes: list[GradeChange], **_: Any) -> None:
    if not (links := _links(assignment.course_id)):
        return
    [link], now = links, timezone.now()
    # Writing the row every time would make the whole course's submissions wait for one another.
    if now - link.used_at > _USE_NOTED_EVERY:
        Link.objects.filter(pk=link.pk).update(used_at=now)
    if columns := list(assignment.lms_columns.all()):
        students = [change.student_id for change in changes]
        send_grades(columns, Learner.objects.filter(student__in=students))
    else:
        enqueue("lti.find_columns", key=link.pk, priority=Priority.BULK, link_id=link.pk)


def follow_terms(assignment: Assignment, students: QuerySet[Student], **_: Any) -> None:
    send(_HELD.filter(column__assignment=assignment, learner__student__in=students))


def follow_attempt(instance: Submission, **_: Any) -> None:
    """A last attempt may release a grade without changing it."""
    sheet = instance.sheet
    if _held(sheet.part.assignment_id, sheet.student_id):
        follow_terms(sheet.part.assignment, Student.objects.filter(pk=sheet.student_id))


def _after_failures(count: int) -> datetime:
    return timezone.now() + min(_FIRST_PAUSE * (1 << min(count - 1, 10)), _LONGEST_PAUSE)


def _next_stamp(last: datetime | None) -> datetime:
    """Moodle compares whole seconds, and refuses a time that it has seen."""
    stamp = timezone.now().replace(microsecond=0) + _SECOND
    return max(stamp, last + _SECOND) if last else stamp


def _is_final(error: LmsError) -> bool:
    is_too_early = error.status == 409 or (error.status == 400 and "timestamp" in error.detail)
    is_refusal = error.reason == REFUSAL and 400 <= error.status < 500 and error.status != 408
    return is_refusal and not is_too_early


def _give_up(reason: str, delivery_id: int) -> None:
    failure = LmsError(reason).record
    Delivery.objects.filter(pk=delivery_id).update(state=State.REFUSED, failure=failure)


# These attempts are for our own faults. An LMS that is down uses none, and is tried without end.
@task("lti.deliver", attempts=100, backoff=10, max_backoff=900, on_give_up=_give_up)
def deliver(delivery_id: int) -> None:
    row = Delivery.objects.filter(pk=delivery_id)
    related = ("column__link__platform", "column__assignment__course", "learner__student")
    # Score and stamp are taken together under the lease, so a newer score has a later stamp even
    # if this worker freezes and sends after another.
    with fenced():
        if not (delivery := row.select_related(*related).first()):
            return
        column, student = delivery.column, delivery.learner.student
        grades = current_grades(assignment=column.assignment, student=student)
        score = grades.get((column.assignment_id, student.pk))
        terms = terms_for(column.assignment, student)
        if score is None and delivery.stamp is None:
            row.delete()  # Nothing was sent, so there is nothing to take back.
            return
        if score is not None and not shows_grade(terms, student, timezone.now()):
            row.update(state=State.WITHHELD)
            if terms.closes_at:
                run_again(deliver, delivery_id, terms.closes_at + _SECOND)
            return
        stamp = _next_stamp(delivery.stamp)
        row.update(stamp=stamp, state=State.WAITING)
    try:
        services.send_score(column.link.platform, column.url, delivery.learner.sub, score, stamp)
    except LmsError as error:
        state, failures = (
            State.REFUSED if _is_final(error) else State.WAITING,
            delivery.failures + 1,
        )
        with fenced():
            row.update(state=state, failure=error.record, failures=failures)
            if state == State.WAITING:
                run_again(deliver, delivery_id, _after_failures(failures))
            elif column.link.is_in_use:
                run_again(deliver, delivery_id, timezone.now() + _AFTER_REFUSAL)
    else:
        with fenced():
            if not is_enqueued_again(deliver, delivery_id):
                row.update(state=State.DELIVERED, failure=None, failures=0)
