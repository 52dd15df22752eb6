"""Grades and answers as tables, for people and for Moodle's importer."""

from collections import defaultdict
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from grading.courses.models import Assignment, Sheet, Student, Variant
from grading.courses.rules import Terms
from grading.gradebook.table import GradeTable
from grading.submissions import grades

Cell = str | float | None
Rows = list[list[Cell]]


def out_of(score: float | None, points: float = 100) -> float | None:
    return None if score is None else round(points * score, 2)


def distinct_titles(assignments: Sequence[Assignment]) -> list[str]:
    """An importer finds a column by its title, and would read a namesake's grades twice."""
    titles: list[str] = []
    for assignment in assignments:
        title = " ".join(assignment.title.split())
        spellings = (title if n == 1 else f"{title} #{n}" for n in range(1, len(titles) + 2))
        titles.append(next(spelling for spelling in spellings if spelling not in titles))
    return titles


def _headings() -> list[Cell]:
    return [_("Full name"), _("Student ID"), _("Group")]


def _person(student: Student) -> list[Cell]:
    return [student.name, student.identifier, student.group]


def grade_rows(table: GradeTable) -> Rows:
    titles = [f"{title}, %" for title in [*distinct_titles(table.assignments), _("Mean")]]
    rows = [[*_person(row.student), *map(out_of, [*row.scores, row.mean])] for row in table.rows]
    return [[*_headings(), *titles], *rows]


def moodle_rows(table: GradeTable) -> Rows:
    """No cell that Moodle can find a user by is left empty.

    Its importer can give such a line's grades to the student on the line before.
    """
    known = [row for row in table.rows if row.student.identifier]
    fields = {"ID number": "identifier", "Email address": "email", "Full name": "name"}
    if not all(row.student.email for row in known):
        del fields["Email address"]
    rows: Rows = [[*fields, *distinct_titles(table.assignments)]]
    for row in known:
        person = [getattr(row.student, field) for field in fields.values()]
        rows.append([*person, *map(out_of, row.scores)])
    return rows


def _asked_names(assignment: Assignment) -> list[str]:
    """Of all the issued variants, each after the one that it follows in its own key."""
    issued = Sheet.objects.filter(part__assignment=assignment).values("variant")
    variants = Variant.objects.filter(pk__in=issued).order_by("revision", "code")
    names: list[str] = []
    for key in filter(None, variants.values_list("key", flat=True)):
        place = len(names)
        for name in (step["name"] for step in key["steps"] if step["asked"]):
            if name not in names:
                names.insert(place, name)
            place = names.index(name) + 1
    return names


def answer_rows(assignment: Assignment, students: Sequence[Student]) -> tuple[Rows, Rows]:
    """A line for each attempt: the answers as typed, and the percentage that each one earned."""
    chosen = {"sheet__part__assignment": assignment, "sheet__student__in": students}
    histories = defaultdict(list)
    attempts = grades.attempts(**chosen).select_related("sheet__part", "variant")
    in_order = attempts.defer("variant__key", "own_key").order_by("sheet__part__position", "number")
    for attempt in in_order:
        histories[attempt.sheet.student_id].append(attempt)
    newest = grades.newest_markings(submission__in=attempts.values("pk")).defer("own_key")
    markings = {marking.submission_id: marking for marking in newest}
    credits = {pk: marking.credits for pk, marking in markings.items()}
    # Keys give the order, which PostgreSQL does not keep among answers. Own systems may add names.
    others = sorted({name for a in in_order for name in (*credits[a.pk], *a.answers)})
    names = list(dict.fromkeys([*_asked_names(assignment), *others]))
    extensions = {extension.student_id: extension for extension in assignment.extensions.all()}
    zone = ZoneInfo(assignment.course.time_zone)
    header = [*_headings(), _("Problem"), _("Variant"), _("Attempt"), _("Received")]
    header += [_("Score") + ", %", _("Late penalty") + ", %", _("Counts"), *names]
    typed, earned = [header], [header]
    for student in students:
        terms, history = Terms(assignment, extensions.get(student.pk)), histories[student.pk]
        for attempt in history:
            rivals = [other for other in history if other.sheet_id == attempt.sheet_id]
            start = [*_person(student), attempt.sheet.part.position, attempt.variant.code]
            start += [attempt.number, f"{attempt.submitted_at.astimezone(zone):%Y-%m-%d %H:%M:%S}"]
            start += [out_of(attempt.score), out_of(terms.penalty(attempt.submitted_at))]
            start.append(int(attempt is grades.counted_attempt(rivals, terms)))
            typed.append([*start, *map(attempt.answers.get, names)])
            earned.append([*start, *(out_of(credits[attempt.pk].get(name)) for name in names)])
    return typed, earned
