"""Wording, numbers and units in English, Ukrainian and Russian, with no Django."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import cache, lru_cache
from pathlib import Path

from solver.errors import InputError

LANGUAGES = ("en", "uk", "ru")
LOCALE = Path(__file__).parent / "locale"

_CYRILLIC_UNITS = {
    **{"N": "Н", "kN": "кН", "MN": "МН", "m": "м", "cm": "см", "mm": "мм", "kg": "кг"},
    **{"Pa": "Па", "kPa": "кПа", "MPa": "МПа", "GPa": "ГПа", "J": "Дж", "kJ": "кДж"},
    **{"rad": "рад", "mrad": "мрад", "W": "Вт", "kW": "кВт", "s": "с"},
}
_UNIT_SIGNS = {"deg": "°", "degC": "°C"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@cache
def translations(code: str) -> dict[str, str]:
    """Every part's translations. The .po files are read as they are, so nothing is compiled."""
    from babel.messages.pofile import read_po

    translations: dict[str, str] = {}
    for path in sorted((LOCALE / code).glob("*.po")):
        with path.open("rb") as file:
            translations |= {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}
    return translations


@dataclass(frozen=True)
class Text:
    """One piece of wording in every language. A missing language falls back to another."""

    en: str = ""
    uk: str = ""
    ru: str = ""

    def __getitem__(self, code: str) -> str:
        return str(getattr(self, code) or self.en or self.uk or self.ru)


@dataclass(frozen=True)
class Language:
    """Called like gettext, and by convention named `_`, which the message extractor looks for."""

    code: str = "en"

    def __post_init__(self) -> None:
        if self.code not in LANGUAGES:
            raise InputError("Unknown language “{code}”: choose en, uk or ru.", code=self.code)

    def __call__(self, template: str, /, **values: object) -> str:
        translated = template if self.code == "en" else translations(self.code).get(template)
        return (translated or template).format_map(
            {name: self._spelled(value) for name, value in values.items()}
        )

    def _spelled(self, value: object) -> object:
        if isinstance(value, Text):
            return value[self.code]
        if isinstance(value, InputError):
            return self.error(value)
        return self.number(value, 6) if isinstance(value, float) else value

    def error(self, error: InputError) -> str:
        _ = self
        message = ": ".join([*error.place, _(error.template, **error.values)])
        if error.suggestion:
            message += " " + _("Did you mean “{name}”?", name=error.suggestion)
        return message

    def number(self, value: float, digits: int = 4) -> str:
        """Significant digits, halves rounded up as by hand; whole digits are never dropped."""
        # Twelve digits first, so that 2.3449999999999998 rounds as the 2.345 it stands for.
        exact = Decimal(f"{value:.12g}")
        if not exact:
            return "0"
        power = exact.adjusted()
        suffix = ""
        if not -5 < power < 7:
            exact, suffix = exact.scaleb(-power), "·10" + str(power).translate(_SUPERSCRIPTS)
        places = max(0, digits - 1 - exact.adjusted())
        rounded = exact.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP).normalize()
        spelled = f"{rounded:f}".replace("-", "−")
        return (spelled if self.code == "en" else spelled.replace(".", ",")) + suffix

    def unit(self, unit: str) -> str:
        """A unit such as `kN*m^2` as it is printed."""
        names = _UNIT_SIGNS if self.code == "en" else _CYRILLIC_UNITS | _UNIT_SIGNS
        spelled = re.sub(r"[A-Za-z]+", lambda name: names.get(name[0], name[0]), unit)
        spelled = re.sub(r"\^(-?\d+)", lambda power: power[1].translate(_SUPERSCRIPTS), spelled)
        return spelled.replace("*", "·")

    def section(self, name: str) -> str:
        """A rolled section's name as it is printed."""
        spelled = name.replace("x", "×")
        return spelled if self.code == "en" else spelled.replace("a", "а").replace(".", ",")

    def quantity(self, value: float, unit: str, digits: int = 4) -> str:
        gap = "" if unit in ("", "deg") else "\xa0"
        return self.number(value, digits) + gap + self.unit(unit)


def phrase(template: str, /, **values: object) -> Text:
    """Wording for something stored or shown later, when the reader's language is not yet known."""
    simple = all(type(value) in (str, int) for value in values.values())
    return (_cached_phrase if simple else _phrase)(template, **values)


def _phrase(template: str, /, **values: object) -> Text:
    return Text(*(Language(code)(template, **values) for code in LANGUAGES))


# Every variant of a scheme has the same labels.
_cached_phrase = lru_cache(maxsize=4096)(_phrase)
