"""Simulated students. They know a key's routes and nothing of how marking judges them."""

import ast
import operator
import random
from collections.abc import Callable, Mapping
from typing import Any

from problems import rolled
from problems.functions import FUNCTIONS, compute
from problems.steps import Key, Step, Value
from solver.errors import InputError
from solver.expressions import CONSTANTS, parse

SLIPS = (-1.0, 10.0, 0.1, 2.0, 0.5, 1.25, 0.8)

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    **{ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul},
    **{ast.Div: operator.truediv, ast.Pow: operator.pow, ast.USub: operator.neg},
    **{ast.UAdd: operator.pos, ast.Not: operator.not_, ast.Eq: operator.eq, ast.NotEq: operator.ne},
    **{ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge},
}


def rounded(value: Any) -> Any:
    return value if isinstance(value, str | bool) else float(f"{value:.3g}")


def by_hand(route: str, values: Mapping[str, Value]) -> Any:
    """A route with every literal, every intermediate and the result cut to three figures."""

    def written(node: ast.expr) -> Any:
        return rounded(value(node))

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Constant():
                return node.value
            case ast.Name(id=name):
                return values[name] if name in values else CONSTANTS[name]
            case ast.BinOp():
                return _OPERATORS[type(node.op)](written(node.left), written(node.right))
            case ast.UnaryOp():
                return _OPERATORS[type(node.op)](written(node.operand))
            case ast.Call(func=ast.Name(id=name)):
                return FUNCTIONS[name](*map(written, node.args))
            case ast.Compare():
                sides = [written(side) for side in (node.left, *node.comparators)]
                links = zip(node.ops, sides, sides[1:], strict=False)
                return all(_OPERATORS[type(op)](left, right) for op, left, right in links)
            case ast.BoolOp():
                return (all if isinstance(node.op, ast.And) else any)(map(written, node.values))
            case ast.IfExp():
                return written(node.body if written(node.test) else node.orelse)
        raise TypeError(route)

    return written(parse(route))


def rounding(key: Key, chance: random.Random | None = None) -> dict[str, Value]:
    """Three figures throughout, by the worked solution's routes or else by any."""
    values: dict[str, Value] = {}
    for step in key.steps:
        if not step.routes:
            values[step.name] = rounded(step.value)
            continue
        try:
            route = chance.choice(step.routes) if chance else step.routes[0]
            values[step.name] = by_hand(route, values)
        except (ArithmeticError, ValueError, TypeError):
            # As when a root's argument is rounded below zero: anyone would take more figures.
            values[step.name] = rounded(step.value)
    return values


def slipping(key: Key, at: Step, chance: random.Random) -> dict[str, Value]:
    """One wrong value, carried on faultlessly. What then has no value is left blank."""
    values: dict[str, Value] = {}
    moved = {at.name}
    for step in key.steps:
        if step is at:
            values[step.name] = _slipped(key, step, chance)
        elif not step.inputs & moved:
            values[step.name] = step.value
        else:
            moved.add(step.name)
            if step.inputs <= values.keys():
                try:
                    values[step.name] = compute(step.routes[0], values)
                except InputError:
                    continue
    return values


def _slipped(key: Key, step: Step, chance: random.Random) -> Value:
    if isinstance(step.value, str):
        return chance.choice(_wrong_names(key, step) or [""])
    if step.type == "count":
        return step.value + 1
    scale = _scale(key, step)
    if abs(step.value) <= 1e-9 * scale:
        return chance.choice([-0.2, 0.2]) * scale
    return step.value * chance.choice(SLIPS)


def _wrong_names(key: Key, step: Step) -> list[str]:
    """The other options, or the two nearest sections that the step's rule does not allow."""
    names = list(step.options or rolled.sections(step.table))
    place = names.index(str(step.value))
    others = [
        name
        for name in sorted(names, key=lambda name: abs(names.index(name) - place))[1:]
        if not (step.accepts and compute(step.accepts, {**key.values, "answer": name}))
    ]
    return others if step.options else others[:2]


def _scale(key: Key, step: Step) -> float:
    like = [s for s in key.asked if (s.type, s.unit, s.like) == ("number", step.unit, step.like)]
    largest = max(abs(float(s.value)) for s in like)
    return largest if largest > 1e-12 else 1.0


def guessing(key: Key, chance: random.Random) -> dict[str, Value]:
    """Random answers of a plausible size: up to one and a half times the largest like value."""

    def guess(step: Step) -> Value:
        if step.type == "number":
            return float(rounded(chance.uniform(-1.5, 1.5) * _scale(key, step)))
        if step.type == "count":
            return float(chance.randint(0, 2 * abs(int(step.value)) + 2))
        return chance.choice(list(step.options or rolled.sections(step.table)))

    return {step.name: guess(step) for step in key.asked}
