"""How a student gets a variant. docs/problem-files.md describes the rules for instructors."""

import hashlib
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

from pydantic import Field

from problems.language import Language
from problems.section import Section
from solver.errors import InputError

Places = Annotated[list[Annotated[int, Field(ge=1, le=20)]], Field(min_length=1, max_length=20)]


class VariantRule(Section):
    """Places are those of the student ID's digits, counted from its end: 1 is the last."""

    by: Literal["digits", "modulo", "list"] = "digits"
    row: Places = [2]
    scheme: Places = [1]
    columns: dict[str, Places] = {}  # Columns that take their own row, by their own digits.
    distinct: bool = False  # A student whose variant is taken gets a free one.

    def wording(self, _: Language, rows: int, schemes: int) -> Iterator[str]:
        """For a problem with so many schemes, and so many rows in the student's table."""
        if self.by == "modulo":
            yield _("The variant follows from the student ID taken as a whole number.")
        elif self.by == "list":
            yield _("The variant follows from the number in the group list.")
        elif (self.row, self.scheme) == ([2], [1]):
            yield _(
                "The student ID's second-last digit picks the data row, and its last the scheme."
            )
        else:
            yield _(
                "The scheme is the remainder of {digits} of the student ID divided by {count}.",
                digits=_digits(_, self.scheme),
                count=schemes,
            )
            yield _(
                "The data row is the remainder of {digits} divided by {count}.",
                digits=_digits(_, self.row),
                count=rows,
            )
            yield _("Both count from 0, and the variant's number is the row and then the scheme.")
        for name, places in self.columns.items() if self.by == "digits" else ():
            yield _(
                "The row for {name} is picked by places {places}.",
                name=name,
                places=_listed(places),
            )


def _digits(_: Language, places: Sequence[int]) -> str:
    if len(places) == 1:
        return _("digit {place} from the end", place=places[0])
    if list(places) == list(range(len(places), 0, -1)):
        return _("the number made by the last {count} digits", count=len(places))
    return _("the number made by digits {places} from the end", places=_listed(places))


def _listed(places: Sequence[int]) -> str:
    return ", ".join(map(str, places))


def digits_of(student_id: str) -> str:
    digits = "".join(str(unicodedata.decimal(sign)) for sign in student_id if sign.isdecimal())
    if not digits:
        raise InputError(
            "The student ID “{id}” has no digit to choose a variant by.", id=student_id[:40]
        )
    return digits[-100:]


def number_at(digits: str, places: Sequence[int]) -> int:
    """A short ID is padded with zeros."""
    return int("".join(digits[-place] if place <= len(digits) else "0" for place in places))


def drawn(count: int, *seed: object) -> int:
    """A number below `count` that looks random, and is the same in every version."""
    digest = hashlib.sha256("|".join(map(str, seed)).encode()).digest()
    return int.from_bytes(digest[:16]) % count
