"""The values of M, Q and N that a student is asked for, and the diagrams drawn back from them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from problems.drawing.canvas import WRONG
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.language import Language, Text, phrase
from problems.plane.figures import diagram_caption, plot
from problems.plane.scheme_file import PlaneSettings
from problems.steps import Value
from problems.typeset.blocks import Block, Figures
from problems.typeset.shapes import Pen
from solver.errors import InputError
from solver.piecewise import Diagram
from solver.plane.model import NodeLoad, PointLoad, Structure
from solver.plane.statics import Loading, State

End = tuple[str, int]  # A member, and 0 for its start or 1 for its end.


@dataclass(frozen=True)
class Ordinate:
    """`M_BC` is at B in member BC. Where both members at a node have one moment, it is `M_B`."""

    force: str
    index: str
    ends: tuple[End, ...]  # All the ends at which it is the value.
    label: Text

    @property
    def name(self) -> str:
        return f"{self.force}_{self.index}"

    @property
    def symbol(self) -> str:
        return f"{self.force}_{{{self.index}}}"

    def value_in(self, state: State) -> float:
        member, end = self.ends[0]
        return state.tidy(state.members[member][self.force].ends[end], self.force)


def ordinates(loading: Loading) -> list[Ordinate]:
    """Every distinct end value: M first, then Q, then N. Moments that must be zero are left out."""
    structure = loading.statics.structure
    for node in structure.nodes:
        if not f"M_{node}".isidentifier() or "_" in node:
            raise InputError("Name node “{node}” with letters or digits only.", node=node)
    return [*_moments(structure), *_forces(loading, "Q"), *_forces(loading, "N")]


def _named(structure: Structure, end: End) -> tuple[str, str]:
    """The node at an end, and its member's letters starting from that node."""
    member = structure.members[end[0]]
    here, there = (member.end, member.start) if end[1] else (member.start, member.end)
    return here, here + there


def _moments(structure: Structure) -> Iterator[Ordinate]:
    held = {node for node, support in structure.supports.items() if "rot" in support.held}
    coupled = {load.node for load in structure.loads if isinstance(load, NodeLoad) and load.m}
    at_node: dict[str, list[End]] = {node: [] for node in structure.nodes}
    for name, member in structure.members.items():
        for end, node in enumerate((member.start, member.end)):
            has_couple = any(
                isinstance(load, PointLoad)
                and load.m
                and (load.member, load.at) == (name, end * member.length)
                for load in structure.loads
            )
            if has_couple:
                coupled.add(node)
            if has_couple or not member.hinges[end]:
                at_node[node].append((name, end))
    for node, ends in at_node.items():
        plain = node not in held | coupled
        if len(ends) == 1 and plain:
            continue
        if len(ends) == 1 or (plain and sorted(end for _, end in ends) == [0, 1]):
            yield Ordinate("M", node, tuple(ends), phrase("Bending moment at {node}", node=node))
            continue
        for own in ends:
            letters = _named(structure, own)[1]
            label = phrase("Bending moment at {node} in {member}", node=node, member=letters)
            yield Ordinate("M", letters, (own,), label)


def _own(loading: Loading, member: str, force: str) -> Diagram:
    """The part of a diagram that comes from the member's own loads."""
    beam = loading.beams.get(member)
    if beam is None:
        return Diagram.line(loading.statics.structure.members[member].length, 0.0, 0.0)
    return {"M": beam.M, "Q": beam.M.derivative(), "N": beam.N}[force]


def _forces(loading: Loading, force: str) -> Iterator[Ordinate]:
    structure = loading.statics.structure
    for name, member in structure.members.items():
        if force == "Q" and member.bar and name not in loading.beams:
            continue
        marks = _own(loading, name, force).landmarks() if name in loading.beams else [(0.0, 0.0)]
        values = [value for _, value in marks]
        if max(values) - min(values) < 1e-9:
            letters = member.start + member.end
            label = (
                phrase("Shear force in {member}", member=letters)
                if force == "Q"
                else phrase("Axial force in {member}", member=letters)
            )
            yield Ordinate(force, letters, ((name, 0), (name, 1)), label)
            continue
        for end in (0, 1):
            node, letters = _named(structure, (name, end))
            label = (
                phrase("Shear force at {node} in {member}", node=node, member=letters)
                if force == "Q"
                else phrase("Axial force at {node} in {member}", node=node, member=letters)
            )
            yield Ordinate(force, letters, ((name, end),), label)


def names_at_ends(asked: Sequence[Ordinate], force: str) -> dict[End, str]:
    return {
        end: ordinate.name for ordinate in asked if ordinate.force == force for end in ordinate.ends
    }


def through_ends(loading: Loading, member: str, force: str, first: float, last: float) -> Diagram:
    """The diagram that has these end values and the shape that the member's loads give it."""
    own = _own(loading, member, force)
    return own + Diagram.line(own.length, first - own.ends[0], last - own.ends[1])


def sketch(
    _: Language,
    loading: Loading,
    settings: PlaneSettings,
    entered: Mapping[str, Value],
    wrong: Collection[str],
    forces: str = "MQN",
    size: tuple[float, float] = (125, 100),
) -> list[Block]:
    """A stretch appears once both its ends are entered. Peaks are left for the student to find."""
    structure = loading.statics.structure
    view, asked = View(structure, *size), ordinates(loading)
    figures = []
    for force in forces:
        names = names_at_ends(asked, force)
        diagrams, faulty = {}, []
        for member in structure.members:
            own = [names.get((member, end), "") for end in (0, 1)]
            first, last = (entered.get(name) if name else 0.0 for name in own)
            if isinstance(first, int | float) and isinstance(last, int | float):
                diagrams[member] = through_ends(loading, member, force, first, last)
            if any(name in wrong for name in own):
                faulty.append(member)
        scheme = Scheme(view)
        plot(scheme, _, force, diagrams, settings, wrong=faulty, peaks=False)
        for member in faulty:
            # Thicker as well as red, for those who cannot tell the colours apart.
            scheme.canvas.line(*view.ends(member), pen=Pen(3.2, WRONG))
        scheme.letters(size=8)
        figures.append(scheme.canvas.figure(diagram_caption(_, force)))
    return [Figures(figures)]
