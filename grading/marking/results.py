"""What marking finds. It holds no wording, so it can be stored and shown in any language."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from pydantic import TypeAdapter

from problems.language import Language
from problems.steps import Value

Verdict = Literal["right", "wrong", "follow-through", "blank", "unreadable"]
Slip = Literal[
    "sign",
    "power-of-ten",
    "angle-unit",
    "swapped",
    "neighbour",
    "rounding",
    "too-weak",
    "too-heavy",
    "zeros",
]


@dataclass(frozen=True)
class StepMark:
    verdict: Verdict
    value: Value | None = None  # As it was read, in the step's unit.
    credit: float = 0.0  # The share of the step's weight that it earned, from 0 to 1.
    slip: Slip | None = None


@dataclass(frozen=True)
class Marked:
    score: float  # From 0 to 1.
    steps: Mapping[str, StepMark]  # Every asked step by name, in the key's order.
    first_wrong: str | None = None
    failed_balances: tuple[int, ...] = ()  # Places in `Key.balances`, which has the complaints.

    def to_json(self) -> Any:
        return _adapter().dump_python(self, mode="json")

    @staticmethod
    def from_json(stored: Any) -> "Marked":
        return _adapter().validate_python(stored)


@cache
def _adapter() -> TypeAdapter[Marked]:
    return TypeAdapter(Marked)


def slip_wording(slip: Slip, language: str) -> str:
    """A hint at what went wrong. None states a value."""
    _ = Language(language)
    return {
        "sign": _("Check the sign against the rules on your sheet."),
        "power-of-ten": _("Check the power of ten and the unit's prefix."),
        "angle-unit": _("Check whether the angle is in degrees or in radians."),
        "swapped": _("This value seems to be swapped with another."),
        "neighbour": _("This fits another variant. Check the data row and the scheme."),
        "rounding": _("The rounding is too coarse. Keep at least three significant figures."),
        "too-weak": _("This section is too weak."),
        "too-heavy": _("This section is needlessly heavy: a lighter one will do."),
        "zeros": _("A zero earns no marks in a form that is filled with zeros."),
    }[slip]
