from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from grading.authoring.library import bundled_entry
from grading.authoring.models import OwnProblem
from grading.pages.wording import language
from problems.files import bundled_names
from problems.typeset.markup import plain


class NewProblemForm(forms.Form):
    title = forms.CharField(label=_("Title"), max_length=200)
    like = forms.ChoiceField(
        label=_("What students will do"),
        help_text=_("You get this problem’s wording and data, and one empty scheme to fill in."),
    )

    def __init__(self, data: QueryDict | None = None) -> None:
        super().__init__(data)
        choices: list[tuple[str, str]] = []
        for entry in map(bundled_entry, bundled_names()):
            if entry.revision.problem.kind == "formula":
                choices.insert(0, (entry.name, str(_("Anything that I can write as formulas"))))
            else:
                choices.append((entry.name, plain(entry.title[language().code])))
        self.fields["like"].choices = [("", "—"), *choices]  # type: ignore[attr-defined]


class ImportForm(forms.Form):
    file = forms.FileField(label=_("Problem file (TOML)"))


class SharingForm(forms.ModelForm[OwnProblem]):
    class Meta:
        model = OwnProblem
        fields = ("audience", "is_archived")
        labels = {"is_archived": _("Archived: not offered for new assignments")}
        help_texts = {
            "audience": _(
                "Only you can change it or see its drafts. Once it is assigned, that course’s "
                "staff see its sheets and keys."
            )
        }
