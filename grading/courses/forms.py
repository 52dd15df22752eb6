import re
from collections.abc import Sequence
from functools import cache
from typing import Any, ClassVar
from zoneinfo import available_timezones

from django import forms
from django.conf import settings
from django.contrib.auth.forms import UsernameField
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from grading.accounts.models import User
from grading.courses.models import Course, Extension, Role, Student
from grading.pages.forms import MomentField
from grading.tables.cells import MAX_MEGABYTES


@cache
def _zones() -> list[tuple[str, str]]:
    places = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")
    names = {name for name in available_timezones() if name.startswith(places)}
    return [(name, name.replace("_", " ")) for name in sorted(names | {"UTC", settings.TIME_ZONE})]


class CourseForm(forms.ModelForm[Course]):
    class Meta:
        model = Course
        fields = ("title", "term", "language", "time_zone")
        help_texts: ClassVar = {
            "term": _("Where a problem draws values from ranges, each term gets others."),
            "time_zone": _("Deadlines are set and shown in this zone."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["language"].widget = forms.Select(choices=settings.LANGUAGES)
        self.fields["time_zone"].widget = forms.Select(choices=_zones())


class CopyForm(forms.Form):
    title = forms.CharField(label=_("Title"), max_length=200)
    term = forms.CharField(label=_("Term"), max_length=50)
    weeks = forms.IntegerField(
        label=_("Move the dates forward by, weeks"),
        help_text=_("52 is a year. Leave empty to clear the dates."),
        required=False,
        min_value=0,
        max_value=520,
    )
    with_staff = forms.BooleanField(
        label=_("Keep the other instructors and the assistants"), required=False, initial=True
    )


class ColleagueForm(forms.Form):
    username = UsernameField(label=_("Username"), max_length=150)
    name = forms.CharField(
        label=_("Full name"),
        help_text=_("Only for someone who has no account yet. You will get a link to send them."),
        max_length=200,
        required=False,
    )
    role = forms.ChoiceField(label=_("Role"), choices=Role, initial=Role.ASSISTANT)

    def clean(self) -> None:
        if self.errors:
            return
        username = User.normalize_username(self.cleaned_data["username"])
        if name := self.cleaned_data["name"]:
            self.colleague = User(username=username, name=name)
            self.colleague.full_clean(exclude=["password"])
        elif known := User.objects.filter(username=username).first():
            self.colleague = known
        else:
            complaint = _("There is no such account. To create it, give the full name too.")
            self.add_error("username", complaint)


class EraseForm(forms.Form):
    name = forms.CharField(label=_("To confirm, type the student’s name"))

    def __init__(self, data: Any, student: Student) -> None:
        super().__init__(data)
        self.student = student

    def clean_name(self) -> None:
        typed, own = (
            re.sub(r"[\Wʼ]", "", name.casefold())
            for name in (self.cleaned_data["name"], self.student.name)
        )
        if typed != own:
            raise forms.ValidationError(_("This is not the student’s name."))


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
        listed = dict.fromkeys([*codes, shown])  # A large problem lists only a sample.
        self.fields["variant"].widget = forms.Select(choices=[(code, code) for code in listed])
