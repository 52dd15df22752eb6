"""The strain energy of a determinate structure, and displacements by Castigliano's theorem."""

from problems.kinds.strain_energy.steps import Energy
from problems.kinds.strain_energy.working import EnergyWorking
from problems.language import Language
from problems.typeset.blocks import Block


class StrainEnergy(Energy):
    def task(self, _: Language) -> list[Block]:
        rules = [*self.statics_rules(_), self.stiffness_rule(_)]
        if self.beams:
            rules.append(
                _(
                    "$U_M$, $U_N$ and $U_Q$ are the energies of bending, stretching and shear, and "
                    "$U$ is their sum; $η_N = U_N/U$, $η_Q = U_Q/U$. Members that bend have the "
                    "area $A$ and the moment of inertia $I$; $k$ is the section's shear factor."
                )
            )
        return self.sheet(_, rules)

    def working(self, _: Language) -> list[Block]:
        return EnergyWorking(_, self).blocks()


KIND = StrainEnergy
