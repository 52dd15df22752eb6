"""The parts that can be cut out of a determinate structure, and what acts on each."""

from collections.abc import Collection, Iterator, Sequence

from problems.force_diagrams.equations import Action, Equation, along_axes, moments, projections
from problems.plane.equilibrium import reached_from, reactions
from problems.plane.ordinates import End, Ordinate
from problems.plane.sums import reaction_actions
from problems.steps import literal
from solver.errors import InputError
from solver.plane.model import NodeLoad, PointLoad, SpreadLoad, Structure
from solver.plane.statics import State


class Bodies:
    """Ties are cut and their forces join the reactions as unknowns, which leaves a tree."""

    def __init__(self, state: State, asked: Sequence[Ordinate]) -> None:
        self.structure = structure = state.structure
        self.points = {name: complex(*point) for name, point in structure.nodes.items()}
        self.ties = _ties(structure, loaded=state.loading.beams)
        self.values = {ordinate.name: ordinate.value_in(state) for ordinate in asked}
        self.names = {(o.force, end): o.name for o in asked for end in o.ends}
        self.unknowns: list[str] = []
        self.on_node: dict[str, list[Action]] = {node: [] for node in structure.nodes}
        self.on_end: dict[End, list[Action]] = {
            (name, end): [] for name in structure.members for end in (0, 1)
        }
        self.inside: dict[str, list[Action]] = {name: [] for name in structure.members}
        units = reaction_actions(structure)
        for reaction in reactions(structure):
            node, point, way, turn = units[reaction.name]
            value = reaction.value_in(state)
            self.on_node[node].append(Action(reaction.name, value, point, way, int(turn)))
            self.unknowns.append(reaction.name)
        self.unknowns += [self.names["N", (tie, 0)] for tie in self.ties]
        for load in structure.loads:
            if isinstance(load, NodeLoad):
                self.on_node[load.node] += _concentrated(load, self.points[load.node])
            elif isinstance(load, SpreadLoad):
                self.inside[load.member] += _resultants(load, structure)
            elif isinstance(load, PointLoad):
                share = load.at / structure.members[load.member].length
                own = self.on_end.get((load.member, share), self.inside[load.member])
                own += _concentrated(load, complex(*structure.point(load.member, load.at)))

    def node_at(self, end: End) -> str:
        member = self.structure.members[end[0]]
        return member.end if end[1] else member.start

    def along(self, member: str) -> complex:
        return complex(self.structure.members[member].cos, self.structure.members[member].sin)

    def ends_at(self, node: str) -> list[End]:
        return [end for end in self.on_end if self.node_at(end) == node]

    def section(self, end: End, forces: str = "NQM") -> list[Action]:
        """What a member does to the node at one of its ends."""
        sense, point = -1 if end[1] else 1, self.points[self.node_at(end)]
        along = self.along(end[0]) * sense
        senses = {"N": (along, 0), "Q": (along * -1j, 0), "M": (0j, sense)}
        return [
            Action(name, self.values[name], point, *senses[force])
            for force in forces
            if (name := self.names.get((force, end)))
        ]

    def outside(self, node: str) -> list[Action]:
        """The loads and reactions at a node."""
        return self.on_node[node] + [a for end in self.ends_at(node) for a in self.on_end[end]]

    def part(self, nodes: Collection[str]) -> list[Action]:
        """All that acts on some nodes and on the members between them."""
        actions = [a for node in self.points if node in nodes for a in self.outside(node)]
        for name, member in self.structure.members.items():
            within = [member.start in nodes, member.end in nodes]
            if all(within):
                actions += self.inside[name]
            elif any(within) and name in self.ties:
                actions += self.section((name, within.index(True)), "N")
        return sorted(actions, key=lambda action: not action.is_step)

    def side(self, end: End) -> Collection[str]:
        """The nodes beyond one end of a member."""
        return reached_from(self.structure, self.node_at(end), end[0], *self.ties)

    def by_section(self, force: str, at: End, side: int) -> Equation:
        """One force of a section, from all that acts beyond the member's end `side`."""
        member, end = at
        actions, own = self.part(self.side((member, side))), self.section(at, force)
        if end != side:
            actions, own = actions + self.inside[member], [own[0].reversed()]
        if force == "M":
            return moments(actions + own, own[0].point)
        return projections(actions + own, own[0].way)

    def about_hinges(self) -> Iterator[Equation]:
        """No moment passes through a hinge, from either side."""
        for name, member in self.structure.members.items():
            for end in (0, 1):
                if member.hinges[end] and name not in self.ties:
                    node, couples = self.node_at((name, end)), self.on_end[name, end]
                    near, far = self.side((name, end)), self.side((name, 1 - end))
                    if len(near) == 1 and node not in self.structure.turning_nodes:
                        continue
                    beyond = [a for a in self.part(near) if not any(a is c for c in couples)]
                    own = self.part(far) + self.inside[name] + couples
                    for nodes, actions in (({*far, node}, own), (near, beyond)):
                        letters = "".join(other for other in self.points if other in nodes)
                        yield moments(actions, self.points[node], f"ΣM_{{{node}}}^{{{letters}}}")

    def of_whole(self, about: Collection[str]) -> list[Equation]:
        actions = self.part(self.points)
        turning = [moments(actions, self.points[node], f"ΣM_{{{node}}}") for node in about]
        return [*turning, *along_axes(actions)]

    def of_joint(self, node: str) -> list[Equation]:
        actions = [a for end in self.ends_at(node) for a in self.section(end)] + self.outside(node)
        return [*along_axes(actions), moments(actions, self.points[node], f"ΣM_{{{node}}}")]

    def of_member(self, name: str) -> list[Equation]:
        ends, along = [(name, 0), (name, 1)], self.along(name)
        actions = [a.reversed() for end in ends for a in self.section(end)] + self.inside[name]
        turning = [moments(actions, self.points[self.node_at(end)]) for end in ends]
        return [projections(actions, along), projections(actions, along * 1j), *turning]


