"""Given values in handy units, such as mm or GPa, brought to kN and m."""

from collections.abc import Mapping

from problems.problem import Problem
from solver import fields
from solver.errors import InputError, located

_UNITS: tuple[Mapping[str, float], ...] = (
    {"": 1},
    {"m": 1, "cm": 1e-2, "mm": 1e-3},
    {"m^2": 1, "cm^2": 1e-4, "mm^2": 1e-6},
    {"m^4": 1, "cm^4": 1e-8, "mm^4": 1e-12},
    {"kN": 1, "N": 1e-3, "MN": 1e3},
    {"kN*m^2": 1, "MN*m^2": 1e3},
    {"kPa": 1, "MPa": 1e3, "GPa": 1e6},
    {"rad": 1, "mrad": 1e-3},
    *({unit: 1} for unit in ("kN/m", "kN*m", "deg", "degC", "1/degC")),
)
_SIZES = {unit: size for alike in _UNITS for unit, size in alike.items()}


def in_kn_and_m(problem: Problem, given: Mapping[str, float]) -> dict[str, float]:
    values = {}
    for name, value in given.items():
        with located("given"), located(name), located("unit"):
            values[name] = value * _SIZES[fields.one_of(problem.given[name].unit, _SIZES)]
    return values


def required(problem: Problem, values: Mapping[str, float], name: str, unit: str) -> float:
    """A positive value that the kind itself reads, given in `unit` or a multiple of it."""
    alike = next(alike for alike in _UNITS if unit in alike)
    if name not in values or problem.given[name].unit not in alike or values[name] <= 0:
        raise InputError(
            "This scheme needs a positive given value “{name}” with unit = {units}.",
            name=name,
            units=" / ".join(f'"{own}"' for own in alike),
        )
    return values[name]
