"""The small table that a student downloads, fills in and uploads."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from grading.tables.answer_cells import (
    answer_text,
    date_notice,
    has_decimal_comma,
    name_and_unit,
    name_finder,
)
from grading.tables.cells import Cell, Row, Table, split_by_comma
from grading.tables.headings import role_of
from grading.tables.reading import read_table
from grading.tables.writing import add_sheet, fit_to_page_width, new_workbook, saved, to_csv
from problems.language import Language, Text, phrase
from problems.steps import Key, Step
from problems.typeset.markup import plain
from solver.errors import InputError

_ANSWER = re.compile(
    r"(your |my |ваша? )?(answers?|value|result|відповід[ьі]|значення|ответы?|значение|результат)",
    re.IGNORECASE,
)
_UNDIVIDED = re.compile(r"\w+([;,])\w+\1\w+\1(Answer|Відповідь|Ответ)")
_UNIT = re.compile(r"units?|(одиниц|единиц|од\.|ед\.|розмірн|размерн).*", re.IGNORECASE)
_VARIANT = re.compile(r"(?:variant|варіант|вариант) (\d[\d.r-]*)", re.IGNORECASE)

Finder = Callable[[str], str | None]


@dataclass(frozen=True)
class AnswerFile:
    answers: Mapping[str, str]  # As typed, by step name, for the marker. Blanks are left out.
    notices: tuple[Text, ...]  # To be shown before the student confirms.


@dataclass(frozen=True)
class _Entry:
    row: Row
    name: str
    cell: Cell
    unit: str = ""


def write_answer_file(key: Key, language: str, form: Literal["xlsx", "csv"] = "xlsx") -> bytes:
    """It holds none of the key's values."""
    _ = Language(language)
    # The answer is last: in a text editor it goes at the end of the line, decimal comma and all.
    rows = [
        [_("Variant {code}", code=key.variant)],
        [_("Symbol"), _("Quantity"), _("Unit"), _("Answer")],
        *([step.name, _described(step, _), _.unit(step.unit), ""] for step in key.asked),
    ]
    if form == "csv":
        return to_csv(rows, language)

    from openpyxl.styles import Alignment, Border, PatternFill, Side

    book = new_workbook()
    sheet = add_sheet(book, _("Answers"), rows, header_line=2)
    sheet.column_dimensions["B"].width = min(sheet.column_dimensions["B"].width, 55)
    sheet.column_dimensions["D"].width = 20
    fit_to_page_width(sheet)
    edge = Side("thin", color="A0A8B0")
    for line in range(3, len(rows) + 1):
        sheet.cell(line, 2).alignment = Alignment(wrap_text=True)
        sheet.cell(line, 4).fill = PatternFill("solid", fgColor="FFFBE6")
        sheet.cell(line, 4).border = Border(edge, edge, edge, edge)
    return saved(book)


def _described(step: Step, _: Language) -> str:
    options = " / ".join(plain(option[_.code]) for option in step.options.values())
    return plain(step.label[_.code]) + (f" ({options})" if options else "")


def read_answer_file(data: bytes | str, key: Key) -> AnswerFile:
    """The downloaded file, or the student's own: names down a column, or along a row."""
    steps = {step.name: step for step in key.asked}
    find = name_finder(steps)
    table = read_table(
        data,
        lambda text: (
            5 if _UNDIVIDED.fullmatch(text) else bool(_ANSWER.fullmatch(text) or find(text))
        ),
    )
    notices = [*table.notices, *_variant_notices(table, key)]
    decimal_comma = has_decimal_comma(table)
    answers: dict[str, str] = {}
    lines: dict[str, int] = {}
    for entry in _entries(table, find):
        if not entry.cell.text:
            continue
        name, unit = name_and_unit(entry.name)
        step = steps.get(find(name) or "")
        if step is None:
            notices.append(
                phrase(
                    "Line {line}: “{name}” is not asked in this variant, so “{text}” was not read.",
                    line=entry.row.line,
                    name=entry.name[:40],
                    text=entry.cell.text[:40],
                )
            )
            continue
        text = answer_text(entry.cell, step, entry.unit or unit, decimal_comma)
        if answers.setdefault(step.name, text) != text:
            raise InputError(
                "{name} has two different answers, in lines {first} and {second}.",
                name=step.name,
                first=lines[step.name],
                second=entry.row.line,
            )
        lines[step.name] = entry.row.line
        if entry.cell.looks_like_date:
            notices.append(date_notice(entry.row, step, entry.cell))
    if not answers:
        raise InputError(
            "The file has no answers to this assignment. Type them in the column “Answer” of the "
            "answer file, and save it before you upload it."
        )
    return AnswerFile(answers, tuple(notices))


