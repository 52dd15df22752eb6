"""A structure file's symbols, and the table `values` that may give them numbers."""

import keyword
from collections.abc import Mapping
from typing import Any

from solver import fields
from solver.arithmetic import Arithmetic
from solver.errors import InputError, located
from solver.expressions import CONSTANTS, names_in
from solver.piecewise import Number

MAX_VALUES = 100


class Values(Arithmetic):
    """Floating point for a structure file, which has another way out if a value is missing."""

    def number(self, raw: object) -> Number:
        if isinstance(raw, str) and (unknown := names_in(raw) - self.given.keys()):
            raise InputError(
                "“{name}” has no value. Give it one in the table “values”, or use --exact for "
                "closed forms.",
                name=min(unknown)[: fields.MAX_NAME],
            ).suggest(min(unknown), self.given)
        return super().number(raw)


def split_values(raw: Any) -> tuple[Any, dict[str, float]]:
    """The file without its `values`, and those. A value may be an expression in earlier ones."""
    if not isinstance(raw, Mapping):
        return raw, {}
    known = Arithmetic()
    with located("values"):
        for name, value in fields.named(raw.get("values", {}), MAX_VALUES).items():
            if not name.isidentifier() or keyword.iskeyword(name) or name in CONSTANTS:
                raise InputError("“{name}” cannot be the name of a quantity.", name=name)
            with located(name):
                known.given[name] = known.number(value)
    return {key: part for key, part in raw.items() if key != "values"}, known.given
