"""The displacements that a scheme asks for."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from problems.language import Text, phrase
from problems.plane.scheme_file import PlaneScheme
from solver import fields
from solver.errors import InputError, located
from solver.plane import movements
from solver.plane.model import Structure
from solver.plane.movements import UnitLoad

# Each form's name in answer files, and its printed symbol.
_FORMS = {
    "x": ("u", "u"),
    "y": ("v", "v"),
    "rot": ("phi", "φ"),
    "apart": ("Delta", "Δ"),
    "turn": ("theta", "θ"),
    "hinge": ("theta", "θ"),
}


class SoughtScheme(PlaneScheme):
    find: Annotated[list[Any], Field(min_length=1, max_length=4)]

    def sought(self, structure: Structure) -> tuple["Sought", ...]:
        found = fields.each({"find": self.find}, "find", 4, lambda raw: _read(raw, structure))
        if len({one.name for one in found}) < len(found):
            with located("find"):
                raise InputError("A displacement is asked twice.")
        return found


@dataclass(frozen=True)
class Sought:
    form: str
    nodes: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"{_FORMS[self.form][0]}_{''.join(self.nodes)}"

    @property
    def symbol(self) -> str:
        return f"{_FORMS[self.form][1]}_{{{''.join(self.nodes)}}}"

    @property
    def angular(self) -> bool:
        return self.form in ("rot", "turn", "hinge")

    @property
    def unit(self) -> str:
        return "mrad" if self.angular else "mm"

    def load(self, structure: Structure) -> UnitLoad:
        match self.form:
            case "rot":
                return movements.rotation(structure, *self.nodes)
            case "apart":
                return movements.parting(structure, *self.nodes)
            case "turn":
                return movements.mutual_rotation(structure, *self.nodes)
            case "hinge":
                return movements.kink(structure, *self.nodes)
        return movements.shift(self.nodes[0], self.form)

    @property
    def label(self) -> Text:
        first, second = self.nodes[0], self.nodes[-1]
        match self.form:
            case "x":
                return phrase("Horizontal displacement of {node}", node=first)
            case "y":
                return phrase("Vertical displacement of {node}", node=first)
            case "rot":
                return phrase("Rotation of section {node}", node=first)
            case "apart":
                return phrase("Change of the distance between {a} and {b}", a=first, b=second)
            case "turn":
                return phrase("Mutual rotation of sections {a} and {b}", a=first, b=second)
        return phrase("Mutual rotation at hinge {node}", node=first)

    def sense(self, structure: Structure) -> Text:
        """Which way is positive."""
        match self.form:
            case "x":
                return phrase("positive to the right")
            case "y":
                return phrase("positive upward")
            case "rot":
                return phrase("positive counter-clockwise")
            case "apart":
                return phrase("positive when they move apart")
            case "turn":
                a, b = self.nodes
            case _:
                a, b = (
                    letters(structure, m) for m, _ in movements.beam_ends(structure, *self.nodes)
                )
        return phrase("positive when {b} turns counter-clockwise relative to {a}", a=a, b=b)


def letters(structure: Structure, member: str) -> str:
    """A member as the figure shows it: by its nodes, whatever the file calls it."""
    return structure.members[member].start + structure.members[member].end


def _read(raw: object, structure: Structure) -> Sought:
    table = fields.table(raw, _FORMS)
    if len(table) != 1:
        raise InputError("Give just one of these keys: {keys}.", keys=", ".join(_FORMS))
    [(form, place)] = table.items()
    with located(form):
        paired = form in ("apart", "turn")
        if paired and not (isinstance(place, list) and len(place) == 2):
            raise InputError("A list of two nodes is needed here.")
        nodes = (fields.node_name(node, structure.nodes) for node in (place if paired else [place]))
        sought = Sought(form, tuple(nodes))
        sought.load(structure)
    return sought
