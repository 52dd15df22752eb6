"""Arithmetic written by users, evaluated from an allow-list and never by `eval`."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from solver.errors import InputError

MAX_LENGTH = 4000
MAX_DEPTH = 80
MAX_EXPONENT = 100

Function = Callable[..., Any]

CONSTANTS = {"pi": math.pi}
FUNCTIONS: dict[str, Function] = {
    "abs": abs,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "sqrt": math.sqrt,
    "cbrt": math.cbrt,
    "hypot": math.hypot,
    "exp": math.exp,
    "ln": math.log,
    "floor": lambda value: float(math.floor(value)),
    "ceil": lambda value: float(math.ceil(value)),
    "sign": lambda value: float((value > 0) - (value < 0)),
    # Angles are in degrees, as everywhere in structure and problem files.
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "asin": lambda ratio: math.degrees(math.asin(ratio)),
    "acos": lambda ratio: math.degrees(math.acos(ratio)),
    "atan": lambda ratio: math.degrees(math.atan(ratio)),
    "atan2": lambda y, x: math.degrees(math.atan2(y, x)),
}


def _power(base: Any, exponent: Any) -> Any:
    if abs(float(exponent)) > MAX_EXPONENT:
        raise OverflowError
    return math.pow(base, exponent) if isinstance(base, int | float) else base**exponent


_ARITHMETIC: dict[type[ast.AST], Function] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: _power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: operator.not_,
}
_COMPARISONS: dict[type[ast.AST], Function] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_ALLOWED = {
    *_ARITHMETIC,
    *_COMPARISONS,
    *(ast.BinOp, ast.UnaryOp, ast.Compare, ast.BoolOp, ast.And, ast.Or, ast.IfExp),
    *(ast.Call, ast.Name, ast.Load, ast.Constant),
}
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "·": "*", "×": "*", "^": "**", "\xa0": " "})


@lru_cache(maxsize=8192)
def parse(text: str) -> ast.expr:
    """The checked syntax tree of an expression. It is shared, so callers must not change it."""
    if len(text) > MAX_LENGTH:
        raise InputError("An expression can have at most {limit} characters.", limit=MAX_LENGTH)
    try:
        if "#" in text:
            raise SyntaxError
        tree = ast.parse(" ".join(text.translate(_TYPOGRAPHY).split()), mode="eval").body
        _check(tree, MAX_DEPTH)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            "Cannot read “{text}”. Write numbers with a decimal point, and join them with "
            "+ - * / ^ and brackets, as in 1.5*l.",
            text=text[:80],
        ) from None
    return tree


def _check(node: ast.AST, depth: int) -> None:
    if depth < 0 or type(node) not in _ALLOWED:
        raise SyntaxError
    if isinstance(node, ast.Call) and not isinstance(node.func, ast.Name):
        raise SyntaxError
    if isinstance(node, ast.Constant) and type(node.value) not in (int, float, str):
        raise SyntaxError
    for child in ast.iter_child_nodes(node):
        _check(child, depth - 1)


@lru_cache(maxsize=8192)
def names_in(text: str) -> frozenset[str]:
    """The quantities that an expression reads."""
    nodes = list(ast.walk(parse(text)))
    called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
    read = {node.id for node in nodes if isinstance(node, ast.Name) and id(node) not in called}
    return frozenset(read - CONSTANTS.keys())


def evaluate(
    text: str,
    names: Mapping[str, Any],
    functions: Mapping[str, Function] = FUNCTIONS,
    number: Callable[[float], Any] = float,
) -> Any:
    """The value of an expression; `number` makes its literals, for exact arithmetic."""

    def operand(node: ast.expr) -> Any:
        result = value(node)
        if isinstance(result, str):
            raise TypeError
        return result

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=str(literal)):
                return literal
            case ast.Constant(value=int(literal) | float(literal)):
                return number(literal)
            case ast.Name(id=name):
                if name in names:
                    return names[name]
                if name in CONSTANTS:
                    return number(CONSTANTS[name])
                raise InputError("Unknown quantity “{name}”.", name=name).suggest(name, names)
            case ast.BinOp():
                return _ARITHMETIC[type(node.op)](operand(node.left), operand(node.right))
            case ast.UnaryOp():
                return _ARITHMETIC[type(node.op)](operand(node.operand))
            case ast.Call(func=ast.Name(id=name)):
                if name not in functions:
                    error = InputError("Unknown function “{name}”.", name=name)
                    raise error.suggest(name, functions)
                return functions[name](*map(value, node.args))
            case ast.Compare():
                sides = [value(side) for side in (node.left, *node.comparators)]
                links = zip(node.ops, sides, sides[1:], strict=False)
                return all(_COMPARISONS[type(op)](left, right) for op, left, right in links)
            case ast.BoolOp():
                return (all if isinstance(node.op, ast.And) else any)(map(value, node.values))
            case ast.IfExp():
                return value(node.body if value(node.test) else node.orelse)
        raise TypeError

    try:
        result = value(parse(text))
        if not isinstance(result, str) and not math.isfinite(float(result)):
            raise OverflowError
    except InputError:
        raise
    except ZeroDivisionError:
        raise InputError("“{text}” divides by zero.", text=text[:80]) from None
    except (ArithmeticError, ValueError, TypeError, LookupError):
        raise InputError("“{text}” has no finite value.", text=text[:80]) from None
    return result
