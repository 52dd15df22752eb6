"""Reactions as steps, and the routes that statics gives from them to other values."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from problems.language import Text, phrase
from problems.plane.ordinates import Ordinate, names_at_ends, through_ends
from problems.steps import Balance, linear, literal
from solver.piecewise import Piece
from solver.plane.model import NodeLoad, Structure
from solver.plane.nodal_loads import as_points
from solver.plane.statics import Loading, State

Place = tuple[float, float]


@dataclass(frozen=True)
class Reaction:
    node: str
    direction: str
    turned: bool  # Its support's axes are not the global ones.

    @property
    def name(self) -> str:
        return f"MR_{self.node}" if self.direction == "rot" else f"R_{self.node}{self.direction}"

    @property
    def symbol(self) -> str:
        if self.direction == "rot":
            return f"M^R_{{{self.node}}}"
        return f"R_{{{self.node}{self.direction}{'′' * self.turned}}}"

    @property
    def unit(self) -> str:
        return "kN*m" if self.direction == "rot" else "kN"

    @property
    def label(self) -> Text:
        if self.direction == "rot":
            return phrase("Reaction moment at {node}", node=self.node)
        if self.turned:
            return phrase(
                "Reaction at {node} along the support's own axis {axis}",
                node=self.node,
                axis=self.direction,
            )
        if self.direction == "x":
            return phrase("Horizontal reaction at {node}", node=self.node)
        return phrase("Vertical reaction at {node}", node=self.node)

    def value_in(self, state: State) -> float:
        return state.tidy(state.link(self.node, self.direction), self.direction)

    def resultant(self, structure: Structure, about: Place) -> tuple[float, float, float]:
        """Its fx, fy and moment about a point, when its value is 1."""
        axis = structure.supports[self.node].axis(self.direction)
        return _resultant(structure.nodes[self.node], *axis, about)


def reactions(structure: Structure) -> list[Reaction]:
    return [
        Reaction(node, direction, support.cos != 1)
        for node, support in structure.supports.items()
        for direction in support.held
    ]


def _resultant(
    point: Place, fx: float, fy: float, m: float, about: Place
) -> tuple[float, float, float]:
    return fx, fy, m + (point[0] - about[0]) * fy - (point[1] - about[1]) * fx


def load_resultants(structure: Structure, about: Place) -> Iterator[tuple[float, float, float]]:
    """Each load's fx, fy and moment about a point."""
    for load in structure.loads:
        if isinstance(load, NodeLoad):
            yield _resultant(structure.nodes[load.node], load.fx, load.fy, load.m, about)
        elif parts := [
            _resultant(structure.point(load.member, at), fx, fy, m, about)
            for at, fx, fy, m in as_points(load)
        ]:
            fx, fy, m = (round(sum(column), 10) for column in zip(*parts, strict=True))
            yield fx, fy, m


def balances(structure: Structure) -> list[Balance]:
    """Forces along x and y, and moments about the first support."""
    about = structure.nodes[next(iter(structure.supports))]
    complaints = (
        phrase("The reactions do not balance the load horizontally."),
        phrase("The reactions do not balance the load vertically."),
        phrase("The moments of the reactions do not balance those of the load."),
    )
    resultants = {r.name: r.resultant(structure, about) for r in reactions(structure)}
    loads = list(load_resultants(structure, about))
    found = []
    for axis, complaint in enumerate(complaints):
        terms = [linear(0, {name: own[axis]}) for name, own in resultants.items() if own[axis]]
        terms += [literal(load[axis]) for load in loads if load[axis]]
        found.append(Balance(tuple(terms), complaint))
    return found


def routes_from_reactions(reaction: Reaction, structure: Structure) -> Iterator[str]:
    """The last reaction in an equation of equilibrium follows from the earlier ones in it."""
    about = structure.nodes[next(iter(structure.supports))]
    resultants = {r.name: r.resultant(structure, about) for r in reactions(structure)}
    for axis in range(3):
        shares = {name: own[axis] for name, own in resultants.items() if own[axis]}
        if len(shares) > 1 and list(shares)[-1] == reaction.name:
            own = shares.pop(reaction.name)
            load = sum(resultant[axis] for resultant in load_resultants(structure, about))
            yield linear(-load / own, {name: -share / own for name, share in shares.items()})


def reached_from(structure: Structure, node: str, *cut: str) -> Collection[str]:
    """The nodes that stay joined to one when some members are cut."""
    reached, frontier = {node}, [node]
    while frontier:
        here = frontier.pop()
        for name, member in structure.members.items():
            if name not in cut and here in (member.start, member.end):
                frontier += {member.start, member.end} - reached
                reached |= {member.start, member.end}
    return reached


def routes_by_sections(ordinate: Ordinate, state: State) -> Iterator[str]:
    """From the reactions on either side of the section, unless it lies in a closed contour."""
    structure = state.structure
    name, end = ordinate.ends[0]
    member = structure.members[name]
    about = structure.nodes[member.end if end else member.start]
    value, known = ordinate.value_in(state), reactions(structure)
    for node, other, sense in ((member.start, member.end, 1), (member.end, member.start, -1)):
        side = reached_from(structure, node, name)
        if other in side:
            return
        shares, from_loads = {}, value
        for reaction in known:
            if reaction.node in side:
                fx, fy, m = reaction.resultant(structure, about)
                along, across = fx * member.cos + fy * member.sin, fy * member.cos - fx * member.sin
                shares[reaction.name] = sense * {"N": -along, "Q": across, "M": -m}[ordinate.force]
                from_loads -= shares[reaction.name] * reaction.value_in(state)
        yield linear(state.tidy(from_loads, ordinate.force), shares)


def shear_from_moments(ordinate: Ordinate, asked: Sequence[Ordinate], loading: Loading) -> str:
    name, end = ordinate.ends[0]
    moments, length = names_at_ends(asked, "M"), loading.statics.structure.members[name].length
    shares = {
        moments[name, e]: sense / length for e, sense in ((1, 1), (0, -1)) if (name, e) in moments
    }
    return linear(round(through_ends(loading, name, "M", 0, 0).derivative().ends[end], 10), shares)


def moment_polynomials(
    member: str, asked: Sequence[Ordinate], loading: Loading
) -> Iterator[tuple[Piece, list[str]]]:
    """Each piece of a member's moment diagram, with routes to its coefficients from its ends."""
    moments = names_at_ends(asked, "M")
    own = through_ends(loading, member, "M", 0, 0)
    first, last, length = moments.get((member, 0)), moments.get((member, 1)), own.length

    def over_ends(constant: float, of_first: float, of_last: float) -> str:
        shares = {first: of_first, last: of_last}
        return linear(round(constant, 10), {name: s for name, s in shares.items() if name})

    for piece in own.pieces:
        value, slope, *higher = piece.coefficients
        coefficients = [
            over_ends(value, 1 - piece.start / length, piece.start / length),
            over_ends(slope, -1 / length, 1 / length),
            *map(literal, higher[: max(piece.degree() - 1, 0)]),
        ]
        yield piece, coefficients


def largest_moment(asked: Sequence[Ordinate], loading: Loading) -> str:
    """The route to the largest absolute moment from the asked ones, peaks inside spans included."""
    candidates = [f"abs({name})" for name in dict.fromkeys(names_at_ends(asked, "M").values())]
    for member in loading.beams:
        for piece, coefficients in moment_polynomials(member, asked, loading):
            terms = [literal(piece.end - piece.start), *coefficients]
            candidates.append(f"peak({', '.join(terms)})")
    return f"max({', '.join(candidates) or 0})"
