"""A whole solution marked against its key."""

from collections.abc import Iterable, Mapping

from grading.marking.reading import read_answer
from grading.marking.results import Marked, StepMark
from grading.marking.tolerances import allowances
from problems.steps import Key


def mark(
    key: Key,
    answers: Mapping[str, str],
    *,
    language: str,
    follow_through: float = 0.75,
    neighbours: Iterable[Key] = (),
) -> Marked:
    """Mark the texts that a student typed, by step name. A missing name is a blank."""
    allowed = allowances(key)
    marks = {}
    for step in key.asked:
        reading = read_answer(step, answers.get(step.name, ""), language)
        if reading.status != "read":
            marks[step.name] = StepMark(reading.status)
            continue
        right = reading.value == step.value
        if isinstance(reading.value, float) and not isinstance(step.value, str):
            right = abs(reading.value - step.value) <= allowed[step.name]
        marks[step.name] = StepMark("right" if right else "wrong", reading.value, float(right))
    total = sum(step.weight for step in key.asked)
    earned = sum(step.weight * marks[step.name].credit for step in key.asked)
    first = next((name for name, found in marks.items() if found.verdict == "wrong"), None)
    return Marked(earned / total if total else 0.0, marks, first)
