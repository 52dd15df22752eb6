"""Grades in the form that Canvas's gradebook imports.

Its importer needs an `ID` column, but where a cell of it is empty it goes by `SIS User ID`. Where
that is not the student ID, only a file exported from Canvas can say who is who.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from grading.gradebook.exports import Cell, Rows, distinct_titles, out_of
from grading.gradebook.table import GradeTable, Row
from grading.tables import cells
from grading.tables.ids import id_key
from grading.tables.reading import read_table
from solver.errors import InputError

_PERSON = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
_POINTS = "Points Possible"


def canvas_rows(table: GradeTable) -> Rows:
    titles = distinct_titles(table.assignments)
    rows: Rows = [[*_PERSON, *titles], [_POINTS, "", "", "", "", *[100] * len(titles)]]
    for row in table.rows:
        student = row.student
        person = [student.name, "", student.identifier, "", student.group]
        rows.append([*person, *map(out_of, row.scores)])
    return rows


@dataclass(frozen=True)
class Filled:
    rows: Rows
    missing: list[str]  # The names of the students whom the Canvas file lacks.


def fill_export(table: GradeTable, export: bytes) -> Filled:
    """Canvas's own lines for the students found in its export, with Epura's grades.

    An assignment that Canvas has under the same title keeps its points, and its grade where
    Epura has none. Other assignments are left out, so that the import cannot touch them.
    """
    header, *lines = read_table(export, lambda text: text in _PERSON).rows
    headings = [cell.text for cell in header.cells]
    if not (headings[0] in ("Student", "LastName") and {"ID", "Section"} <= set(headings)):
        raise InputError(
            "This is not a Canvas gradebook. Its header must start with Student and ID, and have "
            "a Section column."
        )
    width = headings.index("Section") + 1
    points_line = next((line for line in lines if line[0].text == _POINTS), cells.Row(0, ()))
    titles = distinct_titles(table.assignments)
    columns = [_column(title, headings, points_line) for title in titles]
    rows: Rows = [
        [*headings[:width], *(column.heading for column in columns)],
        [_POINTS, *[""] * (width - 1), *(column.points for column in columns)],
    ]
    people = [line for line in lines if line[headings.index("ID")].text]
    found = _match(table.rows, people, headings)
    for row in table.rows:
        if line := found.get(row.student.pk):
            pairs = zip(columns, row.scores, strict=True)
            person = [line[place].text for place in range(width)]
            rows.append([*person, *(column.grade(score, line) for column, score in pairs)])
    if not found:
        raise InputError("None of these students was found in the Canvas file.")
    return Filled(rows, [row.student.name for row in table.rows if row.student.pk not in found])


@dataclass(frozen=True)
class _Column:
    heading: str
    points: float = 100
    place: int | None = None  # In the export, if Canvas has the assignment.

    def grade(self, score: float | None, line: cells.Row) -> Cell:
        if score is not None or self.place is None:
            return out_of(score, self.points)
        kept = line[self.place].text
        return kept if (number := _number(kept)) is None else number


def _number(text: str) -> float | None:
    """As Canvas reads one: the last point or comma is the decimal sign."""
    parts = re.fullmatch(r"(-?\d[\d., ]*?)(?:[.,](\d+))?", text)
    return parts and float(re.sub("[., ]", "", parts[1]) + "." + (parts[2] or "0"))


def _column(title: str, headings: list[str], points_line: cells.Row) -> _Column:
    pattern = re.compile(rf"{re.escape(title)} \(\d+\)", re.IGNORECASE)
    places = [place for place, heading in enumerate(headings) if pattern.fullmatch(heading)]
    if not places:
        return _Column(title)
    points = _number(points_line[places[0]].text)
    if len(places) > 1 or not points:
        raise InputError(
            "Canvas must have just one assignment called “{title}”, and it must be worth some "
            "points.",
            title=title,
        )
    return _Column(headings[places[0]], points, places[0])


def _name_key(name: str) -> str:
    return " ".join(sorted(re.sub("['’ʼ]", "", name.casefold()).replace(",", " ").split()))


def _match(
    rows: Sequence[Row], people: Sequence[cells.Row], headings: list[str]
) -> dict[int, cells.Row]:
    """By the surest column first. What fits two people on either side fits nobody."""

    def column(heading: str) -> list[str]:
        return [
            id_key(line[headings.index(heading)].text) for line in people if heading in headings
        ]

    students = [row.student for row in rows]
    identifiers = [id_key(student.identifier) for student in students]
    sis_ids = column("SIS User ID")
    names = [
        _name_key(" ".join(cell.text for cell in line.cells[: headings.index("ID")]))
        for line in people
    ]
    ways = [
        (identifiers, sis_ids),
        (identifiers, column("SIS Login ID")),
        ([id_key(student.email) for student in students], column("SIS Login ID")),
    ]
    # Where Canvas shows student IDs, a namesake with another ID is someone else.
    if not set(filter(None, sis_ids)) & set(identifiers):
        ways.append(([_name_key(student.name) for student in students], names))
    found: dict[int, cells.Row] = {}
    for ours, theirs in ways:
        taken = {line.line for line in found.values()}
        here, there = Counter(ours), Counter(theirs)
        free = {
            key: line for key, line in zip(theirs, people, strict=False) if line.line not in taken
        }
        for student, key in zip(students, ours, strict=True):
            if key and key in free and here[key] == there[key] == 1:
                found.setdefault(student.pk, free[key])
    return found
