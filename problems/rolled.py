"""The tables of rolled steel that students look up."""

import csv
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from solver.errors import InputError

DATA = Path(__file__).parent / "data"
TABLES = ("i_beams", "channels", "equal_angles", "unequal_angles")


@cache
def sections(table: str) -> Mapping[str, Mapping[str, float]]:
    """A table's rows by the section's name; a column's name ends in its unit."""
    if table not in TABLES:
        raise InputError("Unknown table “{name}”.", name=table).suggest(table, TABLES)
    with (DATA / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        rows = {row.pop("name"): row for row in csv.DictReader(file)}
    return {name: {k: float(v) for k, v in row.items() if v} for name, row in rows.items()}


def tabulated(table: str, name: str, column: str) -> float:
    return sections(table)[name][column]


def lightest(table: str, column: str, needed: float) -> str:
    """The lightest section that has at least `needed` in a column."""
    rows = sections(table)
    # The allowance keeps a section that fits exactly from being lost to floating point.
    fitting = [name for name, row in rows.items() if row[column] >= needed * (1 - 1e-9)]
    if not fitting:
        raise InputError(
            "No rolled section is large enough: {column} must be {needed}, and the table ends "
            "at {largest}.",
            column=column,
            needed=float(f"{needed:.4g}"),
            largest=max(row[column] for row in rows.values()),
        )
    return min(fitting, key=lambda name: rows[name]["mass_kg_m"])
