from typing import Any, ClassVar

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from grading.courses.models import Course, Student
from grading.lti.models import Invitation, Learner, Platform

_SITE_HELP = {
    "sites": _("Where people open it, such as https://moodle.example.edu. Several: one a line."),
    "locks_numbers": _(
        "Then the number alone joins a person to the student with that ID and to their work. "
        "In Moodle, lock the “ID number” field first. Otherwise an instructor confirms each match."
    ),
}


class InvitationForm(forms.ModelForm[Invitation]):
    class Meta:
        model = Invitation
        fields = ("name", "sites", "locks_numbers")
        help_texts: ClassVar = _SITE_HELP
        widgets: ClassVar = {"sites": forms.Textarea({"rows": 1})}


class PlatformForm(forms.ModelForm[Platform]):
    class Meta:
        model = Platform
        fields = (
            "name",
            "sites",
            "issuer",
            "client_id",
            "deployments",
            "keys_url",
            "token_url",
            "login_url",
            "locks_numbers",
            "is_active",
        )
        help_texts: ClassVar = {
            **_SITE_HELP,
            "deployments": _("One a line. If left empty, the first launch fills it in."),
        }
        widgets: ClassVar = {name: forms.Textarea({"rows": 2}) for name in ("sites", "deployments")}


class NumberForm(forms.Form):
    number = forms.CharField(
        label=_("Your student ID"),
        help_text=_(
            "It chooses your variant. Check it: afterwards only your instructor can change it."
        ),
        max_length=64,
        widget=forms.TextInput({"autocomplete": "off"}),
    )


class CourseChoiceForm(forms.Form):
    def __init__(self, courses: QuerySet[Course], data: Any) -> None:
        super().__init__(data)
        self.fields["course"] = forms.ModelChoiceField(
            courses, label=_("Your course in Epura"), widget=forms.RadioSelect
        )


class _StudentField(forms.ModelChoiceField[Student]):
    def label_from_instance(self, obj: Student) -> str:
        return f"{obj.name} · {obj.identifier}" if obj.identifier else obj.name


class JoinForm(forms.Form):
    def __init__(self, learner: Learner, data: Any) -> None:
        super().__init__(data, initial={"student": learner.student_id})
        free = Q(learner=None) | Q(learner__has_left=True) | Q(learner=learner)
        self.fields["student"] = _StudentField(
            learner.link.course.students.filter(free).order_by("name"),
            label=_("Student on Epura’s list"),
            empty_label=_("Nobody on the list: make a new line"),
            required=False,
            help_text=_(
                "The LMS account will open this student’s work and get their grades. "
                "Work done under the former line stays with that line."
            ),
        )
