"""Documents as PDF, with real text in embedded fonts."""

import io
import threading
from collections.abc import Iterable, Sequence
from functools import cache

from reportlab.lib.colors import Color, HexColor
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from problems.typeset.blocks import Document
from problems.typeset.boxes import font
from problems.typeset.markup import plain
from problems.typeset.pages import PAGE_HEIGHT, PAGE_WIDTH, Placed, paginate
from problems.typeset.shapes import Circle, Label, Path, Pen, Picture

# ReportLab keeps a font's subsets in the shared font object.
_LOCK = threading.Lock()


def to_pdf(documents: Iterable[Document]) -> bytes:
    """One file in which each document starts a page. The same input gives the same bytes."""
    output = io.BytesIO()
    with _LOCK:
        canvas = None
        for document in documents:
            canvas = canvas or _canvas(output, document)
            for page in paginate(document):
                for placed in page:
                    _draw(canvas, placed)
                _write(canvas, page)
                canvas.showPage()
        (canvas or _canvas(output, Document("", []))).save()
    return output.getvalue()


def _canvas(output: io.BytesIO, first: Document) -> Canvas:
    canvas = Canvas(
        output,
        (PAGE_WIDTH, PAGE_HEIGHT),
        invariant=1,
        lang=first.language,
        # Without this every page would name Helvetica, which is not embedded.
        initialFontName=font("regular").fontName,  # type: ignore[arg-type]
    )
    canvas.setTitle(plain(first.title))
    canvas.setCreator("Epura")
    canvas.setAuthor("")
    canvas.setSubject("")
    return canvas


@cache
def _colour(colour: str) -> Color:
    return HexColor(colour)


def _rgb(colour: str) -> str:
    return " ".join(f"{channel:.3g}" for channel in _colour(colour).rgb())


@cache
def _setting(pen: Pen) -> str:
    fill = f" {_rgb(pen.fill)} rg" if pen.fill else ""
    dash = " ".join(map(str, pen.dash))
    return f"{pen.width} w 1 j {0 if dash else 1} J [{dash}] 0 d {_rgb(pen.colour)} RG{fill}"


def _trace(canvas: Canvas, path: Path) -> None:
    # Operators written here take a fraction of the time of ReportLab's path objects.
    close = " h" if path.closed else ""
    strokes = [
        "{:.2f} {:.2f} m".format(*stroke[0])
        + "".join([f" {x:.2f} {y:.2f} l" for x, y in stroke[1:]])
        + close
        for stroke in path.strokes
    ]
    paint = ("B*" if path.pen.width else "f*") if path.pen.fill else "S"
    if strokes:
        canvas.addLiteral(f"{_setting(path.pen)} {' '.join(strokes)} {paint}")


def _draw(canvas: Canvas, placed: Placed) -> None:
    """Everything but the text."""
    x, y, shapes, scale = placed
    strokes = [shape for shape in shapes if not isinstance(shape, Label) or shape.box.rules]
    if not strokes:
        return
    canvas.addLiteral(f"q {scale:.4f} 0 0 {scale:.4f} {x:.2f} {y:.2f} cm")
    for shape in strokes:
        if isinstance(shape, Circle):
            canvas.addLiteral(_setting(shape.pen))
            stroke, fill = int(bool(shape.pen.width)), int(bool(shape.pen.fill))
            canvas.circle(*shape.centre, shape.radius, stroke, fill)
        elif isinstance(shape, Picture):
            canvas.drawImage(ImageReader(io.BytesIO(shape.data)), 0, 0, shape.width, shape.height)
        else:
            _trace(canvas, shape.rules if isinstance(shape, Label) else shape)
    canvas.addLiteral("Q")


def _write(canvas: Canvas, page: Sequence[Placed]) -> None:
    """A page's text as one object, in which fonts and colours seldom change."""
    text = canvas.beginText()
    colour, setting = "", None
    for x, y, shapes, scale in page:
        for label in (shape for shape in shapes if isinstance(shape, Label)):
            if label.colour != colour:
                text.setFillColor(_colour(colour := label.colour))
            for run in label.box.glyphs:
                if (run.face, run.size * scale) != setting:
                    setting = run.face, run.size * scale
                    text.setFont(font(run.face).fontName, run.size * scale)
                text.setTextOrigin(x + (label.x + run.x) * scale, y + (label.y + run.y) * scale)
                text.textLine(run.text)
    canvas.drawText(text)
