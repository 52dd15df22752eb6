"""The load state of a displacement problem: reactions, bar forces and ordinates as steps.

Unlike `force_diagrams` and `joints_and_sections` it takes beams and bars together, and keeps only
routes and the names of their equations, since the working does not write the statics out.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from problems.displacements.sought import letters
from problems.language import Text, phrase
from problems.plane.equilibrium import load_resultants, reactions
from problems.plane.ordinates import Ordinate, ordinates
from problems.plane.sums import NEGLIGIBLE, Sum, point_of, reaction_actions
from problems.steps import Step, linear, literal, total
from solver.errors import InputError
from solver.plane.model import NodeLoad, Structure
from solver.plane.movements import beam_ends
from solver.plane.statics import State


@dataclass(frozen=True)
class _Body:
    title: Text
    nodes: frozenset[str]
    members: frozenset[str]


# An equation: its free body, its printed name and what it sums.
_Equation = tuple[_Body, str, Sum]
_PROJECTIONS = ("ΣF_x", Sum(1)), ("ΣF_y", Sum(1j))


class LoadState:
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
        self._units = reaction_actions(self.structure)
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
        equations = [(own, self._shares(own[0], own[2])) for own in self._equations()]
        known: set[str] = set()
        for group, unknowns in (
            (phrase("Reactions"), self.reactions),
            (phrase("Forces in the bars"), self.bars),
        ):
            while left := [name for name in unknowns if name not in known]:
                ready = [(new.pop(), e) for e in equations if len(new := e[1].keys() - known) == 1]
                name = next((new for new, _ in ready if new in left), left[0])
                # An equation with fewer earlier values carries fewer of their errors.
                own = sorted((e for new, e in ready if new == name), key=lambda e: len(e[1]))
                routes = [
                    self._solved_for(name, body, summed, shares)
                    for (body, _, summed), shares in own
                ]
                if own:
                    body, symbol, _ = own[0][0]
                    self.sources[name] = body.title, symbol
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

    def _equations(self) -> Iterator[_Equation]:
        structure = self.structure

        def moments(node: str) -> tuple[str, Sum]:
            return f"ΣM_{{{node}}}", Sum(point=point_of(structure, node))

        title = phrase("The whole structure")
        whole = _Body(title, frozenset(structure.nodes), frozenset(structure.members))
        yield from ((whole, *own) for own in (*_PROJECTIONS, *map(moments, structure.supports)))
        for node in structure.nodes:
            ends = beam_ends(structure, node)
            if not ends:
                joint = _Body(phrase("Joint {node}", node=node), frozenset([node]), frozenset())
                yield from ((joint, *own) for own in _PROJECTIONS)
                for name, bar in structure.members.items():
                    if node in (bar.start, bar.end) and bar.cos and bar.sin:
                        across = f"ΣF_{{⊥{letters(structure, name)}}}"
                        yield joint, across, Sum(complex(-bar.sin, bar.cos))
            for name, end in ends:
                if structure.members[name].hinges[end]:
                    yield from ((side, *moments(node)) for side, _ in self._sides(name, end))
        # A beam that hangs on bars is a body too.
        for node in structure.nodes:
            nodes, members = _joined(structure, node, "")
            if members and node == min(nodes) and nodes != whole.nodes:
                part = _Body(_part(structure, nodes), nodes, members)
                yield from ((part, *t) for t in (*_PROJECTIONS, *map(moments, sorted(nodes))))

    def _sides(self, name: str, end: int) -> Iterator[tuple[_Body, int]]:
        """The bodies before (1) and after (−1) a member's end; none inside a contour of beams."""
        member = self.structure.members[name]
        for own, node, other in ((0, member.start, member.end), (1, member.end, member.start)):
            nodes, members = _joined(self.structure, node, name)
            if other not in nodes:
                title = _part(self.structure, nodes | ({other} if own != end else set()))
                yield _Body(title, nodes, members | ({name} if own != end else set())), 1 - 2 * own

    def _shares(self, body: _Body, summed: Sum) -> dict[str, float]:
        structure = self.structure
        shares = {n: summed.of(unit) for n, unit in self._units.items() if unit.node in body.nodes}
        for name, ordinate in self.bars.items():
            bar = structure.members[ordinate.ends[0][0]]
            pull = (bar.start in body.nodes) - (bar.end in body.nodes)
            shares[name] = summed.share(
                point_of(structure, bar.start), pull * complex(bar.cos, bar.sin)
            )
        return {name: share for name, share in shares.items() if share}

    def _load_terms(self, body: _Body, summed: Sum) -> list[tuple[float, float]]:
        """Each load's part in a sum, as a signed size and an arm."""
        terms = []
        for load, resultant in self._loads:
            acts = (
                load.node in body.nodes
                if isinstance(load, NodeLoad)
                else load.member in body.members
            )
            if not (acts and resultant):
                continue
            if term := summed.share(0, complex(*resultant[:2]), resultant[2]):
                forces = [abs(force) for force in resultant[:2] if force]
                plain = not summed.axis and len(forces) == 1 and not getattr(load, "m", 0)
                arm = abs(term) / forces[0] if plain else 1.0
                terms.append((term / arm, arm))
        return terms

    def _solved_for(self, name: str, body: _Body, summed: Sum, shares: Mapping[str, float]) -> str:
        own = shares[name]
        sense = -1 if own > 0 else 1
        others = {other: sense * share for other, share in shares.items() if other != name}
        route = _route([(sense * f, arm) for f, arm in self._load_terms(body, summed)], others)
        plain = route == "0" or abs(abs(own) - 1) < NEGLIGIBLE
        return route if plain else f"({route})/{literal(abs(own))}"

    def _by_sections(self, ordinate: Ordinate) -> tuple[str, ...]:
        name, end = ordinate.ends[0]
        member, value = self.structure.members[name], ordinate.value_in(self.state)
        along = complex(member.cos, member.sin)
        # What is summed over the body before the section, and its sign in the force.
        summed, sign = {
            "N": (Sum(along), -1),
            "Q": (Sum(along * 1j), 1),
            "M": (Sum(point=point_of(self.structure, member.end if end else member.start)), -1),
        }[ordinate.force]
        routes = []
        for body, sense in self._sides(name, end):
            shares = {n: sign * sense * share for n, share in self._shares(body, summed).items()}
            terms = [(sign * sense * f, arm) for f, arm in self._load_terms(body, summed)]
            from_loads = value - sum(share * self.values[n] for n, share in shares.items())
            # A load at the member's very end stands on the node's side of the section.
            if self.state.tidy(sum(f * arm for f, arm in terms) - from_loads, ordinate.force):
                terms = [(self.state.tidy(from_loads, ordinate.force), 1.0)]
            routes.append((len(shares) + len(terms), _route(terms, shares)))
        return tuple(route for _, route in sorted(routes)) or (literal(value),)


def _route(loads: Sequence[tuple[float, float]], shares: Mapping[str, float]) -> str:
    terms = [linear(0, shares)] * bool(shares)
    terms += [f"{f:.12g}" + f"*{arm:.12g}" * (abs(arm - 1) > NEGLIGIBLE) for f, arm in loads if f]
    return total(terms)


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
