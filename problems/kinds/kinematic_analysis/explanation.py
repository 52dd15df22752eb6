"""The analysis of a system's structure, in words."""

from collections.abc import Iterator, Sequence

from problems.kinds.kinematic_analysis.formation import GROUND, Body, Connection, Formation, Joining
from problems.language import Language
from problems.typeset.blocks import Block, Paragraph
from problems.typeset.formulas import named
from solver.plane.mobility import Mobility
from solver.plane.model import Structure


class Explanation:
    def __init__(self, _: Language, structure: Structure, formation: Formation) -> None:
        self.language, self.structure, self.formation = _, structure, formation

    def blocks(self, found: Mobility, freedom: int) -> Iterator[Block]:
        _, formation = self.language, self.formation
        yield Paragraph(
            _(
                "Join the discs step by step, with the ground as one of them. A disc between two "
                "hinges can serve as a link, and two links as a hinge where their lines meet."
            )
        )
        for joining in [*formation.joinings, *filter(None, [formation.flaw])]:
            yield Paragraph(f"{self._facts(joining)} {self._outcome(joining)}", marker="•")
        if not formation.flaw and len(formation.bodies) > 1:
            left = "; ".join(self._body(body) for body in formation.bodies)
            yield Paragraph(_("No rule joins what is left: {bodies}.", bodies=left), marker="•")
        yield Paragraph(self._conclusion(found, freedom))

    def _conclusion(self, found: Mobility, freedom: int) -> str:
        _ = self.language
        if found.verdict == "stable" and len(self.formation.bodies) == 1:
            return _("All the discs are joined firmly to the ground.")
        if found.verdict == "stable":
            return _(
                "The simple rules do not settle this system. Its equations of equilibrium have a "
                "solution under any load, so nothing in it can move."
            )
        if freedom > 0:
            return _("Links are lacking, so the system moves as the figure shows.")
        if found.verdict == "instantaneous":
            return _(
                "The system can start to move, as the figure shows. But the smallest shift spoils "
                "this special arrangement, and it cannot go on without straining its members."
            )
        if self.formation.flaw:
            return _(
                "The arrangement stays special as the system shifts, so it moves through a finite "
                "distance, as the figure shows."
            )
        return _(
            "The count misleads: some links only repeat others, and are lacking elsewhere. A part "
            "moves through a finite distance, as the figure shows."
        )

    def _body(self, body: Body) -> str:
        _ = self.language
        numbers = "+".join(str(disc + 1) for disc in sorted(body - {GROUND}))
        if GROUND not in body:
            return _("disc {number}", number=numbers)
        return _("the ground with disc {number}", number=numbers) if numbers else _("the ground")

    def _connections(self, connections: Sequence[Connection]) -> str:
        _, names = self.language, []
        for connection in connections:
            letters = f"${''.join(map(named, connection.nodes))}$"
            if connection.kind == "hinge":
                names.append(_("hinge {node}", node=letters))
            elif connection.kind == "link":
                names.append(_("link {nodes}", nodes=letters))
            else:
                names.append(_("support {node}", node=letters))
        return ", ".join(names)

    def _point(self, point: complex) -> str:
        """By its letter, or else by its place from the first node."""
        _, nodes = self.language, self.structure.nodes
        for node, place in nodes.items():
            if abs(complex(*place) - point) < 1e-7 * self.structure.size:
                return f"${named(node)}$"
        first, origin = next(iter(nodes.items()))
        offset = point - complex(*origin)
        x, y = (_.quantity(round(part, 7), "m") for part in (offset.real, offset.imag))
        return _("the point ({x}; {y}) relative to {node}", x=x, y=y, node=f"${named(first)}$")

    def _hinge(self, connections: Sequence[Connection]) -> str:
        _, names = self.language, self._connections(connections)
        if len(connections) == 1:
            return names
        centre = self.formation.centre(connections)
        if centre is None:
            return _(
                "{links} (parallel: a hinge at infinity, on any line parallel to them)", links=names
            )
        return _("{links} (they meet at {point})", links=names, point=self._point(centre))

    def _facts(self, joining: Joining) -> str:
        _ = self.language
        bodies = "; ".join(self._body(body) for body in joining.bodies)
        if len(joining.bodies) == 2:
            links = self._connections(joining.connections[0])
            return _("Two discs: {bodies}. Between them: {links}.", bodies=bodies, links=links)
        hinges = "; ".join(map(self._hinge, joining.connections))
        return _("Three discs: {bodies}. Between each two: {links}.", bodies=bodies, links=hinges)

    def _outcome(self, joining: Joining) -> str:
        _, connections = self.language, joining.connections[0]
        if len(joining.bodies) == 3 and joining.firm:
            return _("The three hinges are not in line, so the discs make one.")
        if len(joining.bodies) == 3:
            return _("The three hinges are in line, so the discs are not joined firmly.")
        if joining.firm:
            return self._firm_pair(joining)
        if sorted(connection.kind for connection in connections) == ["hinge", "link"]:
            nodes = ", ".join(f"${named(node)}$" for c in connections for node in c.nodes)
            return _("The hinges {nodes} are in line, so nothing stops a turn.", nodes=nodes)
        if (centre := self.formation.centre(connections)) is not None:
            return _(
                "All these links pass through {point}, so nothing stops a turn about it.",
                point=self._point(centre),
            )
        text = _("All these links are parallel, so nothing stops a shift across them.")
        if any(connection.kind != "link" for connection in connections):
            return text
        ends = ([complex(*self.structure.nodes[n]) for n in c.nodes] for c in connections)
        lengths = "; ".join(_.quantity(abs(end - start), "m") for start, end in ends)
        return f"{text} " + _("Their lengths: {lengths}.", lengths=lengths)

    def _firm_pair(self, joining: Joining) -> str:
        _, connections = self.language, joining.connections[0]
        *others, last = connections
        centre = self.formation.centre(others) if joining.links == 3 and others else None
        if centre is not None and (arm := self.formation.arm(last, centre)):
            return _(
                "The last link alone stops a turn about {point}: its line misses that point by "
                "{distance}. So the discs make one.",
                point=self._point(centre),
                distance=_.quantity(arm, "m", 3),
            )
        text = _("They stop every shift and turn, so the discs make one.")
        if joining.links == 3:
            return text
        return f"{text} " + _("Redundant links here: {count}.", count=joining.links - 3)
