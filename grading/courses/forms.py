from collections.abc import Sequence
from functools import cache
from typing import Any, ClassVar
from zoneinfo import available_timezones

from django import forms
from django.conf import settings
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from grading.courses.models import Assignment, Course, Extension, Student
from grading.courses.services import RULES
from grading.pages.forms import MomentField
from grading.pages.wording import language
from grading.tables.cells import MAX_MEGABYTES
from problems.files import bundled_names, load_problem


@cache
def _zones() -> list[tuple[str, str]]:
    places = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")
    names = {name for name in available_timezones() if name.startswith(places)}
    return [(name, name.replace("_", " ")) for name in sorted(names | {"UTC", settings.TIME_ZONE})]


class CourseForm(forms.ModelForm[Course]):
    class Meta:
        model = Course
        fields = ("title", "language", "time_zone")
        help_texts: ClassVar = {"time_zone": _("Deadlines are set and shown in this zone.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["language"].widget = forms.Select(choices=settings.LANGUAGES)
        self.fields["time_zone"].widget = forms.Select(choices=_zones())


class RosterForm(forms.Form):
    text = forms.CharField(
        label=_("Type or paste the list"),
        help_text=_("One student a line: the name, the student ID and, if you like, the group."),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 10, "spellcheck": "false"}),
    )
    file = forms.FileField(
        label=_("Or choose a file"),
        help_text=format_lazy(_("XLSX, XLS, ODS or CSV, up to {size} MB."), size=MAX_MEGABYTES),
        required=False,
    )

    def clean(self) -> None:
        text, file = self.cleaned_data.get("text", ""), self.cleaned_data.get("file")
        if not self.errors and bool(text.strip()) == bool(file):
            self.add_error(None, _("Give either a list or a file."))


class StudentForm(forms.ModelForm[Student]):
    class Meta:
        model = Student
        fields = ("name", "identifier", "group", "number", "is_active")
        help_texts: ClassVar = {
            "identifier": _("Correcting it does not change variants that are already issued."),
            "is_active": _("A student who has left gets no sheets and keeps all their work."),
        }


class RulesForm(forms.ModelForm[Assignment]):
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


class NewAssignmentForm(RulesForm):
    problems = forms.MultipleChoiceField(
        label=_("Problems"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Choose at least one problem.")},
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.titles = {name: load_problem(name).title[language().code] for name in bundled_names()}
        self.fields["problems"].choices = list(self.titles.items())  # type: ignore[attr-defined]
        if len(self.titles) == 1:
            self.initial["problems"] = list(self.titles)
        self.fields["title"].required = False
        self.fields["title"].help_text = _("Leave empty to use the problem’s title.")

    def clean(self) -> None:
        if not self.cleaned_data.get("title") and "title" not in self.errors:
            chosen = self.cleaned_data.get("problems", ())
            self.cleaned_data["title"] = "; ".join(self.titles[name] for name in chosen)[:200]


class ExtensionForm(forms.ModelForm[Extension]):
    class Meta:
        model = Extension
        fields = ("deadline", "extra_attempts")
        field_classes: ClassVar = {"deadline": MomentField}


class PreviewForm(forms.Form):
    variant = forms.CharField(label=_("Variant"))
    id = forms.CharField(label=_("Or a student ID"), required=False, max_length=64)

    def __init__(self, codes: Sequence[str], shown: str) -> None:
        super().__init__(initial={"variant": shown})
        self.fields["variant"].widget = forms.Select(choices=[(code, code) for code in codes])
