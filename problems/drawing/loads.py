"""Loads, heat, misfit and settlement on a scheme."""

from collections.abc import Callable, Sequence

from problems.drawing import symbols
from problems.drawing.canvas import LOAD, Vector, dot, unit
from problems.drawing.scheme import Band, Scheme
from problems.drawing.view import freest
from problems.typeset.shapes import Pen
from solver.plane.model import Heat, Load, Misfit, NodeLoad, PointLoad, SpreadLoad

# The markup for a load's value, from the load's place in the list, the key in its table
# (with 0 or 1 after it for an end of a spread load) and the value itself. For a settlement: the
# support's place among the supports, and `move_x`, `move_y` or `move_rot`.
LoadText = Callable[[int, str, float], str]

_SPREAD_HEIGHT, _SPREAD_PITCH = 13.0, 9.5


def draw_loads(scheme: Scheme, loads: Sequence[Load], text: LoadText) -> None:
    """Spread loads go first, and couples last, so that each can keep clear of the rest."""
    rows: dict[tuple[str, bool], list[tuple[float, float]]] = {}
    for index, load in enumerate(loads):
        if isinstance(load, SpreadLoad):
            for key, way, values in (("qx", 1, load.qx), ("qy", 1j, load.qy)):
                if any(values):
                    texts = [text(index, f"{key}{end}", values[end]) for end in (0, 1)]
                    _spread(scheme, load, way, values, texts, rows)
    couples = []
    for index, load in enumerate(loads):
        if isinstance(load, NodeLoad | PointLoad):
            point, taken = _place(scheme, load)
            for key, force in (("fx", load.fx), ("fy", load.fy * 1j)):
                if force:
                    scheme.force(point, unit(force), text(index, key, getattr(load, key)), taken)
            couples += [(point, load.m, text(index, "m", load.m), taken)] if load.m else []
        elif isinstance(load, Heat | Misfit):
            middle, left = (
                sum(scheme.view.ends(load.member)) / 2,
                scheme.view.along(load.member) * 1j,
            )
            notes = (
                [
                    (text(index, "t_left", load.t_left), left),
                    (text(index, "t_right", load.t_right), -left),
                ]
                if isinstance(load, Heat)
                else [(text(index, "misfit", load.excess), -left)]
            )
            # An even temperature is written once.
            for note, side in dict(reversed(notes)).items():
                scheme.canvas.label(note, middle, side, colour=LOAD, size=9, gap=5.5)
    for couple in couples:
        scheme.couple(*couple)
    for index, (node, support) in enumerate(scheme.structure.supports.items()):
        for direction, move in support.move.items():
            if move:
                _settlement(scheme, node, direction, move, text(index, f"move_{direction}", move))


def _settlement(scheme: Scheme, node: str, direction: str, move: float, text: str) -> None:
    """Beyond the ground that moves, so that it is not taken for a force on the node."""
    canvas, support = scheme.canvas, scheme.structure.supports[node]
    spokes, clamp = scheme.view.spokes[node], len(support.held) == 3
    claimed = scheme.taken[node][len(spokes) :]
    x, y = (complex(*support.axis(own)[:2]) for own in "xy")
    away = freest(spokes, (-y, y, x, -x)) if clamp or not claimed else claimed[0]
    scheme.taken[node] += [away] * clamp
    ground = scheme.view.nodes[node] + away * (5 if clamp else symbols.LINK_LENGTH + 7)
    if direction == "rot":
        # The straight arrows of the same support stand inside the arc's reach.
        centre = ground + away * (20 if len(support.move) > 1 else -6)
        middle = symbols.turning(canvas, centre, away, move)
        canvas.label(text, middle, away, colour=LOAD)
        return
    way = (x if direction == "x" else y) * (1 if move > 0 else -1)
    if abs(dot(way, away)) > 0.7:
        middle = ground + away * 13
        side = -way * 1j if dot(way * 1j, scheme.view.centre - middle) > 0 else way * 1j
        both = all(support.move.get(own) for own in "xy")
        toward = -(x if direction == "y" else y) * support.move.get("xy"[direction == "x"], 0)
        canvas.label(text, middle, toward if both else side, colour=LOAD, gap=4)
    else:
        middle = ground + away * 4 + way * 14
        canvas.label(text, middle + way * 4, away, colour=LOAD, gap=3)
    symbols.shifting(canvas, middle - way * 10, middle + way * 10)


def _place(scheme: Scheme, load: NodeLoad | PointLoad) -> tuple[Vector, list[Vector]]:
    """Where a load acts, and the directions that are taken there."""
    if isinstance(load, NodeLoad):
        return scheme.view.nodes[load.node], scheme.taken[load.node]
    along = scheme.view.along(load.member)
    return scheme.view.on(load.member, load.at), [along, -along]


def _spread(
    scheme: Scheme,
    load: SpreadLoad,
    axis: Vector,
    values: tuple[float, float],
    texts: Sequence[str],
    rows: dict[tuple[str, bool], list[tuple[float, float]]],
) -> None:
    canvas, along = scheme.canvas, scheme.view.along(load.member)
    start, end = (scheme.view.on(load.member, at) for at in load.span)
    largest = max(values, key=abs)
    way = axis * (1 if largest > 0 else -1)
    lengthwise = abs(dot(way, along)) > 0.95
    out = along * 1j if lengthwise else -way
    # A load over a stretch that already has one stands on top of it.
    row = rows.setdefault((load.member, dot(out, along * 1j) > 0), [])
    storey = sum(a < load.span[1] and load.span[0] < b for a, b in row)
    row.append(load.span)
    base = out * (1.2 + storey * (_SPREAD_HEIGHT + 12))
    count = max(2, round(abs(end - start) / _SPREAD_PITCH))
    height = _SPREAD_HEIGHT * (1 if values[0] == values[1] else 1.5)
    tails = []
    for step in range(count + 1):
        foot = start + (end - start) * step / count + base
        share = (values[0] + (values[1] - values[0]) * step / count) / largest
        if lengthwise:
            tails.append(foot + out * 5)
            if step % 2 and share:
                reach = way * 7 * share / abs(share)
                symbols.arrow(canvas, tails[-1] - reach, tails[-1] + reach, LOAD, 0.6, 4.5)
        else:
            tails.append(foot + out * height * share)
            if abs(share) * height > 5:
                symbols.arrow(canvas, tails[-1], foot, LOAD, 0.6, 4.5)
    if not lengthwise:
        canvas.line(tails[0], tails[-1], pen=Pen(0.7, LOAD))
        scheme.bands.append(Band(start + base, end - start, out * height))
    if values[0] == values[1]:
        canvas.label(texts[0], (tails[0] + tails[-1]) / 2, out, colour=LOAD, gap=1.5)
    else:
        for value, text, tail in zip(values, texts, (tails[0], tails[-1]), strict=True):
            if value:
                canvas.label(text, tail, out * value / largest, colour=LOAD, gap=1.5)
    member = scheme.structure.members[load.member]
    for node, reaches, inward in (
        (member.start, not load.span[0], along),
        (member.end, load.span[1] == member.length, -along),
    ):
        if reaches and not lengthwise:
            scheme.taken[node].append(unit(out + inward))
