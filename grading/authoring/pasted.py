"""A table of data, pasted from a spreadsheet or typed."""

import re
from typing import Any

from grading.authoring import typed
from grading.authoring.cells import Prose, Quantity
from grading.tables import cells
from grading.tables.answer_cells import has_decimal_comma, name_and_unit
from grading.tables.reading import read_table
from solver.errors import InputError

_ROW_NUMBER = re.compile(
    r"(№|#|no\b|row|variant|digit|номер|вар[іи]ант|рядок|строка|цифра).*|", re.IGNORECASE
)


class DataTable(Prose):
    """Reads `columns`, `rows`, and the `units` that headings such as `F, kN` give."""

    def show(self, value: Any) -> str:
        try:
            lines = [value["columns"], *value["rows"]]
            return "\n".join("\t".join(map(Quantity().show, line)) for line in lines)
        except (TypeError, KeyError):
            return super().show(value)

    def read(self, text: str) -> Any:
        table = read_table(_separated(text))
        start = next((at for at, row in enumerate(table.rows) if _holds_data(row)), 0)
        if start == 0:
            raise InputError("Put the names of the quantities above the rows of numbers.")
        headings = [name_and_unit(cell.text) for cell in table.rows[start - 1].cells]
        comma = has_decimal_comma(table)
        rows = [[_value(cell, comma) for cell in row.cells] for row in table.rows[start:]]
        if _ROW_NUMBER.fullmatch(headings[0][0]):
            # Books number their rows 1 to 9 and then 0, by the digit that picks them.
            if {row[0] for row in rows} == set(range(len(rows))):
                rows.sort(key=lambda row: row[0])
            headings, rows = headings[1:], [row[1:] for row in rows]
        return {
            "columns": [name for name, _ in headings],
            "rows": rows,
            "units": {name: typed.unit(unit) for name, unit in headings if unit},
        }


def _separated(text: str) -> str:
    """Spaces part the cells of a typed line, since a browser's Tab key types nothing."""
    lines = text.strip("\n").split("\n")
    top, last = lines[0], lines[-1]
    is_csv = "," in top and (", " not in top or ", " in last)
    if "\t" not in text and (is_csv or re.search("[;|]", text)):
        return text
    gap = re.compile(r"(?<![, ]) +(?![ (\[])")
    tabbed = (line if "\t" in line else gap.sub("\t", line.strip()) for line in lines)
    return "\n".join(["sep=\t", *tabbed])


def _holds_data(row: cells.Row) -> bool:
    numbers = sum(typed.number(text, decimal_comma=True) is not None for text in row.filled)
    return 2 * numbers >= len(row.filled)


def _value(cell: cells.Cell, decimal_comma: bool) -> float | str:
    number = typed.number(cell.text, decimal_comma=decimal_comma)
    return cell.text if number is None else number
