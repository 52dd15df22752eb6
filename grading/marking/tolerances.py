"""How far from its target each step may be. docs/marking.md explains the figures."""

import math
import weakref
from collections.abc import Mapping
from functools import cached_property

from grading.marking.estimates import Estimate, Outcomes, outcomes
from grading.marking.reading import within
from problems.steps import Key, Step, Value

# These hold from the usual relative tolerance up, and shrink in proportion under a stricter one.
USUAL_TOLERANCE = 0.02
ABSOLUTE = 0.005  # Of the scale, which is the largest like value.
LEAST_ABSOLUTE = 0.0005  # Of the scale.
CAP = 0.1  # Of the value.
CAP_NEAR_ZERO = 0.03  # Of the scale.

_NOISE = 1e-12  # What floating point leaves of a zero that has no scale to compare with.


class Tolerances:
    """A key's tolerances. The costly part is worked out only if an answer needs it."""

    def __init__(self, key: Key) -> None:
        self._steps = key.steps
        self._tolerance = key.tolerance
        self._scales: dict[tuple[str, str], float] = {}
        for step in key.asked:
            if step.type == "number":
                like = step.unit, step.like
                self._scales[like] = max(self._scales.get(like, 0.0), abs(float(step.value)))

    def relative(self, step: Step) -> float:
        return self._tolerance if step.tolerance is None else step.tolerance

    def scale(self, step: Step) -> float:
        """The largest like value; where all are zero, the largest in the same unit."""
        scale = self._scales.get((step.unit, step.like), 0.0)
        if scale > _NOISE:
            return scale
        return max((s for (unit, _), s in self._scales.items() if unit == step.unit), default=0.0)

    def is_zero(self, step: Step) -> bool:
        if isinstance(step.value, str):
            return False
        return abs(step.value) <= max(1e-9 * self.scale(step), _NOISE)

    def _strictness(self, step: Step) -> float:
        return min(1.0, self.relative(step) / USUAL_TOLERANCE)

    def floor(self, step: Step) -> float:
        """What is allowed around the key however well conditioned the step is."""
        size, scale = abs(float(step.value)), self.scale(step)
        absolute = ABSOLUTE * scale
        if not self.is_zero(step):
            # The whole of it would let 0, or the wrong sign, pass for a small value.
            absolute = max(min(absolute, CAP * size), LEAST_ABSOLUTE * scale)
        elif scale <= _NOISE:
            return max(3 * self.deviations[step.name], 2 * _NOISE)
        return max(self.relative(step) * size, self._strictness(step) * absolute)

    def cap(self, step: Step, target: float, scale: float = 0.0) -> float:
        """The most that rounding can excuse. `scale` is the student's, where that is larger."""
        near_zero = CAP_NEAR_ZERO * max(scale, self.scale(step))
        return self._strictness(step) * max(CAP * abs(target), near_zero)

    def fits_key(self, step: Step, value: Value) -> bool:
        if isinstance(value, str) or isinstance(step.value, str):
            return value == step.value
        if step.type == "count":
            return value == round(step.value)
        return within(value, step.value, self.floor(step))

    def in_reach(self, step: Step, value: Value) -> bool:
        """Whether rounding in the whole solution so far could have led from the key to here."""
        if step.type != "number" or isinstance(value, str) or isinstance(step.value, str):
            return False
        return within(value, step.value, self.reach(step))

    def reach(self, step: Step) -> float:
        return min(self.cap(step, float(step.value)), 3 * self.deviations[step.name])

    def fits(self, step: Step, value: Value, target: Estimate, scale: float = 0.0) -> bool:
        """Whether a value is what a route gives, but for rounding."""
        if isinstance(value, str) or isinstance(target.value, str):
            return bool(value == target.value)
        if step.type == "count":
            return within(value, target.value, min(target.error, 1.0))
        excused = min(target.error, self.cap(step, target.value, scale))
        return within(value, target.value, max(self.relative(step) * abs(target.value), excused))

    @cached_property
    def deviations(self) -> Mapping[str, float]:
        """Each number's standard deviation when the worked solution is done in three figures."""
        known: dict[str, Outcomes] = {}
        for step in self._steps:
            exact = Estimate(step.value)
            if step.type == "number":
                found = outcomes(step.routes[0], known) if step.routes else [exact]
                # A route that rounding can make singular leaves nothing of the value.
                estimate = found[0] if found else Estimate(step.value, variance=exact.value**2)
                own = math.sqrt(max(estimate.variance, exact.rounded().variance))
                exact = Estimate(step.value, inherited={**estimate.inherited, step.name: own})
            known[step.name] = [exact]
        return {name: math.hypot(*found[0].inherited.values()) for name, found in known.items()}


_by_key: dict[int, Tolerances] = {}


def tolerances_of(key: Key) -> Tolerances:
    """Kept for as long as the key lives, by identity, since a key cannot be hashed."""
    if (found := _by_key.get(id(key))) is None:
        found = _by_key[id(key)] = Tolerances(key)
        weakref.finalize(key, _by_key.pop, id(key), None)
    return found


def unfair_steps(key: Key) -> tuple[str, ...]:
    """The asked steps that three-figure rounding moves past the cap one time in twenty or more."""
    tolerances = tolerances_of(key)
    return tuple(
        step.name
        for step in key.asked
        if step.type == "number"
        and 2 * tolerances.deviations[step.name]
        > max(tolerances.floor(step), tolerances.cap(step, float(step.value)))
    )
