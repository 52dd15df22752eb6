"""A problem as its file describes it, and the variants that it gives."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from problems.language import Text
from problems.section import Section, Wording
from problems.typeset.formulas import symbol
from problems.variant_rule import VariantRule, digits_of, drawn, number_at
from solver.errors import InputError

__all__ = ["DataTable", "Given", "Marking", "Problem", "Section", "Variant"]

DRAWS = 100_000
# Rules that mix rows or draw values give too many variants to solve them all.
SAMPLE = 1000
_CODE = re.compile(r"(?:(\d)(\d)|(\d{1,4}(?:\.\d{1,4})*)-(\d{1,3}))(?:r(\d{5}))?")


class Given(Section):
    """Its value comes from the table if that has such a column, or else from `range` or `value`."""

    unit: str = ""
    symbol: str = ""  # Printed in place of the name.
    value: float | None = None
    range: tuple[float, float] | None = None
    step: Annotated[float, Field(ge=1e-9)] = 1.0

    @model_validator(mode="after")
    def _ascending(self) -> "Given":
        if self.range and not -1e15 < self.range[0] < self.range[1] < 1e15:
            raise InputError("A range is its smallest value and then its largest.")
        return self

    def value_at(self, name: str, draw: int) -> float | None:
        if self.range is None:
            return self.value
        low, high = self.range
        count = math.floor((high - low) / self.step + 1e-9) + 1
        return float(f"{low + self.step * drawn(count, draw, name):.12g}")


class DataTable(Section):
    columns: list[str]
    rows: Annotated[list[list[float]], Field(min_length=1, max_length=1000)]


_NO_TABLE = DataTable(columns=[], rows=[[]])


class Marking(Section):
    """Steps are named by patterns such as `M_*`; the last pattern that fits a step counts."""

    tolerance: Annotated[float, Field(gt=0, le=0.5)] = 0.02
    tolerances: dict[str, Annotated[float, Field(gt=0, le=0.5)]] = {}
    weights: dict[str, Annotated[float, Field(ge=0, le=1000)]] = {}
    skip: list[str] = []


@dataclass(frozen=True)
class Variant:
    """Its code alone gives it back, whichever rule chose it."""

    code: str
    row: int
    scheme: int
    given: Mapping[str, float]


class Problem(Section):
    format: Literal[1]
    kind: str
    title: Wording
    statement: Wording = Text()
    settings: dict[str, Any] = {}  # The kind checks these, and the schemes.
    given: dict[str, Given] = {}
    tables: dict[str, DataTable] = {}
    variants: VariantRule = VariantRule()
    marking: Marking = Marking()
    schemes: Annotated[list[dict[str, Any]], Field(min_length=1, max_length=200)]

    def symbol_of(self, name: str) -> str:
        """How a given value's name is printed in a formula."""
        return (name in self.given and self.given[name].symbol) or symbol(name)

    def table_of(self, scheme: int) -> DataTable:
        """The table that a scheme names with its `table` key, or else the first."""
        name = self.schemes[scheme].get("table", next(iter(self.tables), ""))
        return self.tables.get(name, _NO_TABLE)

    def scheme_keys(self, scheme: int) -> dict[str, Any]:
        """The part of a scheme that belongs to the kind of problem."""
        return {key: value for key, value in self.schemes[scheme].items() if key != "table"}

    @property
    def _draws(self) -> bool:
        return any(given.range for given in self.given.values())

    def _row_counts(self) -> list[int]:
        return [len(self.table_of(scheme).rows) for scheme in range(len(self.schemes))]

    def _mixed(self, scheme: int) -> list[str]:
        """The columns that take a row of their own."""
        columns = self.table_of(scheme).columns
        return [name for name in columns if name in self.variants.columns]

    def variant_at(
        self, row: int, scheme: int, own_rows: Sequence[int] = (), draw: int = 0
    ) -> Variant:
        table, mixed = self.table_of(scheme), self._mixed(scheme)
        rows = dict(zip(mixed, own_rows or [row] * len(mixed), strict=True))
        cells = {name: table.rows[rows.get(name, row)][at] for at, name in enumerate(table.columns)}
        values = {
            name: cells.get(name, own.value_at(name, draw)) for name, own in self.given.items()
        }
        row_width = len(str(max((len(own.rows) for own in self.tables.values()), default=1) - 1))
        code = ".".join(f"{number:0{row_width}}" for number in (row, *rows.values()))
        scheme_code = f"{scheme:0{len(str(len(self.schemes) - 1))}}"
        code += scheme_code if len(code + scheme_code) == 2 else f"-{scheme_code}"
        code += f"r{draw:05}" if self._draws else ""
        return Variant(code, row, scheme, {k: v for k, v in values.items() if v is not None})

    def variant(self, code: str) -> Variant:
        if parts := _CODE.fullmatch(code):
            row, *own_rows = map(int, (parts[1] or parts[3]).split("."))
            try:
                found = self.variant_at(
                    row, int(parts[2] or parts[4]), own_rows, int(parts[5] or 0)
                )
            except (ValueError, IndexError):
                pass
            else:
                if found.code == code:
                    return found
        raise InputError("This problem has no variant “{code}”.", code=code[:40])

    @property
    def variant_count(self) -> int:
        rows = self._row_counts()
        count: int = sum(own ** (1 + len(self._mixed(scheme))) for scheme, own in enumerate(rows))
        return count * (DRAWS if self._draws else 1)

    def all_variants(self) -> Iterator[Variant]:
        """Every variant; or, where mixed rows or ranges give thousands, every row and a sample."""
        counts = self._row_counts()
        cells = [(row, s) for row in range(max(counts)) for s, n in enumerate(counts) if row < n]
        if self.variant_count <= max(SAMPLE, len(cells)):
            for row, scheme in cells:
                for own in product(range(counts[scheme]), repeat=len(self._mixed(scheme))):
                    yield self.variant_at(row, scheme, own)
            return
        sample = (self._any(*cells[n % len(cells)], n) for n in range(max(SAMPLE, len(cells))))
        yield from {variant.code: variant for variant in sample}.values()

    def _any(self, row: int, scheme: int, seed: object) -> Variant:
        count = len(self.table_of(scheme).rows)
        own_rows = [drawn(count, seed, name) for name in self._mixed(scheme)]
        return self.variant_at(row, scheme, own_rows, drawn(DRAWS, seed))

    def variant_for(
        self,
        student_id: str,
        *,
        number: int | None = None,
        term: str = "",
        taken: Collection[str] = (),
    ) -> Variant:
        """A student's variant. `number` is their place in the group list, from 1.

        The `term` changes what is drawn from ranges. `taken` holds other students' codes, which a
        distinct rule avoids for as long as a free variant is left.
        """
        chosen = self._by_rule(student_id, number, term)
        if not self.variants.distinct or chosen.code not in taken:
            return chosen
        free = [variant for variant in self.all_variants() if variant.code not in taken]
        return free[drawn(len(free), student_id, term)] if free else chosen

    def _by_rule(self, student_id: str, number: int | None, term: str) -> Variant:
        rule, schemes = self.variants, len(self.schemes)
        if rule.by == "list":
            if number is None or number < 1:
                raise InputError("This problem's variants go by the number in the group list.")
            scheme = (number - 1) % schemes
            rows = len(self.table_of(scheme).rows)
            # Neighbours differ in both, and the shift reaches every pair before any repeats.
            row = (number - 1 + (number - 1) // math.lcm(rows, schemes)) % rows
            return self.variant_at(row, scheme, draw=drawn(DRAWS, student_id, term))
        digits = digits_of(student_id)
        draw = drawn(DRAWS, digits, term)
        if rule.by == "modulo":
            scheme = int(digits) // max(self._row_counts()) % schemes
            return self.variant_at(int(digits) % len(self.table_of(scheme).rows), scheme, draw=draw)
        scheme = number_at(digits, rule.scheme) % schemes
        places = [rule.row, *(rule.columns[name] for name in self._mixed(scheme))]
        row, *own_rows = (
            number_at(digits, own) % len(self.table_of(scheme).rows) for own in places
        )
        return self.variant_at(row, scheme, own_rows, draw)
