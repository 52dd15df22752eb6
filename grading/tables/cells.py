"""A table as every format is read into it, and the limits on its size."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from problems.language import Text
from solver.errors import InputError

MAX_MEGABYTES = 5
MAX_UNPACKED_MEGABYTES = 20
MAX_ROWS = 10_000
MAX_COLUMNS = 500
MAX_CELLS = 500_000

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_MONTHS = (
    "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    "|січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру"
    "|янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек"
)
_MONTH = rf"(?:{_MONTHS})[тві]?\.?"
_DATE = re.compile(
    rf"\d\d?[-./ ]{_MONTH}(?:[-./ ]?\d{{2,4}})?|{_MONTH}[-./ ]\d{{2,4}}"
    r"|(?:(?:0?[1-9]|[12]\d|3[01])([./])(?:0?[1-9]|[12]\d|3[01])\1(?:\d\d){1,2}|\d{4}-\d\d-\d\d)"
    r"(?:[ T]\d\d?:\d\d(?::\d\d)?)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Cell:
    text: str = ""
    number: float | None = None  # Where a workbook holds a number, not text.
    is_date: bool = False  # Where a workbook holds a date or a time.

    @property
    def looks_like_date(self) -> bool:
        return self.is_date or bool(_DATE.fullmatch(self.text))


def text_cell(text: str) -> Cell:
    """Text without what cannot be seen, or what only told a spreadsheet to keep it as text."""
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())
    guarded = re.fullmatch(r"""="([^"]*)"|'([-=+@\d].*)""", text)
    return Cell((guarded[1] or guarded[2] or "") if guarded else text)


def number_cell(number: float, number_format: str = "") -> Cell:
    """A number in full, with the zeros and the prefix of a format such as `"КВ "00-0000`."""
    pieces = re.findall(r'"[^"]*"|\\.|.', re.sub(r"\[.*?\]", "", number_format).split(";")[0])
    is_mask = "0" in pieces and all(len(piece) > 1 or piece in "0#-/ " for piece in pieces)
    if not (is_mask and 0 <= number < 1e15 and number == int(number)):
        return Cell(f"{number:.15g}", number)
    digits = list(str(int(number)))
    first = next(index for index, piece in enumerate(pieces) if piece in "0#")
    shown = ""
    for index, piece in reversed(list(enumerate(pieces))):
        if piece not in "0#":
            shown = piece.strip('"').removeprefix("\\") + shown
        elif digits:
            shown = ("".join(digits) if index == first else digits.pop()) + shown
        elif piece == "0":
            shown = "0" + shown
    return Cell(shown.strip(), number)


@dataclass(frozen=True)
class Row:
    line: int  # As an editor or a spreadsheet numbers it.
    cells: tuple[Cell, ...]

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else Cell()

    @property
    def filled(self) -> list[str]:
        return [cell.text for cell in self.cells if cell.text]

    @property
    def excerpt(self) -> str:
        return " ".join(self.filled)[:60]


@dataclass(frozen=True)
class Table:
    rows: tuple[Row, ...]  # Without the empty ones.
    separator: str = ""  # Empty for a workbook.
    notices: tuple[Text, ...] = ()
    widths: Mapping[int, int] = field(default_factory=dict)  # Fields by line, empty ones too.

    def spills(self, row: Row, header: Row) -> bool:
        """Whether a comma inside a value, left without quotes, seems to have split it."""
        if self.separator != "," or self.widths[row.line] <= self.widths[header.line]:
            return False
        return len(row.cells) > len(header.cells) or any(
            left.text[-1:].isdigit() and right.text.isdigit()
            for left, right in pairwise(row.cells[1:])
        )


def gather_rows(cells: Iterable[tuple[int, int, Cell]]) -> tuple[Row, ...]:
    """Rows from cells with their line and column, both counted from 1, within the limits."""
    lines: dict[int, list[Cell]] = {}
    count = 0
    for line, column, cell in cells:
        if not cell.text:
            continue
        if line > MAX_ROWS or column > MAX_COLUMNS:
            raise InputError(
                "There is something in line {line}, column {column}, but a table may have at "
                "most {rows} lines and {columns} columns.",
                line=line,
                column=column,
                rows=MAX_ROWS,
                columns=MAX_COLUMNS,
            )
        row = lines.setdefault(line, [])
        count += column - len(row)
        if count > MAX_CELLS:
            raise too_many_cells()
        row += [Cell()] * (column - 1 - len(row)) + [cell]
    return tuple(Row(line, tuple(row)) for line, row in lines.items())


def too_many_cells() -> InputError:
    return InputError(
        "The table has more than {limit} cells. Copy the part that is needed to a new file.",
        limit=MAX_CELLS,
    )


def split_by_comma(row: Row) -> InputError:
    return InputError(
        "Line {line} has more cells than the header. Put a value with a comma in it in quotation "
        "marks, or separate the cells with semicolons.",
        line=row.line,
    )
