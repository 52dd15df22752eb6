"""A student's own solution, retraced along the key's routes."""

import ast
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from grading.marking.estimates import FIGURES, Estimate, Known, Outcomes, figures_in, outcomes
from grading.marking.reading import within
from grading.marking.tolerances import tolerances_of
from problems.steps import Key, Step, Value
from solver.expressions import names_in, parse

_NEGLIGIBLE = 0.005  # Of the key's value.


@dataclass(frozen=True)
class _Grounds:
    """What a value was computed from, traced back through unasked steps to typed values."""

    typed: frozenset[str] = frozenset()
    uses_data: bool = False


class Retracing:
    """Sorts the typed values into `right`, `followed` and the rest, which are wrong."""

    def __init__(self, key: Key, typed: Mapping[str, Value]) -> None:
        self.tolerances = tolerances_of(key)
        self.typed = typed
        self.right: set[str] = set()
        self.followed: set[str] = set()
        self.known: dict[str, Outcomes] = {}  # Typed values, and what unasked steps carry.
        self.expected: dict[str, list[Estimate]] = {}  # For each value that misses the key.
        self._key = key
        self._steps = {step.name: step for step in key.steps}
        self._grounds: dict[str, _Grounds] = {}
        self._effortless: list[Step] = []
        self._hollow: set[str] = set()  # Values that follow only from zeros or filler.
        if all(self.tolerances.fits_key(self._steps[n], value) for n, value in typed.items()):
            self.right.update(typed)
            return
        self._repeated = _repeated(key, typed)
        self._wrong_units: dict[float, set[str]] = defaultdict(set)
        for step in key.steps:
            if not step.asked:
                self._carry(step)
            elif step.name in typed:
                self._judge(step, typed[step.name])
                if step.type == "number" and step.name not in self.right | self.followed:
                    self._wrong_units[abs(float(typed[step.name]))].add(step.unit)
                self.known[step.name] = [_as_typed(step, typed[step.name], FIGURES)]
                self._grounds[step.name] = _Grounds(frozenset([step.name]))
        self._ration_effortless()

    def rests_on_error(self, names: Iterable[str]) -> bool:
        """Whether any of these steps is, or is carried from, a typed value that is not right."""
        return any(self._grounds[n].typed - self.right for n in names if n in self._grounds)

    def _carry(self, step: Step) -> None:
        if not step.routes:
            self.known[step.name] = [_as_typed(step, step.value, FIGURES)]
            self._grounds[step.name] = _Grounds(uses_data=True)
        for route in step.routes:
            if self._has_inputs(route) and (found := outcomes(route, self.known)):
                self.known[step.name] = found
                self._grounds[step.name] = self._grounds_of(route)
                return

    def _has_inputs(self, route: str) -> bool:
        return self.known.keys() >= names_in(route) - {"answer"}

    def _grounds_of(self, route: str) -> _Grounds:
        inputs = [self._grounds[name] for name in names_in(route) if name in self._grounds]
        return _Grounds(
            frozenset().union(*(grounds.typed for grounds in inputs)),
            _has_data(route) or any(grounds.uses_data for grounds in inputs),
        )

    def _judge(self, step: Step, value: Value) -> None:
        if self.tolerances.fits_key(step, value) or self._accepted_by_key(step, value):
            self.right.add(step.name)
            return
        known = self.known
        if step.type != "number":
            # Whoever typed 289.3 has seen that a section of 289 falls short.
            known = known | {n: [_as_typed(self._steps[n], v)] for n, v in self.typed.items()}
        found = {r: outcomes(r, known) for r in step.routes if self._has_inputs(r)}
        self.expected[step.name] = [outcome for route in found.values() for outcome in route]
        fitting = [(r, self._grounds_of(r)) for r in self._fitting(step, value, found, known)]
        sound = [
            target
            for route, targets in found.items()
            for target in targets
            if self._grounds_of(route).typed <= self.right
        ]
        # A zero costs nothing to type, but a count may honestly come to zero.
        is_telling = value != 0 or step.type == "count"
        # Where nothing that it rests on is wrong, only rounding has moved it.
        if any(grounds.typed <= self.right for _, grounds in fitting) or self._is_rounded(
            step, value, sound
        ):
            self.right.add(step.name)
        elif not all(self._is_earned(step, value, route, grounds) for route, grounds in fitting):
            self._hollow.add(step.name)
        # Where one route has no value the system is singular, and no other can mend that.
        elif fitting and is_telling and not self._is_filler(step.name) and all(found.values()):
            self.followed.add(step.name)
            if not any(self._took_effort(grounds) for _, grounds in fitting):
                self._effortless.append(step)

    def _is_rounded(self, step: Step, value: Value, sound: Outcomes) -> bool:
        """Right inputs show where earlier rounding has led; without them it may lead anywhere."""
        if step.type != "number" or not sound:
            return self.tolerances.in_reach(step, value)
        floor = self.tolerances.floor(step)
        return any(within(float(value), target.value, floor) for target in sound)

    def _accepted_by_key(self, step: Step, value: Value) -> bool:
        if not step.accepts:
            return False
        return _accepts(step, value, {n: [Estimate(s.value)] for n, s in self._steps.items()})

    def _fitting(
        self, step: Step, value: Value, found: Mapping[str, Outcomes], known: Known
    ) -> Iterator[str]:
        """The routes by which the student's earlier values lead to this one."""
        like = [
            (earlier, own[0].value)
            for name, own in self.known.items()
            if (earlier := self._steps[name]).unit == step.unit
            and earlier.like == step.like
            and earlier.asked
            and earlier.type == step.type == "number"
        ]
        scale = max((abs(own) for _, own in like), default=0.0)
        for route, targets in found.items():
            if any(self.tolerances.fits(step, value, target, scale) for target in targets):
                yield route
        if step.accepts and self._has_inputs(step.accepts) and _accepts(step, value, known):
            yield step.accepts
        # Values that are equal in the key, as at a joint, may be copied with or without a route.
        for earlier, own in like:
            ratio = float(step.value) / (float(earlier.value) or math.inf)
            if abs(abs(ratio) - 1) < 1e-9 and not self.tolerances.is_zero(step):
                copy = Estimate(ratio * own)
                if self.tolerances.fits(step, value, copy):
                    yield earlier.name

    def _is_filler(self, name: str) -> bool:
        """Whether this number fills most of the form, or is wrong in fields of different units."""
        value = self.typed[name]
        if name in self.right or isinstance(value, str) or not value:
            return False
        return abs(value) in self._repeated or len(self._wrong_units[abs(value)]) > 1

    def _is_earned(self, step: Step, value: Value, route: str, grounds: _Grounds) -> bool:
        """False where the inputs are filler, or zeros, or so small that they act as zeros."""
        if grounds.typed & self._hollow or any(map(self._is_filler, grounds.typed)):
            return False
        for name in grounds.typed:
            own, true = self.typed[name], self._steps[name].value
            if isinstance(own, str) or abs(own) > _NEGLIGIBLE * abs(float(true)):
                return True
        if not any(self.typed[name] for name in grounds.typed):
            return False
        zeros = {**self.known, **{name: [Estimate(0.0)] for name in grounds.typed}}
        return isinstance(value, str) or not any(
            self.tolerances.fits(step, value, target) for target in outcomes(route, zeros)
        )

    def _took_effort(self, grounds: _Grounds) -> bool:
        return grounds.uses_data or any(map(self._shows_work, grounds.typed & self.right))

    def _shows_work(self, name: str) -> bool:
        """Zeros, counts and choices can be guessed."""
        step = self._steps[name]
        return step.type in ("number", "section") and not self.tolerances.is_zero(step)

    def _ration_effortless(self) -> None:
        """Steps that need nothing from the variant earn no more than real work has earned."""
        worked = (self.right | self.followed) - {step.name for step in self._effortless}
        allowance = sum(self._steps[name].weight for name in worked if self._shows_work(name))
        for step in self._effortless:
            if step.weight > allowance + 1e-9:
                self.followed.remove(step.name)
            else:
                allowance -= step.weight


