"""Recognising what went wrong in a wrong answer."""

import math
from collections.abc import Iterable, Mapping, Sequence

from grading.marking.estimates import FIGURES, figures_in, half_unit, outcomes
from grading.marking.following import Retracing
from grading.marking.reading import within
from grading.marking.results import Slip
from problems import rolled
from problems.steps import Key, Step
from solver.expressions import names_in

_ANGLE_UNITS = ("deg", "rad", "mrad")


def name_slips(key: Key, work: Retracing, neighbours: Iterable[Key]) -> dict[str, Slip]:
    """The slips that can be recognised, by the name of the wrong step."""
    missed = [s for s in key.asked if s.name in work.typed and s.name not in work.right]
    wrong = [step for step in missed if step.name not in work.followed]
    if not wrong:
        return {}
    borrowed = _from_neighbour(missed, work, neighbours)
    slips = {
        step.name: "neighbour" if step.name in borrowed else _slip(step, work, missed)
        for step in wrong
    }
    return {name: slip for name, slip in slips.items() if slip}


def _from_neighbour(missed: Sequence[Step], work: Retracing, neighbours: Iterable[Key]) -> set[str]:
    """The steps that fit one other variant, if they are too many to be chance."""

    def fitting(values: Mapping[str, object]) -> set[str]:
        return {
            step.name
            for step in missed
            # Counts take so few values that they fit some neighbour by chance.
            if step.type == "number"
            and isinstance(theirs := values.get(step.name), float | int)
            and isinstance(own := work.typed[step.name], float)
            and own
            and within(own, theirs, work.tolerances.relative(step) * abs(theirs))
        }

    best = max((fitting(neighbour.values) for neighbour in neighbours), key=len, default=set())
    return best if len(best) >= max(len(missed) / 3, min(2, len(work.typed))) else set()


def _slip(step: Step, work: Retracing, missed: Sequence[Step]) -> Slip | None:
    value = work.typed[step.name]
    expected = [step.value, *(estimate.value for estimate in work.expected[step.name])]
    if step.type == "section":
        # A hint that is true of the key but not of the student's own values would mislead.
        found = {_section_slip(step, str(value), str(section)) for section in expected}
        return found.pop() if len(found) == 1 else None
    if step.type != "number" or isinstance(value, str):
        return None
    tolerances, targets = work.tolerances, [float(target) for target in expected]

    def fits(changed: float) -> bool:
        return any(within(changed, t, tolerances.relative(step) * abs(t)) for t in targets if t)

    if value and fits(-value):
        return "sign"
    for other in missed:
        if (
            other.unit == step.unit
            and other.type == "number"
            and tolerances.fits_key(other, value)
            and tolerances.fits_key(step, work.typed[other.name])
        ):
            return "swapped"
    if not value or tolerances.is_zero(step):
        return None
    powers = {
        round(math.log10(abs(target)) - math.log10(abs(value))) for target in targets if target
    }
    if any(fits(value * 10.0**power) for power in powers if 0 < abs(power) <= 15):
        return "power-of-ten"
    if step.unit in _ANGLE_UNITS and fits(
        math.degrees(value) if step.unit == "deg" else math.radians(value)
    ):
        return "angle-unit"
    figures = figures_in(value)
    if figures < FIGURES and not fits(value):
        # A lone figure is as likely a guess as a rounding, so it must be fairly near as well.
        near = min(half_unit(value, figures), 0.2 * abs(value))
        if any(within(value, target, near) for target in targets):
            return "rounding"
    return None


def _section_slip(step: Step, name: str, fitting: str) -> Slip | None:
    """Judged against the lightest section that fits, by the columns that the step looks up."""
    chosen, needed = (rolled.sections(step.table)[section] for section in (name, fitting))
    if chosen["mass_kg_m"] < needed["mass_kg_m"]:
        return "too-weak"
    rules = " ".join([*step.routes, step.accepts])
    columns = [c for c in needed if c in rules] or [c for c in needed if c[0] in "AIWi"]
    if name != fitting and all(chosen.get(column, 0) >= needed[column] for column in columns):
        return "too-heavy"
    return None


def failed_balances(key: Key, work: Retracing) -> tuple[int, ...]:
    """The balances that the student's values break. A balance with a blank in it is not tried."""
    failed = []
    for place, balance in enumerate(key.balances):
        names = frozenset().union(*map(names_in, balance.terms))
        if not work.rests_on_error(names):
            continue
        found = [outcomes(term, work.known) for term in balance.terms]
        if all(found):
            terms = [outcome[0] for outcome in found]
            allowed = key.tolerance * max(abs(term.value) for term in terms)
            allowed += sum(term.error for term in terms)
            if not within(sum(term.value for term in terms), 0.0, allowed):
                failed.append(place)
    return tuple(failed)
