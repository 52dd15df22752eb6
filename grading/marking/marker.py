"""A whole solution marked against its key."""

from collections.abc import Iterable, Mapping

from grading.marking.following import Retracing
from grading.marking.reading import read_value
from grading.marking.results import Marked, StepMark
from grading.marking.slips import failed_balances, name_slips
from problems.steps import Key, Value
from solver.errors import InputError


def mark(
    key: Key,
    answers: Mapping[str, str],
    *,
    language: str,
    follow_through: float = 0.75,
    neighbours: Iterable[Key] = (),
) -> Marked:
    """Mark the texts that a student typed, by step name. A missing name is a blank.

    `neighbours` serve only to name a slip: they never change a verdict or the score.
    """
    asked = key.asked
    typed: dict[str, Value] = {}
    unreadable = set()
    for step in asked:
        try:
            value = read_value(step, answers.get(step.name, ""), language)
        except InputError:
            unreadable.add(step.name)
        else:
            if value is not None:
                typed[step.name] = value

    work = Retracing(key, typed)
    slips = name_slips(key, work, neighbours)
    guessing = _is_filled_with_zeros(key, work)
    marks = {}
    for step in asked:
        name, value = step.name, typed.get(step.name)
        if value is None:
            marks[name] = StepMark("unreadable" if name in unreadable else "blank")
        elif name in work.followed:
            marks[name] = StepMark("follow-through", value, follow_through)
        elif name not in work.right:
            marks[name] = StepMark("wrong", value, slip=slips.get(name))
        elif guessing and value == 0:
            marks[name] = StepMark("right", value, slip="zeros")
        else:
            marks[name] = StepMark("right", value, 1.0)

    total = sum(step.weight for step in asked)
    earned = sum(step.weight * marks[step.name].credit for step in asked)
    first_wrong = next((name for name, found in marks.items() if found.verdict == "wrong"), None)
    return Marked(earned / total if total else 0.0, marks, first_wrong, failed_balances(key, work))


def _is_filled_with_zeros(key: Key, work: Retracing) -> bool:
    """Whether 0 was typed for most values that are not zero, so that a right 0 is only luck."""
    wrong_zeros = sum(value == 0 and name not in work.right for name, value in work.typed.items())
    return wrong_zeros > 0 and 2 * wrong_zeros > sum(
        step.type == "number" and not work.tolerances.is_zero(step) for step in key.asked
    )
