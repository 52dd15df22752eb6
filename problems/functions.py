"""The functions that routes may call.

Stored keys call them by name, so a released function keeps its name and meaning.
"""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

from problems import rolled
from solver import expressions
from solver.expressions import Function
from solver.piecewise import Piece


def _peak(length: float, *coefficients: float) -> float:
    """The largest absolute value of c0 + c1*x + ... for x from 0 to `length`."""
    return max(abs(value) for _, value in Piece(0.0, length, coefficients).landmarks())


_SHARED: dict[str, Function] = expressions.FUNCTIONS | {
    "lightest": rolled.lightest,
    "tabulated": rolled.tabulated,
    "peak": _peak,
}


class _Functions(Mapping[str, Function]):
    """The shared functions, and as `module__name` those in a kind's own `FUNCTIONS`."""

    def __getitem__(self, name: str) -> Function:
        module, _, own_name = name.partition("__")
        if not own_name:
            return _SHARED[name]
        try:
            function: Function = import_module(f"problems.kinds.{module}").FUNCTIONS[own_name]
        except (ModuleNotFoundError, AttributeError):
            raise KeyError(name) from None
        return function

    def __iter__(self) -> Iterator[str]:
        return iter(_SHARED)

    def __len__(self) -> int:
        return len(_SHARED)


FUNCTIONS = _Functions()


def compute(route: str, values: Mapping[str, Any]) -> Any:
    """A route's value on the key's values or a student's; InputError where it has none."""
    return expressions.evaluate(route, values, FUNCTIONS)