def _variant_notices(table: Table, key: Key) -> Iterator[Text]:
    found = _VARIANT.fullmatch(table.rows[0].filled[0])
    if found and found[1] != key.variant:
        yield phrase(
            "This file was made for variant {found}, but yours is {code}.",
            found=found[1][:20],
            code=key.variant,
        )


def _entries(table: Table, find: Finder) -> Iterator[_Entry]:
    for index, row in enumerate(table.rows[:2]):
        if header := _UNDIVIDED.fullmatch(row[0].text):
            yield from _beside_lines(table.rows[index + 1 :], header[1])
            return
    places = [
        (index, column)
        for index, row in enumerate(table.rows)
        for column, cell in enumerate(row.cells)
        if cell.text and find(name_and_unit(cell.text)[0])
    ]
    if not places:
        yield from _equations(table)
        return
    index, along = Counter(index for index, _ in places).most_common(1)[0]
    column, down = Counter(column for _, column in places).most_common(1)[0]
    # The unit N, beside a value, is not the step n.
    is_header = not any(re.match(r"[-−+]?\d", text) for text in table.rows[index].filled)
    if along > down and is_header:
        yield from _along_row(table, index)
    else:
        yield from _down_column(table, column, min(i for i, at in places if at == column))


def _beside_lines(rows: Sequence[Row], separator: str) -> Iterator[_Entry]:
    """Our CSV, which a spreadsheet in another locale left undivided, with the answers beside it."""
    for row in rows:
        cells = [cell for cell in row.cells if cell.text]
        name, last = cells[0].text.partition(separator)[0], cells[-1]
        if len(cells) > 1 and cells[-2].text.endswith(separator):
            yield _Entry(row, name, last)
        elif not last.text.endswith(separator):
            raise InputError(
                "Line {line}: it is not clear where the answer is. The XLSX file is safer.",
                line=row.line,
            )


def _equations(table: Table) -> Iterator[_Entry]:
    """Lines such as `X1 = 37,5`."""
    for row in table.rows:
        if found := re.fullmatch(r"(.+?) ?[=:] ?(.*)", table.separator.join(row.filled)):
            yield _Entry(row, found[1], Cell(found[2]))


def _along_row(table: Table, index: int) -> Iterator[_Entry]:
    header = table.rows[index]
    for row in table.rows[index + 1 :]:
        if table.spills(row, header):
            raise split_by_comma(row)
        for column, cell in enumerate(row.cells):
            if header[column].text == "n" or not role_of(header[column].text):
                yield _Entry(row, header[column].text, cell)


def _down_column(table: Table, names: int, first: int) -> Iterator[_Entry]:
    above = [row for row in table.rows[:first] if len(row.filled) > 1]
    header = next((row for row in above if any(map(_ANSWER.fullmatch, row.filled))), None)
    if header is None and above and not re.search(r"\d", above[-1].excerpt):
        header = above[-1]  # In other words than ours, or in letters that the saving lost.
    headings = [cell.text for cell in header.cells] if header else []
    units = next((at for at, text in enumerate(headings) if _UNIT.fullmatch(text)), None)
    others = [at for at, text in enumerate(headings) if text and at not in (names, units)]
    values = next(
        (at for at in others if _ANSWER.fullmatch(headings[at])), max(others, default=names + 1)
    )
    for row in table.rows:
        if header and row.line <= header.line:
            continue
        cell, rest = row[values], [cell.text for cell in row.cells[values + 1 :] if cell.text]
        unit = row[units].text if units is not None else ""
        if values >= len(headings) - 1 and rest:
            if table.separator == "," and cell.text and rest[0][0].isdigit():
                cell = Cell(f"{cell.text},{rest.pop(0)}")
            cell = cell if cell.text else row[len(row.cells) - len(rest)]
            unit = unit or ("" if header or not rest else rest[0])
        elif header and (table.spills(row, header) or unit.isdigit()):
            raise split_by_comma(row)
        yield _Entry(row, row[names].text, cell, unit)
