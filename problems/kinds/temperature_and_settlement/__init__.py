"""Displacements of a determinate structure from heat, settlement and misfit."""

from problems.kinds.temperature_and_settlement.steps import Imposed
from problems.kinds.temperature_and_settlement.working import ImposedWorking
from problems.language import Language
from problems.typeset.blocks import Block


class TemperatureAndSettlement(Imposed):
    def task(self, _: Language) -> list[Block]:
        return self.sheet(_, [*self._causes(_), self._answers(_)])

    def _causes(self, _: Language) -> list[str]:
        rules = []
        for heated in self.heated:
            text = _(
                "The temperature of {members} changes as the figure shows; $α$ = {alpha}.",
                members=self.listed(heated.members),
                alpha=_.quantity(heated.heat.alpha, "1/degC", 10),
            )
            if heated.uneven:
                text += " " + _(
                    "It varies linearly across a symmetric section {depth} deep.",
                    depth=_.quantity(heated.heat.depth, "m", 10),
                )
            rules.append(text)
        others = [_("Dashed arrows show how the supports move.")] * bool(self.moves)
        for misfit in self.misfits:
            member, size = (
                self.listed([misfit.member]),
                _.quantity(abs(misfit.excess) * 1000, "mm", 10),
            )
            others.append(
                _("{member} was made {size} too long.", member=member, size=size)
                if misfit.excess > 0
                else _("{member} was made {size} too short.", member=member, size=size)
            )
        return rules + [" ".join(others)] * bool(others)

    def _answers(self, _: Language) -> str:
        notes = []
        if self.heated:
            notes.append(
                _(
                    "For displacement $i$, apply a unit load in its positive sense. $ω_{{Ni}}$ is "
                    "the area of its $\\bar{{N}}$ diagram over the heated members, tension "
                    "positive; $t_0$ is the change of temperature on their axis."
                )
            )
        if any(heated.uneven for heated in self.heated):
            notes.append(
                _(
                    "$ω_{{Mi}}$ is the same for $\\bar{{M}}$, positive where the dashed side is "
                    "stretched; $Δt$ is the temperature on the dashed side less that on the other."
                )
            )
        if len(self.heated) > 1:
            notes.append(_("An upper index names the first of the members that are heated alike."))
        if len(self.causes) > 1:
            marks = "; ".join(f"${c.mark}$ — {c.source[_.code]}" for c in self.causes)
            notes.append(_("Upper indices mark the parts of a displacement: {marks}.", marks=marks))
        return " ".join(notes) or _("The members do not deform.")

    def working(self, _: Language) -> list[Block]:
        return ImposedWorking(_, self).blocks()


KIND = TemperatureAndSettlement