def _ties(structure: Structure, loaded: Collection[str]) -> list[str]:
    if len(reached_from(structure, next(iter(structure.nodes)))) < len(structure.nodes):
        raise InputError("The members must all be joined into one structure.")
    ties: list[str] = []
    for name, member in structure.members.items():
        is_rod = all(member.hinges) and name not in loaded
        if is_rod and member.end in reached_from(structure, member.start, name, *ties):
            ties.append(name)
    if len(structure.members) - len(ties) >= len(structure.nodes):
        raise InputError(
            "A contour may be closed only by a tie: a member hinged at both ends, with no load "
            "of its own."
        )
    return ties


def _concentrated(load: NodeLoad | PointLoad, point: complex) -> Iterator[Action]:
    for value, way, turn in ((load.fx, 1, 0), (load.fy, 1j, 0), (load.m, 0, 1)):
        if value:
            action = Action(literal(abs(value)), abs(value), point, way, turn)
            yield action if value > 0 else action.reversed()


def _resultants(load: SpreadLoad, structure: Structure) -> Iterator[Action]:
    """A rectangle, or a triangle for each end of a load that varies."""
    start, end = (complex(*structure.point(load.member, at)) for at in load.span)
    length = load.span[1] - load.span[0]
    for way, (first, last) in ((1, load.qx), (1j, load.qy)):
        shapes = [(first, 1 / 2, 1)] if first == last else [(first, 1 / 3, 2), (last, 2 / 3, 2)]
        for height, centroid, parts in shapes:
            if height:
                size = f"{literal(abs(height))}*{literal(length)}" + "/2" * (parts == 2)
                point = start + (end - start) * centroid
                action = Action(size, abs(height) * length / parts, point, way)
                yield action if height > 0 else action.reversed()
