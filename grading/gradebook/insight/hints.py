"""Things that deserve a second look. docs/gradebook.md gives the thresholds."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

import numpy as np

from grading.courses.models import Student
from grading.gradebook.insight.work import Attempt, Work
from problems.steps import Step

_AGREEMENT = 0.01  # Two values are the same within this share.
_LEAST_GAP = 0.15
_STANDARD_ERRORS = 2.5
_LEAST_OTHERS = 5
_LEAST_FITTING = 3


@dataclass(frozen=True)
class Hard:
    """A variant, or with `is_scheme` all of one scheme's, of which `code` is an example."""

    code: str
    scheme: int
    is_scheme: bool
    students: int
    mean: float
    others: float


def hard_variants(work: Sequence[Work]) -> list[Hard]:
    """Those whose students' best scores lie further below everyone else's than chance explains."""
    done = [own for own in work if own.attempts]
    scores = [own.best.score for own in done]
    places = defaultdict(list)
    for place, own in enumerate(done):
        places[own.scheme, own.key.variant].append(place)
        places[own.scheme, ""].append(place)
    found = []
    for (scheme, code), members in places.items():
        codes = sorted({done[place].key.variant for place in members})
        if not 2 <= len(members) <= len(done) - _LEAST_OTHERS or (not code and len(codes) == 1):
            continue
        others = np.delete(scores, members).tolist()
        mean, usual = fmean(scores[place] for place in members), fmean(others)
        if usual - mean < _LEAST_GAP:
            continue
        error = stdev(others) * math.sqrt(1 / len(members) + 1 / len(others))
        if usual - mean >= _STANDARD_ERRORS * error:
            found.append(Hard(codes[0], scheme, not code, len(members), mean, usual))
    return sorted(found, key=lambda hard: hard.mean)


@dataclass(frozen=True)
class Disputed:
    code: str
    step: Step
    value: float
    students: int


def disputed_keys(work: Sequence[Work]) -> list[Disputed]:
    """Steps that nobody with the variant got right, while most of them agree on another value.

    One wrong value in a key costs too few marks to make its variant look hard.
    """
    by_variant = defaultdict(list)
    for own in work:
        if own.attempts:
            by_variant[own.key.variant].append(own)
    return [found for code in sorted(by_variant) for found in _disputed(by_variant[code])]


def _disputed(sharers: Sequence[Work]) -> Iterator[Disputed]:
    key = sharers[0].key
    for step in key.asked if len(sharers) > 1 else ():
        histories = [
            [a.marked.steps[step.name] for a in own.attempts if not a.has_own_system]
            for own in sharers
        ]
        if any(mark.verdict == "right" for marks in histories for mark in marks):
            continue
        last = [marks[-1] for marks in histories if marks and marks[-1].value is not None]
        values = [m.value for m in last if m.verdict == "wrong" and isinstance(m.value, float)]
        for value in filter(None, values):
            count = sum(math.isclose(value, other, rel_tol=_AGREEMENT) for other in values)
            if count >= 2 and 2 * count > len(last):
                yield Disputed(key.variant, step, value, count)
                break


@dataclass(frozen=True)
class Resemblance:
    student: Student
    own_code: str
    attempt: Attempt
    fitting: int  # How many of the answers that miss the student's own key fit the other one.
    missed: int
    code: str
    holders: Sequence[Student]


def resemblances(work: Sequence[Work]) -> list[Resemblance]:
    """For each student, the attempt that best fits a classmate's key, if any does."""
    holders = defaultdict(list)
    for own in work:
        holders[own.key.variant].append(own.student)
    keys = list({own.key.variant: own.key for own in work}.values())
    columns: dict[str, np.ndarray] = defaultdict(lambda: np.full(len(keys), np.nan))
    for row, key in enumerate(keys):
        for step in key.asked:
            if step.type == "number":
                columns[step.name][row] = step.value

    def candidates(own: Work) -> Iterator[Resemblance]:
        for attempt in own.attempts:
            # Equal and opposite forces are one coincidence, not two.
            missed = {
                abs(mark.value): (name, mark.value)
                for name, mark in attempt.marked.steps.items()
                if mark.verdict != "right" and mark.value and isinstance(mark.value, float)
            }.values()
            fits = np.zeros(len(keys), dtype=int)
            for name, value in missed:
                fits += abs(columns[name] - value) <= _AGREEMENT * abs(value)
            count, code = int(fits.max()), keys[fits.argmax()].variant
            if count >= max(_LEAST_FITTING, len(missed) / 2) and code != own.key.variant:
                yield Resemblance(
                    own.student, own.key.variant, attempt, count, len(missed), code, holders[code]
                )

    best = (max(candidates(own), key=lambda found: found.fitting, default=None) for own in work)
    return [found for found in best if found]
