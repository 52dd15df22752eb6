"""A section in a problem file: parts whose sizes, in centimetres, are expressions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from problems import rolled
from problems.problem import Section
from solver import fields
from solver.arithmetic import Arithmetic
from solver.errors import InputError, located
from solver.sections import parts
from solver.sections.edges import Point, heading
from solver.sections.moments import Moments
from solver.sections.section import CrossSection

MAX_PARTS, MAX_CORNERS = 8, 24
# Millimetres are only for the names of rolled angles.
LENGTH_UNITS = ("cm", "mm")
_ROUND = {"circle": parts.circle, "semicircle": parts.semicircle, "quarter": parts.quarter_circle}
TABLE_OF = {
    "i_beam": "i_beams",
    "channel": "channels",
    "equal_angle": "equal_angles",
    "unequal_angle": "unequal_angles",
}
SHAPES = ("rectangle", "polygon", *_ROUND, *TABLE_OF)


class PartEntry(Section):
    """Exactly one shape is set. The values are checked for each variant."""

    rectangle: Any = None
    polygon: Any = None
    circle: Any = None
    semicircle: Any = None
    quarter: Any = None
    i_beam: Any = None
    channel: Any = None
    equal_angle: Any = None
    unequal_angle: Any = None
    at: Any = (0, 0)
    turn: Literal[0, 90, 180, 270, -90] = 0
    mirror: bool = False
    hole: bool = False
    name: Annotated[str, Field(max_length=fields.MAX_NAME)] = ""

    @model_validator(mode="after")
    def _one_shape(self) -> "PartEntry":
        if sum(getattr(self, shape) is not None for shape in SHAPES) != 1:
            raise InputError("A part needs exactly one of: {shapes}.", shapes=", ".join(SHAPES))
        if self.hole and self.shape in TABLE_OF:
            raise InputError("A rolled shape cannot be a hole.")
        return self

    @property
    def shape(self) -> str:
        return next(shape for shape in SHAPES if getattr(self, shape) is not None)

    @property
    def size(self) -> Any:
        return getattr(self, self.shape)


@dataclass(frozen=True)
class Placed:
    """A part of one variant. `marks` are the points that dimension lines must fix."""

    entry: PartEntry
    part: parts.Part
    marks: Sequence[Point]
    rolled_name: str = ""


class SectionScheme(Section):
    parts: Annotated[list[PartEntry], Field(min_length=1, max_length=MAX_PARTS)]

    def placed(self, given: Mapping[str, float]) -> tuple[list[Placed], Arithmetic]:
        """The parts, and the given values with each rolled part's sizes: `h_1`, `b_1`..."""
        arithmetic, found = Arithmetic(given), []
        for number, entry in enumerate(self.parts, 1):
            with located(f"parts #{number}"):
                found.append(_placed(entry, number, arithmetic))
        return found, arithmetic

    def marks(self, arithmetic: Arithmetic) -> list[Point]:
        """A kind's own points that dimension lines must fix."""
        return []

    @property
    def expressions(self) -> list[Any]:
        return [
            (0 if _is_rolled_name(entry.size) else entry.size, entry.at) for entry in self.parts
        ]


def assembled(placed: Sequence[Placed]) -> CrossSection:
    named = {own.entry.name or str(number): own.part for number, own in enumerate(placed, 1)}
    with located("parts"):
        if len(named) < len(placed):
            raise InputError("Two parts have the same name.")
        return CrossSection(named)


def point_from(raw: object, arithmetic: Arithmetic) -> Point:
    return complex(*map(arithmetic.number, fields.sized(raw, 2)))


def _is_rolled_name(raw: object) -> bool:
    return isinstance(raw, str) and any(raw in rolled.sections(table) for table in rolled.TABLES)


def _placed(entry: PartEntry, number: int, arithmetic: Arithmetic) -> Placed:
    shape, name = entry.shape, ""
    with located(shape):
        if shape in TABLE_OF:
            name = _rolled_name(TABLE_OF[shape], entry.size, arithmetic)
            part, sizes = rolled_part(TABLE_OF[shape], name)
            for letter, length in sizes.items():
                if f"{letter}_{number}" in arithmetic.given:
                    raise InputError(
                        "“{name}” is a size of this rolled part. Rename the given value.",
                        name=f"{letter}_{number}",
                    )
                arithmetic.given[f"{letter}_{number}"] = length
            # The box around it: an I-beam's or a channel's opposite corners, an angle's toes.
            corners = [edge.start for edge in part.outline]
            ys, zs = [p.real for p in corners], [p.imag for p in corners]
            marks = [
                p for p in corners if p.real in (min(ys), max(ys)) and p.imag in (min(zs), max(zs))
            ]
        elif shape in _ROUND:
            part = _ROUND[shape](arithmetic.number(entry.size))
            marks = [0j] if entry.hole else [0j, *(edge.start for edge in part.outline)]
        else:
            if shape == "rectangle":
                size = point_from(entry.size, arithmetic)
                part = parts.rectangle(size.real, size.imag)
            else:
                listed = fields.listed(entry.size, MAX_CORNERS)
                part = parts.polygon([point_from(corner, arithmetic) for corner in listed])
            marks = [edge.start for edge in part.outline]
    with located("at"):
        at = point_from(entry.at, arithmetic)
    part = part.placed(at, entry.turn, mirror=entry.mirror)
    marks = [at + heading(entry.turn) * (-p.conjugate() if entry.mirror else p) for p in marks]
    return Placed(entry, part.cut() if entry.hole else part, marks, name)


def _rolled_name(table: str, raw: object, arithmetic: Arithmetic) -> str:
    """A name as the table has it, or its numbers: 20, or [100, 8] for an angle."""
    if isinstance(raw, str) and raw[:1].isdigit() and raw.replace(".", "").isalnum():
        name = raw
    else:
        numbers = raw if isinstance(raw, list) else [raw]
        name = "x".join(f"{arithmetic.number(number):g}" for number in numbers)
    if name not in rolled.sections(table):
        error = InputError("The table has no rolled section “{name}”.", name=name[:40])
        raise error.suggest(name, rolled.sections(table))
    return name


def rolled_part(table: str, name: str) -> tuple[parts.Part, dict[str, float]]:
    """A rolled shape with its tabulated properties, and its sizes by letter, in centimetres."""
    row = rolled.sections(table)[name]
    b, t = row["b_mm"] / 10, row["t_mm"] / 10
    h, s = row.get("h_mm", 10 * b) / 10, row.get("s_mm", 10 * t) / 10
    # The standards call the level axis x and the plumb one y.
    area, Iy, Iz = row["A_cm2"], row["Ix_cm4"], row.get("Iy_cm4", row["Ix_cm4"])
    if table == "i_beams":
        part = parts.i_beam(h, b, s, t, Moments(area, 0, Iy, Iz))
    elif table == "channels":
        part = parts.channel(h, b, s, t, Moments(area, row["z0_cm"], Iy, Iz))
    else:
        y, z = (row.get("z0_cm") or row[column] for column in ("x0_cm", "y0_cm"))
        part = parts.angle(h, b, t, Moments(area, complex(y, z), Iy, Iz, -row["Ixy_cm4"]))
    return part, {"h": h, "b": b, "s": s, "t": t}
