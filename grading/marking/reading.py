"""One typed answer: what it says, and whether that is near enough."""

import re
from dataclasses import dataclass
from typing import Literal

from grading.marking.arithmetic import read_number, split_number
from grading.marking.names import read_choice, read_section, section_shown
from grading.marking.spelling import tidy
from grading.marking.unit_names import meanings
from grading.marking.units import WrongDimensionError, conversion
from problems.language import Language
from problems.steps import Step, Value
from problems.typeset.markup import plain
from solver.errors import InputError

# Most answers are like this, and mean the same in every language.
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,20}|,[0-9]{1,2}|,[0-9]{4,20})?")
_RELATION = re.compile(r"(?:[<>]?=|[≈≃≅~∼≥≤⩾⩽] ?)+|(?:(?<=[^\W\d])|(?<=[^\W\d]\d)):")
_CLOSING_WORD = re.compile(r"\d[^\d]*[ ,;]([^\W\d]\w*)$")
_SEXAGESIMAL = re.compile(
    r"([-+]?) ?(\d+) ?° ?([0-5]?\d(?:[.,]\d+)?) ?'(?: ?([0-5]?\d(?:[.,]\d+)?) ?(?:\"|''))?"
)
_STIFFNESS = re.compile(r" ?/ ?(\()?[EЕ][ *]?[IІJAАF][xyzх]?(?(1)\))", re.IGNORECASE)
_COUNTS = {
    word: str(count)
    for count, words in enumerate(
        [
            "zero none нуль ноль",
            "one once один одна одного однажды",
            "two twice два дві две двічі дважды",
            "three thrice три тричі трижды",
            "four чотири четыре",
            "five п'ять пять",
            "six шість шесть",
        ]
    )
    for word in words.split()
}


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


def read_answer(step: Step, text: str, language: str = "en") -> Reading:
    """What a text says as an answer to a step. It never depends on the step's value."""
    _ = Language(language)
    try:
        value = read_value(step, text, language)
    except InputError as error:
        return Reading("unreadable", message=_.error(error))
    if value is None:
        return Reading("blank")
    if not isinstance(value, str):
        return Reading("read", value, _.quantity(value, step.unit, 6))
    if step.type == "choice":
        return Reading("read", value, plain(step.options[value][language]))
    return Reading("read", value, section_shown(value, _))


def check(
    text: str,
    expected: float,
    unit: str = "",
    *,
    rtol: float = 0.02,
    atol: float = 0.0,
    language: str = "en",
) -> Checked:
    """Compare one typed quantity with the `expected` number of `unit`."""
    _ = Language(language)
    try:
        value = _quantity(_stated(tidy(text)), unit, language)
    except InputError as error:
        return Checked("unreadable", message=_.error(error))
    right = within(value, expected, max(rtol * abs(expected), atol))
    return Checked("right" if right else "wrong", value)


def within(value: float, target: float, allowed: float) -> bool:
    """The boundary is included, on whichever side of it floating point lands."""
    return abs(value - target) <= allowed + 1e-12 * (abs(target) + allowed)


def read_value(step: Step, text: str, language: str) -> Value | None:
    """The value of an answer, or None for a blank; InputError says why it cannot be read."""
    if step.type == "number" and _PLAIN.fullmatch(text):
        return float(text.replace(",", ".")) + 0.0
    if step.type == "choice" and text in step.options:
        return text
    if not (text := tidy(text)):
        return None
    if step.type == "choice":
        return read_choice(text, step.options, language)
    text = _stated(text)
    if step.type == "section":
        return read_section(text, step.table)
    if step.type == "count":
        return _count(text, step.unit, language)
    if re.search("E[IA]", step.symbol):
        # Where EI·δ is asked for, 72/EI states the same δ as the books write it.
        text = _STIFFNESS.sub("", text)
    return _quantity(text, step.unit, language)


def _stated(text: str) -> str:
    """What is left without a leading `X1 =` or `≈`, quotation marks and a closing full stop."""
    text = text.rstrip(".,; ")
    text = text[1:-1] if re.fullmatch('".*"', text) else text.removeprefix("'")
    *before, last = (part.strip() for part in _RELATION.split(text))
    # The working may come first, as in X = 75/2 = 37.5, but not another answer.
    words = [word[1] for part in before[1:] if (word := _CLOSING_WORD.search(part))]
    converted = not last[-1:].isdigit() and all(meanings(word, any_case=True) for word in words)
    if (words and not converted) or (before and before[-1].endswith(("!", "/"))):
        raise InputError("Type only the final value, and one value in a field.")
    return last


def _quantity(text: str, asked: str, language: str) -> float:
    if angle := _SEXAGESIMAL.fullmatch(text):
        parts = (float((part or "0").replace(",", ".")) for part in angle.groups()[1:])
        value = sum(part / 60**place for place, part in enumerate(parts))
        value, unit = -value if angle[1] == "-" else value, "°"
    else:
        number, unit = split_number(text)
        if not number:
            raise InputError("Type a number, with its unit after it if you wish.")
        value = read_number(number, language)
    try:
        return value * conversion(unit, asked) + 0.0  # Adding zero makes −0 plain.
    except WrongDimensionError:
        if not asked:
            raise InputError("This answer is a plain number, with no unit.") from None
        raise InputError(
            "“{unit}” does not fit here. Answer in {asked}, or in a unit that converts to it.",
            unit=unit,
            asked=Language(language).unit(asked),
        ) from None


def _count(text: str, unit: str, language: str) -> float:
    text = re.sub(r" ?(?:times?|раз(?:и|а|ів|у)?)$", "", text.lower())
    value = round(_quantity(_COUNTS.get(text, text), unit, language), 9)
    if not value.is_integer():
        raise InputError("Type a whole number.")
    return value
