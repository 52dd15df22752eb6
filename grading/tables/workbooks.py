"""XLSX, XLS and ODS, cell by cell.

Readers that return a sheet as one array lose the number formats, which hold an ID's leading zeros,
and run out of memory on one far-away cell.
"""

import io
import warnings
from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import Any
from xml.etree.ElementTree import Element, parse
from zipfile import ZipFile

from grading.tables.archives import unpacked
from grading.tables.cells import (
    MAX_CELLS,
    Cell,
    Row,
    gather_rows,
    number_cell,
    text_cell,
    too_many_cells,
)
from solver.errors import InputError

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_VISITED = 5_000_000  # Empty cells too. A sheet may be formatted down to its millionth row.
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"

Placed = Iterator[tuple[int, int, Cell]]
Sheets = Iterator[tuple[str, Placed]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_sheets(data: bytes) -> dict[str, tuple[Row, ...]]:
    """The visible sheets that have something in them, by name."""
    sheets = {}
    count = 0
    try:
        for name, cells in _xls(data) if data.startswith(_OLE) else _zipped(data):
            if rows := gather_rows(cells):
                sheets[name] = rows
                count += sum(len(row.cells) for row in rows)
            if count > MAX_CELLS:
                raise too_many_cells()
    except InputError:
        raise
    except Exception as error:  # The libraries raise anything at all on a damaged file.
        raise InputError(
            "The file is damaged, protected by a password, or not a spreadsheet. "
            "Save the table as XLSX or CSV."
        ) from error
    return sheets


def _zipped(data: bytes) -> Sheets:
    file = unpacked(data)
    with ZipFile(file) as archive:
        yield from _ods(archive) if "content.xml" in archive.namelist() else _xlsx(file)


def _xlsx(file: io.BytesIO) -> Sheets:
    from openpyxl import load_workbook

    visited = 0

    def cells(sheet: Any) -> Placed:
        nonlocal visited
        sheet.reset_dimensions()  # Some programs state them wrongly.
        for row in sheet.iter_rows():
            visited += len(row) + 1
            if visited > _MAX_VISITED:
                raise too_many_cells()
            for cell in row:
                if cell.value is not None:
                    yield cell.row, cell.column, _xlsx_cell(cell.value, cell.number_format)

    # It warns of styles and extensions that it skips, none of which matter here.
    warnings.filterwarnings("ignore", module="openpyxl")
    book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield sheet.title, cells(sheet)


def _xlsx_cell(value: object, number_format: str | None) -> Cell:
    if isinstance(value, date | time | timedelta):
        return Cell(str(value).removesuffix(" 00:00:00"), is_date=True)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number_cell(value, number_format or "")
    return text_cell(str(value))


def _xls(data: bytes) -> Sheets:
    import xlrd

    book: Any = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),
    )

    def converted(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _xlsx_cell(xlrd.xldate_as_datetime(cell.value, book.datemode), None)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _xlsx_cell(cell.value, style and style.format_str)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Cell(xlrd.error_text_from_code[cell.value])
        return text_cell(
            str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
        )

    def cells(sheet: Any) -> Placed:
        for line in range(sheet.nrows):
            for column, value in enumerate(sheet.row_values(line)):
                if value != "":
                    yield line + 1, column + 1, converted(sheet.cell(line, column))

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        if not sheet.visibility:
            yield sheet.name, cells(sheet)
        book.unload_sheet(index)


def _ods(archive: ZipFile) -> Sheets:
    with archive.open("content.xml") as content:
        root = parse(content).getroot()
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if style.find(f"{_STYLE}table-properties[@{_TABLE}display='false']") is not None
    }
    for sheet in root.iter(f"{_TABLE}table"):
        if sheet.get(f"{_TABLE}style-name") not in hidden:
            yield sheet.get(f"{_TABLE}name", ""), _ods_cells(sheet)


def _ods_cells(sheet: Element) -> Placed:
    line = 1
    for row in sheet.iter(f"{_TABLE}table-row"):
        filled = []
        column = 1
        for element in row:
            width = max(1, int(element.get(f"{_TABLE}number-columns-repeated", 1)))
            if (cell := _ods_cell(element)).text:
                filled.append((range(column, column + width), cell))
            column += width
        height = max(1, int(row.get(f"{_TABLE}number-rows-repeated", 1)))
        for copy in range(line, line + height) if filled else ():
            yield from ((copy, at, cell) for columns, cell in filled for at in columns)
        line += height


def _ods_cell(element: Element) -> Cell:
    shown = text_cell(" ".join(map(_ods_text, element.findall(f"{_TEXT}p"))))
    kind = element.get(f"{_OFFICE}value-type")
    if kind in ("date", "time"):
        return Cell(element.get(f"{_OFFICE}date-value", shown.text), is_date=True)
    if kind not in ("float", "percentage", "currency") or shown.text.startswith(("#", "Err:")):
        return shown
    cell = number_cell(float(element.attrib[f"{_OFFICE}value"]))
    # The file has the formatted text too. Take it where it only adds zeros or a prefix.
    digits = "".join(filter(str.isdigit, shown.text))
    if digits.lstrip("0") == cell.text and not set(shown.text) & set(".,%"):
        return Cell(shown.text, cell.number)
    return cell


def _ods_text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_ods_text(part) + (part.tail or "") for part in element)
