"""One typed answer: what it says, and whether that is near enough."""

import math
from dataclasses import dataclass
from typing import Literal

from problems.language import Language
from problems.steps import Step, Value


@dataclass(frozen=True)
class Reading:
    status: Literal["read", "blank", "unreadable"]
    value: Value | None = None  # In the step's unit; a section's name; a choice's key.
    shown: str = ""  # How it was read, as plain text for the form.
    message: str = ""  # Why it is unreadable.


@dataclass(frozen=True)
class Checked:
    verdict: Literal["right", "wrong", "unreadable"]
    value: float | None = None
    message: str = ""


def _number(text: str, unit: str, _: Language) -> Reading:
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        return Reading("unreadable", message=_("Type a number."))
    return Reading("read", value, _.quantity(value, unit, 6))


def read_answer(step: Step, text: str, language: str = "en") -> Reading:
    if not text.strip():
        return Reading("blank")
    if step.type in ("section", "choice"):
        return Reading("read", text.strip(), text.strip())
    return _number(text, step.unit, Language(language))


def check(
    text: str,
    expected: float,
    unit: str = "",
    *,
    rtol: float = 0.02,
    atol: float = 0.0,
    language: str = "en",
) -> Checked:
    reading = _number(text, unit, Language(language))
    if not isinstance(reading.value, float):
        return Checked("unreadable", message=reading.message)
    near = abs(reading.value - expected) <= max(rtol * abs(expected), atol) * (1 + 1e-9)
    return Checked("right" if near else "wrong", reading.value)
