"""A plane structure's members, supports and released links."""

import cmath
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from problems.drawing import symbols
from problems.drawing.canvas import BAR, DIAGRAM, GREY, HOLLOW, LOAD, MEMBER, Canvas, Vector, dot
from problems.drawing.view import View, crowding, freest
from problems.typeset.formulas import named
from problems.typeset.shapes import WHITE, Pen
from solver.plane.model import Cut, Redundant, SupportLink

COMPASS = tuple(cmath.rect(1, cmath.pi * eighth / 4) for eighth in (2, 3, 1, 4, 0, 5, 7, 6))
_FINE_COMPASS = tuple(cmath.rect(1, cmath.tau * step / 48) for step in range(48))
_COUPLE_RADIUS = 15.0
_RIGID, _FIBRE = Pen(4.0), Pen(0.5, GREY, dash=(2.5, 2.0))


class Band(NamedTuple):
    """The parallelogram that a spread load's arrows fill."""

    corner: Vector
    length: Vector
    height: Vector

    def covers(self, point: Vector) -> bool:
        margin = 1.0
        for side, other in ((self.length, self.height), (self.height, self.length)):
            at = ((point - self.corner) / other).imag / (side / other).imag * abs(side)
            if not -margin < at < abs(side) + margin:
                return False
        return True


