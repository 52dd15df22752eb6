"""The strain energy of a plane structure, confirmed on the displacement method's forces."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from solver.energy import Stiffness, strain_energy
from solver.errors import UnconfirmedError
from solver.piecewise import Number
from solver.plane.analysis import AGREEMENT
from solver.plane.displacement_method import Results
from solver.plane.model import PointLoad, SpreadLoad
from solver.plane.nodal_loads import section_forces
from solver.plane.statics import State

Energies = dict[str, dict[str, Number]]  # By member, then by internal force.

# Four Gauss points integrate the square of a cubic exactly.
_GAUSS = np.transpose(np.polynomial.legendre.leggauss(4)).tolist()


def member_energies(state: State, sections: Mapping[str, Stiffness]) -> Energies:
    """Shear is taken not to change the forces, which is exact in a determinate structure."""
    return {
        name: strain_energy({force: state.members[name][force] for force in "NQM"}, stiffness)
        for name, stiffness in sections.items()
    }


def confirmed_energies(
    state: State, sections: Mapping[str, Stiffness], second: Results
) -> Energies:
    """`member_energies`, if quadrature over the second method's forces gives the same."""
    structure, energies = state.structure, member_energies(state, sections)
    starts = dict(zip(structure.members, second.start_forces[0].tolist(), strict=True))
    for name, shares in energies.items():
        cuts = {0.0, structure.members[name].length}
        for load in structure.loads:
            if isinstance(load, PointLoad | SpreadLoad) and load.member == name:
                cuts.update([load.at] if isinstance(load, PointLoad) else load.span)
        squares = np.zeros(3)
        for start, end in pairwise(sorted(cuts)):
            half = (end - start) / 2
            for place, weight in _GAUSS:
                forces = section_forces(structure, name, starts[name], start + half * (1 + place))
                squares += half * weight * np.square(forces)
        for force, energy in shares.items():
            against: Number = sections[name].against(force)
            theirs = float(squares["NQM".index(force)]) / against / 2
            scale = (state.force_scale * (structure.size if force == "M" else 1)) ** 2
            noise = 1e-6 * scale * max(cuts) / against
            if not abs(energy - theirs) <= AGREEMENT * (energy + noise):
                raise UnconfirmedError(
                    "The two methods disagree on the energy of {member}: {first} by forces, "
                    "{second} by displacements.",
                    member=name,
                    first=energy,
                    second=theirs,
                )
    return energies
