"""An assignment's problems and rules, and a problem's rule for variants."""

import re
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from grading.accounts.models import User
from grading.authoring.library import problems_for
from grading.courses.models import Assignment, Part
from grading.courses.services import MAX_WEIGHT, RULES
from grading.pages.forms import MomentField
from grading.pages.wording import language
from problems.problem import Problem
from problems.variant_rule import VariantRule


def _weight_field(initial: float = 1) -> forms.FloatField:
    return forms.FloatField(
        label=_("Weight"),
        initial=f"{initial:g}",
        required=False,
        min_value=0.01,
        max_value=MAX_WEIGHT,
    )


class AssignmentForm(forms.ModelForm[Assignment]):
    """A draft's problems can be added and removed; once it is published, only weighed."""

    problems = forms.MultipleChoiceField(required=False)

    class Meta:
        model = Assignment
        fields = ("title", *RULES)
        field_classes: ClassVar = {"opens_at": MomentField, "deadline": MomentField}
        help_texts: ClassVar = {
            "opens_at": _("Leave empty to open on publishing."),
            "deadline": _("Leave empty for no deadline."),
            "late_days": _("With 0, nothing is accepted after the deadline."),
            "late_penalty": _("A day that has begun counts as a whole one."),
            "attempts": _("Empty means no limit, which lets students find values by trial."),
            "follow_through": _("For a value worked out correctly from an earlier wrong one."),
            "solution_time": _("Late days and extensions are waited for. It needs a deadline."),
            "own_primary_system": _("In problems on the force method."),
        }

    @property
    def rules_need_attention(self) -> bool:
        return bool(self.instance.pk or self.errors.keys() & set(RULES) - {"deadline"})

    def __init__(self, data: Any, instance: Assignment, user: User) -> None:
        super().__init__(data, instance=instance)
        self.parts = list(instance.parts.select_related("revision")) if instance.pk else []
        for part in self.parts:
            self.fields[f"share-{part.pk}"] = _weight_field(part.weight)
            self.fields[f"remove-{part.pk}"] = forms.BooleanField(label=_("Remove"), required=False)
        offered = [] if instance.published_at else problems_for(user)
        self.entries = {entry.name: entry for entry in offered}
        self.fields["problems"].choices = [(name, name) for name in self.entries]  # type: ignore[attr-defined]
        self.fields |= {f"weight-{name}": _weight_field() for name in self.entries}
        self.fields["title"].required = False
        self.fields["title"].help_text = _("Leave empty to use the problem’s title.")

    @property
    def part_rows(self) -> list[tuple[Part, forms.BoundField, forms.BoundField]]:
        return [(part, self[f"share-{part.pk}"], self[f"remove-{part.pk}"]) for part in self.parts]

    @property
    def cards(self) -> list[dict[str, Any]]:
        ticked = self["problems"].value() or ()
        return [
            {
                "entry": entry,
                "is_own": entry.own is not None,
                "is_ticked": name in ticked,
                "weight": self[f"weight-{name}"],
            }
            for name, entry in self.entries.items()
        ]

    def clean(self) -> None:
        data = self.cleaned_data
        self.chosen = [part for part in self.parts if not data[f"remove-{part.pk}"]]
        for part in self.chosen:
            part.weight = data.get(f"share-{part.pk}") or part.weight
        self.chosen += (
            Part(revision=self.entries[name].revision, weight=data.get(f"weight-{name}") or 1)
            for name in data.get("problems", ())
        )
        if not self.chosen:
            self.add_error(None, _("Choose at least one problem."))
        if not data.get("title") and "title" not in self.errors:
            titles = (part.revision.problem.title[language().code] for part in self.chosen)
            data["title"] = "; ".join(titles)[:200]


class PlacesField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[int]:
        words = re.findall(r"[^\s,;]+", super().clean(value))
        if (self.required and not words) or not (
            len(words) <= 20 and all(re.fullmatch("[1-9]|1[0-9]|20", word) for word in words)
        ):
            raise forms.ValidationError(_("List places from 1 to 20, such as 2, 1."))
        return list(map(int, words))


class VariantRuleForm(forms.Form):
    by = forms.ChoiceField(
        label=_("The variant follows from"),
        widget=forms.RadioSelect,
        choices=[
            ("digits", _("Certain digits of the student ID")),
            ("modulo", _("The remainder of the whole student ID")),
            ("list", _("The number in the group list")),
        ],
    )
    scheme = PlacesField(label=_("Digits for the scheme"))
    row = PlacesField(label=_("Digits for the row of data"))
    distinct = forms.BooleanField(
        label=_("A student whose variant is taken gets a free one"), required=False
    )

    def __init__(self, data: Any, problem: Problem) -> None:
        super().__init__(data, initial=problem.variants.model_dump())
        self.problem = problem
        self.columns = [*dict.fromkeys(n for one in problem.tables.values() for n in one.columns)]
        for name in self.columns:
            places = problem.variants.columns.get(name)
            self.fields[f"column-{name}"] = PlacesField(required=False, initial=places)

    @property
    def column_fields(self) -> list[tuple[str, forms.BoundField]]:
        return [(self.problem.symbol_of(name), self[f"column-{name}"]) for name in self.columns]

    @property
    def rule(self) -> VariantRule:
        data = self.cleaned_data
        columns = {name: own for name in self.columns if (own := data[f"column-{name}"])}
        return VariantRule(
            columns=columns if data["by"] == "digits" else {},
            **{name: data[name] for name in ("by", "row", "scheme", "distinct")},
        )


class VariantChoiceForm(forms.Form):
    code = forms.CharField(
        label=_("Variant"),
        help_text=_("Leave empty to go back to the rule."),
        max_length=100,
        required=False,
    )

    def __init__(self, data: Any, part: Part, student: str | None = None) -> None:
        super().__init__(data, initial={"student": student})
        students = part.assignment.course.students.exclude(identifier="")
        self.fields = {
            "student": forms.ModelChoiceField(students, label=_("Student"))
        } | self.fields
