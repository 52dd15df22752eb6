"""Workbooks for the instructor: a group's key, and an empty table for its answers."""

from collections.abc import Callable, Sequence
from math import floor, log10
from typing import TYPE_CHECKING, NamedTuple

from grading.tables.writing import add_sheet, fit_to_page_width, new_workbook, put_text, saved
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
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.worksheet.pagebreak import Break

    rows: list[list[Value]] = [[_("Symbol"), _("Answer"), _("Unit"), _("Quantity")]]
    titles = {}
    for student in students:
        rows.append([])
        variant = _("Variant {code}", code=student.key.variant)
        titles[len(rows)] = f"{student.id} · {student.name} · {variant}"
        rows += (
            [step.name, _value(step, _), _.unit(step.unit), plain(step.label[_.code])]
            for step in student.key.asked
        )
    sheet = add_sheet(book, _("By student"), rows)
    fit_to_page_width(sheet)
    right = Alignment(horizontal="right", indent=1)
    for cell in sheet["B"]:
        cell.alignment = right
    for line, title in titles.items():
        put_text(sheet, line, 1, title)
        sheet.cell(line, 1).font = Font(name="Calibri", size=13, bold=True)
        sheet.cell(line, 1).border = Border(bottom=Side("thin"))
        sheet.merge_cells(f"A{line}:D{line}")
        sheet.row_dimensions[line].height = 30
        if line > 2:
            sheet.row_breaks.append(Break(line - 1))
    return sheet


def _by_group(
    book: "Workbook",
    title: str,
    students: Sequence[Issued],
    _: Language,
    content: Callable[[Step], Value],
) -> "Worksheet":
    from openpyxl.styles import Alignment, PatternFill

    units = _columns([student.key for student in students])
    headings = [f"{name}, {_.unit(unit)}" if unit else name for name, unit in units.items()]
    rows: list[list[Value | None]] = [[_("Student ID"), _("Full name"), _("Variant"), *headings]]
    for student in students:
        cells = {step.name: content(step) for step in student.key.asked}
        rows.append([student.id, student.name, student.key.variant, *map(cells.get, units)])
    sheet = add_sheet(book, title, rows)
    sheet.freeze_panes = "D2"
    not_asked = PatternFill("solid", fgColor="E4E4E4")
    right = Alignment(horizontal="right")
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row[3:], 4):
            sheet.cell(line, column).alignment = right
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
