"""Numbers, expressions and units as instructors type them."""

import ast
import math
import re

from grading.pages.wording import language
from problems.language import Language
from solver.errors import InputError
from solver.expressions import parse

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?\d{1,3}(\s\d{3})+([.,]\d+)?")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])(\d+),(\d+)(?![\d.])")
_MAYBE_THOUSANDS = re.compile(r"(?<![\w.])[1-9]\d{0,2},\d{3}(?!\d)")
_OF_SEVERAL = ("min", "max", "hypot", "atan2")
_UNITS = "N kN MN m cm mm kg Pa kPa MPa GPa J kJ rad mrad W kW s"
_LATIN_UNITS = {Language("uk").unit(unit): unit for unit in _UNITS.split()}
_UNIT_SIGNS = str.maketrans({"·": "*", "⋅": "*", "×": "*", "²": "^2", "³": "^3", "⁴": "^4"})


def number(text: str, *, decimal_comma: bool = False) -> float | None:
    """`1,234` is no number in English unless the caller knows that commas are decimal."""
    text = re.sub("[−–]", "-", text.strip())
    if _GROUPED.fullmatch(text):
        text = "".join(text.split())
    if decimal_comma or not _is_ambiguous(text):
        text = text.replace(",", ".")
    if not (_NUMBER.fullmatch(text) and math.isfinite(value := float(text))):
        return None
    return int(value) if value == int(value) and abs(value) < 1e15 else value


def _is_ambiguous(text: str) -> bool:
    return language().code == "en" and bool(_MAYBE_THOUSANDS.search(text))


def expression(text: str) -> str:
    """A comma between digits is decimal, and a semicolon separates a function's arguments."""
    plain = text.replace(";", ",")
    pointed = _DECIMAL_COMMA.sub(r"\1.\2", text).replace(";", ",")
    return plain if _is_ambiguous(text) or _lacks_an_argument(pointed) else pointed


def _lacks_an_argument(text: str) -> bool:
    """As `max(0,5*l)` would, were its comma taken for a decimal one."""
    try:
        calls = [node for node in ast.walk(parse(text)) if isinstance(node, ast.Call)]
    except InputError:
        return False
    return any(ast.unparse(call.func) in _OF_SEVERAL and len(call.args) < 2 for call in calls)


def spelled(value: float) -> str:
    text = f"{value:.15g}"
    return text if language().code == "en" else text.replace(".", ",")


def unit(text: str) -> str:
    """`кН·м²` as files spell it, `kN*m^2`, which the marker knows and every language can print."""
    text = {"°": "deg", "град": "deg", "°C": "degC", "°С": "degC"}.get(text, text)
    return re.sub(
        r"[^\W\d]+", lambda word: _LATIN_UNITS.get(word[0], word[0]), text.translate(_UNIT_SIGNS)
    )
