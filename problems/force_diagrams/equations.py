"""Equations of equilibrium, term by term as they are written by hand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from problems.plane.sums import NEGLIGIBLE, Sum
from problems.steps import literal, total


@dataclass(frozen=True)
class Action:
    """A force or a couple. Points and directions are complex numbers."""

    size: str  # A step's name, or an expression in numbers such as `10*4`.
    value: float
    point: complex
    way: complex = 0  # A force's positive direction.
    turn: int = 0  # A couple's positive sense: 1 is counter-clockwise.

    @property
    def is_step(self) -> bool:
        return self.size.isidentifier()

    def reversed(self) -> "Action":
        return replace(self, way=-self.way, turn=-self.turn)


@dataclass(frozen=True)
class Equation:
    """The actions, each times its arm or its cosine, add up to zero."""

    symbol: str
    terms: Sequence[tuple[Action, float]]
    is_moment: bool

    @cached_property
    def shares(self) -> dict[str, float]:
        """The factor of each step in it."""
        shares: dict[str, float] = {}
        for action, share in self.terms:
            if action.is_step:
                shares[action.size] = shares.get(action.size, 0.0) + share
        return {name: share for name, share in shares.items() if abs(share) > NEGLIGIBLE}

    @property
    def values(self) -> list[float]:
        return [action.value * share for action, share in self.terms]

    def written(self, sense: float = 1, without: Iterable[str] = ()) -> list[str]:
        """Its terms as expressions; a negative `sense` moves them across the equals sign."""
        left_out, terms = set(without), []
        for action, share in self.terms:
            if action.size not in left_out and (not action.is_step or action.size in self.shares):
                has_arm = self.is_moment and not action.turn
                factor = f"*{literal(abs(share))}" if has_arm or not _is_one(share) else ""
                terms.append("-" * (share * sense < 0) + action.size + factor)
        return terms

    def solved_for(self, name: str) -> str:
        own = self.shares[name]
        rest = total(self.written(-own, [name]))
        return rest if _is_one(own) or rest == "0" else f"({rest})/{literal(abs(own))}"


def _is_one(share: float) -> bool:
    return abs(abs(share) - 1) < NEGLIGIBLE


def _equation(actions: Iterable[Action], summed: Sum, symbol: str) -> Equation:
    terms = [(a, share) for a in actions if (share := summed.share(a.point, a.way, a.turn))]
    return Equation(symbol, terms, is_moment=not summed.axis)


def projections(actions: Iterable[Action], axis: complex, symbol: str = "") -> Equation:
    return _equation(actions, Sum(axis), symbol)


def moments(actions: Iterable[Action], about: complex, symbol: str = "") -> Equation:
    return _equation(actions, Sum(point=about), symbol)


def along_axes(actions: Sequence[Action]) -> list[Equation]:
    return [projections(actions, 1, "ΣF_x"), projections(actions, 1j, "ΣF_y")]
