"""The unit in an answer, converted to the unit that was asked for."""

import math
import re
from functools import lru_cache
from itertools import product

from grading.marking.spelling import tidy
from grading.marking.unit_names import FORCE, LENGTH, Unit, meanings
from problems.language import Language
from solver.errors import InputError

MAX_FACTORS = 5
MAX_SIZE = 1e60

_LENGTH_WORD = r"\w*(?:met(?:er|re)|метр)\w*|[cdmсдм]?[mм]"
_SQUARE, _CUBE = r"squared?|sq|квадрат\w*|кв", r"cubic|cubed|cu|куб\w*"
_WORDS = [
    (re.compile(pattern, re.IGNORECASE), sign)
    for pattern, sign in {
        r"\^ ?\( ?([-+]?\d) ?\)": r"^\1",
        r"[()\[\]]": " ",
        r"\bper cent\b": "%",
        r"\b(kilo|mega|giga|milli|centi|micro)[- ]": r"\1",
        r"\b(?:п|пог)\. ?(?=м\b)|(?<=\bм)[. ]+(?:п|пог)\b": "",  # A running metre.
        r"[- ](?:force|сил[аиы]?)\b": "",
        r"(?:° ?|\b(?:deg|град)\w*\.? )(?:[cс]|celsius|цельс\w+)\b|\bcelsius\b": "degC",
        rf"\b(?:{_SQUARE})[. ]+({_LENGTH_WORD})\b": r"\1^2",
        rf"\b(?:{_CUBE})[. ]+({_LENGTH_WORD})\b": r"\1^3",
        rf"[. ]+(?:[ву] )?(?:{_SQUARE})\b": "^2",
        rf"[. ]+(?:[ву] )?(?:{_CUBE})\b": "^3",
        r" (?:per|за|в) ": "/",
        r"(?<=\w) ?[xх] ?(?=[cmсм]?[mм])": "*",
        r"^ *1 ?/": "/",
    }.items()
]
_FACTOR = re.compile(r"[ .]*([-*/]?) *([^\W\d_]+|[°%])(?: ?\^? ?([-+]?\d)(?!\d))?[ .]*")


@lru_cache(maxsize=1024)
def conversion(typed: str, asked: str) -> float:
    """What to multiply by, to turn a number in the `typed` unit into one in the `asked`."""
    # This also lets through an instructor's unit that the allow-list lacks.
    if typed in ("", tidy(asked), tidy(Language().unit(asked)), tidy(Language("uk").unit(asked))):
        return 1.0
    wanted = next(iter(_readings(tidy(asked), any_case=False)), None) if asked else Unit()
    readings: list[Unit] = []
    for any_case in (False, True):
        readings = _readings(typed, any_case=any_case)
        sizes = [unit.size for unit in readings if wanted and unit.dimension == wanted.dimension]
        if sizes and wanted:
            if not math.isclose(min(sizes), max(sizes)):
                raise InputError(
                    "The unit “{unit}” can be read in two ways. Mind the capital letters, and "
                    "put * between units.",
                    unit=typed,
                )
            return sizes[0] / wanted.size
    if not readings:
        raise InputError("“{unit}” is not a known unit.", unit=typed)
    raise WrongDimensionError


class WrongDimensionError(ValueError):
    """A known unit of something else than what was asked for."""


def _readings(text: str, *, any_case: bool) -> list[Unit]:
    for pattern, sign in _WORDS:
        text = pattern.sub(sign, text)
    # In speech «кН на м» is a moment as often as it is a spread load.
    spellings = {re.sub(" на ", sign, text, flags=re.IGNORECASE) for sign in "*/"}
    return [unit for spelling in spellings for unit in _products(spelling, any_case)]


def _products(text: str, any_case: bool) -> list[Unit]:
    """Every meaning of a product of powers. All that follows a slash divides."""
    units, place, side = [Unit()], 0, 1
    for _ in range(MAX_FACTORS):
        if not (factor := _FACTOR.match(text, place)):
            break
        side = -1 if factor[1] == "/" else side
        options = _powers(factor[2], int(factor[3] or 1), any_case)
        units = [unit.times(option, side) for unit, option in product(units, options)]
        place = factor.end()
        if place == len(text):
            return [unit for unit in units if 1 / MAX_SIZE < unit.size < MAX_SIZE]
    return []


def _powers(word: str, power: int, any_case: bool) -> list[Unit]:
    """A word is one unit, or a force run together with a length that takes the power: kNm2."""
    units = [Unit().times(unit, power) for unit in meanings(word, any_case=any_case)]
    for cut in range(1, len(word)):
        forces = [u for u in meanings(word[:cut], any_case=any_case) if u.dimension == FORCE]
        lengths = [u for u in meanings(word[cut:], any_case=any_case) if u.dimension == LENGTH]
        units += [force.times(length, power) for force, length in product(forces, lengths)]
    return units
