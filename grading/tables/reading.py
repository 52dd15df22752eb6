"""The one reader of users' tables. The format is told from the content, not the file's name."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from grading.tables.cells import MAX_MEGABYTES, Cell, Row, Table, gather_rows, text_cell
from grading.tables.workbooks import is_workbook, read_sheets
from problems.decoding import decode_text
from problems.language import phrase
from solver.errors import InputError

_SEPARATORS = "\t;|,"  # A comma is last, as it also stands inside names and numbers.
_HEADER_WITHIN = 30

IsHeading = Callable[[str], int]  # True, or more than 1 for a heading that leaves no doubt.


def file_bytes(path: Path) -> bytes:
    """Enough of a file to read it, or to see that it is too large."""
    with path.open("rb") as file:
        return file.read(MAX_MEGABYTES * 2**20 + 1)


def read_table(data: bytes | str, is_heading: IsHeading = lambda text: False) -> Table:
    """CSV, TSV, XLSX, XLS, ODS or pasted text.

    The headings that the caller expects help to choose the separator, or the workbook's sheet.
    """
    if len(data) > MAX_MEGABYTES * 2**20:
        raise InputError("A table may be at most {limit} MB.", limit=MAX_MEGABYTES)
    if isinstance(data, str):
        table = _from_text(decode_text(data.encode("utf-8", "replace")), is_heading)
    elif is_workbook(data):
        table = _from_workbook(data, is_heading)
    elif re.match(rb"%PDF|\{\\rtf|\x89PNG|\xff\xd8\xff", data):
        raise _not_a_table()
    else:
        table = _from_text(decode_text(data), is_heading)
    if not table.rows:
        raise InputError("The table is empty.")
    return table


def header_index(rows: Sequence[Row], is_heading: IsHeading) -> int | None:
    """The row near the top with the most headings in it. What stands above it is a title."""
    counts = [_headings_in(row, is_heading) for row in rows[:_HEADER_WITHIN]]
    return counts.index(max(counts)) if any(counts) else None


def _headings_in(row: Row, is_heading: IsHeading) -> int:
    return sum(map(is_heading, row.filled))


def _most_headings(rows: Sequence[Row], is_heading: IsHeading) -> int:
    return max((_headings_in(row, is_heading) for row in rows[:_HEADER_WITHIN]), default=0)


def _not_a_table() -> InputError:
    return InputError("This is not a table. Save it from a spreadsheet as XLSX or CSV.")


def _from_workbook(data: bytes, is_heading: IsHeading) -> Table:
    sheets = read_sheets(data)
    if not sheets:
        return Table(())
    name = max(sheets, key=lambda name: min(2, _most_headings(sheets[name], is_heading)))
    rows = sheets.pop(name)
    notice = phrase(
        "Only the sheet “{sheet}” was read, not {others}.",
        sheet=name,
        others=", ".join(f"“{other}”" for other in sheets),
    )
    notices = (notice,) if sheets else ()
    if all(len(row.cells) == 1 and row[0].number is None for row in rows):
        # A CSV file that was opened with the wrong separator, and so saved in one column.
        lines = {row.line: row[0].text for row in rows}
        text = "\n".join(lines.get(line + 1, "") for line in range(rows[-1].line))
        return replace(_from_text(text, is_heading), notices=notices)
    return Table(rows, notices=notices)


def _from_text(text: str, is_heading: IsHeading) -> Table:
    if re.match(r"\s*<(\?xml|!doctype|html|table|meta)", text, re.IGNORECASE):
        raise _not_a_table()
    lines = re.findall(r"[^\n]*\n", text + "\n")
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;\t ]*\n', lines[0], re.IGNORECASE)):
        lines[0] = "\n"
        separator = declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda sign: _fitness(lines, sign, is_heading))
    widths = {}

    def cells() -> Iterator[tuple[int, int, Cell]]:
        for line, record in _records(lines, separator):
            widths[line] = len(record)
            yield from ((line, at, text_cell(text)) for at, text in enumerate(record, 1) if text)

    return Table(gather_rows(cells()), separator, widths=widths)


def _fitness(lines: list[str], separator: str, is_heading: IsHeading) -> tuple[int, int]:
    """How many headings a separator uncovers, then how many rows it splits alike."""
    records: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        records.extend(islice(filter(any, reader), 200))
    split = [record for record in records if len(record) > 1]
    top = [Row(0, tuple(map(text_cell, record[:100]))) for record in split[:_HEADER_WITHIN]]
    widths = Counter(map(len, split))
    return _most_headings(top, is_heading), max(widths.values(), default=0)


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for record in reader:
            if reader.line_num > done + 1:
                # A cell may hold a line break, but a stray quote must not swallow the next rows.
                spanned = lines[done : reader.line_num]
                list(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
            if any(record):
                yield done + 1, record
            done = reader.line_num
    except csv.Error:
        raise InputError(
            "Line {line} has a quotation mark that is not closed, or is far too long.",
            line=done + 1,
        ) from None
