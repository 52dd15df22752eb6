"""Students by assignments, in a fixed number of queries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from grading.courses.models import Assignment, Course, Student
from grading.submissions.grades import latest_changes
from grading.submissions.models import GradeChange

# Unicode has ґ, є, і, ї and ё after я.
_ALPHABET = "абвгґдеёєжзиіїйклмнопрстуфхцчшщъыьэюя"
_IN_ORDER = {ord(letter): 0x430 + place for place, letter in enumerate(_ALPHABET)}
_APOSTROPHES = dict.fromkeys(map(ord, "'’ʼ`"))


def _folded(text: str) -> str:
    return text.casefold().translate(_APOSTROPHES)


def dictionary_order(text: str) -> list[tuple[int, str]]:
    """For sorting: by the alphabet, and group 9 before group 10."""
    pieces = re.findall(r"\d+|\D+", _folded(text).translate(_IN_ORDER))
    return [(len(piece) if piece.isdecimal() else 1000, piece) for piece in pieces]


@dataclass(frozen=True)
class Row:
    student: Student
    cells: Sequence[tuple[Assignment, GradeChange | None]]

    @property
    def scores(self) -> list[float | None]:
        return [change.score if change else None for _, change in self.cells]

    @property
    def mean(self) -> float | None:
        """An assignment with no grade counts as zero."""
        given = [score for score in self.scores if score is not None]
        return sum(given) / len(self.cells) if given else None


@dataclass(frozen=True)
class GradeTable:
    assignments: Sequence[Assignment]
    rows: Sequence[Row]
    groups: Sequence[str]  # All of the course's, whichever rows were chosen.

    @property
    def means(self) -> list[tuple[Assignment, float | None]]:
        """Each assignment's, over the students who have a grade in it."""
        columns = zip(*(row.scores for row in self.rows), strict=True)
        given = [[score for score in column if score is not None] for column in columns]
        means = [sum(scores) / len(scores) if scores else None for scores in given]
        return list(zip(self.assignments, means, strict=False))


def groups_of(course: Course) -> list[str]:
    groups = course.students.filter(is_active=True).exclude(group="").order_by()
    return sorted(groups.values_list("group", flat=True).distinct(), key=dictionary_order)


def grade_table(course: Course, *, group: str = "", search: str = "", sort: str = "") -> GradeTable:
    """`sort` is name, id, group, mean or an assignment's id; a minus before it turns it round."""
    assignments = list(course.assignments.filter(published_at__isnull=False))
    changes = {(c.assignment_id, c.student_id): c for c in latest_changes(student__course=course)}
    words = _folded(search).split()
    rows = [
        Row(student, [(column, changes.get((column.pk, student.pk))) for column in assignments])
        for student in course.students.filter(is_active=True)
        if group in ("", student.group)
        and all(word in _folded(f"{student.name} {student.identifier}") for word in words)
    ]
    return GradeTable(assignments, _sorted(rows, assignments, sort), groups_of(course))


def _sorted(rows: list[Row], assignments: Sequence[Assignment], sort: str) -> list[Row]:
    column, reverse = sort.removeprefix("-"), sort.startswith("-")
    places = {str(assignment.pk): place for place, assignment in enumerate(assignments)}
    if column == "mean" or column in places:

        def score(row: Row) -> float:
            found = row.mean if column == "mean" else row.scores[places[column]]
            return -1 if found is None else found

        return sorted(rows, key=score, reverse=reverse)
    field = {"name": "name", "id": "identifier"}.get(column, "group")
    return sorted(rows, key=lambda r: dictionary_order(getattr(r.student, field)), reverse=reverse)
