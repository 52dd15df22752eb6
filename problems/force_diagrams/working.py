"""The parts of a worked solution that beams and frames share."""

from collections.abc import Iterator

from problems.drawing.loads import draw_loads
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.force_diagrams.equations import Equation
from problems.force_diagrams.solution import Determinate
from problems.language import Language
from problems.plane.captions import Numbers
from problems.steps import total
from problems.typeset.blocks import Block, Paragraph
from problems.typeset.formulas import formula_of
from problems.typeset.shapes import Figure
from problems.worked import Worked, formula
from solver.plane.model import SupportLink


class Working:
    def __init__(self, _: Language, solution: Determinate) -> None:
        self.language, self.solution = _, solution
        self.worked = Worked(_, solution.steps)

    def free_body(self, view: View) -> Figure:
        """The structure with its supports replaced by reactions in their positive senses."""
        _, model = self.language, self.solution.model
        links = [SupportLink(n, d) for n, support in model.supports.items() for d in support.held]
        scheme = Scheme(view, links).frame()
        draw_loads(scheme, model.loads, Numbers(_, model).load)
        for reaction in self.solution.reactions:
            scheme.redundant(SupportLink(reaction.node, reaction.direction), f"${reaction.symbol}$")
        scheme.letters()
        return scheme.canvas.figure(_("The reactions, in their positive senses"))

    def _symbolic(self, equation: Equation) -> str:
        steps = self.worked.steps
        terms = formula_of(self.language, total(equation.written()), lambda n: steps[n].symbol)
        return f"{equation.symbol} = {terms}"

    def check(self, equation: Equation) -> Paragraph:
        return formula(f"{self._symbolic(equation)} = {self.worked.vanishing(equation.values)}")

    def reactions(self) -> Iterator[Block]:
        _, solution = self.language, self.solution
        used = [equation for move in solution.moves for equation in move.equations]
        notes = [_("Counter-clockwise moments are positive. A spread load acts as its resultant.")]
        if any("^" in equation.symbol for equation in used):
            notes.append(
                _(
                    "A hinge passes no moment, so the moments about it of the forces on one side "
                    "add up to zero; the upper index names that side."
                )
            )
        if solution.bodies.ties:
            notes.append(_("A tie is cut, and its force $N$ is taken as tension."))
        yield Paragraph(" ".join(notes))
        written: list[Equation] = []
        for move in solution.moves:
            fresh = [equation for equation in move.equations if equation not in written]
            written += fresh
            yield from (formula(f"{self._symbolic(equation)} = 0") for equation in fresh)
            if len(move.equations) == 1:
                yield self.worked.line(move.name, symbols=False)
            else:
                yield Paragraph(_("Solved together, these equations give:"))
                symbol = self.worked.steps[move.name].symbol
                yield formula(f"{symbol} = {self.worked.result(move.name)}")
        unused = [e for e in solution.bodies.of_whole(solution.model.nodes) if e not in used]
        found = {move.name for move in solution.moves}
        checks = [equation for equation in unused if found & equation.shares.keys()]
        if checks:
            yield Paragraph(_("A check, by an equation that was not used:"))
            yield self.check(max(checks, key=lambda e: (len(e.shares), not e.is_moment)))

    def sections(self) -> Iterator[Block]:
        _, solution = self.language, self.solution
        yield Paragraph(
            _(
                "Cut at each section and keep the side with fewer forces. The sum of their "
                "projections across the member is $Q$, and of their moments about the section, $M$."
            )
            + (" " + _("The sum along the member is $N$.")) * ("N" in solution.forces)
        )
        for side in solution.bodies.on_end:
            member = solution.model.members[side[0]]
            if own := [ordinate for ordinate, sums in solution.sums.items() if sums[0][0] == side]:
                yield Paragraph(
                    _(
                        "Stretch {member}, from the side of {node}:",
                        member=f"${member.start}{member.end}$",
                        node=f"${solution.bodies.node_at(side)}$",
                    )
                )
                yield from (self.worked.line(ordinate.name) for ordinate in own)

    def largest_moment(self) -> Iterator[Block]:
        _, solution = self.language, self.solution
        for peak in solution.peaks:
            member = solution.model.members[peak.member]
            names = {"member": f"${member.start}{member.end}$", "node": f"${member.start}$"}
            if peak.place_route:
                yield Paragraph(
                    _(
                        "In {member}, $Q$ passes through zero at a distance $z$ from {node}, and "
                        "$M$ has a peak there:",
                        **names,
                    )
                )
                yield self.worked.line(peak.place_name)
            else:
                distance = _.quantity(peak.at, "m")
                yield Paragraph(
                    _("In {member}, {distance} from {node}:", distance=distance, **names)
                )
            yield self.worked.line(peak.name)
        if not solution.peaks:
            yield Paragraph(_("$Q$ changes sign inside no stretch, so $M$ has no peak there."))
        yield Paragraph(_("The largest of all the moments, by absolute value:"))
        yield self.worked.line("M_max")
