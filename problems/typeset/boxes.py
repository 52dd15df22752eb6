"""Markup set in type: measured boxes of text runs and rules, in points, with y up."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

from problems.typeset.markup import Bar, Fraction, Node, Nodes, Root, Run, Scripts, append, parse

Face = Literal["regular", "italic", "bold"]
Point = tuple[float, float]

FONTS = Path(__file__).parent / "fonts"
_FILES = {"regular": "", "italic": "-Italic", "bold": "-Bold"}
# Shares of the type size.
_ASCENT, _DESCENT, _AXIS, _SCRIPT, _FRACTION = 0.76, 0.2, 0.31, 0.72, 0.9


@cache
def font(face: Face) -> TTFont:
    path = FONTS / f"DejaVuSerifCondensed{_FILES[face]}.ttf"
    # By default ReportLab embeds all of ASCII, whether or not it is used.
    loaded = TTFont(f"Epura-{face}", path, asciiReadable=False)
    registerFont(loaded)
    return loaded


class Glyphs(NamedTuple):
    x: float
    y: float
    text: str
    face: Face
    size: float


class Box(NamedTuple):
    """Its origin is the left end of the baseline."""

    width: float = 0.0
    ascent: float = 0.0
    descent: float = 0.0
    glyphs: Sequence[Glyphs] = ()
    rules: Sequence[Sequence[Point]] = ()

    @property
    def height(self) -> float:
        return self.ascent + self.descent


def _combined(width: float, parts: Sequence[tuple[float, float, Box]]) -> Box:
    return Box(
        width,
        max((box.ascent + y for _, y, box in parts), default=0.0),
        max((box.descent - y for _, y, box in parts), default=0.0),
        [Glyphs(g.x + x, g.y + y, *g[2:]) for x, y, box in parts for g in box.glyphs],
        [[(a + x, b + y) for a, b in rule] for x, y, box in parts for rule in box.rules],
    )


def _rule(*points: Point) -> tuple[float, float, Box]:
    return 0, 0, Box(ascent=max(y for _, y in points) + 0.5, rules=[points])


def _row(nodes: Sequence[Node], size: float, bold: bool) -> Box:
    if any(isinstance(node, Fraction) for node in nodes):
        boxes = _with_tall_brackets(nodes, size, bold)
    else:
        boxes = [_node(node, size, bold) for node in nodes]
    parts, x = [], 0.0
    for box in boxes:
        parts.append((x, 0.0, box))
        x += box.width
    return parts[0][2] if len(parts) == 1 else _combined(x, parts)


def _with_tall_brackets(nodes: Sequence[Node], size: float, bold: bool) -> list[Box]:
    """Round brackets that hold a fraction are drawn as tall as it is."""
    boxes: list[Box] = []
    opened: list[int] = []
    lift = 0.0
    for node in nodes:
        if not isinstance(node, Run):
            box = _node(node, size, bold)
            # A power of a tall bracket stands at its top.
            boxes.append(
                _combined(box.width, [(0, lift, box)]) if isinstance(node, Scripts) else box
            )
            lift = 0.0
            continue
        for text in filter(None, re.split(r"([()])", node.text)):
            boxes.append(_node(Run(text, node.italic), size, bold))
            lift = 0.0
            if text == "(":
                opened.append(len(boxes) - 1)
            elif text == ")" and opened:
                inside = boxes[(first := opened.pop()) :]
                top, depth = max(b.ascent for b in inside), max(b.descent for b in inside)
                if top + depth > 1.6 * size:
                    boxes[first], boxes[-1] = (_bracket(top, depth, size, way) for way in (-1, 1))
                    lift = top - size
    return boxes


def _bracket(top: float, depth: float, size: float, way: int) -> Box:
    arc = [
        ((0.24 + way * 0.22 * (0.5 - (k / 5 - 1) ** 2)) * size, (top + depth) * k / 10 - depth)
        for k in range(11)
    ]
    return Box(0.48 * size, top, depth, rules=[arc])


@lru_cache(maxsize=16384)
def _node(node: Node, size: float, bold: bool) -> Box:
    match node:
        case Run():
            face: Face = "italic" if node.italic else "bold" if bold else "regular"
            width = font(face).stringWidth(node.text, size)
            return Box(
                width, _ASCENT * size, _DESCENT * size, [Glyphs(0, 0, node.text, face, size)]
            )
        case Scripts():
            below, above = (_row(part, size * _SCRIPT, bold) for part in (node.below, node.above))
            parts = [(0.0, -0.22 * size, below), (0.05 * size, 0.4 * size, above)]
            return _combined(max(below.width, above.width) + 0.05 * size, parts)
        case Fraction():
            above, below = (_row(part, size * _FRACTION, bold) for part in (node.above, node.below))
            width, axis = max(above.width, below.width) + 0.4 * size, _AXIS * size
            return _combined(
                width,
                [
                    ((width - above.width) / 2, axis + above.descent + 0.08 * size, above),
                    ((width - below.width) / 2, axis - below.ascent - 0.16 * size, below),
                    _rule((0.1 * size, axis), (width - 0.1 * size, axis)),
                ],
            )
        case Root():
            inner = _row(node.inner, size, bold)
            top, foot, width = inner.ascent + 0.16 * size, -inner.descent, inner.width + 0.8 * size
            tick = (0.05 * size, foot + 0.42 * size), (0.18 * size, foot + 0.5 * size)
            sign = _rule(*tick, (0.36 * size, foot), (0.62 * size, top), (width, top))
            return _combined(width, [(0.7 * size, 0, inner), sign])
        case Bar():
            inner = _row(node.inner, size, bold)
            top = inner.ascent + 0.12 * size
            bar = _rule((0.14 * size, top), (inner.width + 0.04 * size, top))
            return _combined(inner.width, [(0, 0, inner), bar])


@lru_cache(maxsize=8192)
def line(markup: str, size: float, bold: bool = False) -> Box:
    return _row(parse(markup), size, bold)


def _words(nodes: Nodes) -> Iterator[list[Node]]:
    """What may not be split between lines, each with its trailing space."""
    word: list[Node] = []
    for node in nodes:
        if not isinstance(node, Run):
            word.append(node)
            continue
        # The cap lets a very long word break rather than leave the page.
        for text in re.findall(r"[^ ]{1,40} *| +", node.text):
            word.append(Run(text, node.italic))
            if text.endswith(" ") or len(text) >= 40:
                yield word
                word = []
    yield word


@lru_cache(maxsize=4096)
def lines(markup: str, size: float, width: float, bold: bool = False) -> Sequence[Box]:
    """A paragraph broken into lines."""
    whole = line(markup, size, bold)
    if whole.width <= width + 0.01:
        return [whole]
    rows: list[list[Node]] = [[]]
    used = 0.0
    for word in _words(parse(markup)):
        needed = sum(_node(node, size, bold).width for node in word)
        if used + needed > width and rows[-1]:
            rows.append([])
            used = 0.0
        used += needed
        for node in word:
            # Whole runs keep a phrase searchable in the PDF.
            append(rows[-1], node)
    return [_row(row, size, bold) for row in rows if row]
