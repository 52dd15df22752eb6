"""A list of students, from a file or from pasted text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import get_args

from grading.tables.cells import MAX_ROWS, Row, Table, split_by_comma, text_cell
from grading.tables.columns import counts_rows, guess_roles, id_candidates, split_typed
from grading.tables.headings import Role, is_caption, lists_groups, names_student, role_of, roles_of
from grading.tables.ids import id_key, student_id
from grading.tables.reading import header_index, read_table
from problems.language import Text, phrase
from solver.errors import InputError

ROLES: dict[Role, Text] = {
    "id": phrase("Student ID"),
    "name": phrase("Full name"),
    "last_name": phrase("Last name"),
    "first_name": phrase("First name"),
    "middle_name": phrase("Middle name"),
    "group": phrase("Group"),
    "email": phrase("Email"),
    "number": phrase("Row number"),
    "ignore": phrase("Not used"),
}
_NAME_PARTS: tuple[Role, ...] = ("last_name", "first_name", "middle_name")
_ID_AND_NAME = re.compile(r"^\d{3,} [^\W\d]{2}|^\D{4,} \d{3,}$")
_CANVAS_EXTRAS = re.compile("points possible|(manual|automatic) posting|muted", re.IGNORECASE)


@dataclass(frozen=True)
class Student:
    id: str
    name: str
    group: str
    email: str
    line: int
    number: int | None = None  # As the list numbers its rows, if it does.


@dataclass(frozen=True)
class Column:
    heading: str  # Empty where the table has no header.
    role: Role
    samples: tuple[str, ...]


@dataclass(frozen=True)
class Roster:
    """Whole or nothing: with any `errors` there are no `students`, but `columns` can be shown."""

    students: tuple[Student, ...] = ()
    columns: tuple[Column, ...] = ()
    notices: tuple[Text, ...] = ()
    errors: tuple[InputError, ...] = ()


@dataclass
class _Layout:
    rows: Sequence[Row]
    roles: list[Role]
    header: Row = field(default_factory=lambda: Row(0, ()))
    notices: list[Text] = field(default_factory=list)
    split: set[Row] = field(default_factory=set)  # By a comma that was meant to be inside a cell.

    def text(self, row: Row, *roles: Role) -> str:
        """What a row has in the columns with these roles, in the order of the roles."""
        columns = [i for role in roles for i, found in enumerate(self.roles) if found == role]
        return " ".join(row[column].text for column in columns if row[column].text)


def read_roster(
    data: bytes | str, filename: str = "", columns: Sequence[str] | None = None
) -> Roster:
    """Bad input raises nothing: see `errors`, which begin with `filename` if it is given.

    `columns` corrects an earlier reading: a key of `ROLES` for each of its `Roster.columns`.
    """
    try:
        table = read_table(data, names_student)
    except InputError as error:
        roster = Roster(errors=(error,))
    else:
        roster = _from_table(table, columns)
    for fault in roster.errors if filename else ():
        fault.place = (filename, *fault.place)
    return roster


def checked_roster(people: Sequence[tuple[str, str, str, str]]) -> Roster:
    """For IDs, names, groups and emails that come apart already. Lines are counted from 1."""
    rows = [Row(line, tuple(map(text_cell, texts))) for line, texts in enumerate(people, 1)]
    students, errors = _students(_Layout(rows, ["id", "name", "group", "email"]))
    return Roster(() if errors else tuple(students), errors=tuple(errors))


def _from_table(table: Table, chosen: Sequence[str] | None) -> Roster:
    layout = _by_header(table) or _by_values(table)
    if chosen is not None:
        known = {str(role): role for role in get_args(Role)}
        padded = [*chosen, *[""] * len(layout.roles)][: len(layout.roles)]
        layout.roles = [known.get(role, "ignore") for role in padded]
    elif "id" not in layout.roles:
        _find_id(layout)
    layout.rows = [row for row in layout.rows if _is_student(row, layout)]
    columns = tuple(
        Column(layout.header[i].text, role, tuple(row[i].text for row in layout.rows[:3]))
        for i, role in enumerate(layout.roles)
    )
    students, errors = _students(layout)
    students = _with_merged_groups(students, layout)
    notices = (*table.notices, *layout.notices)
    return Roster(() if errors else tuple(students), columns, notices, tuple(errors))


def _by_header(table: Table) -> _Layout | None:
    index = header_index(table.rows, names_student)
    if index is None:
        return None
    header, rows = table.rows[index], table.rows[index + 1 :]
    found = roles_of([header[i].text for i in range(_width(table.rows[index:]))])
    # One such word does not make a header of a title, or of a student called Student.
    if sum(map(bool, found)) < 2 and (
        re.search(r"\d", " ".join(header.filled)) or len(header.filled) < 2
    ):
        return None
    layout = _Layout(rows, [role or "ignore" for role in found], header)
    roles = layout.roles
    if table.separator == "," and roles[table.widths[header.line] - 1 :][:1] == ["name"]:
        # The rest of a line such as `0407,Sample, Ann` can only be more of the name.
        roles[len(header.cells) :] = ["name"] * (len(roles) - len(header.cells))
    else:
        layout.split = {
            row for row in rows if table.spills(row, header) and row[len(header.cells)].text
        }
    if "name" in roles and "last_name" in roles:
        whole = "first_name" in roles
        roles[roles.index("name")] = "ignore" if whole else "first_name"
    if "id" in roles and "number" not in roles and counts_rows(rows, roles.index("id")):
        # A database's own key beside the real ID.
        others = [i for i, cell in enumerate(header.cells) if role_of(cell.text) == "id"]
        if better := id_candidates(rows, others):
            roles[roles.index("id")], roles[better[0]] = "number", "id"
    if not {"name", *_NAME_PARTS} & set(roles):
        for column, role in enumerate(guess_roles(rows, len(roles))):
            if found[column] is None and role == "name":
                roles[column] = role
    for row in table.rows[:index]:
        if "id" in roles and re.search(r"\d{3}", layout.text(row, "id")) and len(row.filled) > 1:
            layout.notices.append(_skipped(row))
    return layout


def _by_values(table: Table) -> _Layout:
    rows = [row for row in table.rows if not is_caption(row.filled[0])]
    roles = guess_roles(rows, _width(table.rows))
    layout = _Layout(table.rows, roles)
    undivided = any(len(row.cells) == 1 and _ID_AND_NAME.search(row.excerpt) for row in rows[1:])
    if len(roles) == 1 or undivided or (table.separator == "," and not _is_regular(layout, rows)):
        top = " ".join(table.rows[0].filled)
        has_header = not re.search(r"\d", top) and sum(map(bool, map(role_of, top.split()))) > 1
        typed = [split_typed(row, table.separator) for row in table.rows[has_header:]]
        return _Layout(typed, ["id", "name", "group", "email", "number"])
    first = table.rows[0]
    if layout.text(first, "id") and not re.search(r"\d", " ".join(first.filled)):
        layout.header, layout.rows = first, table.rows[1:]
        layout.notices.append(phrase("Line {line} was taken for the header.", line=first.line))
    return layout


def _is_regular(layout: _Layout, rows: Sequence[Row]) -> bool:
    """Whether commas divide all lines alike, as they need not in a list typed by hand."""
    return len({len(row.cells) for row in rows}) == 1 and all(
        re.search(r"\d", layout.text(row, "id"))
        and not re.search(r"\d", layout.text(row, "name", *_NAME_PARTS))
        for row in rows[1:] or rows
    )


def _width(rows: Sequence[Row]) -> int:
    return max(len(row.cells) for row in rows)


def _find_id(layout: _Layout) -> None:
    """No heading names the ID. Take the one column that looks like it, and say so."""
    free = [
        column
        for column in range(len(layout.roles))
        if role_of(layout.header[column].text) in (None, "number")
        and layout.roles[column] in ("ignore", "number")
    ]
    found = id_candidates(layout.rows, free)
    if len(found) == 1 and all(len(row[found[0]].text) not in (1, 2) for row in layout.rows):
        layout.roles[found[0]] = "id"
        layout.notices.append(
            phrase(
                "The column “{heading}” was taken for the student ID.",
                heading=layout.header[found[0]].text or found[0] + 1,
            )
        )


def _skipped(row: Row) -> Text:
    return phrase(
        "Line {line} is not a student and was skipped: “{text}”.", line=row.line, text=row.excerpt
    )


def _is_student(row: Row, layout: _Layout) -> bool:
    filled = row.filled
    whole = " ".join(filled)
    if (
        not re.search(r"\w", whole)
        or filled == layout.header.filled
        or (whole == layout.text(row, "number") and whole.rstrip(".)").isdigit())
        or (len(filled) > 1 and filled == [str(n + 1) for n in range(len(filled))])
        or any(map(_CANVAS_EXTRAS.fullmatch, filled))
    ):
        return False  # A rule, the header again, a spare numbered line or the columns' numbers.
    has_id = bool(layout.text(row, "id"))
    name = layout.text(row, "name", *_NAME_PARTS)
    if (
        (is_caption(filled[0]) and not (has_id and name and re.search(r"\d{3}", whole)))
        or (not has_id and name in ("Student, Test", "Student Test", "Test Student"))
        or (not has_id and not name and len(filled) == 1 and not layout.text(row, "email"))
    ):
        layout.notices.append(_skipped(row))
        return False
    return True


def _students(layout: _Layout) -> tuple[list[Student], list[InputError]]:
    if error := _layout_error(layout):
        return [], [error]
    students: dict[str, Student] = {}
    errors: list[InputError] = []
    for row in layout.rows:
        try:
            student = _student(row, layout)
        except InputError as fault:
            errors.append(fault)
            continue
        first = students.setdefault(id_key(student.id), student)
        if first is not student:
            errors.append(
                InputError(
                    "Lines {first} and {second} have the same student ID, {id}.",
                    first=first.line,
                    second=student.line,
                    id=student.id,
                )
            )
    return list(students.values()), errors


def _with_merged_groups(students: list[Student], layout: _Layout) -> list[Student]:
    """Every format keeps a merged cell's text in its first row alone: each group is named once."""
    named = [student.group for student in students if student.group]
    is_merged = len(set(named)) == len(named) and 0 < 2 * len(named) <= len(students)
    if not (is_merged and students[0].group) or lists_groups(layout.text(layout.header, "group")):
        return students
    layout.notices.append(
        phrase("Each group is named once, so it was taken for the students below it too.")
    )
    filled = students[:1]
    for student in students[1:]:
        filled.append(replace(student, group=student.group or filled[-1].group))
    return filled


