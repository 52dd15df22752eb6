"""A class's marked attempts at one problem, read in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from grading.courses.models import Part, Student, Variant
from grading.marking import Marked
from grading.submissions.grades import newest_markings
from problems.steps import Key


@dataclass(frozen=True)
class Attempt:
    submission_id: int
    number: int
    score: float
    marked: Marked
    has_own_system: bool


@dataclass(frozen=True)
class Work:
    student: Student
    key: Key  # Of the student's variant.
    scheme: int
    attempts: Sequence[Attempt]  # In order; none before the student has handed anything in.

    @property
    def best(self) -> Attempt:
        return max(self.attempts, key=lambda attempt: attempt.score)


def work_on(part: Part, students: Mapping[int, Student]) -> list[Work]:
    """Of those of `students`, by id, whose variant has been issued."""
    variants = Variant.objects.filter(pk__in=part.sheets.values("variant"), key__isnull=False)
    keys = {pk: Key.from_json(key) for pk, key in variants.values_list("pk", "key")}
    markings = newest_markings(submission__sheet__part=part).order_by("submission__number")
    attempts = defaultdict(list)
    for student, pk, number, releases, score, result in markings.values_list(
        "submission__sheet__student",
        "submission",
        "submission__number",
        "submission__releases",
        "score",
        "result",
    ):
        attempts[student].append(
            Attempt(pk, number, score, Marked.from_json(result), bool(releases))
        )
    problem = part.revision.problem
    return [
        Work(students[pk], key, problem.variant(key.variant).scheme, attempts[pk])
        for pk, variant in part.sheets.values_list("student", "variant")
        if pk in students and (key := keys.get(variant))
    ]