def _as_typed(step: Step, value: Value, figures: int = 0) -> Estimate:
    """A value stands for any that rounds to it, in so many figures or else in those typed."""
    if isinstance(value, str) or step.type == "count":
        return Estimate(value)
    return Estimate(value).rounded(figures or max(FIGURES, figures_in(value)))


def _accepts(step: Step, value: Value, known: Known) -> bool:
    found = outcomes(step.accepts, {**known, "answer": [_as_typed(step, value)]})
    return any(outcome.value for outcome in found)


def _repeated(key: Key, typed: Mapping[str, Value]) -> set[float]:
    """The number, whatever its sign, that stands in most fields though their values differ."""
    fields = defaultdict(list)
    for step in key.asked:
        if step.type == "number" and step.name in typed:
            fields[abs(float(typed[step.name]))].append(f"{abs(float(step.value)):.6g}")
    filled = sum(map(len, fields.values()))
    return {
        size
        for size, meant in fields.items()
        if len(meant) == filled > 1 or (2 * len(meant) > filled and len(set(meant)) > 2)
    }


@lru_cache(maxsize=4096)
def _has_data(route: str) -> bool:
    """Whether a route holds a number that a student must find, rather than 0, 1 or a power."""
    nodes = list(ast.walk(parse(route)))
    powers = [n.right for n in nodes if isinstance(n, ast.BinOp) and isinstance(n.op, ast.Pow)]
    return any(
        isinstance(node, ast.Constant)
        and not isinstance(node.value, str)
        and node.value not in (0, 1)
        and node not in powers
        for node in nodes
    )
