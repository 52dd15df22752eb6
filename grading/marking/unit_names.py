"""The allow-list of units: what each word can mean."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from grading.marking.spelling import folded, shape


class Unit(NamedTuple):
    size: float = 1.0  # In SI.
    dimension: tuple[int, ...] = (0, 0, 0, 0, 0)  # Mass, length, time, angle, temperature.

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        powers = zip(self.dimension, other.dimension, strict=True)
        return Unit(self.size * other.size**power, tuple(a + b * power for a, b in powers))


MASS, LENGTH, TIME = (1, 0, 0, 0, 0), (0, 1, 0, 0, 0), (0, 0, 1, 0, 0)
ANGLE, TEMPERATURE = (0, 0, 0, 1, 0), (0, 0, 0, 0, 1)
FORCE, STRESS = (1, 1, -2, 0, 0), (1, -1, -2, 0, 0)
ENERGY, POWER = (1, 2, -2, 0, 0), (1, 2, -3, 0, 0)
KGF = 9.80665

# By power of ten: symbols, then names.
_PREFIXES = {
    -9: ("n н", "nano нано"),
    -6: ("μ u мк", "micro мікро микро"),
    -3: ("m", "milli мілі милли"),
    -2: ("c", "centi санти"),
    -1: ("d д", "deci деци"),
    0: ("", ""),
    1: ("da да", "deca deka дека"),
    2: ("h г", "hecto гекто"),
    3: ("k", "kilo кіло кило"),
    6: ("M", "mega мега"),
    9: ("G Г", "giga гіга гига"),
    12: ("T", "tera тера"),
}
_ALL, _TO_KILO = tuple(_PREFIXES), (-9, -6, -3, -2, -1, 0, 3)
_ENDINGS = ("", "s", "а", "и", "ы", "у", "ів", "ов", "ах", "ь", "я", "і", "ей", "ях", "о")


class _Entry(NamedTuple):
    unit: Unit
    symbols: str
    stems: str = ""
    prefixes: tuple[int, ...] = (0,)
    # The prefixes that are meant when the letters' case is off: `mpa` is never millipascals,
    # but `mn` could be either.
    everyday: tuple[int, ...] = (0,)


_NEWTON = "newton ньютон"
_ENTRIES = (
    _Entry(Unit(1, FORCE), "N Н", _NEWTON, _ALL, (-6, -3, 0, 1, 3, 6)),
    _Entry(Unit(1e6, FORCE), "Mn Мн", everyday=()),
    _Entry(Unit(1, LENGTH), "m", "metre meter метр", _TO_KILO, (-6, -3, -2, -1, 0, 3)),
    _Entry(Unit(1, STRESS), "Pa Па", "pascal паскал", _ALL, (0, 3, 6, 9)),
    _Entry(Unit(1, ENERGY), "J Дж", "joule джоул", _ALL, (-3, 0, 3, 6)),
    _Entry(Unit(1, POWER), "W Вт", "watt ват ватт", _ALL, (0, 3, 6)),
    _Entry(Unit(1, ANGLE), "rad рад", "radian радіан радиан", _TO_KILO, (-6, -3, 0)),
    _Entry(Unit(1, TIME), "s с", "sec second сек секунд", (-6, -3, 0)),
    _Entry(Unit(1e-3, MASS), "g г", "gram gramme грам грамм", (-3, 0, 3), (0, 3)),
    _Entry(Unit(1e3, MASS), "t", "tonne ton тон тонн"),
    # Older books write kilograms and tonnes for forces. The dimension asked for decides.
    _Entry(Unit(KGF, FORCE), "kgf кгс kp kg кг kG кГ", "kilogram кілограм килограмм"),
    _Entry(Unit(1e3 * KGF, FORCE), "tf тс t", "tonne ton tonf тон тонн"),
    _Entry(Unit(1e4 * KGF, STRESS), "at"),
    _Entry(Unit(1e5, STRESS), "bar бар"),
    _Entry(Unit(math.pi / 180, ANGLE), "° deg град гр", "degree градус"),
    _Entry(Unit(1, TEMPERATURE), "° deg град degC C K", "degree градус kelvin кельвін кельвин"),
    _Entry(Unit(math.tau, ANGLE), "rev r об", "revolution оберт оборот"),
    _Entry(Unit(60, TIME), "min хв мин", "minute хвилин минут"),
    # A speed in 1/min counts revolutions.
    _Entry(Unit(60 / math.tau, (0, 0, 1, -1, 0)), "min хв мин"),
    _Entry(Unit(math.tau / 60, (0, 0, -1, 1, 0)), "rpm"),
    _Entry(Unit(0.01), "%", "percent процент відсоток відсотк"),
)


def _spellings(prefixes: str, words: str) -> Iterator[str]:
    return map("".join, product(prefixes.split() or [""], words.split()))


@cache
def _tables() -> tuple[dict[str, list[Unit]], dict[str, list[Unit]]]:
    """Meanings by a word's shape, and by its shape in any case."""
    exact, loose = defaultdict(list), defaultdict(list)
    for entry in _ENTRIES:
        for power in entry.prefixes:
            unit = entry.unit.times(Unit(10.0), power)
            symbols, names = _PREFIXES[power]
            for symbol in _spellings(symbols, entry.symbols):
                exact[shape(symbol)].append(unit)
                if power in entry.everyday:
                    loose[folded(symbol)].append(unit)
            for stem, ending in product(_spellings(names, entry.stems), _ENDINGS):
                loose[folded(stem + ending)].append(unit)
    return dict(exact), dict(loose)


def meanings(word: str, *, any_case: bool) -> list[Unit]:
    """What a word can stand for, the standard meaning first."""
    exact, loose = _tables()
    found = exact.get(shape(word), []) + (loose.get(folded(word), []) if any_case else [])
    return list(dict.fromkeys(found))
