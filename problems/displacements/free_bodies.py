"""Reactions, bar forces and ordinates as steps, each from the equilibrium of one free body."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from problems.displacements.sought import letters
from problems.language import Text, phrase
from problems.plane.equilibrium import Place, load_resultants, reactions
from problems.plane.ordinates import Ordinate, ordinates
from problems.steps import Step, linear, literal
from solver.errors import InputError
from solver.plane.model import NodeLoad, Structure
from solver.plane.movements import beam_ends
from solver.plane.statics import State

_NOISE = 1e-9


@dataclass(frozen=True)
class _Body:
    title: Text
    nodes: frozenset[str]
    members: frozenset[str]


@dataclass(frozen=True)
class _Sum:
    """Of the projections on a direction, or of the moments about a point."""

    symbol: str
    weights: tuple[float, float, float]  # Of fx, fy and the moment.
    about: Place = (0.0, 0.0)


_PROJECTIONS = _Sum("ΣF_x", (1, 0, 0)), _Sum("ΣF_y", (0, 1, 0))


class FreeBodies:
    """The steps of a determinate structure's statics. Cut bars pull on a body as reactions do."""

    def __init__(self, state: State) -> None:
        self.state, self.structure = state, state.structure
        self.ordinates = ordinates(state.loading)
        if len({(o.force, o.index) for o in self.ordinates}) < len(self.ordinates):
            raise InputError("Two members join the same nodes. Put a node between them.")
        members = self.structure.members
        self.bars = {o.name: o for o in self.ordinates if members[o.ends[0][0]].bar}
        self.reactions = {reaction.name: reaction for reaction in reactions(self.structure)}
        self.values = {n: q.value_in(state) for n, q in (self.reactions | self.bars).items()}
        self._loads = [
            (load, next(load_resultants(replace(self.structure, loads=(load,)), (0.0, 0.0)), None))
            for load in self.structure.loads
        ]
        # For each reaction and bar force: the body and the sum that give it.
        self.sources: dict[str, tuple[Text, str]] = {}

    def steps(self, *, asked: str, carried: str = "") -> list[Step]:
        """Reactions, bar forces, and the beams' ordinates of the `asked` and `carried` forces."""
        found = list(self._reactions_and_bars())
        for ordinate in self.ordinates:
            if ordinate.name not in self.bars and ordinate.force in asked + carried:
                moment, routes = ordinate.force == "M", self._by_sections(ordinate)
                step = Step(
                    ordinate.name,
                    ordinate.symbol,
                    ordinate.label,
                    phrase("Bending moments") if moment else phrase("Shear and axial forces"),
                    ordinate.value_in(self.state),
                    "kN*m" if moment else "kN",
                    # What is not asked does not show which side it was found from.
                    routes=routes if ordinate.force in asked else routes[:1],
                    asked=ordinate.force in asked,
                )
                found.append(step)
        return found

    def _reactions_and_bars(self) -> Iterator[Step]:
        equations = [(body, total, self._shares(body, total)) for body, total in self._equations()]
        known: set[str] = set()
        for group, unknowns in (
            (phrase("Reactions"), self.reactions),
            (phrase("Forces in the bars"), self.bars),
        ):
            while left := [name for name in unknowns if name not in known]:
                ready = [(new.pop(), e) for e in equations if len(new := e[2].keys() - known) == 1]
                name = next((new for new, _ in ready if new in left), left[0])
                # An equation with fewer earlier values carries fewer of their errors.
                own = sorted((e for new, e in ready if new == name), key=lambda e: len(e[2]))
                routes = [self._solved_for(name, *equation) for equation in own]
                if own:
                    self.sources[name] = own[0][0].title, own[0][1].symbol
                known.add(name)
                quantity, value = unknowns[name], self.values[name]
                yield Step(
                    name,
                    quantity.symbol,
                    quantity.label,
                    group,
                    value,
                    self.reactions[name].unit if name in self.reactions else "kN",
                    weight=0.5,
                    routes=tuple(dict.fromkeys(routes)) or (literal(value),),
                )

    def _equations(self) -> Iterator[tuple[_Body, _Sum]]:
        structure = self.structure

        def moments(node: str) -> _Sum:
            return _Sum(f"ΣM_{{{node}}}", (0, 0, 1), structure.nodes[node])

        title = phrase("The whole structure")
        whole = _Body(title, frozenset(structure.nodes), frozenset(structure.members))
        yield from ((whole, total) for total in (*_PROJECTIONS, *map(moments, structure.supports)))
        for node in structure.nodes:
            ends = beam_ends(structure, node)
            if not ends:
                joint = _Body(phrase("Joint {node}", node=node), frozenset([node]), frozenset())
                yield from ((joint, total) for total in _PROJECTIONS)
                for name, bar in structure.members.items():
                    if node in (bar.start, bar.end) and bar.cos and bar.sin:
                        across = f"ΣF_{{⊥{letters(structure, name)}}}"
                        yield joint, _Sum(across, (-bar.sin, bar.cos, 0))
            for name, end in ends:
                if structure.members[name].hinges[end]:
                    yield from ((side, moments(node)) for side, _ in self._sides(name, end))
        # A beam that hangs on bars is a body too.
        for node in structure.nodes:
            nodes, members = _joined(structure, node, "")
            if members and node == min(nodes) and nodes != whole.nodes:
                part = _Body(_part(structure, nodes), nodes, members)
                yield from ((part, t) for t in (*_PROJECTIONS, *map(moments, sorted(nodes))))

    def _sides(self, name: str, end: int) -> Iterator[tuple[_Body, int]]:
        """The bodies before (1) and after (−1) a member's end; none inside a contour of beams."""
        member = self.structure.members[name]
        for own, node, other in ((0, member.start, member.end), (1, member.end, member.start)):
            nodes, members = _joined(self.structure, node, name)
            if other not in nodes:
                title = _part(self.structure, nodes | ({other} if own != end else set()))
                yield _Body(title, nodes, members | ({name} if own != end else set())), 1 - 2 * own

    def _shares(self, body: _Body, total: _Sum) -> dict[str, float]:
        structure, shares = self.structure, {}
        for name, reaction in self.reactions.items():
            if reaction.node in body.nodes:
                axis = structure.supports[reaction.node].axis(reaction.direction)
                shares[name] = _summed(total, structure.nodes[reaction.node], *axis)
        for name, ordinate in self.bars.items():
            bar = structure.members[ordinate.ends[0][0]]
            if pull := (bar.start in body.nodes) - (bar.end in body.nodes):
                shares[name] = pull * _summed(
                    total, structure.nodes[bar.start], bar.cos, bar.sin, 0
                )
        return {name: share for name, share in shares.items() if abs(share) > _NOISE}

    def _load_terms(self, body: _Body, total: _Sum) -> list[tuple[float, float]]:
        """Each load's part in a sum, as a signed size and an arm."""
        terms = []
        for load, resultant in self._loads:
            acts = (
                load.node in body.nodes
                if isinstance(load, NodeLoad)
                else load.member in body.members
            )
            if acts and resultant and abs(term := _summed(total, (0.0, 0.0), *resultant)) > _NOISE:
                forces = [abs(force) for force in resultant[:2] if force]
                plain = total.weights[2] and len(forces) == 1 and not getattr(load, "m", 0)
                arm = abs(term) / forces[0] if plain else 1.0
                terms.append((term / arm, arm))
        return terms

    def _solved_for(self, name: str, body: _Body, total: _Sum, shares: Mapping[str, float]) -> str:
        own = shares[name]
        sense = -1 if own > 0 else 1
        others = {other: sense * share for other, share in shares.items() if other != name}
        route = _route([(sense * f, arm) for f, arm in self._load_terms(body, total)], others)
        plain = route == "0" or abs(abs(own) - 1) < _NOISE
        return route if plain else f"({route})/{literal(abs(own))}"

    def _by_sections(self, ordinate: Ordinate) -> tuple[str, ...]:
        name, end = ordinate.ends[0]
        member, value = self.structure.members[name], ordinate.value_in(self.state)
        about = self.structure.nodes[member.end if end else member.start]
        x, y, m = {
            "N": (-member.cos, -member.sin, 0),
            "Q": (-member.sin, member.cos, 0),
            "M": (0, 0, -1),
        }[ordinate.force]
        routes = []
        for body, sense in self._sides(name, end):
            total = _Sum("", (sense * x, sense * y, sense * m), about)
            shares, terms = self._shares(body, total), self._load_terms(body, total)
            from_loads = value - sum(share * self.values[n] for n, share in shares.items())
            # A load at the member's very end stands on the node's side of the section.
            if self.state.tidy(sum(f * arm for f, arm in terms) - from_loads, ordinate.force):
                terms = [(self.state.tidy(from_loads, ordinate.force), 1.0)]
            routes.append((len(shares) + len(terms), _route(terms, shares)))
        return tuple(route for _, route in sorted(routes)) or (literal(value),)


def _summed(total: _Sum, point: Place, fx: float, fy: float, m: float) -> float:
    m += (point[0] - total.about[0]) * fy - (point[1] - total.about[1]) * fx
    return total.weights[0] * fx + total.weights[1] * fy + total.weights[2] * m


def _route(loads: Sequence[tuple[float, float]], shares: Mapping[str, float]) -> str:
    terms = [linear(0, shares)] * bool(shares)
    terms += [f"{f:.12g}" + f"*{arm:.12g}" * (abs(arm - 1) > _NOISE) for f, arm in loads if f]
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _joined(structure: Structure, node: str, cut: str) -> tuple[frozenset[str], frozenset[str]]:
    """The nodes and members that beams join to a node, with one member and all bars cut."""
    nodes, members, frontier = {node}, set(), [node]
    while frontier:
        for name, _ in beam_ends(structure, frontier.pop()):
            if name != cut:
                members.add(name)
                ends = {structure.members[name].start, structure.members[name].end}
                frontier += ends - nodes
                nodes |= ends
    return frozenset(nodes), frozenset(members)


def _part(structure: Structure, nodes: frozenset[str]) -> Text:
    return phrase("Part {nodes}", nodes="".join(node for node in structure.nodes if node in nodes))
