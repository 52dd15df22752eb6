"""A whole group's answers: a row for each student, an `id` column and a column for each answer."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from grading.tables.answer_cells import (
    answer_text,
    date_notice,
    has_decimal_comma,
    name_and_unit,
    name_finder,
)
from grading.tables.cells import Cell, Row, Table, split_by_comma
from grading.tables.headings import names_variant, role_of, roles_of
from grading.tables.ids import id_finder, id_key, student_id
from grading.tables.reading import header_index, read_table
from problems.language import Text, phrase
from problems.steps import Key
from solver.errors import InputError

Keys = Mapping[str, Key] | Callable[[str, str], Key]


@dataclass(frozen=True)
class GroupRow:
    line: int
    id: str  # As the course spells it, where its keys were given by ID.
    name: str  # Empty if the table has no names.
    key: Key
    answers: Mapping[str, str]  # As typed, by step name, for the marker. Blanks are left out.


@dataclass(frozen=True)
class GroupTable:
    """Every line below the header is in `rows`, or is named by one of the `errors`."""

    rows: tuple[GroupRow, ...]
    notices: tuple[Text, ...]
    errors: tuple[InputError, ...]


@dataclass(frozen=True)
class _Found:
    row: Row
    id: str
    key: Key


def read_group_table(data: bytes | str, keys: Keys) -> GroupTable:
    """`keys` has a course's keys by student ID, or gives the key for an ID and a stated variant.

    A line whose column of variants names another than its key's is not marked.
    InputError is raised only where nothing can be read at all.
    """
    table = read_table(data, _is_id_heading)
    index = header_index(table.rows, _is_id_heading)
    if index is None:
        raise InputError("The table needs a header with a column “id” for the student IDs.")
    header = table.rows[index]
    body = [row for row in table.rows[index + 1 :] if row.filled != header.filled]
    if not body:
        raise InputError("The table has no rows below its header.")
    roles = roles_of([cell.text for cell in header.cells])
    found, errors = _students(table, header, body, roles.index("id"), keys)
    asked = dict.fromkeys(step.name for student in found for step in student.key.asked)
    columns = _answer_columns(header, list(asked), roles.index("id"))
    if found and not columns:
        raise InputError(
            "None of the columns ({headings}) is an answer. Head them {names} and so on.",
            headings=", ".join(header.filled)[:200],
            names=", ".join(list(asked)[:4]),
        )
    notices = [*table.notices, *_column_notices(header, found, columns, list(asked))]
    decimal_comma = has_decimal_comma(table)
    name_columns = [at for at, role in enumerate(roles) if role and role.endswith("name")]
    first_lines: dict[str, int] = {}
    rows = []
    for student in found:
        row = student.row
        first = first_lines.setdefault(id_key(student.id), row.line)
        if first != row.line:
            notices.append(
                phrase(
                    "Lines {first} and {second} have the same student ID, {id}. Both are marked.",
                    first=first,
                    second=row.line,
                    id=student.id,
                )
            )
        answers, remarks = _answers(student, header, columns, decimal_comma)
        notices += remarks
        name = " ".join(row[at].text for at in name_columns).strip()
        rows.append(GroupRow(row.line, student.id, name, student.key, answers))
    return GroupTable(tuple(rows), tuple(notices), tuple(errors))


def read_variants(data: bytes) -> dict[str, str]:
    """Codes by student ID, from a table such as the variants.csv of `epura issue`."""
    header, *body = read_table(data, _is_id_heading).rows
    roles = roles_of([cell.text for cell in header.cells])
    columns = [at for at, cell in enumerate(header.cells) if names_variant(cell.text)]
    if "id" not in roles or not columns:
        raise InputError("The table needs the columns “id” and “variant”.")
    codes: dict[str, str] = {}
    for row in body:
        text, code = student_id(row[roles.index("id")], row.line), _stated_variant(row, columns)
        if not code or codes.setdefault(text, code) != code:
            raise InputError("Line {line}: the student's variant is not clear.", line=row.line)
    return codes


def _is_id_heading(text: str) -> bool:
    return role_of(text) == "id"


def _students(
    table: Table, header: Row, body: Sequence[Row], column: int, keys: Keys
) -> tuple[list[_Found], list[InputError]]:
    spelling_of = id_finder(keys) if isinstance(keys, Mapping) else str
    variants = [at for at, cell in enumerate(header.cells) if names_variant(cell.text)]
    found, errors = [], []
    for row in body:
        try:
            if table.spills(row, header):
                raise split_by_comma(row)
            text = student_id(row[column], row.line)
        except InputError as error:
            errors.append(error)
            continue
        try:
            text, stated = spelling_of(text), _stated_variant(row, variants)
            key = keys[text] if isinstance(keys, Mapping) else keys(text, stated)
            if stated and stated.lstrip("0") != key.variant.lstrip("0"):
                raise InputError(
                    "The table says variant {found}, but this student was issued {code}.",
                    found=stated[:40],
                    code=key.variant,
                )
            found.append(_Found(row, text, key))
        except InputError as error:
            errors.append(InputError("Line {line}: {reason}", line=row.line, reason=error))
    return found, errors


def _stated_variant(row: Row, columns: Sequence[int]) -> str:
    """Empty also where a spreadsheet took a code such as 12-07 for a date."""
    cell = row[columns[0]] if columns else Cell()
    if cell.looks_like_date:
        return ""
    number = re.fullmatch(r"(\d+)(?:[.,]0+)?", cell.text)
    return number[1].zfill(2) if number else cell.text


def _answer_columns(header: Row, asked: Sequence[str], ids: int) -> dict[str, int]:
    find = name_finder(asked)
    columns: dict[str, int] = {}
    for column, cell in enumerate(header.cells):
        heading = name_and_unit(cell.text)[0]
        # "N" before the IDs is over the row numbers, and is not the step n.
        name = find(heading) if heading in asked or column > ids or not role_of(heading) else None
        if name and columns.setdefault(name, column) != column:
            raise InputError(
                "Columns {first} and {second} both hold {name}.",
                first=columns[name] + 1,
                second=column + 1,
                name=name,
            )
    return columns


def _column_notices(
    header: Row, found: Sequence[_Found], columns: Mapping[str, int], asked: Sequence[str]
) -> Iterator[Text]:
    missing = [name for name in asked if name not in columns]
    empty = []
    for column in range(max((len(s.row.cells) for s in found), default=0) + len(header.cells)):
        heading = header[column].text[:40]
        if not found or column in columns.values() or role_of(heading) or names_variant(heading):
            continue
        if not any(student.row[column].text for student in found):
            empty += [heading] if heading else []
        elif not heading:
            yield phrase("Column {number} has no heading and was not marked.", number=column + 1)
        else:
            error = InputError(
                "The column “{heading}” is not an answer of these variants and was not marked.",
                heading=heading,
            )
            yield phrase("{message}", message=error.suggest(heading, missing))
    if empty:
        yield phrase(
            "These empty columns are not answers of these variants: {names}.",
            names=", ".join(empty),
        )
    if missing:
        yield phrase(
            "These answers have no column and count as blank: {names}.", names=", ".join(missing)
        )


def _answers(
    student: _Found, header: Row, columns: Mapping[str, int], decimal_comma: bool
) -> tuple[dict[str, str], list[Text]]:
    row = student.row
    steps = {step.name: step for step in student.key.asked}
    answers, notices, not_asked = {}, [], []
    for name, column in columns.items():
        cell = row[column]
        # A dash is how a table says that there is nothing here.
        if re.fullmatch("[-–—]?", cell.text):
            continue
        if name not in steps:
            not_asked.append(name)
            continue
        unit = name_and_unit(header[column].text)[1]
        answers[name] = answer_text(cell, steps[name], unit, decimal_comma)
        if cell.looks_like_date:
            notices.append(date_notice(row, steps[name], cell))
    if not_asked:
        notices.append(
            phrase(
                "Line {line}: variant {code} does not ask for {names}, so that was not marked.",
                line=row.line,
                code=student.key.variant,
                names=", ".join(not_asked),
            )
        )
    return answers, notices
