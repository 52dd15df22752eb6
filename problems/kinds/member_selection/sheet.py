"""The figure, the rule of acceptance and the table of φ, as the task sheet prints them."""

from collections.abc import Sequence

from problems.drawing import symbols
from problems.drawing.canvas import GREY, Canvas
from problems.drawing.dimensions import draw_dimensions
from problems.drawing.loads import draw_loads
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.joints_and_sections.figures import mark_bars
from problems.joints_and_sections.truss import Truss
from problems.kinds.member_selection.angles import phi_table
from problems.kinds.member_selection.scheme import Bar, SelectionSettings
from problems.language import Language
from problems.plane.captions import Numbers
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.shapes import Figure, Pen

_STEEL, _AXIS = Pen(0.7, fill="#d5d9de"), Pen(0.4, GREY, dash=(6.0, 1.5, 1.0, 1.5))


def figures(truss: Truss, texts: Numbers) -> Figures:
    scheme = Scheme(View(truss.structure, 290, 125))
    mark_bars(scheme, truss, truss.asked)
    draw_loads(scheme.frame(), truss.structure.loads, texts.load)
    scheme.letters()
    draw_dimensions(scheme, texts.dimension)
    return Figures([scheme.canvas.figure(), _pair()])


def _pair() -> Figure:
    canvas, leg, wall = Canvas(), 32, 5
    outline = [(0, 0), (leg, 0), (leg, wall), (wall, wall), (wall, leg), (0, leg)]
    for side in (1, -1):
        canvas.polygon(*(complex(side * (x + 2.5), y) for x, y in outline), pen=_STEEL)
    canvas.line(-42 + 9.5j, 42 + 9.5j, pen=_AXIS)
    canvas.label("$x$", -42 + 9.5j, -1, size=8.5)
    canvas.label("$x$", 42 + 9.5j, 1, size=8.5)
    symbols.dimension(canvas, 2.5 - 15j, 2.5 + leg - 15j, "$b$", 1j)
    symbols.dimension(canvas, 2.5 + 38j, 2.5 + wall + 38j, "$t$", 1j)
    return canvas.figure()


def rule(_: Language, settings: SelectionSettings) -> str:
    strength = (
        _("stress at most {share}% over $mR$", share=settings.overstress * 100)
        if settings.overstress
        else _("stress at most $mR$")
    )
    return _(
        "An angle passes if the pair has its {strength} and its slenderness at most $[λ]$. Any "
        "angle is right that passes and has at most {margin}% more area than the lightest "
        "that does.",
        strength=strength,
        margin=settings.margin * 100,
    )


def conditions(_: Language, bar: Bar) -> str:
    role = _("a chord") if bar.entry.role == "chord" else _("a web bar")
    return (
        f"{role}, $m$\xa0=\xa0{_.number(bar.entry.m)}, $[λ]$\xa0=\xa0{_.number(bar.demand.limit)}"
    )


def task_blocks(
    _: Language, truss: Truss, texts: Numbers, bars: Sequence[Bar], settings: SelectionSettings
) -> list[Block]:
    stretched, compressed = bars
    steels = {"St3": _("St3"), "15KhSND_10G2S": _("15KhSND or 10G2S"), "10KhSND": _("10KhSND")}
    notes = [
        _(
            "Bar {stretched} is stretched ({first}); bar {compressed} is compressed ({second}). "
            "Their values have the indices $t$ and $c$. $N$ is positive in tension.",
            stretched=stretched.title,
            first=conditions(_, stretched),
            compressed=compressed.title,
            second=conditions(_, compressed),
        ),
        rule(_, settings),
        _(
            "Name an angle of GOST 8509 as $b$×$t$, and give the values after it for your own "
            "angle. The slenderness is $λ = l/i_x$. The steel is {steel}, $R$ = {resistance}; "
            "interpolate its $φ$ linearly:",
            steel=steels[settings.steel],
            resistance=_.quantity(settings.resistance, "MPa"),
        ),
    ]
    table = {at: value for at, value in phi_table(settings.steel).items() if at <= 150}
    rows = [["$λ$", *map(_.number, table)], ["$φ$", *map(_.number, table.values())]]
    return [
        figures(truss, texts),
        *(Paragraph(note, "note", "•") for note in notes),
        Table(rows, widths=[1] * len(rows[0])),
    ]
