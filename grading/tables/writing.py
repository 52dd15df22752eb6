"""Tables for spreadsheets. Text stays text, also where it starts with `=`, `+`, `-` or `@`."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

Rows = Iterable[Sequence[str | float | None]]

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_csv(rows: Rows, language: str | None = None) -> bytes:
    """As Excel expects it in that language; with none, plain UTF-8 with commas, for programs."""
    decimal_comma = language not in (None, "en")

    def spelled(value: str | float | None) -> str:
        if isinstance(value, str):
            return "'" + value if re.match(r"\s*[-=+@]", value) else value
        number = "" if value is None else f"{value:.15g}"
        return number.replace(".", ",") if decimal_comma else number

    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",")
    writer.writerows(map(spelled, row) for row in rows)
    return text.getvalue().encode("utf-8-sig" if language else "utf-8", "replace")


def to_xlsx(rows: Rows, title: str) -> bytes:
    """One sheet, whose first row is the header."""
    book = new_workbook()
    add_sheet(book, title, rows)
    return saved(book)


def new_workbook() -> "Workbook":
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "Epura"
    return book


def add_sheet(book: "Workbook", title: str, rows: Rows, header_line: int = 1) -> "Worksheet":
    """A sheet with a fixed header and fitting widths. An empty string makes a cell for text."""
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    sheet: Worksheet = book.create_sheet(
        re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", title)[:31].strip() or None
    )
    widths: dict[int, int] = {}
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value is None:
                continue
            cell = sheet.cell(line, column)
            if isinstance(value, str):
                put_text(sheet, line, column, value)
            else:
                cell.value = value
            if line <= header_line:
                cell.font = Font(name="Calibri", size=11, bold=True)
            if line == header_line:
                cell.fill = PatternFill("solid", fgColor="DDE5EE")
            if line >= header_line:
                length = len(value) if isinstance(value, str) else 8
                widths[column] = max(widths.get(column, 6), length)
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(1.1 * width + 3, 70)
    sheet.freeze_panes = f"A{header_line + 1}"
    sheet.print_title_rows = f"{header_line}:{header_line}"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    return sheet


def put_text(sheet: "Worksheet", line: int, column: int, text: str) -> None:
    cell = sheet.cell(line, column, _NOT_XML.sub("", text) or None)
    cell.data_type = "s"
    if len(text) < 256:  # Excel shows a longer text in this format as ####.
        cell.number_format = "@"


def fit_to_page_width(sheet: "Worksheet") -> None:
    from openpyxl.worksheet.properties import PageSetupProperties

    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0


def saved(book: "Workbook") -> bytes:
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