def _layout_error(layout: _Layout) -> InputError | None:
    if not layout.rows:
        return InputError("There are no students in the list.")
    if layout.roles.count("id") != 1:
        return InputError(
            "It is not clear which column has the student IDs. "
            "Exactly one is needed: head it “Student ID”."
        )
    if not {"name", *_NAME_PARTS} & set(layout.roles):
        return InputError("No column has the students' names. Head one “Name”.")
    return None


def _student(row: Row, layout: _Layout) -> Student:
    if row in layout.split:
        raise split_by_comma(row)
    cell = row[layout.roles.index("id")]
    if "\n" in cell.text:
        raise InputError(
            "Line {line}: it is not clear which of {words} is the student ID.",
            line=row.line,
            words=cell.text[:80].replace("\n", ", "),
        )
    identifier = student_id(cell, row.line)
    name = layout.text(row, "name", *_NAME_PARTS)
    if name and not re.search("[а-яі]", name.lower()):
        name = layout.text(row, "name", "first_name", "middle_name", "last_name")
    group, email = layout.text(row, "group"), layout.text(row, "email")
    if not name:
        raise InputError("Line {line}: the name is missing.", line=row.line)
    for text, limit in ((name, 200), (group, 100), (email, 254)):
        if len(text) > limit:
            raise InputError(
                "Line {line}: a cell is longer than {limit} characters.", line=row.line, limit=limit
            )
    if re.search("[?\ufffd]", name):
        layout.notices.append(
            phrase(
                "Line {line}: the name “{name}” seems to have lost letters when the file was "
                "saved. XLSX and UTF-8 keep them.",
                line=row.line,
                name=name,
            )
        )
    return Student(identifier, name, group, email, row.line, _number(layout.text(row, "number")))


def _number(text: str) -> int | None:
    try:
        value = float(text.rstrip(".)").replace(",", "."))
    except ValueError:
        return None
    return int(value) if value.is_integer() and 0 < value <= MAX_ROWS else None
