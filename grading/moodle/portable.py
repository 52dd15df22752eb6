"""Blocks as HTML that reads right with none of our stylesheets."""

from collections.abc import Iterable
from html import escape

from problems.typeset.blocks import Block, Figures, Heading, Paragraph, Table
from problems.typeset.markup import Bar, Fraction, Node, Nodes, Root, Run, Scripts, parse, plain
from problems.typeset.svg import to_svg

# Moodle would take a brace for the start of an answer field.
_BRACES = str.maketrans({"{": "&#123;", "}": "&#125;"})


def _text(text: str) -> str:
    return escape(text).translate(_BRACES)


def inline(markup: str) -> str:
    return _nodes(parse(markup))


def _nodes(nodes: Nodes) -> str:
    return "".join(map(_node, nodes))


def _node(node: Node) -> str:
    match node:
        case Run():
            return f"<i>{_text(node.text)}</i>" if node.italic else _text(node.text)
        case Scripts():
            parts = (("sub", node.below), ("sup", node.above))
            return "".join(f"<{tag}>{_nodes(inner)}</{tag}>" for tag, inner in parts if inner)
        case Fraction():
            return f"(({_nodes(node.above)})/({_nodes(node.below)}))"
        case Root():
            return f"√({_nodes(node.inner)})"
        case Bar():
            return f'<span style="text-decoration: overline">{_nodes(node.inner)}</span>'


def table(rows: Iterable[Iterable[str]]) -> str:
    """Cells are HTML."""
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<table class="table table-sm w-auto" border="1" cellpadding="4">{body}</table>'


def page(blocks: Iterable[Block]) -> tuple[str, dict[str, str]]:
    """The HTML, and the SVG files to which it refers by name."""
    parts = []
    files: dict[str, str] = {}
    for block in blocks:
        match block:
            case Heading():
                parts.append(f"<h5>{inline(block.text)}</h5>")
            case Paragraph():
                parts.append(f"<p>{_text(block.marker)} {inline(block.text)}</p>")
            case Table():
                parts.append(table(map(inline, row) for row in block.rows))
            case Figures():
                for figure in block.figures:
                    name = f"figure{len(files) + 1}.svg"
                    files[name] = to_svg(figure, standalone=True)
                    alt = _text(plain(figure.caption))
                    picture = f'<img src="@@PLUGINFILE@@/{name}" alt="{alt}" class="img-fluid">'
                    parts.append(f"<p>{picture}<br>{inline(figure.caption)}</p>")
    return "\n".join(parts), files
