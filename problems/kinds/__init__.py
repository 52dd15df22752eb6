"""The kinds of problem. `kind = "force-method"` in a problem file names `force_method` here."""

import pkgutil
from functools import cache
from importlib import import_module

from problems.problem import Problem, Variant
from problems.solution import Solution
from solver.errors import InputError, located


@cache
def kind_names() -> tuple[str, ...]:
    return tuple(found.name.replace("_", "-") for found in pkgutil.iter_modules(__path__))


def kind_named(name: str) -> type[Solution]:
    if name not in kind_names():
        raise InputError("Unknown kind of problem “{name}”.", name=name).suggest(name, kind_names())
    kind: type[Solution] = import_module(f"{__name__}.{name.replace('-', '_')}").KIND
    return kind


def solve(problem: Problem, variant: Variant) -> Solution:
    """Solve and confirm a variant. InputError says why it cannot be issued."""
    with located(f"schemes #{variant.scheme + 1}"):
        solution = kind_named(problem.kind)(problem, variant)
        _ = solution.key
    return solution
