"""What the answer form shows for some typed answers and a choice of links."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby

from django.utils.safestring import SafeString, mark_safe

from grading.courses.models import Sheet
from grading.marking import Reading, read_answer, unfair_steps
from grading.pages.wording import explain, language
from grading.submissions import choices, sketches
from grading.submissions.models import Draft
from grading.submissions.services import issued_key
from problems.language import Language, Text
from problems.sheets import page_blocks
from problems.solution import Solution
from problems.steps import Step
from problems.typeset.html import to_html
from solver.errors import InputError


@dataclass(frozen=True)
class Field:
    number: int
    step: Step
    text: str
    reading: Reading


@dataclass(frozen=True)
class Group:
    title: Text
    fields: list[Field]
    sketch: str


@lru_cache(maxsize=256)
def _task_html(solution: Solution, _: Language) -> SafeString:
    return mark_safe(to_html(page_blocks(solution, _)))


@lru_cache(maxsize=256)
def links_html(solution: Solution, _: Language) -> SafeString:
    return mark_safe(to_html(solution.releases_figure(_)))


class AnswerForm:
    """While the ticked links make no primary system, it shows the one on the sheet."""

    def __init__(self, sheet: Sheet, answers: Mapping[str, str], releases: Sequence[str]) -> None:
        self.answers = answers
        self.offered = choices.offered(sheet)
        self.ticked = list(releases) if self.offered else []
        self.releases: list[str] = []  # Those in force.
        self.complaint = ""
        self.key = issued_key(sheet.variant)
        self.solution: Solution | None = None
        with suppress(InputError):
            self.solution = choices.chosen_solution(sheet.variant, ())
        if self.ticked:
            try:
                own = choices.chosen_solution(sheet.variant, self.ticked)
                self.key, self.solution, self.releases = own.key, own, self.ticked
            except InputError as error:
                self.complaint = explain(error)

    @classmethod
    def of(cls, sheet: Sheet, draft: Draft | None) -> "AnswerForm":
        return cls(sheet, draft.answers, draft.releases) if draft else cls(sheet, {}, ())

    @cached_property
    def fields(self) -> list[Field]:
        texts = [(step, self.answers.get(step.name, "")) for step in self.key.asked]
        return [
            Field(number, step, text, read_answer(step, text, language().code))
            for number, (step, text) in enumerate(texts, 1)
        ]

    @property
    def unreadable(self) -> list[Field]:
        return [field for field in self.fields if field.reading.status == "unreadable"]

    @property
    def groups(self) -> list[Group]:
        values = {f.step.name: f.reading.value for f in self.fields if f.reading.value is not None}
        drawn = sketches.by_group(self.solution, language(), values) if self.solution else {}
        return [
            Group(title, list(fields), drawn.get(title, ""))
            for title, fields in groupby(self.fields, lambda field: field.step.group)
        ]

    @property
    def is_ill_conditioned(self) -> bool:
        return bool(self.releases and unfair_steps(self.key))

    @property
    def task(self) -> str:
        return _task_html(self.solution, language()) if self.solution else ""

    @property
    def links(self) -> str:
        return links_html(self.solution, language()) if self.solution else ""
