r"""Text with formulas between dollar signs.

A formula knows `x_1`, `x^{2}`, `\frac{a}{b}`, `\sqrt{a}`, `\bar{M}` and `\text{kN}`; every other
sign, Greek letters too, is typed as itself. Nothing is an error: what is not understood is shown.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

_MAX_DEPTH = 12
_SIGNS = {"-": "−", "*": "·", "~": "\xa0"}
# Three or more small letters are a word, such as sin or max, and stand upright.
_FORMULA_TOKEN = re.compile(
    r"\\text\{(?P<text>(?:\\.|[^}\\])*)\}?|\\(?P<command>frac|sqrt|bar)|\\(?P<escaped>.)"
    r"|(?P<word>[a-z]{3,})|(?P<letter>[A-Za-zα-ω])|(?P<sign>.)",
    re.DOTALL,
)
_TEXT_TOKEN = re.compile(r"\$((?:\\.|[^$\\])+)\$|((?:\\.|[^$\\])+|.)", re.DOTALL)


@dataclass(frozen=True)
class Run:
    text: str
    italic: bool = False


@dataclass(frozen=True)
class Scripts:
    below: "Nodes" = ()
    above: "Nodes" = ()


@dataclass(frozen=True)
class Fraction:
    above: "Nodes"
    below: "Nodes"


@dataclass(frozen=True)
class Root:
    inner: "Nodes"


@dataclass(frozen=True)
class Bar:
    inner: "Nodes"


Node = Run | Scripts | Fraction | Root | Bar
Nodes = tuple[Node, ...]


def escape(text: str) -> str:
    """A user's text as markup that shows just that text, inside a formula's `\\text` too."""
    return re.sub(r"([\\${}])", r"\\\1", text)


def _unescaped(text: str) -> str:
    return re.sub(r"\\([\\${}])", r"\1", text)


@lru_cache(maxsize=8192)
def parse(markup: str) -> Nodes:
    nodes: list[Node] = []
    for formula, text in _TEXT_TOKEN.findall(re.sub(r"[\x00-\x1f\x7f]", " ", markup)):
        found = _group(_FORMULA_TOKEN.finditer(formula), 0) if formula else [Run(_unescaped(text))]
        for node in found:
            append(nodes, node)
    return tuple(nodes)


def append(nodes: list[Node], node: Node) -> None:
    """Add a node, joined to the last one where the two are of a kind."""
    match nodes[-1] if nodes else None, node:
        case Run() as last, Run() if last.italic == node.italic:
            nodes[-1] = Run(last.text + node.text, last.italic)
        case Scripts() as last, Scripts():
            nodes[-1] = Scripts(last.below + node.below, last.above + node.above)
        case _:
            nodes.append(node)


def _group(tokens: Iterator[re.Match[str]], depth: int) -> Nodes:
    nodes: list[Node] = []
    for token in tokens:
        if token["sign"] == "}" and depth:
            break
        for node in _atom(token, tokens, depth):
            append(nodes, node)
    return tuple(nodes)


def _atom(token: re.Match[str], tokens: Iterator[re.Match[str]], depth: int) -> Nodes:
    def argument() -> Nodes:
        following = next(tokens, None)
        return _atom(following, tokens, depth + 1) if following else ()

    match token["command"] or token["sign"] if depth < _MAX_DEPTH else None:
        case "{":
            return _group(tokens, depth + 1)
        case "_":
            return (Scripts(below=argument()),)
        case "^":
            return (Scripts(above=argument()),)
        case "frac":
            return (Fraction(argument(), argument()),)
        case "sqrt":
            return (Root(argument()),)
        case "bar":
            return (Bar(argument()),)
    if token["text"] is not None:
        return (Run(_unescaped(token["text"])),)
    if token["escaped"]:
        return (Run(token[0] if token["escaped"].isalpha() else token["escaped"]),)
    return (Run(_SIGNS.get(token[0], token[0]), italic=bool(token["letter"])),)


def plain(markup: str) -> str:
    """The text without its formatting, for file properties, spreadsheets and screen readers."""
    return _plain(parse(markup))


def _plain(nodes: Nodes) -> str:
    def grouped(inner: Nodes) -> str:
        text = _plain(inner)
        return text if text.isalnum() else f"({text})"

    parts = []
    for node in nodes:
        match node:
            case Run():
                parts.append(node.text)
            case Scripts():
                parts.append(_plain(node.below) + ("^" + grouped(node.above) if node.above else ""))
            case Fraction():
                parts.append(f"{grouped(node.above)}/{grouped(node.below)}")
            case Root():
                parts.append("√" + grouped(node.inner))
            case Bar():
                parts.append(_plain(node.inner))
    return "".join(parts)
