"""Counts of students, for the charts."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from grading.gradebook.insight.work import Work
from grading.marking import Slip
from problems.steps import Step

_BARS = 10


@dataclass(frozen=True)
class Bar:
    label: str
    count: int
    length: int  # A percentage of the longest bar's.
    step: Step | None = None


def _length(count: int, counts: Iterable[int]) -> int:
    return count and max(1, round(100 * count / max(counts)))


def spread(scores: Iterable[float]) -> list[Bar]:
    """In tenths, by the figure that the pages show. The last one includes 100%."""
    counts = Counter(min(int(round(100 * score, 1) // 10), 9) for score in scores)
    return [
        Bar(f"{10 * n}–{10 * n + 10}%", counts[n], _length(counts[n], counts.values()))
        for n in range(10)
    ]


def first_errors(work: Sequence[Work]) -> list[Bar]:
    """The first wrong step of each student's first attempt, the commonest first."""
    counts: Counter[str] = Counter()
    steps: dict[str, Step] = {}
    for own in work:
        if own.attempts and (name := own.attempts[0].marked.first_wrong):
            counts[name] += 1
            steps |= {step.name: step for step in own.key.steps if step.name == name}
    return [
        Bar(name, count, _length(count, counts.values()), steps.get(name))
        for name, count in counts.most_common(_BARS)
    ]


def slips(work: Sequence[Work]) -> list[Bar]:
    """How many students made each recognised slip, in any attempt."""
    names: dict[Slip, str] = {
        "sign": _("Wrong sign"),
        "power-of-ten": _("Power of ten or unit"),
        "angle-unit": _("Degrees and radians"),
        "swapped": _("Two values swapped"),
        "neighbour": _("Wrong row or scheme"),
        "rounding": _("Coarse rounding"),
        "too-weak": _("Section too weak"),
        "too-heavy": _("Section too heavy"),
        "zeros": _("Form filled with zeros"),
    }
    counts: Counter[Slip] = Counter()
    for own in work:
        made = {mark.slip for attempt in own.attempts for mark in attempt.marked.steps.values()}
        counts.update(slip for slip in names if slip in made)
    return [
        Bar(names[slip], count, _length(count, counts.values()))
        for slip, count in counts.most_common()
    ]
