"""Blocks as HTML for the service's pages, styled by fonts/sheet.css."""

from collections.abc import Iterable
from html import escape

from problems.typeset.blocks import Block, Figures, Heading, Paragraph, Table
from problems.typeset.markup import Bar, Fraction, Node, Nodes, Root, Run, Scripts, parse
from problems.typeset.svg import to_svg


def inline_html(markup: str) -> str:
    return _nodes(parse(markup))


def to_html(blocks: Iterable[Block]) -> str:
    body = "".join(map(_block, blocks))
    return f'<div class="typeset">{body}</div>' if body else ""


def _nodes(nodes: Nodes) -> str:
    return "".join(map(_node, nodes))


def _node(node: Node) -> str:
    match node:
        case Run():
            return f"<var>{escape(node.text)}</var>" if node.italic else escape(node.text)
        case Scripts():
            below = f"<sub>{_nodes(node.below)}</sub>" if node.below else ""
            above = f"<sup>{_nodes(node.above)}</sup>" if node.above else ""
            return (
                f'<span class="ts-scripts">{above}{below}</span>'
                if below and above
                else below + above
            )
        case Fraction():
            parts = f"<span>{_nodes(node.above)}</span><span>{_nodes(node.below)}</span>"
            return f'<span class="ts-fraction">{parts}</span>'
        case Root():
            return f'√<span class="ts-root">{_nodes(node.inner)}</span>'
        case Bar():
            return f'<span class="ts-bar">{_nodes(node.inner)}</span>'


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"<h{block.level + 1}>{inline_html(block.text)}</h{block.level + 1}>"
        case Paragraph():
            marker = (
                f'<span class="ts-marker">{escape(block.marker)}</span> ' if block.marker else ""
            )
            classes = f"ts-{block.style}" + " ts-item" * bool(block.marker)
            return f'<p class="{classes}">{marker}{inline_html(block.text)}</p>'
        case Table():
            return _table(block)
        case Figures():
            figures = "".join(
                f"<figure>{to_svg(figure)}<figcaption>{inline_html(figure.caption)}</figcaption></figure>"
                for figure in block.figures
            )
            return f'<div class="ts-figures">{figures}</div>'


def _table(table: Table) -> str:
    count = max(map(len, table.rows))
    rows = []
    for number, row in enumerate(table.rows):
        subheading = len(row) == 1 < count
        tag = "th" if subheading or (table.header and not number) else "td"
        cells = []
        for column, cell in enumerate(row):
            span = f' colspan="{count - column}"' if column == len(row) - 1 < count - 1 else ""
            align = "l" if subheading else table.align[min(column, len(table.align) - 1)]
            cells.append(f'<{tag} class="ts-{align}"{span}>{inline_html(cell)}</{tag}>')
        rows.append(f"<tr>{''.join(cells)}</tr>")
    return f'<div class="ts-table"><table>{"".join(rows)}</table></div>'
