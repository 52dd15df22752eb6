"""Exact numbers and symbols for the force method. This is the only module that imports sympy."""

import math
import operator
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np
import sympy
from sympy.polys.constructor import construct_domain
from sympy.polys.fields import FracElement

from solver.arithmetic import Arithmetic, Matrix
from solver.errors import InputError
from solver.expressions import CONSTANTS, FUNCTIONS, evaluate, names_in

T = TypeVar("T")

MAX_POWER = 12
MAX_SYMBOLS = 16
MAX_TERMS = 300
_MAX_OPERATIONS = 60

_work_left: ContextVar[float] = ContextVar("work_left", default=float("inf"))


def _too_long() -> InputError:
    return InputError(
        "The closed forms grow too long. Write numbers for some of the symbols, or express "
        "several lengths by one, as in 2*l."
    )


@contextmanager
def limited(work: int) -> Iterator[None]:
    """Give up after about so many products of terms: unlike a clock, alike on all machines."""
    token = _work_left.set(work)
    try:
        yield
    finally:
        _work_left.reset(token)


def _terms(value: Any) -> int:
    return len(value.numer) + len(value.denom) if isinstance(value, FracElement) else 0


def _spend(first: Any, second: Any) -> None:
    sizes = _terms(first), _terms(second)
    if all(sizes):
        # Cancelling a fraction packs it into one integer, as long as all its degrees multiplied.
        degrees = (map(max, own.numer.degrees(), own.denom.degrees()) for own in (first, second))
        packed = math.prod(a + b + 1 for a, b in zip(*degrees, strict=True))
        _work_left.set(_work_left.get() - sizes[0] * sizes[1] - packed**2 // 20_000_000)
    if max(sizes) > MAX_TERMS or _work_left.get() < 0:
        raise _too_long()


def _operation(apply: Callable[[Any, Any], Any]) -> Any:
    def forward(self: "Exact", other: "Exact | int") -> "Exact":
        if isinstance(other, Exact):
            _spend(self.value, other.value)
            return Exact(apply(self.value, other.value), apply(self.sample, other.sample))
        if not isinstance(other, int):
            return NotImplemented
        return Exact(apply(self.value, other), apply(self.sample, other))

    return forward


class Exact:
    """An exact value with its size at sample values of the symbols.

    The sample decides what symbols cannot: which position comes first, and which pivot is not zero.
    """

    __slots__ = ("sample", "value")

    def __init__(self, value: Any, sample: float) -> None:
        self.value, self.sample = value, sample

    __add__ = __radd__ = _operation(operator.add)
    __mul__ = __rmul__ = _operation(operator.mul)
    __sub__, __rsub__ = _operation(operator.sub), _operation(lambda a, b: b - a)
    __truediv__, __rtruediv__ = _operation(operator.truediv), _operation(lambda a, b: b / a)

    def __neg__(self) -> "Exact":
        return Exact(-self.value, -self.sample)

    def __pos__(self) -> "Exact":
        return self

    def __pow__(self, power: "Exact") -> "Exact":
        if not power.value.is_Rational or power.value.q > 3 or abs(power.sample) > MAX_POWER:
            raise InputError("An exact power must be a number up to {limit}.", limit=MAX_POWER)
        sample = float(self.sample**power.sample)
        result = self.value**power.value
        sizes = [abs(part.exp) for part in result.atoms(sympy.Pow)]
        if max(sizes, default=0) > MAX_POWER or len(str(result)) > 400:
            raise OverflowError
        return Exact(result, sample)

    def __bool__(self) -> bool:
        return bool(self.value != 0)

    def __float__(self) -> float:
        return float(self.sample)


def _function(name: str, exact: Callable[[Any], Any]) -> Callable[[Exact], Exact]:
    return lambda argument: Exact(exact(argument.value), FUNCTIONS[name](argument.sample))


def _literal(number: float) -> Exact:
    exact = sympy.pi if number == CONSTANTS["pi"] else sympy.Rational(str(number))
    return Exact(exact, float(number))


_FUNCTIONS = {
    "sqrt": _function("sqrt", sympy.sqrt),
    "sin": _function("sin", lambda degrees: sympy.sin(sympy.rad(degrees))),
    "cos": _function("cos", lambda degrees: sympy.cos(sympy.rad(degrees))),
    "tan": _function("tan", lambda degrees: sympy.tan(sympy.rad(degrees))),
}


class Symbols(Arithmetic):
    """Reads every name as a positive symbol. `samples` says how large some of them are."""

    exact = True

    def __init__(self, samples: Mapping[str, float] | None = None) -> None:
        super().__init__()
        self.samples = dict(samples or {})

    def number(self, raw: object) -> Exact:
        if not isinstance(raw, str):
            return _literal(super().number(raw))
        for name in sorted(names_in(raw) - self.given.keys()):
            # Unrelated values near 1, so that no two lengths are equal by accident.
            sample = self.samples.setdefault(name, 1 + (len(self.given) + 1) * 0.618034 % 1 / 5)
            self.given[name] = Exact(
                sympy.Symbol(name, positive=sample > 0 or None, real=True), sample
            )
        value = evaluate(raw, self.given, _FUNCTIONS, _literal)
        if not isinstance(value, Exact) or sympy.count_ops(value.value) > _MAX_OPERATIONS:
            raise InputError("“{text}” is too involved for a closed form.", text=raw[:80])
        if value.value.has(sympy.zoo, sympy.nan):
            raise InputError("“{text}” has no finite value.", text=raw[:80])
        super().number(value.sample)
        return value

    def hypot(self, dx: Exact, dy: Exact) -> Exact:
        at_samples = {symbol.value: symbol.sample for symbol in self.given.values()}
        length = sympy.sqrt(sympy.factor(dx.value**2 + dy.value**2)).replace(
            sympy.Abs, lambda inner: inner * sympy.sign(inner.subs(at_samples))
        )
        return Exact(length, super().hypot(dx.sample, dy.sample))

    def direction(self, degrees: Exact) -> tuple[Exact, Exact]:
        return _FUNCTIONS["cos"](degrees), _FUNCTIONS["sin"](degrees)


class _Field(Arithmetic):
    """Rational functions, in which sympy is far faster than on general expressions."""

    exact = True

    def __init__(self, domain: Any) -> None:
        super().__init__()
        self.domain = domain

    def zeros(self, *shape: int) -> Matrix:
        return np.full(shape, Exact(self.domain.zero, 0.0), dtype=object)

    def solve(self, matrix: Matrix, sides: Matrix) -> Matrix:
        """Gauss-Jordan on sparse rows, in `Exact` operations so that the limits hold inside."""
        size, columns = len(matrix), sides.reshape(len(sides), -1)
        samples = np.linalg.solve(matrix.astype(float), columns.astype(float))
        waiting = [{k: c for k, c in enumerate(row) if c} for row in np.hstack([matrix, columns])]
        reduced: list[dict[int, Exact]] = []
        for column in range(size):
            pivot = min((row for row in waiting if column in row), key=len)
            waiting = [row for row in waiting if row is not pivot]
            divisor = pivot.pop(column)
            pivot = {k: cell / divisor for k, cell in pivot.items()}
            for row in (row for row in (*waiting, *reduced) if column in row):
                share = -row.pop(column)
                for k, cell in pivot.items():
                    row[k] = row[k] + share * cell if k in row else share * cell
                    if not row[k]:
                        del row[k]
            reduced.append(pivot)
        solution = self.zeros(*columns.shape)
        for index, row in enumerate(reduced):
            for k, cell in row.items():
                solution[index, k - size] = Exact(cell.value, samples.item(index, k - size))
        return solution.reshape(sides.shape)


def _mapped(thing: Any, change: Callable[[Exact], Exact]) -> Any:
    if isinstance(thing, Exact):
        return change(thing)
    if isinstance(thing, Mapping):
        return {key: _mapped(value, change) for key, value in thing.items()}
    if isinstance(thing, tuple):
        return tuple(_mapped(part, change) for part in thing)
    if is_dataclass(thing) and not isinstance(thing, type):
        return replace(
            thing, **{f.name: _mapped(getattr(thing, f.name), change) for f in fields(thing)}
        )
    return thing


def in_field(model: T) -> T:
    """A model read with `Symbols`, ready for calculation.

    Roots and sines count as further symbols. That is sound: a result is a ratio of determinants,
    and the samples have shown that the lower one is not zero.
    """
    found: list[Exact] = []

    def collect(number: Exact) -> Exact:
        found.append(number)
        return number

    _mapped(model, collect)
    expressions = [number.value for number in found]
    domain, elements = construct_domain(expressions, field=True, composite=True)
    if len(getattr(domain, "symbols", ())) > MAX_SYMBOLS:
        raise InputError(
            "A closed form can have at most {limit} symbols, roots and sines.", limit=MAX_SYMBOLS
        )
    converted: Iterator[Any] = iter(elements)
    ready = _mapped(model, lambda number: Exact(next(converted), number.sample))
    result: T = replace(ready, arithmetic=_Field(domain))
    return result


def _expression(number: Exact | int) -> Any:
    if not isinstance(number, Exact):
        return sympy.Integer(number)
    value = number.value
    return value.as_expr() if hasattr(value, "as_expr") else sympy.QQ.to_sympy(value)


def value_at(number: Exact | int, values: Mapping[str, float]) -> float:
    """A result with numbers put for its symbols, in enough digits that nothing cancels."""
    expression = _expression(number)
    numbers = {own: sympy.Float(values[own.name], 40) for own in expression.free_symbols}
    return float(expression.xreplace(numbers).evalf(40))


def closed_form(number: Exact | int) -> Any:
    """A result as a tidy sympy expression."""
    expression = _expression(number)
    if any(
        power.base.is_number for power in expression.atoms(sympy.Pow) if not power.exp.is_Integer
    ):
        expression = sympy.radsimp(expression, symbolic=False)
    return sympy.factor(expression)


def short_form(number: Exact | int, operations: int, last: Collection[str] = ()) -> str:
    """A result for `solver.expressions`, or "" if it takes more operations than these.

    In a product the symbols in `last` follow the others, as the length does in q*l^2.
    """
    if isinstance(number, Exact) and _terms(number.value) > 2 * operations:
        return ""
    expression = closed_form(number)
    # Brackets read best when they are positive, as l - a is.
    typical = {own: sympy.Integer(2 if own.name in last else 1) for own in expression.free_symbols}

    def place(factor: Any) -> tuple[bool, ...]:
        base = factor.as_base_exp()[0]
        return not factor.is_Rational, not base.is_number, not base.is_Symbol, str(base) in last

    def product(factors: list[Any]) -> str:
        ordered = sorted((factor for factor in factors if factor != 1), key=place)
        return "*".join(f"({written(f)})" if f.is_Add else written(f) for f in ordered) or "1"

    def written(part: Any) -> str:
        if part.is_Add:
            terms = sorted(map(written, part.as_ordered_terms()), key=lambda t: t[0] == "-")
            return " + ".join(terms).replace("+ -", "- ")
        if part.is_Mul or (part.is_Pow and part.exp < 0):
            share, rest = part.as_coeff_Mul()
            above: list[Any] = []
            below: list[Any] = []
            for factor in sympy.Mul.make_args(rest):
                if factor.is_Add and factor.xreplace(typical).is_negative:
                    share, factor = -share, -factor
                inverted = factor.is_Pow and factor.exp < 0
                (below if inverted else above).append(1 / factor if inverted else factor)
            top, bottom = sympy.fraction(abs(share))
            text = "-" * bool(share < 0) + product([top, *above])
            return text if bottom == 1 and not below else f"{text}/({product([bottom, *below])})"
        if part.is_Pow and part.exp == sympy.S.Half:
            return f"sqrt({written(part.base)})"
        if part.is_Pow:
            return f"({written(part.base)})^({part.exp})"
        if part.is_Function:
            return f"{part.func}({written(sympy.deg(part.args[0]))})"
        return str(part)

    return written(expression) if sympy.count_ops(expression) <= operations else ""
