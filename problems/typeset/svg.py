"""A figure as SVG. It uses no `style`, so a strict content security policy lets it through."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape

from problems.typeset.boxes import font
from problems.typeset.markup import plain
from problems.typeset.shapes import WHITE, Circle, Figure, Label, Path, Pen, Picture

# CSS pixels to a point: figures are drawn for paper, and screens are held further away.
_ZOOM = 1.6
_FACES = {"regular": "", "italic": ' font-style="italic"', "bold": ' font-weight="bold"'}


def to_svg(figure: Figure, *, standalone: bool = False) -> str:
    """A `standalone` one is a file: it needs its own white paper, and cannot load our fonts."""
    left, bottom, right, top = figure.bounds
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" xml:space="preserve" '
        f'aria-label="{escape(plain(figure.caption))}" '
        f'viewBox="{left:.1f} {-top:.1f} {figure.width:.1f} {figure.height:.1f}" '
        f'width="{figure.width * _ZOOM:.0f}" height="{figure.height * _ZOOM:.0f}" '
        f'font-family="Epura, DejaVu Serif Condensed, Georgia, serif" '
        f'stroke-linejoin="round" fill-rule="evenodd">'
    ]
    if standalone:
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        parts.append(_path(Path([corners], Pen(0, WHITE, WHITE), closed=True)))
    for shape in figure.shapes:
        if isinstance(shape, Path):
            parts.append(_path(shape))
        elif isinstance(shape, Circle):
            x, y = shape.centre
            parts.append(
                f'<circle cx="{x:.1f}" cy="{-y:.1f}" r="{shape.radius:.1f}" {_pen(shape.pen)}/>'
            )
        elif isinstance(shape, Picture):
            parts.append(
                f'<image y="{-shape.height:.1f}" width="{shape.width:.1f}" '
                f'height="{shape.height:.1f}" '
                f'href="data:{shape.media_type};base64,{b64encode(shape.data).decode()}"/>'
            )
        else:
            parts += _label(shape, fitted=standalone)
    return "".join(parts) + "</svg>"


def _pen(pen: Pen) -> str:
    dash = " ".join(map(str, pen.dash))
    ends = f'stroke-dasharray="{dash}"' if dash else 'stroke-linecap="round"'
    return f'fill="{pen.fill or "none"}" stroke="{pen.colour}" stroke-width="{pen.width}" {ends}'


def _path(path: Path) -> str:
    outline = "".join(
        "M" + " ".join(f"{x:.1f},{-y:.1f}" for x, y in stroke) + "Z" * path.closed
        for stroke in path.strokes
    )
    return f'<path d="{outline}" {_pen(path.pen)}/>'


def _label(label: Label, *, fitted: bool) -> Iterator[str]:
    for run in label.box.glyphs:
        fit = ""
        if fitted:
            width = font(run.face).stringWidth(run.text, run.size)
            fit = f' textLength="{width:.1f}" lengthAdjust="spacingAndGlyphs"'
        yield (
            f'<text x="{label.x + run.x:.1f}" y="{-label.y - run.y:.1f}" '
            f'font-size="{run.size:.1f}" fill="{label.colour}"{_FACES[run.face]}{fit}>'
            f"{escape(run.text)}</text>"
        )
    if label.box.rules:
        yield _path(label.rules)
