"""Free bodies and their equations."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from problems.plane.equilibrium import Reaction
from problems.plane.sums import NEGLIGIBLE, Action, Sum, cross
from problems.steps import literal
from solver.plane.influence import Effect
from solver.plane.model import SupportLink


class Force(NamedTuple):
    size: float
    action: Action


@dataclass(frozen=True)
class Link:
    """An unknown: a reaction or an internal force. Its name is that of its step."""

    name: str
    symbol: str
    effect: Effect
    unit: str = "kN"


@dataclass(frozen=True)
class Body:
    nodes: frozenset[str]
    actions: Mapping[str, Action]  # Of the links that hold it, by name.
    cut: Sequence[str] = ()  # Those of them that join it to the rest of the structure.
    joint: bool = False


@dataclass(frozen=True)
class Equation:
    target: str
    body: Body
    sum: Sum
    own: float  # The target's share in the sum.
    known: Mapping[str, float]  # The shares of the other links that are in it.
    loads: Sequence[tuple[float, float]]  # Each load's size and share.

    def solved(self, terms: Iterable[tuple[float, str]]) -> str:
        """The route to the target from the other terms, each a share and what it multiplies."""
        parts = []
        for share, factor in sorted(terms, key=lambda term: term[0] * self.own > 0):
            size = literal(abs(share))
            product = factor if size == "1" else size if factor == "1" else f"{factor}*{size}"
            parts.append(("- " if share * self.own > 0 else "+ ") + product)
        total, divisor = " ".join(parts).removeprefix("+ "), literal(abs(self.own))
        return f"({total})/{divisor}" if parts and divisor != "1" else total or "0"

    @property
    def route(self) -> str:
        terms = [(share, name) for name, share in self.known.items()]
        return self.solved([*terms, *((share, literal(size)) for size, share in self.loads)])


def reaction_link(reaction: Reaction) -> Link:
    effect = SupportLink(reaction.node, reaction.direction)
    return Link(reaction.name, reaction.symbol, effect, reaction.unit)


def equation_of(
    body: Body, target: str, total: Sum, loads: Sequence[Force] = (), zero: Collection[str] = ()
) -> Equation:
    shares = {name: total.of(action) for name, action in body.actions.items()}
    own = shares.pop(target)
    acting = [(size, total.of(action)) for size, action in loads if action.node in body.nodes]
    known = {name: share for name, share in shares.items() if share and name not in zero}
    return Equation(target, body, total, own, known, [load for load in acting if load[1]])


def equations_for(
    body: Body, target: str, known: Collection[str], loads: Sequence[Force], zero: Collection[str]
) -> Iterator[Equation]:
    """The body's equations in which the target is the only unknown."""
    others = {n: a for n, a in body.actions.items() if n != target and n not in zero}
    unknown = [action for name, action in others.items() if name not in known]
    # Four lines through one point are too rare to look for.
    if len(unknown) > 3:
        return
    for total in _sums(unknown if len(unknown) > 1 else list(others.values()), body.joint):
        if total.of(body.actions[target]) and not any(map(total.of, unknown)):
            yield equation_of(body, target, total, loads, zero)


def _sums(actions: Sequence[Action], joint: bool) -> Iterable[Sum]:
    """Those that leave some of the actions out, the plainest first."""
    forces = [action for action in actions if action.way]
    sums = [Sum(1j), Sum(1)]
    if not joint:
        sums += [Sum(point=force.point) for force in forces]
        for a, b in combinations(forces, 2):
            if abs(sine := cross(a.way, b.way)) > NEGLIGIBLE:
                sums.append(Sum(point=a.point + a.way * cross(b.point - a.point, b.way) / sine))
    sums += [Sum(f.way * (1j if f.way.real > 0 else -1j)) for f in forces]
    return dict.fromkeys(sums)
