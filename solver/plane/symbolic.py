"""A structure file solved in symbols, and confirmed in numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from solver.arithmetic import Arithmetic
from solver.errors import InputError
from solver.exact import Symbols, closed_form, in_field, value_at
from solver.plane.analysis import analyse, confirm
from solver.plane.displacement_method import solve_cases
from solver.plane.force_method import ForceMethod
from solver.plane.reading import read_structure
from solver.plane.statics import State
from solver.plane.summary import summary

MAX_MEMBERS = 60


def exact_summary(file: Any, values: Mapping[str, float]) -> dict[str, Any]:
    """`summary` in sympy's notation, with the `values` at which it was confirmed."""
    symbols = Symbols(values)
    try:
        structure = read_structure(file, symbols)
        samples = {name: symbols.samples[name] for name in symbols.given}
        if len(structure.members) <= MAX_MEMBERS:
            analyse(read_structure(file, Arithmetic(samples)))
    except InputError as error:
        raise _with_samples(error, symbols.samples, values) from None
    if len(structure.members) > MAX_MEMBERS:
        raise InputError("Closed forms are found for up to {limit} members.", limit=MAX_MEMBERS)
    exact = ForceMethod(in_field(structure))
    _confirm(exact, file, samples)
    # A formula that leans on a coincidence of the samples, such as a = b, fails nearby.
    nearby = {k: v + (v or 1) * i**0.5 / 2000 for i, (k, v) in enumerate(samples.items(), 1)}
    try:
        _confirm(exact, file, nearby)
    except InputError:
        raise InputError(
            "The closed forms would hold only at exactly these values, at which places "
            "coincide or line up. Change the values a little, or use one symbol for equal "
            "lengths."
        ) from None
    return summary(exact, lambda number: str(closed_form(number))) | {"values": samples}


def _with_samples(
    error: InputError, samples: Mapping[str, float], values: Mapping[str, float]
) -> InputError:
    """A message with numbers that the user never wrote must say where they came from."""
    guessed = ", ".join(f"{k} = {v:.3g}" for k, v in samples.items() if k not in values)
    numeric = any(isinstance(value, float) for value in error.values.values())
    if not guessed or not (
        numeric or {"span", "EI", "EA"} & {*error.place, *error.values.values()}
    ):
        return error
    return InputError(
        "{error} Symbols with no value were taken as {guessed}: set them in the table “values”.",
        error=error,
        guessed=guessed,
    )


def _confirm(exact: ForceMethod, file: Any, values: Mapping[str, float]) -> None:
    """The formulas, with numbers put into them, against the displacement method."""
    structure = read_structure(file, Arithmetic(values))
    solved = ForceMethod(structure)
    unknowns = np.array([value_at(unknown, values) for unknown in exact.final.unknowns])
    solved.final = State(solved.final.loading, unknowns)
    solved.displacements = {
        node: (value_at(x, values), value_at(y, values), value_at(turn, values))
        for node, (x, y, turn) in exact.displacements.items()
    }
    confirm(solved, solve_cases([structure]))
