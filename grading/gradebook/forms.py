from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from grading.courses.documents import solution_of
from grading.courses.models import Part, Revision, Variant
from grading.gradebook.keys import with_marking
from grading.gradebook.marks import LONGEST_COMMENT
from grading.pages.wording import language
from problems.language import Text
from problems.steps import Key, Step
from solver.errors import InputError

# Enough to meet every step, without reading a thousand keys.
_KEYS_READ = 200


class NumberField(forms.FloatField):
    """Takes a decimal point or a comma, whatever the language of the page or the browser."""

    widget = forms.TextInput({"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(str(value or "").strip().removesuffix("%").replace(",", "."))

    def prepare_value(self, value: Any) -> Any:
        return language().number(value, 12) if isinstance(value, float | int) else value


def _comment_field(label: Any, help_text: Any = "") -> forms.CharField:
    box = forms.Textarea({"rows": 3})
    return forms.CharField(label=label, help_text=help_text, max_length=LONGEST_COMMENT, widget=box)


class GradeForm(forms.Form):
    percent = NumberField(label=_("Grade, %"), min_value=0, max_value=100)
    comment = _comment_field(_("Comment"), _("The student sees it along with the result."))

    @property
    def share(self) -> float:
        return round(float(self.cleaned_data["percent"]) / 100, 9)


class AnswerForm(GradeForm):
    percent = NumberField(label=_("Share of this answer’s marks, %"), min_value=0, max_value=100)


class ReviewForm(forms.Form):
    reason = _comment_field(_("Why do you think the mark is wrong?"))


class CanvasForm(forms.Form):
    export = forms.FileField(label=_("The gradebook exported from Canvas"))


def _tolerance_field(**options: Any) -> NumberField:
    return NumberField(min_value=0.001, max_value=50, **options)


def _as_percent(share: float | None) -> float | None:
    return None if share is None else round(100 * share, 9)


@dataclass(frozen=True)
class StepRow:
    step: Step | None  # None for the row that sets a whole group.
    weight: forms.BoundField
    tolerance: forms.BoundField | None


class MarkingForm(forms.Form):
    """Only what is changed gets written, so that the file's other settings stay as they are."""

    tolerance = _tolerance_field(label=_("Tolerance, %"))
    follow_through = forms.IntegerField(
        label=_("Credit for follow-through, %"), min_value=0, max_value=100
    )

    def __init__(self, data: Mapping[str, Any] | None, part: Part) -> None:
        self.revision = part.revision
        initial = {
            "tolerance": _as_percent(part.revision.problem.marking.tolerance),
            "follow_through": part.assignment.follow_through,
        }
        super().__init__(data, initial=initial)
        self._groups: dict[Text, list[Step]] = defaultdict(list)
        for name, steps in _steps_by_name(part).items():
            self._groups[steps[0].group].append(steps[0])
            # Where schemes disagree, the field starts empty.
            weights, tolerances = {s.weight for s in steps}, {s.tolerance for s in steps}
            self._add(
                name,
                weights.pop() if len(weights) == 1 else None,
                _as_percent(tolerances.pop()) if len(tolerances) == 1 else None,
            )
        for place in range(len(self._groups)):
            self._add(str(place), None, None)

    def _add(self, name: str, weight: float | None, tolerance: float | None) -> None:
        self.fields[f"weight-{name}"] = NumberField(
            min_value=0, max_value=1000, required=False, initial=weight
        )
        self.fields[f"tolerance-{name}"] = _tolerance_field(required=False, initial=tolerance)

    def groups(self) -> Iterator[tuple[Text, list[StepRow], bool]]:
        """Each group's title and rows, and whether one of them has an error."""
        for place, (title, steps) in enumerate(self._groups.items()):
            rows = [StepRow(None, self[f"weight-{place}"], self[f"tolerance-{place}"])]
            for step in steps:
                tolerance = self[f"tolerance-{step.name}"] if step.type == "number" else None
                rows.append(StepRow(step, self[f"weight-{step.name}"], tolerance))
            fields = [field for row in rows for field in (row.weight, row.tolerance)]
            has_errors = any(field is not None and field.errors for field in fields)
            yield title, rows[len(steps) == 1 :], has_errors

    def _changes(self, setting: str) -> dict[str, float]:
        changes = {}
        for place, steps in enumerate(self._groups.values()):
            for step in steps:
                field = f"{setting}-{step.name}"
                value = self.cleaned_data[field]
                if value is None or value == self.fields[field].initial:
                    value = self.cleaned_data[f"{setting}-{place}"]
                if value is not None and (setting == "weight" or step.type == "number"):
                    changes[step.name] = value
        return changes

    def new_revision(self) -> Revision:
        source = with_marking(
            self.revision.source,
            round(self.cleaned_data["tolerance"] / 100, 12),
            {name: round(value / 100, 12) for name, value in self._changes("tolerance").items()},
            self._changes("weight"),
        )
        return self.revision.amended(source)


def _steps_by_name(part: Part) -> dict[str, Sequence[Step]]:
    issued = Variant.objects.filter(pk__in=part.sheets.values("variant"), key__isnull=False)
    keys = [Key.from_json(key) for key in issued.values_list("key", flat=True)[:_KEYS_READ]]
    steps = defaultdict(list)
    for key in [*keys, *_key_of_each_scheme(part.revision)]:
        for step in key.asked:
            steps[step.name].append(step)
    return dict(steps)


def _key_of_each_scheme(revision: Revision) -> Iterator[Key]:
    """So that a late joiner, on a scheme that nobody has yet, is marked like the rest."""
    problem = revision.problem
    for scheme in range(len(problem.schemes)):
        with suppress(InputError):
            yield solution_of(revision, problem.variant_at(0, scheme).code).key
