"""Workbooks for the instructor: a group's key, and an empty table for its answers."""

from collections.abc import Callable, Sequence
from math import floor, log10
from typing import TYPE_CHECKING, NamedTuple

from grading.tables.writing import add_sheet, new_workbook, saved
from problems.language import Language
from problems.steps import Key, Step, Value
from problems.typeset.markup import plain

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet


class Issued(NamedTuple):
    id: str
    name: str
    key: Key


def write_key(students: Sequence[Issued], language: str) -> bytes:
    """One sheet to check a paper by, a printed page for each student; one with a row for each."""
    _ = Language(language)
    book = new_workbook()
    _show_four_digits(_by_student(book, students, _))
    _show_four_digits(_by_group(book, _("Whole group"), students, _, lambda step: _value(step, _)))
    return saved(book)


def write_group_table(students: Sequence[Issued], language: str) -> bytes:
    """To be filled in and given to `read_group_table`."""
    _ = Language(language)
    book = new_workbook()
    _by_group(book, _("Answers"), students, _, lambda step: "")
    return saved(book)


def _value(step: Step, _: Language) -> Value:
    return plain(step.options[str(step.value)][_.code]) if step.type == "choice" else step.value


def _by_student(book: "Workbook", students: Sequence[Issued], _: Language) -> "Worksheet":
    from openpyxl.styles import Alignment, Border, Side
    from openpyxl.worksheet.pagebreak import Break
    from openpyxl.worksheet.properties import PageSetupProperties

    rows: list[list[Value]] = [
        [*_who(_), _("Symbol"), _("Answer"), _("Unit"), _("Quantity")],
    ]
    ends = []
    for student in students:
        who = [student.id, student.name, student.key.variant]
        for step in student.key.asked:
            rows.append(
                [*who, step.name, _value(step, _), _.unit(step.unit), plain(step.label[_.code])]
            )
        ends.append(len(rows))
    sheet = add_sheet(book, _("By student"), rows)
    sheet.auto_filter.ref = sheet.dimensions
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    right = Alignment(horizontal="right", indent=1)
    for cell in sheet["E"]:
        cell.alignment = right
    for line in ends:
        sheet.row_breaks.append(Break(line))
        for column in range(1, len(rows[0]) + 1):
            sheet.cell(line, column).border = Border(bottom=Side("medium"))
    return sheet


def _who(_: Language) -> list[str]:
    return [_("Student ID"), _("Full name"), _("Variant")]


def _by_group(
    book: "Workbook",
    title: str,
    students: Sequence[Issued],
    _: Language,
    content: Callable[[Step], Value],
) -> "Worksheet":
    from openpyxl.styles import PatternFill

    units = _columns([student.key for student in students])
    headings = [f"{name}, {_.unit(unit)}" if unit else name for name, unit in units.items()]
    rows: list[list[Value | None]] = [[*_who(_), *headings]]
    for student in students:
        cells = {step.name: content(step) for step in student.key.asked}
        rows.append([student.id, student.name, student.key.variant, *map(cells.get, units)])
    sheet = add_sheet(book, title, rows)
    sheet.freeze_panes = "D2"
    not_asked = PatternFill("solid", fgColor="E4E4E4")
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value is None:
                sheet.cell(line, column).fill = not_asked
    return sheet


def _columns(keys: Sequence[Key]) -> dict[str, str]:
    """Every variant's steps, each near its neighbours, with the unit where all agree on it."""
    names: list[str] = []
    units: dict[str, str] = {}
    for key in keys:
        place = 0
        for step in key.asked:
            if step.name not in units:
                names.insert(place, step.name)
            if units.setdefault(step.name, step.unit) != step.unit:
                units[step.name] = ""
            place = max(place, names.index(step.name) + 1)
    return {name: units[name] for name in names}


def _show_four_digits(sheet: "Worksheet") -> None:
    """The cells keep the full values."""
    for row in sheet.iter_rows():
        for cell in row:
            if isinstance(cell.value, float) and not cell.value.is_integer():
                places = 3 - floor(log10(abs(cell.value)))
                cell.number_format = "0.000E+00" if places > 7 else "0." + "0" * max(places, 1)
