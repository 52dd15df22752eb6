"""Strain energy and Mohr's integral of a straight bar, by the kind of deformation.

A bar bent in two planes has a bending and a shear term for each: add the two.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from solver.piecewise import Diagram, Number

# Diagrams by internal force: N stretches, Q shears, M bends and T twists.
Diagrams = Mapping[str, Diagram]


@dataclass(frozen=True)
class Stiffness:
    """Of a cross-section. A deformation whose stiffness is None does not count."""

    EA: Number | None = None
    EI: Number | None = None
    GA: Number | None = None
    GJ: Number | None = None  # J is the polar moment of a round section, else the torsion constant.
    k: Number = 1  # Allows for the uneven shear stress: 6/5 in a rectangle, 10/9 in a circle.

    def against(self, force: str) -> Number | None:
        shear = None if self.GA is None else self.GA / self.k
        return {"N": self.EA, "Q": shear, "M": self.EI, "T": self.GJ}[force]


def virtual_work(unit: Diagrams, actual: Diagrams, stiffness: Stiffness) -> dict[str, Number]:
    """Each force's share of the displacement in `actual` along the unit load of `unit`."""
    return {
        force: (unit[force] * diagram).integral() / against
        for force, diagram in actual.items()
        if force in unit and (against := stiffness.against(force)) is not None
    }


def strain_energy(forces: Diagrams, stiffness: Stiffness) -> dict[str, Number]:
    """Each force's share of the energy that the bar stores."""
    return {force: work / 2 for force, work in virtual_work(forces, forces, stiffness).items()}
