"""Influence lines: a reaction or a section force against the place of a downward unit force."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from solver.arithmetic import Matrix
from solver.errors import InputError, UnconfirmedError
from solver.piecewise import SAME_PLACE, Diagram, Piece, stations
from solver.plane.analysis import AGREEMENT
from solver.plane.displacement_method import solve_cases
from solver.plane.force_method import ForceMethod
from solver.plane.model import Cut, Load, NodeLoad, PointLoad, Structure, SupportLink
from solver.plane.nodal_loads import section_forces
from solver.plane.primary import PrimarySystem
from solver.plane.statics import NOISE

Effect = SupportLink | Cut


@dataclass(frozen=True)
class Track:
    """The nodes that the force passes, from left to right.

    It runs on the members between them or, `through_joints`, on simple beams that rest on the
    nodes. Places are level distances from the first node.
    """

    nodes: Sequence[str]
    through_joints: bool = False

    def places(self, structure: Structure) -> list[float]:
        if unknown := [node for node in self.nodes if node not in structure.nodes]:
            raise InputError("Unknown node “{name}”.", name=unknown[0][:40])
        places = [
            structure.nodes[node][0] - structure.nodes[self.nodes[0]][0] for node in self.nodes
        ]
        if len(places) < 2 or any(
            b - a <= SAME_PLACE * structure.size for a, b in pairwise(places)
        ):
            raise InputError("The load's path needs two or more nodes, listed from left to right.")
        return places


@dataclass(frozen=True)
class _Panel:
    left: str
    right: str
    start: float
    end: float
    member: str  # Empty where the force reaches only the joints.

    def unit_force(self, structure: Structure, share: float) -> tuple[Load, ...]:
        if not self.member:
            return NodeLoad(self.left, fy=share - 1), NodeLoad(self.right, fy=-share)
        member = structure.members[self.member]
        along = share if member.start == self.left else 1 - share
        return (PointLoad(self.member, along * member.length, fy=-1.0),)


def influence_lines(structure: Structure, track: Track, effects: Sequence[Effect]) -> list[Diagram]:
    """By the force method, confirmed by displacements. The structure's own loads play no part."""
    settled = {node: replace(support, move={}) for node, support in structure.supports.items()}
    structure = replace(structure, supports=settled, loads=())
    primary = PrimarySystem(structure)
    panels = list(_panels(structure, track))
    # Over a panel the unknowns are straight by statics; compatibility makes them cubic.
    degree = 3 if primary.redundants and not track.through_joints else 1
    shares = np.linspace(0, 1, degree + 1)
    weights = np.array([primary.statics.weights(effect) for effect in effects])

    def unknowns(loads: tuple[Load, ...]) -> Matrix:
        if primary.redundants:
            return ForceMethod(replace(structure, loads=loads)).final.unknowns
        return primary.under(loads).unknowns

    pieces: list[list[Piece]] = [[] for _ in effects]
    try:
        for panel in panels:
            values = np.array([weights @ unknowns(panel.unit_force(structure, s)) for s in shares])
            fitted = np.linalg.solve(np.vander(shares, increasing=True), values).T
            for own, effect, terms in zip(pieces, effects, fitted, strict=True):
                terms[np.abs(terms) < NOISE * _scale(structure, effect)] = 0
                terms /= (panel.end - panel.start) ** np.arange(degree + 1)
                own += _with_own_span(
                    structure, panel, effect, Piece(panel.start, panel.end, terms.tolist())
                )
        lines = [Diagram(own) for own in pieces]
        _confirm(structure, panels, effects, lines, degree)
    except np.linalg.LinAlgError:
        raise UnconfirmedError(
            "The stiffnesses differ too much for a reliable result. Write “rigid = true” in place "
            "of a huge EI, and leave out a huge EA."
        ) from None
    return lines


def _panels(structure: Structure, track: Track) -> Iterator[_Panel]:
    places = track.places(structure)
    joining = {frozenset((m.start, m.end)): name for name, m in structure.members.items()}
    for (left, right), (start, end) in zip(pairwise(track.nodes), pairwise(places), strict=True):
        member = "" if track.through_joints else joining.get(frozenset((left, right)))
        if member is None:
            raise InputError(
                "No member joins {left} and {right} for the load to run on.", left=left, right=right
            )
        yield _Panel(left, right, start, end, member)


def _scale(structure: Structure, effect: Effect) -> float:
    moment = effect.force == "M" if isinstance(effect, Cut) else effect.direction == "rot"
    return structure.size if moment else 1.0


def _with_own_span(
    structure: Structure, panel: _Panel, effect: Effect, smooth: Piece
) -> Iterator[Piece]:
    """In the loaded member itself, a simple beam's line is added: it holds the jump or the kink."""
    if not isinstance(effect, Cut) or effect.member != panel.member:
        yield smooth
        return
    member, width = structure.members[effect.member], panel.end - panel.start
    forward, section = member.start == panel.left, effect.at / member.length

    def share_at(place: float) -> float:
        return (place - panel.start if forward else panel.end - place) / width

    def ordinate(share: float, before: bool) -> float:
        arm = share * (1 - section) if before else section * (1 - share)
        of_force = {
            "N": member.sin * before,
            "Q": member.cos * (1 - share - before),
            "M": member.cos * member.length * arm,
        }
        return float(of_force[effect.force])

    cuts = stations(width, [width * (section if forward else 1 - section)])
    for start, end in pairwise(panel.start + cut for cut in cuts):
        before = share_at((start + end) / 2) < section
        first, last = (ordinate(share_at(place), before) for place in (start, end))
        value, slope, *higher = smooth.between(start, end).coefficients
        yield Piece(start, end, [value + first, slope + (last - first) / (end - start), *higher])


def _confirm(
    structure: Structure,
    panels: Sequence[_Panel],
    effects: Sequence[Effect],
    lines: Sequence[Diagram],
    degree: int,
) -> None:
    """At enough new places to fix every piece, all in one call of the displacement method."""
    places, cases = [], []
    for panel in panels:
        width = panel.end - panel.start
        cuts = [piece.start - panel.start for line in lines for piece in line.pieces]
        for start, end in pairwise(stations(width, cuts)):
            for step in range(degree + 1):
                at = start + (end - start) * (step + 0.5) / (degree + 1)
                places.append(panel.start + at)
                cases.append(replace(structure, loads=panel.unit_force(structure, at / width)))
    results = solve_cases(cases)
    for effect, line in zip(effects, lines, strict=True):
        if isinstance(effect, Cut):
            name, part = f"{effect.member} {effect.force}", "NQM".index(effect.force)
            starts = results.start_forces[:, list(structure.members).index(effect.member)].tolist()
            theirs = [
                section_forces(case, effect.member, start, effect.at)[part]
                for case, start in zip(cases, starts, strict=True)
            ]
        else:
            name = f"{effect.node} {effect.direction}"
            reactions = results.reactions[:, list(structure.supports).index(effect.node)]
            theirs = (reactions @ structure.supports[effect.node].axis(effect.direction)).tolist()
        allowed = AGREEMENT * max(_scale(structure, effect), *map(abs, theirs))
        for place, second in zip(places, theirs, strict=True):
            if not abs(line.after(place) - second) <= allowed:
                raise UnconfirmedError(
                    "The two methods disagree on the influence line of {name} at {place}: {first} "
                    "by forces, {second} by displacements. The structure may be nearly unstable.",
                    name=name,
                    place=float(place),
                    first=float(line.after(place)),
                    second=float(second),
                )
