"""The variants that a student might have solved by mistake."""

from collections.abc import Callable
from contextlib import suppress

from problems.kinds import solve
from problems.problem import Problem, Variant
from problems.solution import Solution
from problems.steps import Key
from solver.errors import InputError

Solver = Callable[[Problem, Variant], Solution]
_KEYS_KEPT = 1024
# A Problem cannot be hashed. Each entry holds its problem, so that the id is not reused.
_keys: dict[tuple[int, int, int], tuple[Problem, Key | None]] = {}


def neighbour_keys(problem: Problem, variant: Variant, solver: Solver = solve) -> tuple[Key, ...]:
    """The keys of the rows and schemes on either side, and of the ID's digits read backwards."""
    row, scheme = variant.row, variant.scheme
    places = [(row - 1, scheme), (row + 1, scheme), (row, scheme - 1), (row, scheme + 1)]
    if row != scheme:
        places.append((scheme, row))
    keys = (_key_at(problem, *place, solver) for place in places)
    return tuple(key for key in keys if key)


def _key_at(problem: Problem, row: int, scheme: int, solver: Solver) -> Key | None:
    if not (0 <= scheme < len(problem.schemes) and 0 <= row < len(problem.table_of(scheme).rows)):
        return None
    place = id(problem), row, scheme
    if kept := _keys.get(place):
        return kept[1]
    key = None
    with suppress(InputError):
        key = solver(problem, problem.variant_at(row, scheme)).key
    if len(_keys) >= _KEYS_KEPT:
        _keys.clear()
    _keys[place] = problem, key
    return key
