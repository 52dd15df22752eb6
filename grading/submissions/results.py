"""What one reader may see of a submission. Anything withheld is absent, not merely unshown."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils import timezone

from grading.accounts.models import User
from grading.courses import access
from grading.courses.models import Feedback
from grading.courses.rules import Terms, terms_for
from grading.marking import Marked, read_answer, slip_wording
from grading.pages.wording import key_value
from grading.submissions import choices, grades, sketches
from grading.submissions.answer_form import links_html
from grading.submissions.models import Submission
from grading.submissions.services import key_for
from problems.language import Language, Text
from problems.steps import Step
from solver.errors import InputError


@dataclass(frozen=True)
class Line:
    name: str
    symbol: str
    label: Text
    group: Text
    typed: str
    read_as: str
    verdict: str = ""
    hint: str = ""
    is_first_wrong: bool = False
    expected: str = ""
    credit: float = 0.0  # Where there is a verdict or a comment.
    comment: str = ""  # Of a mark set by hand.
    review: Any = None  # The student's request for one.

    @property
    def can_be_queried(self) -> bool:
        return bool(self.verdict and self.typed and self.credit < 1 and not self.review)


@dataclass(frozen=True)
class Result:
    lines: list[Line]
    penalty: float
    score: float | None = None  # Before the penalty.
    complaints: tuple[Text, ...] = ()
    diagrams: str = ""  # With their wrong stretches marked, where verdicts are shown.
    primary_system: str = ""  # The student's own.

    @property
    def earned(self) -> float | None:
        return None if self.score is None else self.score * (1 - self.penalty)

    @property
    def first_wrong(self) -> Line | None:
        return next((line for line in self.lines if line.is_first_wrong), None)

    @property
    def has_verdicts(self) -> bool:
        return any(line.verdict for line in self.lines)

    @property
    def has_follow_through(self) -> bool:
        return any(line.verdict == "follow-through" for line in self.lines)


def as_given(step: Step, typed: str, language: str) -> str:
    """An option that was ticked is stored by its inner name, which the student never saw."""
    return read_answer(step, typed, language).shown if typed in (step.options or ()) else typed


def result_for(
    reader: User, submission: Submission, language: Language, *, drawn: bool = True
) -> Result:
    sheet = submission.sheet
    access.require_reader(reader, sheet)
    assignment = sheet.part.assignment
    terms = terms_for(assignment, sheet.student)
    level: str | None = Feedback.HINTS
    if access.is_own(reader, sheet):
        is_time = terms.shows_results(sheet.submissions.count(), timezone.now())
        level = assignment.feedback if is_time else None
    verdicts, hints = level in (Feedback.VERDICTS, Feedback.HINTS), level == Feedback.HINTS
    shows_key = access.may_see_solution(reader, sheet)
    marking = submission.markings.latest("pk")
    key, marked = key_for(submission, marking), Marked.from_json(marking.result)
    credits, overrides = marking.credits, marking.overrides if level else {}
    reviews = {review.step: review for review in submission.reviews.all()} if verdicts else {}
    accepted = {name for name, override in overrides.items() if override["credit"] == 1}

    def line(step: Step) -> Line:
        typed, found = submission.answers.get(step.name, ""), marked.steps[step.name]
        hinted = hints and step.name not in accepted
        return Line(
            step.name,
            step.symbol,
            step.label,
            step.group,
            as_given(step, typed, submission.language),
            read_answer(step, typed, submission.language).shown,
            verdict=found.verdict if verdicts else "",
            hint=slip_wording(found.slip, language.code) if hinted and found.slip else "",
            is_first_wrong=hinted and step.name == marked.first_wrong,
            expected=key_value(step, language) if shows_key else "",
            credit=credits[step.name] if verdicts or step.name in overrides else 0.0,
            comment=overrides.get(step.name, {}).get("comment", ""),
            review=reviews.get(step.name),
        )

    missed = {n for n, m in marked.steps.items() if m.verdict in ("wrong", "follow-through")}
    wrong = missed - accepted if verdicts else set()
    return Result(
        [line(step) for step in key.asked],
        terms.penalty(submission.submitted_at),
        marking.score if level else None,
        tuple(key.balances[place].complaint for place in marked.failed_balances) if hints else (),
        *(_drawings(submission, marked, wrong, language) if drawn else ("", "")),
    )


def _drawings(
    submission: Submission, marked: Marked, wrong: set[str], language: Language
) -> tuple[str, str]:
    """The student's diagrams and primary system. The sheet's variant is the regraded one."""
    try:
        solution = choices.chosen_solution(submission.sheet.variant, submission.releases)
        values = {name: mark.value for name, mark in marked.steps.items() if mark.value is not None}
        diagrams = sketches.marked(solution, language, values, wrong)
        return diagrams, links_html(solution, language) if submission.releases else ""
    except InputError:
        return "", ""


@dataclass(frozen=True)
class AttemptRow:
    submission: Submission
    penalty: float
    earned: float | None
    counts: bool


def attempt_rows(history: Sequence[Any], terms: Terms, *, scored: bool) -> list[AttemptRow]:
    """One sheet's `grades.attempts` for a list. Which one counts would hint at the scores."""
    counted = grades.counted_attempt(history, terms) if scored else None
    return [
        AttemptRow(
            attempt,
            terms.penalty(attempt.submitted_at),
            grades.earned(attempt, terms) if scored else None,
            attempt is counted,
        )
        for attempt in history
    ]
