"""Which column of a roster is which, where the headings do not say."""

import re
from collections.abc import Sequence

from grading.tables.cells import Cell, Row
from grading.tables.headings import Role, is_caption

_ID = re.compile(r"([^\W\d]{1,3} |№ ?)?[^\s@]*\d[^\s@]*( \d+)*")
_EMAIL = re.compile(r"[^\s@]+@[^\s@]+")


def _texts(rows: Sequence[Row], column: int) -> list[str]:
    return [row[column].text[:200] for row in rows if row[column].text]


def _mostly(pattern: re.Pattern[str] | str, texts: list[str]) -> bool:
    return 2 * sum(bool(re.fullmatch(pattern, text)) for text in texts) > len(texts)


def counts_rows(rows: Sequence[Row], column: int) -> bool:
    """Whether a column is 1, 2, 3..., perhaps with gaps or beginning anew for each group."""
    texts = _texts(rows, column)
    numbers = [int(m[1]) for text in texts if (m := re.fullmatch(r"([1-9]\d{0,3})[.)]?", text))]
    steps = sum(b - a == 1 for a, b in zip([0, *numbers], numbers, strict=False))
    return 2 * steps > len(texts) and numbers[0] <= 3


def id_candidates(rows: Sequence[Row], columns: Sequence[int]) -> list[int]:
    """The columns whose values have digits, differ from row to row and do not count the rows."""

    def fits(column: int) -> bool:
        texts = _texts(rows, column)
        dates = sum(row[column].looks_like_date for row in rows)
        varied = 2 * len(set(texts)) > len(texts) > 2 * dates
        return varied and _mostly(_ID, texts) and not counts_rows(rows, column)

    return [column for column in columns if fits(column)]


def guess_roles(rows: Sequence[Row], width: int) -> list[Role]:
    """Roles by the values alone. Of several columns that could be the ID, none is chosen."""
    roles: list[Role] = ["ignore"] * width
    ids = id_candidates(rows, range(width))
    # A group's name has digits too, but few of them in a row.
    ids = [column for column in ids if _mostly(r".*\d{3}.*", _texts(rows, column))] or ids
    ids = [column for column in ids if _mostly(r"\d+", _texts(rows, column))] or ids
    names: list[int] = []
    for column in range(width):
        texts = _texts(rows, column)
        if not texts:
            continue
        if column in ids:
            roles[column] = "id" if len(ids) == 1 else "ignore"
        elif counts_rows(rows, column) and "number" not in roles:
            roles[column] = "number" if ids else "id"
        elif _mostly(_EMAIL, texts):
            roles[column] = "ignore" if "email" in roles else "email"
        elif _mostly(r"\D{2,}", texts) and (not names or _continues_name(rows, names, column)):
            names.append(column)
            roles[column] = "name"
        elif "group" not in roles and not _mostly(r"[\d\W]{5,}", texts):
            roles[column] = "group"
    return roles


def _continues_name(rows: Sequence[Row], names: list[int], column: int) -> bool:
    is_whole = _mostly(r".+ .+", _texts(rows, names[0]))
    return column == names[-1] + 1 and len(names) < 3 and not is_whole


def split_typed(row: Row, separator: str) -> Row:
    """A line such as `1. Ann Sample, 0407` as the cells ID, name, group, email and number.

    Where two words could equally be the ID, both are left in its cell with a line break between.
    """
    line = ("," if separator == "," else " ").join(row.filled)
    if is_caption(line):
        return Row(row.line, (Cell(line),))
    numbered = re.match(r"\d{1,3}[.)](?!\d)|\d{1,3}(?=\s.*\d{3})", line)
    number = numbered[0] if numbered else ""
    line = line[len(number) :].lstrip()
    # A series, as in "КВ 13579246", belongs to the number after it.
    words = re.findall(
        r"(?<!\S)(?:[A-ZА-ЯІЇЄҐ]{2} №? ?|№ )\d{4}[^\s,;|)]*|\d[.,]\d+[EЕe]\+?\d+|[^\s,;|<>()]+|,",
        line,
    )
    emails = [word for word in words if "@" in word]
    coded = [word.strip(".:") for word in words if re.search(r"\d", word) and word not in emails]
    ids = [word for word in coded if re.search(r"\d{3}", word)] or coded
    ids = [word for word in ids if not re.match(r"[^\W\d]+-", word)] or ids
    name = " ".join(word for word in words if not re.search(r"[\d@]|^[-–—:]$", word))
    name = re.sub(r"( ,)+", ",", name).strip(", :")
    group = " ".join(word for word in coded if word not in ids)
    texts = "\n".join(ids), name, group, " ".join(emails[:1]), number
    return Row(row.line, tuple(map(Cell, texts)))
