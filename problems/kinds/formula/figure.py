"""A formula problem's figure: an uploaded image, or strokes listed in the file."""

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, GREY, LOAD, THIN, Canvas, unit
from problems.kinds.formula.scheme import FormulaScheme, Stroke
from problems.typeset.pictures import picture_figure
from problems.typeset.shapes import BLACK, WHITE, Figure, Pen

_PENS = {
    "plain": Pen(1.0),
    "thin": THIN,
    "axis": Pen(0.4, GREY, dash=(9, 2, 1.5, 2)),
    "solid": Pen(1.0, fill="#e6e6e6"),
    "blank": Pen(1.0, fill=WHITE),
    "marked": Pen(0.7, DIAGRAM, "#bcd2ee"),
}


def draw(scheme: FormulaScheme) -> Figure | None:
    if scheme.image:
        return picture_figure(scheme.image)
    canvas = Canvas()
    for stroke in scheme.figure:
        _stroke(canvas, stroke)
    return canvas.figure() if scheme.figure else None


def _stroke(canvas: Canvas, stroke: Stroke) -> None:
    points = [complex(x, y) for x, y in zip(stroke.at[::2], stroke.at[1::2], strict=False)]
    first, last, pen = points[0], points[-1], _PENS[stroke.style]
    match stroke.shape:
        case "line":
            canvas.line(*points, pen=pen._replace(fill=""))
        case "polygon":
            canvas.polygon(*points, pen=pen)
        case "circle":
            canvas.circle(first, abs(stroke.at[2]), pen)
        case "label":
            canvas.label(
                stroke.text, first, 0, colour=DIAGRAM if stroke.style == "marked" else BLACK
            )
        case "arrow":
            thin = stroke.style == "thin"
            symbols.arrow(canvas, first, last, LOAD, *((0.6, 4.5) if thin else (1.2, 7)))
            side = 1j if abs(unit(last - first).real) > 0.7 else 1
            canvas.label(stroke.text, (first + last) / 2, side, colour=LOAD)
        case "dimension":
            # The text stands to the left, looking from the first point to the second.
            symbols.dimension(canvas, first, last, stroke.text, (last - first) * 1j)
        case "ground":
            symbols.ground(
                canvas, (first + last) / 2, unit(last - first) * -1j, max(abs(last - first) / 2, 2)
            )
        case "couple":
            radius = max(abs(stroke.at[2]), 8)
            middle = symbols.couple(canvas, first, 1j, stroke.at[2], radius=radius)
            canvas.label(stroke.text, middle, 1j, colour=LOAD)
