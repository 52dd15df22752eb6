"""A problem as its file describes it, and the variants that it gives."""

import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from problems.language import Text
from problems.typeset.formulas import symbol
from solver.errors import InputError


class Section(BaseModel):
    """A table of a problem file. Unknown keys are errors, since they are nearly always typos."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Given(Section):
    unit: str = ""
    symbol: str = ""  # Printed in place of the name.
    value: float | None = None  # The same in every variant; otherwise a column of the table.


class DataTable(Section):
    columns: list[str]
    rows: Annotated[list[list[float]], Field(min_length=1, max_length=1000)]


Digits = Annotated[list[Annotated[int, Field(ge=1, le=20)]], Field(min_length=1, max_length=20)]


class VariantRule(Section):
    """The digits of the student ID that pick each, counted from its end: 1 is the last."""

    row: Digits = [2]
    scheme: Digits = [1]


class Marking(Section):
    """Steps are named by patterns such as `M_*`; the last pattern that fits a step counts."""

    tolerance: Annotated[float, Field(gt=0, le=0.5)] = 0.02
    tolerances: dict[str, Annotated[float, Field(gt=0, le=0.5)]] = {}
    weights: dict[str, Annotated[float, Field(ge=0, le=1000)]] = {}
    skip: list[str] = []


@dataclass(frozen=True)
class Variant:
    code: str
    row: int
    scheme: int
    given: Mapping[str, float]


class Problem(Section):
    format: Literal[1]
    kind: str
    title: Text
    statement: Text
    settings: dict[str, Any] = {}  # The kind checks these, and the schemes.
    given: dict[str, Given] = {}
    tables: Annotated[dict[str, DataTable], Field(min_length=1)]
    variants: VariantRule = VariantRule()
    marking: Marking = Marking()
    schemes: Annotated[list[dict[str, Any]], Field(min_length=1, max_length=200)]

    def symbol_of(self, name: str) -> str:
        """How a given value's name is printed in a formula."""
        return (name in self.given and self.given[name].symbol) or symbol(name)

    def table_of(self, scheme: int) -> DataTable:
        """The table that a scheme names with its `table` key, or else the first."""
        return self.tables[self.schemes[scheme].get("table", next(iter(self.tables)))]

    def scheme_keys(self, scheme: int) -> dict[str, Any]:
        """The part of a scheme that belongs to the kind of problem."""
        return {key: value for key, value in self.schemes[scheme].items() if key != "table"}

    def variant_at(self, row: int, scheme: int) -> Variant:
        table = self.table_of(scheme)
        cells = dict(zip(table.columns, table.rows[row], strict=True))
        values = {name: cells.get(name, given.value) for name, given in self.given.items()}
        row_width = len(str(max(len(table.rows) for table in self.tables.values()) - 1))
        scheme_width = len(str(len(self.schemes) - 1))
        dash = "" if row_width == scheme_width == 1 else "-"
        code = f"{row:0{row_width}}{dash}{scheme:0{scheme_width}}"
        return Variant(code, row, scheme, {k: v for k, v in values.items() if v is not None})

    def all_variants(self) -> Iterator[Variant]:
        for row in range(max(len(table.rows) for table in self.tables.values())):
            for scheme in range(len(self.schemes)):
                if row < len(self.table_of(scheme).rows):
                    yield self.variant_at(row, scheme)

    def variant(self, code: str) -> Variant:
        row, scheme = code.split("-", 1) if "-" in code else (code[:1], code[1:])
        try:
            variant = self.variant_at(int(row), int(scheme))
        except (ValueError, IndexError):
            variant = None
        if variant is None or variant.code != code or min(variant.row, variant.scheme) < 0:
            raise InputError("This problem has no variant “{code}”.", code=code[:40])
        return variant

    def variant_for(self, student_id: str) -> Variant:
        digits = [unicodedata.decimal(sign) for sign in reversed(student_id) if sign.isdecimal()]
        if not digits:
            raise InputError(
                "The student ID “{id}” has no digit to choose a variant by.", id=student_id[:40]
            )

        def number(places: list[int]) -> int:
            return int("".join(str(digits[p - 1] if p <= len(digits) else 0) for p in places))

        scheme = number(self.variants.scheme) % len(self.schemes)
        return self.variant_at(number(self.variants.row) % len(self.table_of(scheme).rows), scheme)
