"""The order in which the reactions are found, each from the simplest equation that gives it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from problems.force_diagrams.equations import Equation
from problems.steps import literal, total


@dataclass(frozen=True)
class Move:
    """One unknown from one equation, or from several that must be solved together."""

    name: str
    equations: Sequence[Equation]
    route: str


def plan(unknowns: Sequence[str], equations: Sequence[Equation]) -> Iterator[Move]:
    """The equations must be enough, as those of a stable determinate structure are."""
    left = list(unknowns)
    while left:
        move = _single(left, equations) or _together(left, equations)
        left.remove(move.name)
        yield move


def _single(left: Sequence[str], equations: Sequence[Equation]) -> Move | None:
    """Equations that need no earlier result come first, so that a slip does not spread."""
    ready = [(e, own[0]) for e in equations if len(own := [n for n in left if n in e.shares]) == 1]
    if not ready:
        return None

    def effort(choice: tuple[Equation, str]) -> tuple[int, bool, int, int]:
        equation, name = choice
        return len(equation.shares), equation.is_moment, left.index(name), len(equation.terms)

    equation, name = min(ready, key=effort)
    return Move(name, [equation], equation.solved_for(name))


def _together(left: Sequence[str], equations: Sequence[Equation]) -> Move:
    """Two equations in two unknowns if there are such, or else as many as there are unknowns."""

    def matrix(chosen: Sequence[Equation]) -> np.ndarray:
        return np.array([[equation.shares.get(name, 0.0) for name in left] for equation in chosen])

    def independent(chosen: Sequence[Equation]) -> bool:
        return bool(np.linalg.matrix_rank(matrix(chosen), 1e-7) == len(chosen))

    pairs = (list(pair) for pair in combinations(equations, 2))
    system = next((p for p in pairs if matrix(p).any(axis=0).sum() == 2 and independent(p)), [])
    if not system:
        for equation in equations:
            if independent([*system, equation]):
                system.append(equation)
    present = matrix(system).any(axis=0)
    factors = np.linalg.inv(matrix(system)[:, present])[0]
    terms = [
        f"{literal(-factor)}*({total(equation.written(without=left))})"
        for factor, equation in zip(factors, system, strict=True)
        if abs(factor) > 1e-12
    ]
    return Move(left[int(present.argmax())], system, total(terms))
