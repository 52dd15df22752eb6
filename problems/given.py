"""Given values: which of them a scheme reads, and the units in which a kind can take them."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from problems.problem import Problem
from solver.errors import InputError
from solver.expressions import names_in

# Units of one quantity, with their sizes in kN and m. Degrees stand apart from radians, since a
# structure file takes its supports' angles in the one and their rotations in the other.
_QUANTITIES: tuple[Mapping[str, float], ...] = (
    {"": 1},
    {"m": 1, "cm": 1e-2, "mm": 1e-3},
    {"m^2": 1, "cm^2": 1e-4, "mm^2": 1e-6},
    {"m^4": 1, "cm^4": 1e-8, "mm^4": 1e-12},
    {"kN": 1, "N": 1e-3, "MN": 1e3},
    {"kN/m": 1, "N/m": 1e-3},
    {"kN*m": 1, "N*m": 1e-3},
    {"kN*m^2": 1, "MN*m^2": 1e3},
    {"kPa": 1, "MPa": 1e3, "GPa": 1e6},
    {"rad": 1, "mrad": 1e-3},
    *({unit: 1} for unit in ("deg", "degC", "1/degC")),
)
CONVERTIBLE = {unit: size for alike in _QUANTITIES for unit, size in alike.items()}
STRUCTURAL = ("m", "kN", "kN/m", "kN*m", "deg", "MPa")


def used(given: Mapping[str, float], *raws: Any, literal: Collection[str] = ()) -> dict[str, float]:
    """The given values that expressions read, in lists and tables too, but for `literal` keys."""

    def names(raw: Any) -> Iterator[str]:
        if isinstance(raw, dict):
            raw = [value for key, value in raw.items() if key not in literal]
        if isinstance(raw, list | tuple):
            yield from (name for entry in raw for name in names(entry))
        elif isinstance(raw, str):
            yield from names_in(raw)

    read = set(names(raws))
    return {name: value for name, value in given.items() if name in read}


def _alike(unit: str) -> Collection[str]:
    return next((alike for alike in _QUANTITIES if unit in alike), ())


def require_units(problem: Problem, names: Iterable[str], *units: str) -> None:
    """Each value must be a pure number or in one of the units, or its key would be wrong."""
    for name in names:
        if (own := problem.given[name].unit) and own not in units:
            fitting = [unit for unit in units if unit in _alike(own)] or filter(None, units)
            raise InputError(
                "“{name}” must be given in {unit} here.", name=name, unit=" / ".join(fitting)
            )


def in_kn_and_m(problem: Problem, given: Mapping[str, float]) -> dict[str, float]:
    """For a kind whose `given_units` are `CONVERTIBLE`."""
    return {name: value * CONVERTIBLE[problem.given[name].unit] for name, value in given.items()}


def required(problem: Problem, values: Mapping[str, float], name: str, unit: str) -> float:
    """A positive value that the kind itself reads, given in `unit` or a multiple of it."""
    if name not in values or problem.given[name].unit not in _alike(unit) or values[name] <= 0:
        raise InputError(
            "This scheme needs a positive given value “{name}” with unit = {units}.",
            name=name,
            units=" / ".join(f'"{own}"' for own in _alike(unit)),
        )
    return values[name]
