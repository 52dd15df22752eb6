"""Arithmetic written by users, evaluated from an allow-list and never by `eval`."""

import ast
import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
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
COMPARISONS: dict[type[ast.AST], Function] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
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
        typed = text.replace("^", "**") if text.isascii() else text.translate(_TYPOGRAPHY)
        tree = ast.parse(" ".join(typed.split()), mode="eval").body
        _check(tree, MAX_DEPTH)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            "Cannot read “{text}”. Write numbers with a decimal point, and join them with "
            "+ - * / ^ and brackets, as in 1.5*l.",
            text=text[:80],
        ) from None
    return tree


def _check(node: ast.AST, depth: int) -> None:
    children: Sequence[ast.AST]
    match node:
        case ast.Name():
            return
        case ast.Constant() if type(node.value) in (int, float, str):
            return
        case ast.BinOp() if type(node.op) in _ARITHMETIC:
            children = node.left, node.right
        case ast.UnaryOp() if type(node.op) in _ARITHMETIC:
            children = (node.operand,)
        case ast.Call(func=ast.Name(), keywords=[]):
            children = node.args
        case ast.Compare() if all(type(op) in COMPARISONS for op in node.ops):
            children = node.left, *node.comparators
        case ast.BoolOp():
            children = node.values
        case ast.IfExp():
            children = node.test, node.body, node.orelse
        case _:
            raise SyntaxError
    if not depth:
        raise SyntaxError
    for child in children:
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

    try:
        result = _value(parse(text), names, functions, number)
        if not isinstance(result, str) and not math.isfinite(float(result)):
            raise OverflowError
    except InputError:
        raise
    except ZeroDivisionError:
        raise InputError("“{text}” divides by zero.", text=text[:80]) from None
    except (ArithmeticError, ValueError, TypeError, LookupError):
        raise InputError("“{text}” has no finite value.", text=text[:80]) from None
    return result


def _value(
    node: ast.expr,
    names: Mapping[str, Any],
    functions: Mapping[str, Function],
    number: Callable[[float], Any],
) -> Any:
    # The commonest nodes are told apart by their type, which is much quicker than matching.
    if type(node) is ast.BinOp:
        left = _value(node.left, names, functions, number)
        right = _value(node.right, names, functions, number)
        if isinstance(left, str) or isinstance(right, str):
            raise TypeError
        return _ARITHMETIC[type(node.op)](left, right)
    if type(node) is ast.Constant:
        return number(node.value) if isinstance(node.value, int | float) else node.value
    if type(node) is ast.Name:
        if node.id in names:
            return names[node.id]
        if node.id in CONSTANTS:
            return number(CONSTANTS[node.id])
        raise InputError("Unknown quantity “{name}”.", name=node.id).suggest(node.id, names)
    value = partial(_value, names=names, functions=functions, number=number)
    match node:
        case ast.UnaryOp():
            return _ARITHMETIC[type(node.op)](value(node.operand))
        case ast.Call(func=ast.Name(id=name)):
            if name not in functions:
                raise InputError("Unknown function “{name}”.", name=name).suggest(name, functions)
            return functions[name](*map(value, node.args))
        case ast.Compare():
            sides = [value(side) for side in (node.left, *node.comparators)]
            links = zip(node.ops, sides, sides[1:], strict=False)
            return all(COMPARISONS[type(op)](left, right) for op, left, right in links)
        case ast.BoolOp():
            return (all if isinstance(node.op, ast.And) else any)(map(value, node.values))
        case ast.IfExp():
            return value(node.body if value(node.test) else node.orelse)
    raise TypeError