class Scheme:
    """Draws on a canvas, and remembers which directions at each node are already taken."""

    def __init__(self, view: View, released: Sequence[Redundant] = ()) -> None:
        self.view, self.structure, self.released = view, view.structure, released
        self.canvas = Canvas()
        self.taken = {node: list(view.spokes[node]) for node in view.nodes}
        self.bands: list[Band] = []

    def frame(self) -> "Scheme":
        """The members with their hinges and supports."""
        self.members()
        self.supports()
        return self

    def members(self, pen: Pen | None = None, without: Collection[str] = ()) -> None:
        for name, member in self.structure.members.items():
            own = _RIGID if member.rigid else BAR if member.bar else MEMBER
            if name not in without:
                self.canvas.line(*self.view.ends(name), pen=pen or own, avoid=2)
        self.hinges()

    @cached_property
    def _hinges(self) -> list[Vector]:
        """The centres of the structure's own hinges and of those that release a moment."""
        turning = self.structure.turning_nodes
        centres = [point for node, point in self.view.nodes.items() if node not in turning]
        for name, member in self.structure.members.items():
            for node, hinged, way in zip(
                (member.start, member.end), member.hinges, (1, -1), strict=True
            ):
                if hinged and node in turning:
                    centres.append(self._hinge_at(node, way * self.view.along(name)))
        cuts = [cut for cut in self.released if isinstance(cut, Cut) and cut.force == "M"]
        return list(dict.fromkeys([*centres, *map(self._cut_point, cuts)]))

    def hinges(self) -> None:
        for centre in self._hinges:
            symbols.hinge(self.canvas, centre)
        for cut in self.released:
            if isinstance(cut, Cut) and cut.force != "M":
                point, along = self._cut_point(cut), self.view.along(cut.member)
                corners = (point + along * corner for corner in (2 + 4j, -2 + 4j, -2 - 4j, 2 - 4j))
                self.canvas.polygon(*corners, pen=HOLLOW)

    def _hinge_at(self, node: str, inward: Vector) -> Vector:
        """On the node, or just inside its own member where others stay rigidly joined."""
        clamped = node in self.structure.supports and "rot" in self.structure.supports[node].held
        whole = len(self.view.spokes[node]) <= 2 or self._rigid_ends(node) <= 1
        simple = whole and not clamped
        return self.view.nodes[node] + (0 if simple else inward * (symbols.HINGE_RADIUS + 1))

    def _rigid_ends(self, node: str) -> int:
        return sum(
            at == node and not hinged
            for member in self.structure.members.values()
            for at, hinged in zip((member.start, member.end), member.hinges, strict=True)
        )

    def _cut_point(self, cut: Cut) -> Vector:
        member, along = self.structure.members[cut.member], self.view.along(cut.member)
        if cut.force == "M" and cut.at in (0, member.length):
            return self._hinge_at(self._node_of(cut), -along if cut.at else along)
        # A bar's force is the same all along it, and its cut reads best away from the joints.
        return self.view.on(cut.member, member.length * 0.4 if member.bar else cut.at)

    def supports(self) -> None:
        for node, support in self.structure.supports.items():
            kept = [d for d in support.held if SupportLink(node, d) not in self.released]
            firm = [direction for direction in kept if direction not in support.spring]
            self._firm_support(node, firm)
            for direction in kept:
                if direction in support.spring:
                    draw = symbols.coil if direction == "rot" else symbols.spring
                    draw(
                        self.canvas,
                        self.view.nodes[node],
                        self._claim(node, self._ways(node, direction)),
                    )

    def _axis(self, node: str, direction: str) -> Vector:
        return complex(*self.structure.supports[node].axis(direction)[:2])

    def _ways(self, node: str, direction: str) -> list[Vector]:
        x, y = self._axis(node, "x"), self._axis(node, "y")
        outward = x if dot(x, self.view.nodes[node] - self.view.centre) > 0 else -x
        return {"x": [outward, -outward], "y": [-y, y]}.get(direction, [-y, y, outward, -outward])

    def _claim(self, node: str, ways: Sequence[Vector], limit: float = 0.6) -> Vector:
        """The first of some directions whose crowding is under the limit, or else the freest."""
        taken = self.taken[node]
        way = next((way for way in ways if crowding(way, taken) < limit), freest(taken, ways))
        taken.append(way)
        return way

    def _firm_support(self, node: str, held: Sequence[str]) -> None:
        point, spokes = self.view.nodes[node], self.view.spokes[node]
        if len(held) == 3:
            away = freest(spokes, self._ways(node, "any"))
            symbols.ground(self.canvas, point, away, 11.0)
            self.taken[node] += [away * turn for turn in (1j, -1j)]
        elif held == ["rot"]:
            self.canvas.polygon(
                *(point + 4 * c for c in (1 + 1j, 1j - 1, -1 - 1j, 1 - 1j)), pen=HOLLOW
            )
        elif "rot" in held:
            symbols.sliding_clamp(self.canvas, point, self._claim(node, self._ways(node, held[0])))
        elif held:
            ways, limit = self._ways(node, held[0] if len(held) == 1 else "any"), 0.6
            if len(spokes) > 1 and node not in self.structure.turning_nodes:
                # A truss stands on its supports if its bars leave any room, or else is on a wall.
                ways, limit = [ways[0], *ways[2:], ways[1]], 0.85 if len(held) == 1 else 0.74
            away = self._claim(node, ways, limit)
            # Beside a member that runs on through the node, the hinge must not seem to cut it.
            continuous = len(spokes) > 1 and point not in self._hinges
            offset = away * (symbols.HINGE_RADIUS + 0.9) if continuous else 0
            (symbols.link if len(held) == 1 else symbols.pin)(self.canvas, point + offset, away)

    def force(
        self, point: Vector, way: Vector, text: str, taken: list[Vector], colour: str = LOAD
    ) -> None:
        """An arrow to the point; from it, or beside it, where something is in the way."""
        length, gap = symbols.FORCE_LENGTH, 2.5
        if crowding(-way, taken) < 0.9:
            side, start, end = -way, point - way * (length + gap), point - way * gap
        elif crowding(way, taken) < 0.9:
            side, start, end = way, point + way * gap, point + way * (length + gap)
        else:
            beside = freest(taken, (way * 1j, way * -1j))
            side, start, end = -way, point - way * length + beside * 7, point + beside * 7
        taken.append(side)
        symbols.arrow(self.canvas, start, end, colour)
        far = start if side == -way else end
        toward = 1j if abs(way.real) > 0.7 else 1
        self.canvas.label(text, far - side * 7, toward, colour=colour)

    def couple(
        self, point: Vector, sense: float, text: str, taken: list[Vector], colour: str = LOAD
    ) -> None:
        def clear(side: Vector, sweep: float) -> bool:
            # The margin keeps the arrowhead out too.
            arc = symbols.arc(point, side, sense, _COUPLE_RADIUS, sweep + 10)
            return not any(band.covers(own) for band in self.bands for own in arc)

        filled = [way for way in COMPASS if any(b.covers(point + 8 * way) for b in self.bands)]
        side = freest([*taken, *filled], COMPASS)
        supported = any(self.view.nodes[node] == point for node in self.structure.supports)
        if supported and crowding(side, taken) >= -0.1 and clear(taken[0], 150):
            # Between a member and its support there is no room, so the arc crosses the member.
            side = taken[0]
            symbols.couple(
                self.canvas, point, side, sense, colour, radius=_COUPLE_RADIUS, sweep=150
            )
            corner = side * cmath.rect(1, -0.9 * sense / abs(sense))
            self.canvas.label(text, point + corner * _COUPLE_RADIUS, corner, colour=colour)
            return
        sweep = next((sweep for sweep in (200, 150, 110) if clear(side, sweep)), 70)
        middle = symbols.couple(
            self.canvas, point, side, sense, colour, radius=_COUPLE_RADIUS, sweep=sweep
        )
        self.canvas.label(text, middle, side, colour=colour)

    def redundant(self, redundant: Redundant, text: str) -> None:
        """A released link's force in its positive sense."""
        if isinstance(redundant, SupportLink):
            point, taken = self.view.nodes[redundant.node], self.taken[redundant.node]
            if redundant.direction == "rot":
                self.couple(point, 1, text, taken, DIAGRAM)
            else:
                self.force(
                    point, self._axis(redundant.node, redundant.direction), text, taken, DIAGRAM
                )
            return
        point, along = self._cut_point(redundant), self.view.along(redundant.member)
        # The two sides of the cut, with the way in which each runs from it.
        before, after = -along, along
        member = self.structure.members[redundant.member]
        if redundant.force == "M" and redundant.at in (0, member.length):
            spokes = self.view.spokes[self._node_of(redundant)]
            own = before if redundant.at else after
            if len(spokes) == 2:
                other = min(spokes, key=lambda spoke: dot(spoke, own))
                before, after = (own, other) if redundant.at else (other, own)
        for side, sense in ((before, 1), (after, -1)):
            if redundant.force == "M":
                symbols.couple(
                    self.canvas, point + side * 2, side, sense, DIAGRAM, radius=13, sweep=75
                )
            elif redundant.force == "N":
                beside = point + along * 5j
                symbols.arrow(self.canvas, beside + side * 20, beside + side * 2, DIAGRAM, 1, 6)
            else:
                across = along * 10j * sense
                symbols.arrow(
                    self.canvas, point + side * 5 + across, point + side * 5 - across, DIAGRAM, 1, 6
                )
        self.canvas.label(text, point + along * 9j, along * 1j, colour=DIAGRAM)

    def mark(self, link: Redundant, text: str, colour: str) -> None:
        """Point out a link that could be released."""
        if isinstance(link, Cut):
            point, along = self._cut_point(link), self.view.along(link.member)
            if len(self.view.spokes[self._node_of(link)]) > 2:
                point += along * (-7 if link.at else 7)
            self.canvas.circle(point, 3.2, Pen(1.0, colour, WHITE))
            self.canvas.label(text, point, along * -1j, colour=colour, gap=4)
            return
        point = self.view.nodes[link.node]
        if link.direction == "rot":
            self.couple(point, 1, text, self.taken[link.node], colour)
        else:
            way = self._axis(link.node, link.direction)
            # Beyond the support's own symbol, on the side away from the members.
            out = freest(self.view.spokes[link.node], self._ways(link.node, link.direction))
            middle = point + out * 38
            symbols.arrow(self.canvas, middle - way * 11, middle + way * 11, colour)
            self.canvas.label(text, middle, way * 1j, colour=colour, gap=3)

    def _node_of(self, cut: Cut) -> str:
        member = self.structure.members[cut.member]
        return member.end if cut.at else member.start

    def fibres(self) -> None:
        """A dashed line on the side that a positive moment stretches."""
        for name, member in self.structure.members.items():
            if not member.bar:
                start, end = self.view.ends(name)
                along = self.view.along(name)
                self.canvas.line(start + along * (4 - 3.6j), end - along * (4 + 3.6j), pen=_FIBRE)

    def letters(self, size: float = 9.5) -> None:
        for node, point in self.view.nodes.items():
            spokes = self.view.spokes[node]
            straight = len(spokes) == 2 and dot(*spokes) < -0.999
            if straight and point not in self._hinges and node not in self.structure.supports:
                self.canvas.line(point - spokes[0] * 2.5j, point + spokes[0] * 2.5j)
            self.letter(node, size)

    def letter(self, node: str, size: float) -> None:
        """Between the bars of a crowded joint, it stands further out along the widest gap."""
        taken = self.taken[node]
        toward, gap = freest(taken, COMPASS), 3.5
        if crowding(toward, taken) > 0.75:
            toward, gap = freest(taken, _FINE_COMPASS), 7.0
        self.canvas.label(f"${named(node)}$", self.view.nodes[node], toward, size=size, gap=gap)
