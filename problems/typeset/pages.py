"""Blocks laid out on A4 pages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from problems.typeset.blocks import Block, Document, Figures, Heading, Paragraph, Table
from problems.typeset.boxes import Box, line, lines
from problems.typeset.shapes import Figure, Label, Path, Pen, Shape

PAGE_WIDTH, PAGE_HEIGHT = 595.28, 841.89
LEFT, TOP, BOTTOM = 51.0, 802.0, 44.0
WIDTH = 504.0

_GREY = "#555555"
_GRID, _SHADE = Pen(0.4, "#888888"), Pen(0.4, "#888888", "#f1f1f1")
_TABLE_SIZE, _CELL_PADDING = 9.0, 4.0
_SHORT_TABLE = 13
_SHRINK_PAGE = 0.88
# Figures are shrunk this far, at most, to keep them on one row.
_SHRINK, _FIGURE_GAP = 0.8, 12.0


class Placed(NamedTuple):
    x: float
    y: float
    shapes: Sequence[Shape]
    scale: float = 1.0


class _Strip(NamedTuple):
    """What is never split between pages. Its origin is its top left corner."""

    height: float
    content: Sequence[Placed]
    space_above: float = 0.0
    with_next: bool = False
    repeated_header: "_Strip | None" = None


def _line_height(box: Box, size: float) -> float:
    return max(box.height + 0.14 * size, 1.28 * size)


def _baseline(box: Box, size: float) -> float:
    return -max(box.ascent + 0.07 * size, 0.92 * size)


def _stacked(
    boxes: Sequence[Box], size: float, left: float, top: float, width: float, align: str
) -> Iterator[Label]:
    for box in boxes:
        x = left + (width - box.width) * {"l": 0, "c": 0.5, "r": 1}[align]
        yield Label(x, top + _baseline(box, size), box)
        top -= _line_height(box, size)


def _text(block: Heading | Paragraph, leads_on: bool) -> Iterator[_Strip]:
    if isinstance(block, Heading):
        size, space = (14.0, 6.0) if block.level == 1 else (10.5, 9.0)
        indent, marker, bold = 0.0, "", True
    else:
        size, space = (9.0 if block.style == "note" else 10.0), (1.0 if block.marker else 3.5)
        indent = 18.0 if block.marker or block.style == "formula" else 0.0
        marker, bold = block.marker, False
    boxes = lines(block.text, size, WIDTH - indent, bold)
    for number, box in enumerate(boxes):
        labels = [Label(indent, _baseline(box, size), box)]
        if marker and not number:
            labels.insert(0, Label(3, labels[0].y, line(marker, size)))
        with_next = (
            bold or (number == len(boxes) - 1 and leads_on) or (not number and len(boxes) > 1)
        )
        yield _Strip(
            _line_height(box, size), [Placed(0, 0, labels)], 0 if number else space, with_next
        )


def _column_widths(table: Table) -> list[float]:
    if table.widths:
        return [WIDTH * share / sum(table.widths) for share in table.widths]
    count = max(map(len, table.rows))
    full = [row for row in table.rows if len(row) == count]
    wanted = [
        max(line(cell, _TABLE_SIZE).width for cell in column) + 4 * _CELL_PADDING
        for column in zip(*full, strict=True)
    ]
    # Only the widest columns give way, so that numbers are not wrapped for the sake of prose.
    room = WIDTH
    for done, width in enumerate(sorted(wanted)):
        if width > (fair := room / (count - done)):
            return [min(own, fair) for own in wanted]
        room -= width
    return wanted


def _table(table: Table) -> Iterator[_Strip]:
    edges = [0.0, *accumulate(_column_widths(table))]
    header = None
    for number, row in enumerate(table.rows):
        subheading = len(row) == 1 and len(edges) > 2
        shaded = subheading or (table.header and not number)
        limits = [*edges[: len(row)], edges[-1]]
        widths = [b - a - 2 * _CELL_PADDING for a, b in pairwise(limits)]
        cells = [lines(cell, _TABLE_SIZE, width) for cell, width in zip(row, widths, strict=True)]
        heights = [sum(_line_height(box, _TABLE_SIZE) for box in cell) for cell in cells]
        height = max(heights) + (2 if subheading else 4.5)
        outline = [(0.0, 0.0), (edges[-1], 0.0), (edges[-1], -height), (0.0, -height)]
        shapes: list[Shape] = [
            Path([outline], _SHADE if shaded else _GRID, closed=True),
            Path([[(x, 0), (x, -height)] for x in limits[1:-1]], _GRID),
        ]
        for column, cell in enumerate(cells):
            align = "l" if subheading else table.align[min(column, len(table.align) - 1)]
            left, top = limits[column] + _CELL_PADDING, (heights[column] - height) / 2
            shapes += _stacked(cell, _TABLE_SIZE, left, top, widths[column], align)
        # A short table stays whole; a long one strands neither a heading nor its last rows.
        with_next = number < len(table.rows) - 1 and (
            shaded or len(table.rows) <= _SHORT_TABLE or number >= len(table.rows) - 3
        )
        strip = _Strip(height, [Placed(0, 0, shapes)], 0 if number else 5, with_next, header)
        if table.header and not number:
            header = strip
        yield strip


@lru_cache(maxsize=256)
def _remembered(table: Table) -> Sequence[_Strip]:
    """All the sheets of one scheme have the same table for their answers."""
    return list(_table(table))


def _figure_rows(figures: Sequence[Figure]) -> Iterator[list[Figure]]:
    row: list[Figure] = []
    for figure in figures:
        if row and sum(f.width + _FIGURE_GAP for f in (*row, figure)) * _SHRINK > WIDTH:
            yield row
            row = []
        row.append(figure)
    if row:
        yield row


def _figures(block: Figures) -> Iterator[_Strip]:
    for row in _figure_rows(block.figures):
        tallest, total = max(figure.height for figure in row), sum(figure.width for figure in row)
        scale = min(1.0, (WIDTH - _FIGURE_GAP * len(row)) / total, (TOP - BOTTOM - 80) / tallest)
        spare = (WIDTH - total * scale) / len(row)
        content, left, below = [], 0.0, 0.0
        for figure in row:
            slot = figure.width * scale + spare
            x = left + spare / 2 - figure.bounds[0] * scale
            y = -((tallest - figure.height) / 2 + figure.bounds[3]) * scale
            content.append(Placed(x, y, figure.shapes, scale))
            if figure.caption:
                caption = lines(figure.caption, 9.0, slot - 6)
                labels = list(_stacked(caption, 9.0, left, -tallest * scale - 2, slot, "c"))
                content.append(Placed(0, 0, labels))
                below = max(below, 2 + sum(_line_height(box, 9.0) for box in caption))
            left += slot
        yield _Strip(tallest * scale + below + 2, content, 6)


def _strips(blocks: Sequence[Block]) -> Iterator[_Strip]:
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if isinstance(block, Table):
            rows = tuple(map(tuple, block.rows))
            yield from _remembered(replace(block, rows=rows, widths=tuple(block.widths)))
            yield _Strip(3, [])
        elif isinstance(block, Figures):
            yield from _figures(block)
        else:
            introduces = block.text.endswith(":") or isinstance(following, Table)
            yield from _text(block, leads_on=introduces)


def _shrunk(strip: _Strip, scale: float) -> _Strip:
    content = [Placed(p.x * scale, p.y * scale, p.shapes, p.scale * scale) for p in strip.content]
    return _Strip(strip.height * scale, content, strip.space_above * scale)


def paginate(document: Document) -> list[list[Placed]]:
    strips = list(_strips(document.blocks))
    fit = (TOP - BOTTOM - 1) / (sum(strip.height + strip.space_above for strip in strips) or 1)
    if document.one_page and _SHRINK_PAGE <= fit < 1:
        strips = [_shrunk(strip, fit) for strip in strips]
    pages: list[list[Placed]] = [[]]
    y = TOP

    def put(strip: _Strip) -> None:
        nonlocal y
        y -= strip.space_above if pages[-1] else 0
        pages[-1] += [part._replace(x=part.x + LEFT, y=part.y + y) for part in strip.content]
        y -= strip.height

    needed = [strip.height + strip.space_above for strip in strips]
    for index in range(len(strips) - 2, -1, -1):
        together = needed[index] + needed[index + 1]
        if strips[index].with_next and together < TOP - BOTTOM:
            needed[index] = together
    for strip, room in zip(strips, needed, strict=True):
        if y - room < BOTTOM and pages[-1] and strip.content:
            pages.append([])
            y = TOP
            if strip.repeated_header:
                put(strip.repeated_header)
        put(strip)

    footer = lines(document.footer, 7.5, WIDTH - 40)[0]
    for number, page in enumerate(pages, 1):
        count = line(f"{number} / {len(pages)}" if len(pages) > 1 else "", 7.5)
        labels = [Label(0, 0, footer, _GREY), Label(WIDTH - count.width, 0, count, _GREY)]
        page.append(Placed(LEFT, BOTTOM - 18, labels))
    return pages
