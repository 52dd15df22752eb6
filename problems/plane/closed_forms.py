"""A scheme's results in its own symbols, as the books print them beside the numbers."""

import json
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import isclose

from problems.language import Language
from problems.plane.scheme_file import PlaneScheme
from problems.typeset.formulas import formula_of, symbol
from solver.errors import InputError
from solver.expressions import evaluate, names_in
from solver.piecewise import Number
from solver.plane.force_method import ForceMethod
from solver.plane.model import Cut, PointLoad, Redundant, SpreadLoad, Structure
from solver.plane.reading import read_structure

Calculation = Callable[..., Mapping[str, Number]]

# The operations in the longest formula that still tells more than its number does.
_SHORT = 20
# A page must not wait for algebra whose result would be too long to print anyway.
_MAX_MEMBERS, _MAX_WORK = 25, 30_000


def closed_forms(
    _: Language,
    scheme: PlaneScheme,
    given: Mapping[str, float],
    calculate: Calculation,
    *arguments: Hashable,
    name: Callable[[str], str] = symbol,
) -> dict[str, str]:
    """Formula markup for those results of `calculate(structure, *arguments)` that are short.

    `calculate` is a module's function, run on the variant's numbers and once on symbols; a formula
    is kept only if it gives the variant's number. Plain numbers are left out.
    """
    structure = scheme.structure(given)
    if len(structure.members) > _MAX_MEMBERS:
        return {}
    layout = _Layout(json.dumps(scheme.file), _order(structure, given), given)
    expressions = _expressions(layout, calculate, arguments)
    values = calculate(structure, *arguments) if expressions else {}
    return {
        key: _signed(_, expression, name)
        for key, expression in expressions.items()
        if key in values and _gives(expression, given, values[key])
    }


def canonical_forms(
    _: Language,
    scheme: PlaneScheme,
    given: Mapping[str, float],
    solved: ForceMethod,
    name: Callable[[str], str] = symbol,
) -> dict[str, str]:
    """`d12`, `D1F` and `X1`, on the primary system of `solved`, which need not be the scheme's."""
    links = solved.primary.redundants
    if links == scheme.structure(given).redundants:
        links = ()
    # Links that the scheme does not name stand at a member's start, 0, or at its end, 1.
    ends = (replace(link, at=int(link.at > 0)) if isinstance(link, Cut) else link for link in links)
    return closed_forms(_, scheme, given, _canonical, *ends, name=name)


def _canonical(structure: Structure, *ends: Redundant) -> dict[str, Number]:
    links = tuple(
        replace(end, at=end.at * structure.members[end.member].length)
        if isinstance(end, Cut)
        else end
        for end in ends
    )
    solved = ForceMethod(replace(structure, redundants=links or structure.redundants))
    results: dict[str, Number] = {}
    for i, row in enumerate(solved.delta, 1):
        results |= {f"d{i}{k}": cell for k, cell in enumerate(row, 1) if k >= i}
        results |= {f"D{i}F": solved.load_terms[i - 1], f"X{i}": solved.X[i - 1]}
    return results


@dataclass(frozen=True)
class _Layout:
    """Variants of one scheme share their formulas while everything stands in the same order."""

    file: str
    order: Hashable
    samples: Mapping[str, float] = field(compare=False)


def _order(structure: Structure, given: Mapping[str, float]) -> Hashable:
    places = {name: [0.0, member.length] for name, member in structure.members.items()}
    for thing in (*structure.loads, *(structure.redundants or ())):
        if isinstance(thing, PointLoad | Cut):
            places[thing.member].append(thing.at)
        elif isinstance(thing, SpreadLoad):
            places[thing.member] += thing.span
    lists = [*places.values(), *([0.0, value] for value in given.values())]
    lists += [[0.0, member.cos] for member in structure.members.values()]
    lists += [[0.0, member.sin] for member in structure.members.values()]
    return tuple(tuple(sum(b < a - 1e-9 for b in each) for a in each) for each in lists)


@lru_cache(maxsize=512)
def _expressions(
    layout: _Layout, calculate: Calculation, arguments: tuple[Hashable, ...]
) -> dict[str, str]:
    from solver.exact import Symbols, in_field, limited, short_form

    file = json.loads(layout.file)
    coordinates = (raw for point in file["nodes"].values() for raw in point)
    lengths = {name for raw in coordinates if isinstance(raw, str) for name in names_in(raw)}
    try:
        with limited(_MAX_WORK):
            results = calculate(in_field(read_structure(file, Symbols(layout.samples))), *arguments)
    except InputError:
        return {}
    written = {key: short_form(result, _SHORT, lengths) for key, result in results.items()}
    return {key: text for key, text in written.items() if text and names_in(text)}


def _gives(expression: str, given: Mapping[str, float], value: float) -> bool:
    try:
        return isclose(evaluate(expression, given), value, rel_tol=1e-7, abs_tol=1e-12)
    except InputError:
        return False


def _signed(_: Language, expression: str, name: Callable[[str], str]) -> str:
    """The minus stands before a fraction, not on top of it."""
    return formula_of(_, expression, name).replace("\\frac{−", "−\\frac{").replace("·(", "(")
