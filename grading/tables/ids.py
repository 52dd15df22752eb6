"""Student IDs, and the ways in which a spreadsheet spoils them."""

import re
from collections.abc import Callable, Iterable

from grading.tables.cells import Cell
from solver.errors import InputError

MAX_ID_LENGTH = 40

_EXPONENT = re.compile(r"\d([.,]\d+)?[EЕ]\+\d+|\d[.,]\d+[EЕ]\d+", re.IGNORECASE)
_WHOLE_WITH_POINT = re.compile(r"\d+(?=[.,]0$)|\d{3,}(?=[.,]00$)")


def student_id(cell: Cell, line: int) -> str:
    """The ID as text, if it can still choose the right variant."""
    text = cell.text
    if not text:
        raise InputError("Line {line}: the student ID is missing.", line=line)
    # Excel writes six digits of a long number to CSV; opened again, the rest are zeros.
    rounded = cell.number is not None and cell.number >= 1e11 and cell.number % 1e6 == 0
    if rounded or _EXPONENT.fullmatch(text):
        raise InputError(
            "Line {line}: a spreadsheet rounded the student ID to {id}, and the digits that choose "
            "the variant are lost. Format the column as text and enter the IDs again.",
            line=line,
            id=text[:MAX_ID_LENGTH],
        )
    if cell.looks_like_date:
        raise InputError(
            "Line {line}: a spreadsheet turned the student ID into the date {id}. "
            "Format the column as text and enter the IDs again.",
            line=line,
            id=text,
        )
    if len(text) > MAX_ID_LENGTH:
        raise InputError(
            "Line {line}: the student ID is longer than {limit} characters.",
            line=line,
            limit=MAX_ID_LENGTH,
        )
    if not re.search(r"\d", text) or text.startswith("#DIV"):
        raise InputError(
            "Line {line}: the student ID “{id}” has no digit to choose a variant by.",
            line=line,
            id=text,
        )
    whole = _WHOLE_WITH_POINT.match(text)
    return whole[0] if whole else text


def id_key(text: str) -> str:
    """Equal for two spellings of one ID."""
    return re.sub("[‐‑–—−]", "-", "".join(text.casefold().split()))


def id_finder(ids: Iterable[str]) -> Callable[[str], str]:
    """Gives the one of `ids` that a table means, even if a spreadsheet dropped its zeros."""
    exact = {id_key(known): known for known in ids}
    unpadded: dict[str, list[str]] = {}
    for spelling, known in exact.items():
        unpadded.setdefault(spelling.lstrip("0"), []).append(known)

    def find(text: str) -> str:
        spelling = id_key(text)
        fitting = [exact[spelling]] if spelling in exact else unpadded.get(spelling.lstrip("0"), [])
        if len(fitting) != 1:
            raise InputError("No student with this assignment has the ID “{id}”.", id=text)
        return fitting[0]

    return find
