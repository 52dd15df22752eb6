"""What a document is made of. All text is markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from problems.typeset.shapes import Figure


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "note", "formula"] = "body"
    marker: str = ""  # The number or bullet of a list item.


@dataclass(frozen=True)
class Table:
    """A row with fewer cells stretches its last one; a row of one cell is a subheading."""

    rows: Sequence[Sequence[str]]
    header: bool = True
    widths: Sequence[float] = ()  # Shares of the page's width; without them, as the content needs.
    align: str = "c"  # "l", "c" or "r" for each column; the last goes for the rest.


@dataclass(frozen=True)
class Figures:
    """Side by side, on as many rows as they need."""

    figures: Sequence[Figure]


Block = Heading | Paragraph | Table | Figures


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]
    footer: str = ""
    language: str = "en"
    one_page: bool = False  # Set a little smaller if that keeps it to one page.
