"""A grade is derived from history by `derive_grade` or set by hand, and saved by `record` alone."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db.models import Max, OuterRef, QuerySet, Subquery
from django.dispatch import Signal

from grading.accounts.models import User
from grading.courses.models import Assignment, Counted, Part, Student
from grading.courses.rules import Terms, extensions_of
from grading.site.queries import prepared
from grading.submissions.models import Cause, GradeChange, Marking, Submission

# Sent inside the transaction that records grades, whatever moved them, with the `assignment` and
# its new, saved `changes`. A change's score is None where a grade was taken away.
grades_changed = Signal()


def attempts(**filters: Any) -> QuerySet[Any]:
    """Submissions, each with the `score` of its newest marking."""
    newest = Marking.objects.filter(submission=OuterRef("pk")).order_by("-pk")
    scored: QuerySet[Any] = Submission.objects.annotate(score=Subquery(newest.values("score")[:1]))
    return scored.filter(**filters)


def newest_markings(**filters: Any) -> QuerySet[Marking]:
    """The marking in force of each submission."""
    markings = Marking.objects.filter(**filters).order_by()
    newest = markings.values("submission").annotate(last=Max("pk")).values("last")
    return Marking.objects.filter(pk__in=newest)


def earned(attempt: Any, terms: Terms) -> float:
    """The score of one of `attempts`, less the late penalty."""
    return float(attempt.score) * (1 - terms.penalty(attempt.submitted_at))


def counted_attempt(history: Sequence[Any], terms: Terms) -> Any:
    """Which of one sheet's `attempts` counts; None if there are none."""
    if terms.assignment.counted == Counted.LAST:
        return max(history, key=lambda attempt: attempt.number, default=None)
    return max(history, key=lambda attempt: earned(attempt, terms), default=None)


def derive_grade(parts: Sequence[Part], history: Sequence[Any], terms: Terms) -> float:
    """The weighted mean over the parts, from one student's `attempts`."""
    total = 0.0
    for part in parts:
        own = [attempt for attempt in history if attempt.sheet.part_id == part.pk]
        if attempt := counted_attempt(own, terms):
            total += part.weight * earned(attempt, terms)
    return round(total / sum(part.weight for part in parts), 9)


@prepared
def _histories(assignment_id: int, *student_ids: int) -> QuerySet[Any]:
    found = attempts(sheet__part__assignment=assignment_id, sheet__student__in=student_ids)
    return found.select_related("sheet").defer("answers", "own_key")


@prepared
def _parts(assignment_id: int) -> QuerySet[Part]:
    return Part.objects.filter(assignment=assignment_id)


def derived_grades(
    assignment: Assignment, students: Iterable[Student], scores: Mapping[int, float] | None = None
) -> dict[int, float]:
    """What the work earns, by student's id; `scores` stand in for those submissions' own."""
    histories = defaultdict(list)
    ids = [student.pk for student in students]
    for attempt in _histories(assignment.pk, *ids):
        attempt.score = (scores or {}).get(attempt.pk, attempt.score)
        histories[attempt.sheet.student_id].append(attempt)
    parts = _parts(assignment.pk)
    extensions = {e.student_id: e for e in extensions_of(assignment.pk, *ids)}
    return {
        pk: derive_grade(parts, history, Terms(assignment, extensions.get(pk)))
        for pk, history in histories.items()
    }


def latest_changes(**filters: Any) -> QuerySet[GradeChange]:
    """The change in force for each assignment and student."""
    changes = GradeChange.objects.filter(**filters).order_by()
    newest = changes.values("assignment", "student").annotate(last=Max("pk")).values("last")
    return GradeChange.objects.filter(pk__in=newest)


def current_grades(**filters: Any) -> dict[tuple[int, int], float]:
    """By the ids of assignment and student, in one query."""
    rows = latest_changes(**filters).values_list("assignment", "student", "score")
    return {(pk, student): score for pk, student, score in rows if score is not None}


def record(assignment: Assignment, changes: list[GradeChange]) -> None:
    """The caller's transaction holds the students' locks."""
    if changes:
        GradeChange.objects.bulk_create(changes)
        grades_changed.send(GradeChange, assignment=assignment, changes=changes)


@prepared
def _standing(assignment_id: int, *student_ids: int) -> QuerySet[GradeChange]:
    return latest_changes(assignment=assignment_id, student__in=student_ids)


def update_grades(
    assignment: Assignment, students: Iterable[Student], cause: Cause, by: User
) -> list[GradeChange]:
    """`record` each grade that has moved, unless it is set by hand."""
    students = list(students)
    before = {c.student_id: c for c in _standing(assignment.pk, *(s.pk for s in students))}
    changes = [
        GradeChange(assignment=assignment, student_id=pk, score=score, cause=cause, changed_by=by)
        for pk, score in derived_grades(assignment, students).items()
        if pk not in before or not (before[pk].is_override or before[pk].score == score)
    ]
    record(assignment, changes)
    return changes


def follow_terms(assignment: Assignment, students: QuerySet[Student], by: User, **_: Any) -> None:
    update_grades(
        assignment, students.order_by("pk").select_for_update(no_key=True), Cause.RULES, by
    )
