"""The branches of an influence line: its equation for each part in which the force can stand."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from problems.influence.deck import Deck
from problems.influence.lines import NEAR, Spot
from problems.joints_and_sections.equations import Body, Equation, equation_of
from problems.steps import literal


@dataclass(frozen=True)
class Branch:
    equation: Equation
    nodes: Sequence[str]  # Of the deck: where the force stands.
    loaded: bool  # The force is on the equation's own body.
    deck: Deck

    @staticmethod
    def at(spot: Spot, equation: Equation, deck: Deck) -> "Branch":
        """The branch of any equation that holds for one place of the force."""
        node = deck.carrier(spot)
        return Branch(equation, [node], node in equation.body.nodes, deck)

    def covers(self, spot: Spot) -> bool:
        return self.deck.carrier(spot) in self.nodes

    def force_term(self, x: str) -> tuple[float, str]:
        """The unit force's share in the sum, and what it multiplies."""
        total = self.equation.sum
        if not self.loaded:
            return 0.0, "1"
        if total.axis:
            return round(-total.axis.imag, 12), "1"
        pivot = total.point.real - self.deck.origin
        if abs(pivot) < NEAR:
            return -1.0, x
        return -1.0, f"({x} {'-' if pivot > 0 else '+'} {literal(abs(pivot))})"

    def route(self, x: str, ordinate: Callable[[str], str]) -> str:
        """From the force's place, and the ordinates there of the lines found earlier."""
        terms = [(share, ordinate(name)) for name, share in self.equation.known.items()]
        terms.append(self.force_term(x))
        return self.equation.solved(term for term in terms if term[0] and term[1] != "0")


def branches(
    equation: Equation, bodies: Sequence[Body], found: Mapping[str, Equation], deck: Deck
) -> list[Branch]:
    """As in the books, the part that the force is not on is preferred for its equation."""
    body, target = equation.body, equation.target
    inside = [node for node in deck.places if node in body.nodes]
    outside = [node for node in deck.places if node not in body.nodes]
    loaded = Branch(equation, inside, True, deck)
    if target in body.cut and equation.known and not body.joint:
        earlier = list(found)[: list(found).index(target)]
        for other in bodies:
            if other is not body and other.cut == body.cut:
                mirrored = equation_of(other, target, equation.sum)
                if len(mirrored.known) <= 2 and set(mirrored.known) <= set(earlier):
                    loaded = Branch(mirrored, inside, False, deck)
    both = [Branch(equation, outside, False, deck), loaded]
    return sorted((b for b in both if b.nodes), key=lambda b: deck.places[b.nodes[0]])
