"""Mohr's integrals over each member, as the deformations that go with the unknowns."""

from dataclasses import dataclass
from enum import IntEnum

from solver.arithmetic import Matrix
from solver.piecewise import Diagram
from solver.plane.model import DIRECTIONS
from solver.plane.statics import Loading, Statics


class Level(IntEnum):
    """How soon a link gives way. Forces that one level leaves undetermined go to the next."""

    ELASTIC = 0
    INEXTENSIBLE = 1
    RIGID_BENDING = 2
    RIGID_AXIAL = 3
    SUPPORT = 4


def level_of(statics: Statics, unknown: tuple[str, str]) -> Level:
    name, force = unknown
    if force in DIRECTIONS:
        elastic = force in statics.structure.supports[name].spring
        return Level.ELASTIC if elastic else Level.SUPPORT
    member = statics.structure.members[name]
    if member.rigid:
        return Level.RIGID_AXIAL if force == "N" else Level.RIGID_BENDING
    return Level.INEXTENSIBLE if force == "N" and member.EA is None else Level.ELASTIC


@dataclass(frozen=True)
class Flexibility:
    """Deformations are `matrix @ unknowns + from_loads`."""

    matrix: Matrix
    from_loads: Matrix


def flexibility(loading: Loading, level: Level) -> Flexibility:
    """Of the links at one level; above the elastic one, all have the same stiffness."""
    statics = loading.statics
    structure, size = statics.structure, len(statics.columns)
    matrix, from_loads = structure.arithmetic.zeros(size, size), structure.arithmetic.zeros(size)
    for (name, force), column in statics.columns.items():
        if level_of(statics, (name, force)) != level:
            continue
        if force in DIRECTIONS:
            matrix[column, column] = 1 / structure.supports[name].spring[force]
            continue
        member, beam = structure.members[name], loading.beams.get(name)
        length = member.length
        if force == "N":
            stiffness = member.EA or 1
            matrix[column, column] = length / stiffness
            if beam:
                from_loads[column] = beam.N.integral() / stiffness
            continue
        stiffness = member.EI or 1
        matrix[column, column] = length / stiffness / 3
        other = statics.columns.get((name, "end" if force == "start" else "start"))
        if other is not None:
            matrix[column, other] = length / stiffness / 6
        if beam:
            unit = Diagram.line(length, int(force == "start"), int(force == "end"))
            from_loads[column] = (beam.M * unit).integral() / stiffness
    return Flexibility(matrix, from_loads)


def imposed_deformations(loading: Loading) -> Matrix:
    """From heat, misfit and settlement, which need no force."""
    statics = loading.statics
    structure = statics.structure
    imposed = structure.arithmetic.zeros(len(statics.columns))
    for (name, force), column in statics.columns.items():
        if force in DIRECTIONS:
            imposed[column] -= structure.supports[name].move.get(force, 0)
        elif beam := loading.beams.get(name):
            turn = beam.curvature * structure.members[name].length / 2
            imposed[column] = beam.stretch if force == "N" else turn
    return imposed
