"""A solution as a graph of steps. It is plain data, so an issued key can be stored and frozen."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainSerializer, TypeAdapter

from problems.language import Text
from solver.expressions import names_in

Value = float | str
# Stored as pairs, since PostgreSQL would sort the keys of a JSON object.
Options = Annotated[
    Mapping[str, Text],
    PlainSerializer(lambda options: list(options.items()), return_type=list[tuple[str, Text]]),
    BeforeValidator(dict),
]


@dataclass(frozen=True)
class Step:
    """One named quantity of a solution.

    `routes` are the ways in which a student can get it from earlier steps, as expressions for
    `problems.functions.compute`; the first is the worked solution's. Their literals are the
    intermediate numbers that a student would write down, so a route with no inputs still shows
    how much the step suffers from rounding.
    """

    name: str
    symbol: str  # A formula in the markup of problems.typeset, without the dollar signs.
    label: Text
    group: Text  # The heading under which neighbouring steps are listed.
    value: Value
    unit: str = ""
    weight: float = 1.0
    # A count is a whole number with no tolerance; a section is a name in `table`.
    type: Literal["number", "count", "choice", "section"] = "number"
    routes: tuple[str, ...] = ()
    like: str = ""  # Steps share a scale when their unit and this are the same.
    options: Options = field(default_factory=dict)  # For a choice.
    table: str = ""
    accepts: str = ""  # Where several answers are right: a condition on `answer` and earlier steps.
    asked: bool = True  # Steps that are not asked still carry values between those that are.
    tolerance: float | None = None  # Relative, in place of the key's.

    @property
    def inputs(self) -> frozenset[str]:
        return frozenset().union(*map(names_in, self.routes))


@dataclass(frozen=True)
class Balance:
    """A condition that a student can check unaided: the terms, over steps, add up to zero."""

    terms: tuple[str, ...]
    complaint: Text


@dataclass(frozen=True)
class Key:
    """All that marking needs to know of a variant."""

    variant: str
    given: Mapping[str, float]
    steps: tuple[Step, ...]
    balances: tuple[Balance, ...] = ()
    tolerance: float = 0.02

    @property
    def asked(self) -> tuple[Step, ...]:
        return tuple(step for step in self.steps if step.asked)

    @property
    def values(self) -> dict[str, Value]:
        return {step.name: step.value for step in self.steps}

    def to_json(self) -> Any:
        return _adapter().dump_python(self, mode="json")

    @staticmethod
    def from_json(stored: Any) -> "Key":
        return _adapter().validate_python(stored)


@cache
def _adapter() -> TypeAdapter[Key]:
    return TypeAdapter(Key)


def literal(value: float) -> str:
    """A number as a route writes it."""
    return f"({value:.12g})" if value < 0 else f"{abs(value):.12g}"


def total(terms: Iterable[str]) -> str:
    """Signed terms as one route."""
    return " + ".join(terms).replace("+ -", "- ") or "0"


def linear(constant: float, factors: Mapping[str, float]) -> str:
    """The route `constant + factor*step + ...`, without the terms that vanish."""
    terms = [f"{constant:.12g}"] if constant else []
    for name, factor in factors.items():
        if factor:
            size = f"{abs(factor):.12g}"
            terms.append(("-" if factor < 0 else "") + (name if size == "1" else f"{size}*{name}"))
    return total(terms)
