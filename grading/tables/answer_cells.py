"""What the student's answer file and the group's table have in common: names and values."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable

from grading.tables.cells import Cell, Row, Table
from grading.tables.headings import LATIN_TO_CYRILLIC
from problems.language import LANGUAGES, Language, Text, phrase
from problems.steps import Step

_THOUSANDS_OR_DECIMAL = re.compile(r"(?<![\d.,])([1-9]\d{0,2}),(\d{3})(?![\d.,])")


def _folded(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).casefold().replace("δ", "d")
    return re.sub(r"[\s_]", "", plain).translate(LATIN_TO_CYRILLIC)


def name_finder(names: Iterable[str]) -> Callable[[str], str | None]:
    """Finds a step by its name, also typed as `x1`, `δ11`, `RAx` or in Cyrillic look-alikes."""
    exact = set(names)
    counts = Counter(map(_folded, exact))
    loose = {_folded(name): name for name in exact if counts[_folded(name)] == 1}
    return lambda text: text if text in exact else loose.get(_folded(text[:100]))


def name_and_unit(heading: str) -> tuple[str, str]:
    """The parts of `X1, kN`, `X1 (kN)` or `X1 [kN]`."""
    found = re.fullmatch(r"([^,(\[]+?) ?(?:, ?(.+)|\((.+)\)|\[(.+)\])", heading)
    return (found[1], found[2] or found[3] or found[4]) if found else (heading, "")


def has_decimal_comma(table: Table) -> bool:
    """Whether the file itself shows that `2,345` in it is not 2345."""
    texts = [cell.text for row in table.rows for cell in row.cells if cell.number is None]

    def has(pattern: str) -> bool:
        return any(re.fullmatch(rf"[-−+]?(?:{pattern})", text) for text in texts)

    if has(r"\d{1,3}(,\d{3})+\.\d+|\d{1,3}(,\d{3}){2,}"):
        return False
    # Spreadsheets separate with semicolons just where the comma is taken by decimals.
    return table.separator == ";" or (has(r"\d+,(\d\d?|\d{4,})|0,\d+") and not has(r"\d+\.\d+"))


def answer_text(cell: Cell, step: Step, unit: str, decimal_comma: bool) -> str:
    """Text that reads the same in every language. `unit` is what the table says it is in."""
    if cell.looks_like_date:
        return f"{cell.text} (date)"  # Unreadable, where 3/5/26 alone might pass for a fraction.
    text = cell.text if cell.number is None else f"{cell.number:.15g}"
    if step.type != "number":
        return text
    # A spreadsheet's accounting format shows a minus so; the marker would only drop the brackets.
    text = re.sub(r"^\((\d[\d., ]*)\)$", r"-\1", text)
    if decimal_comma:
        text = _THOUSANDS_OR_DECIMAL.sub(r"\1.\2", text)
    own = {step.unit, *(Language(code).unit(step.unit) for code in LANGUAGES)}
    # A question mark stands for a sign that the file's code page lacked.
    if unit not in own and re.search(r"[^\W\d_]|°", unit) and "?" not in unit:
        return f"{text} {unit}" if text[-1:].isdigit() and " " not in text else text
    return text


def date_notice(row: Row, step: Step, cell: Cell) -> Text:
    return phrase(
        "Line {line}, {name}: the spreadsheet turned the number into a date, “{text}”. "
        "Format the cell as text and type the number again.",
        line=row.line,
        name=step.name,
        text=cell.text,
    )
