"""One input of a form: how it shows a value of the file, and reads one back.

None is a key that the file does not have. Text that makes no sense is kept as text, so that the
draft holds it and the problem's own checks say what is wrong.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from django_stubs_ext import StrOrPromise

from grading.authoring import typed
from grading.authoring.toml_text import from_inline, inline, pairs_of
from grading.pages.wording import language
from problems.files import parse_tables
from problems.language import LANGUAGES


class Cell:
    """One line of plain text."""

    widget: ClassVar[str] = "text"

    def show(self, value: Any) -> str:
        if value is None:
            return ""
        return value.replace("\n", " ") if isinstance(value, str) else inline(value)

    def read(self, text: str) -> Any:
        """Never called with blank text."""
        return text.strip()

    def options(self, value: Any) -> list[tuple[str, StrOrPromise]]:
        return []


class Prose(Cell):
    widget = "textarea"

    def show(self, value: Any) -> str:
        return value if isinstance(value, str) else super().show(value)


class Statement(Prose):
    """A file wraps its lines anywhere. In a box of another width only real breaks should show."""

    def show(self, value: Any) -> str:
        return re.sub(r"(?<=\S) *\n(?!\s*\n|\s*(\d+[.)]|-) |$)", " ", super().show(value))


class Unit(Cell):
    def show(self, value: Any) -> str:
        return language().unit(super().show(value))

    def read(self, text: str) -> Any:
        return typed.unit(text.strip())


class Formula(Cell):
    def read(self, text: str) -> Any:
        return typed.expression(text.strip())


class Quantity(Cell):
    """A number, an expression, a list such as `0; l/2` or `(0; 0); (a; b)`, or a TOML value."""

    def show(self, value: Any) -> str:
        if type(value) in (int, float):
            return typed.spelled(value)
        if _is_series(value):
            return "; ".join(
                f"({self.show(entry)})" if _is_series(entry) else self.show(entry)
                for entry in value
            )
        return super().show(value)

    def read(self, text: str) -> Any:
        text = text.strip()
        if text[0] in '[{"' or text in ("true", "false"):
            value = from_inline(text)
            return text if value is None else value
        if len(parts := _split(text)) > 1:
            return [self.read(part) for part in parts]
        if re.fullmatch(r"\(.*\)", text) and len(_split(text[1:-1])) > 1:
            return self.read(text[1:-1])
        number = typed.number(text)
        return typed.expression(text) if number is None else number


def _is_series(value: Any) -> bool:
    is_long = isinstance(value, list | tuple) and len(value) > 1
    return is_long and all(type(one) in (int, float, str) or _is_series(one) for one in value)


class Percent(Cell):
    def show(self, value: Any) -> str:
        return typed.spelled(100 * value) if type(value) in (int, float) else super().show(value)

    def read(self, text: str) -> Any:
        number = typed.number(text.strip().removesuffix("%"))
        return text.strip() if number is None else float(f"{number / 100:.12g}")


@dataclass(frozen=True)
class Series(Cell):
    entry: Cell
    whole: bool = False  # Whole numbers have no decimal comma, so any sign may part them.

    def show(self, value: Any) -> str:
        if isinstance(value, list | tuple):
            return "; ".join(map(self.entry.show, value))
        return super().show(value)

    def read(self, text: str) -> Any:
        parts = re.findall(r"[^\s,;]+", text) if self.whole else _split(text)
        return [self.entry.read(part) for part in parts]


def _split(text: str) -> list[str]:
    """At the semicolons outside brackets."""
    parts, depth = [""], 0
    for sign in text:
        depth += (sign in "([{") - (sign in ")]}")
        if sign == ";" and depth <= 0:
            parts.append("")
        else:
            parts[-1] += sign
    return [part.strip() for part in parts if part.strip()]


@dataclass(frozen=True)
class Choice(Cell):
    widget = "select"

    choices: Sequence[tuple[Any, StrOrPromise]]
    default: Any = None

    def show(self, value: Any) -> str:
        value = self.default if value is None else value
        return "" if value is None else inline(value)

    def read(self, text: str) -> Any:
        return from_inline(text)

    def options(self, value: Any) -> list[tuple[str, StrOrPromise]]:
        options: dict[str, StrOrPromise] = {"": "—"} if self.default is None else {}
        options |= {inline(choice): label for choice, label in self.choices}
        options.setdefault(self.show(value), Cell().show(value))
        return list(options.items())


@dataclass(frozen=True)
class Flag(Cell):
    widget = "checkbox"

    default: bool = False

    def show(self, value: Any) -> str:
        return "on" if (self.default if value is None else value) else "off"

    def read(self, text: str) -> Any:
        return None if (text == "on") == self.default else not self.default


class Options(Prose):
    """A line for each: `name = text`, or `name = English | Ukrainian | Russian`."""

    def show(self, value: Any) -> str:
        def wording(text: Any) -> str:
            if isinstance(text, dict):
                return " | ".join(str(text.get(code, "")) for code in LANGUAGES)
            return str(text)

        if not isinstance(value, dict):
            return super().show(value)
        return "\n".join(f"{name} = {wording(text)}" for name, text in value.items())

    def read(self, text: str) -> Any:
        options: dict[str, Any] = {}
        for line in filter(str.strip, text.splitlines()):
            name, _, wording = map(str.strip, line.partition("="))
            texts = [part.strip() for part in wording.split("|")]
            in_each = len(texts) == len(LANGUAGES)
            options[name] = dict(zip(LANGUAGES, texts, strict=True)) if in_each else wording or name
        return options


class Code(Prose):
    """Text that is taken letter for letter."""

    def read(self, text: str) -> Any:
        return text


class TomlTable(Prose):
    def show(self, value: Any) -> str:
        return "\n".join(pairs_of(value)) if isinstance(value, dict) else super().show(value)

    def read(self, text: str) -> Any:
        return parse_tables(text)
