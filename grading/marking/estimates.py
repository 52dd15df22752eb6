"""Routes evaluated together with how far three-figure arithmetic could move them."""

import ast
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice, product
from typing import Any, NamedTuple

from problems.functions import FUNCTIONS
from solver.expressions import COMPARISONS, CONSTANTS, parse

FIGURES = 3
_MAX_OUTCOMES = 8
_FAILURES = (ArithmeticError, ValueError, TypeError, LookupError)
_EXACT_FUNCTIONS = ("abs", "min", "max", "sign", "floor", "ceil", "tabulated")


class Estimate(NamedTuple):
    value: Any
    error: float = 0.0  # The worst case of all roundings within one route.
    variance: float = 0.0  # Of the same roundings, each taken as uniform and independent.
    # The standard deviation that each earlier step adds. The signs let shared errors cancel.
    inherited: Mapping[str, float] = {}

    @property
    def reach(self) -> float:
        return self.error + 3 * math.hypot(*self.inherited.values())

    def rounded(self, figures: int = FIGURES) -> "Estimate":
        half = half_unit(self.value, figures)
        return Estimate(self.value, self.error + half, self.variance + half**2 / 3, self.inherited)


# A look-up or a comparison that rounding could tip has several outcomes, the likeliest first.
Outcomes = Sequence[Estimate]
Known = Mapping[str, Outcomes]


def outcomes(route: str, known: Known) -> Outcomes:
    """What a route can give. Nothing, if it has no value or divides by what may well be zero."""
    try:
        found = _compiled(route)(known)
    except _FAILURES:
        return ()
    return [e for e in found if isinstance(e.value, str) or math.isfinite(e.value + e.error)]


def half_unit(value: float, figures: int = FIGURES) -> float:
    """The most that rounding to so many significant figures changes a value."""
    return 5 * 10.0 ** (math.floor(math.log10(abs(value))) - figures) if value else 0.0


def figures_in(value: float) -> int:
    return len(f"{abs(value):.11e}"[:13].rstrip("0")) - 1


def _written(number: Estimate) -> Estimate:
    """A number as a student writes it down: rounded, unless it is exact and short."""
    inexact = number.error or number.inherited or figures_in(number.value) > FIGURES
    return number.rounded() if inexact else number


def _combined(value: float, *parts: tuple[float, Estimate], exact: bool = False) -> Estimate:
    """A result from its slope along each operand."""
    error = variance = 0.0
    inherited: dict[str, float] = {}
    for slope, operand in parts:
        error += abs(slope) * operand.error
        variance += slope * slope * operand.variance
        for source, shift in operand.inherited.items():
            inherited[source] = inherited.get(source, 0.0) + slope * shift
    result = Estimate(value, error, variance, inherited)
    return result if exact else _written(result)


def _quotient(a: Estimate, b: Estimate) -> Outcomes:
    if abs(b.value) <= b.reach:
        raise ZeroDivisionError
    value = a.value / b.value
    return [_combined(value, (1 / b.value, a), (-value / b.value, b))]


def _called(function: Callable[..., Any], exact: bool, *operands: Estimate) -> Outcomes:
    """Any function, probed at the ends of each operand's reach, so that jumps are seen too."""
    values = [operand.value for operand in operands]
    value = function(*values)
    slopes, others = [], []
    for place, operand in enumerate(operands):
        if not (reach := operand.reach):
            continue
        changes = [0.0]
        for shift in (reach, -reach):
            with suppress(*_FAILURES):
                moved = function(*values[:place], operand.value + shift, *values[place + 1 :])
                if isinstance(moved, str | bool):
                    others.append(moved)
                else:
                    changes.append((moved - value) / shift)
        slopes.append((max(changes, key=abs), operand))
    if isinstance(value, str | bool):
        return [Estimate(outcome) for outcome in dict.fromkeys([value, *others])]
    return [_combined(value, *slopes, exact=exact)]


_OPERATIONS: dict[type[ast.AST], Callable[..., Outcomes]] = {
    ast.Add: lambda a, b: [_combined(a.value + b.value, (1, a), (1, b))],
    ast.Sub: lambda a, b: [_combined(a.value - b.value, (1, a), (-1, b))],
    ast.Mult: lambda a, b: [_combined(float(a.value) * b.value, (b.value, a), (a.value, b))],
    ast.Div: _quotient,
    ast.Pow: lambda a, b: _called(math.pow, False, a, b),
    ast.USub: lambda a: [_combined(-a.value, (-1, a), exact=True)],
    ast.UAdd: lambda a: [a],
    ast.Not: lambda a: [Estimate(not a.value)],
}

_Node = Callable[[Known], Outcomes]


@lru_cache(maxsize=4096)
def _compiled(route: str) -> _Node:
    return _node(parse(route))


def _node(tree: ast.expr) -> _Node:
    match tree:
        case ast.Constant(value=str(text)):
            return lambda known: [Estimate(text)]
        case ast.Constant(value=int(number) | float(number)):
            constant = [_written(Estimate(float(number)))]
            return lambda known: constant
        case ast.Name(id=name):
            return lambda known: (
                known[name] if name in known else [Estimate(CONSTANTS[name]).rounded()]
            )
        case ast.BinOp():
            return _applied(_OPERATIONS[type(tree.op)], [tree.left, tree.right])
        case ast.UnaryOp():
            return _applied(_OPERATIONS[type(tree.op)], [tree.operand])
        case ast.Call(func=ast.Name(id=name)):
            function, exact = FUNCTIONS[name], name in _EXACT_FUNCTIONS
            return _applied(lambda *operands: _called(function, exact, *operands), tree.args)
        case ast.Compare():
            tests = [COMPARISONS[type(op)] for op in tree.ops]

            def holds(*sides: Any) -> bool:
                return all(t(a, b) for t, a, b in zip(tests, sides, sides[1:], strict=False))

            sides = [tree.left, *tree.comparators]
            return _applied(lambda *operands: _called(holds, True, *operands), sides)
        case ast.BoolOp():
            # As a conditional, so that `a and b` leaves b alone when a is false.
            first, *rest = tree.values
            others = rest[0] if len(rest) == 1 else ast.BoolOp(tree.op, rest)
            branches = (others, first) if isinstance(tree.op, ast.And) else (first, others)
            return _node(ast.IfExp(first, *branches))
        case ast.IfExp():
            test, body, otherwise = _node(tree.test), _node(tree.body), _node(tree.orelse)
            return lambda known: [
                outcome
                for taken in dict.fromkeys(bool(e.value) for e in test(known))
                for outcome in (body if taken else otherwise)(known)
            ]
    raise TypeError


def _applied(operation: Callable[..., Outcomes], trees: Sequence[ast.expr]) -> _Node:
    nodes = [_node(tree) for tree in trees]

    def apply(known: Known) -> Outcomes:
        choices = islice(product(*[node(known) for node in nodes]), _MAX_OUTCOMES)
        return [outcome for operands in choices for outcome in operation(*operands)]

    return apply
