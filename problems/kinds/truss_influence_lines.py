"""Influence lines of bar forces, with the load passed to the joints of one chord."""

from collections.abc import Callable, Iterator, Sequence

from problems.drawing.canvas import GREY
from problems.drawing.scheme import Scheme as Drawing
from problems.drawing.view import View
from problems.influence.branches import Branch
from problems.influence.deck import Deck, MovingScheme, TrolleySettings
from problems.influence.figures import Strip
from problems.influence.lines import NEAR
from problems.influence.solution import InfluenceProblem
from problems.influence.study import Study
from problems.joints_and_sections.figures import body_figure, mark_bars
from problems.joints_and_sections.truss import Truss, TrussScheme
from problems.joints_and_sections.writing import arms, method, turned_supports
from problems.language import Language
from problems.problem import Problem, Variant
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.typeset.shapes import Pen
from solver.errors import located
from solver.plane.influence import Track


class ChordScheme(TrussScheme, MovingScheme):
    chord: str  # The joints that take the load, from left to right, such as "A-1-2-B".


class TrussInfluenceLines(InfluenceProblem):
    Scheme = ChordScheme

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        scheme = self.scheme_as(ChordScheme)
        truss = self.truss = Truss(scheme, variant.given)
        with located("chord"):
            track = Track(scheme.joints(scheme.chord), through_joints=True)
            track.places(truss.structure)
        deck = Deck(truss.structure, track, scheme, self.settings_as(TrolleySettings))
        asked = {bar: self._panel(deck, bar) for bar in truss.asked}
        self.plane = truss.plane
        self.study = Study(deck, truss.links, truss.bodies(), truss.outer, asked)
        with located("largest"):
            largest = truss.named(scheme.largest)
        with located("smallest"):
            smallest = truss.named(scheme.smallest)
        self.finish(largest, smallest)

    def _panel(self, deck: Deck, bar: str) -> list[str]:
        """The chord's nearest joints on either side of a bar."""
        left, right = sorted(deck.structure.nodes[j][0] - deck.origin for j in self.truss.bars[bar])
        before = [node for node, x in deck.places.items() if x < left + NEAR]
        after = [node for node, x in deck.places.items() if x > right - NEAR]
        return before[-1:] + after[:1]

    def draw(self, scheme: Drawing, strip: Strip) -> float:
        deck = self.study.deck
        mark_bars(scheme, self.truss, self.truss.asked)
        path = (scheme.view.nodes[node] + 3.4j for node in deck.places)
        scheme.canvas.line(*path, pen=Pen(0.7, GREY, dash=(3.0, 2.0)))
        scheme.frame().letters()
        if not self.study.direct:
            return 0.0
        # On the chord itself the loads would cover the bars.
        level = strip.below(42 + 24 * max(deck.storeys(), default=0))
        strip.axis(level, deck.places)
        return level

    def rules(self, _: Language) -> list[str]:
        a, b = self.truss.bars[self.truss.asked[0]]
        return [
            _(
                "All loads stand on the dashed chord, {chord}, and pass to its joints. The fixed "
                "loads are drawn below the truss.",
                chord="–".join(self.study.deck.places),
            ),
            _(
                "$N$ is positive in tension. {ordinate} is the ordinate for bar {bar} with a "
                "downward unit force at joint $k$.",
                ordinate=f"$N_{{{a}–{b}}}(k)$",
                bar=f"{a}–{b}",
            ),
            *turned_supports(_, self.truss.structure),
        ]

    def explain(
        self, _: Language, branches: Sequence[Branch], equation: Callable[[Branch], Block]
    ) -> Iterator[Block]:
        truss, first = self.truss, branches[0].equation
        yield method(_, truss, first)
        if first.body.joint or first.body.cut:
            view = View(truss.structure, 310, 165)
            bodies = {branch.equation.body.nodes: branch.equation for branch in branches}
            yield Figures([body_figure(_, truss, view, own, rest=False) for own in bodies.values()])
        yield from arms(_, truss, (branch.equation for branch in branches))
        for branch in branches:
            if len(branches) > 1:
                joints, held = ", ".join(branch.nodes), branch.equation.body
                if held.joint:
                    yield Paragraph(_("The force is at {joints}:", joints=joints))
                else:
                    order = list(truss.structure.nodes).index
                    yield Paragraph(
                        _(
                            "The force is at {joints}; take the part with joint {joint}:",
                            joints=joints,
                            joint=min(held.nodes, key=order),
                        )
                    )
            yield equation(branch)
        if len(branches) > 1:
            yield Paragraph(_("A straight transfer line joins the branches between the joints."))


KIND = TrussInfluenceLines
