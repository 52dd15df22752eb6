from datetime import datetime

from django import forms
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from grading.pages.forms import MomentField
from grading.tables.cells import MAX_MEGABYTES


class PaperForm(forms.Form):
    file = forms.FileField(
        label=_("The filled table"),
        help_text=format_lazy(_("XLSX, XLS, ODS or CSV, up to {size} MB."), size=MAX_MEGABYTES),
    )
    handed_in = MomentField(
        label=_("Handed in at"),
        help_text=_("Leave empty for work that came on time. The late penalty goes by this time."),
        required=False,
    )

    def clean_handed_in(self) -> datetime | None:
        moment: datetime | None = self.cleaned_data["handed_in"]
        if moment and not (moment.year >= 2000 and moment <= timezone.now()):
            raise forms.ValidationError(_("Check the date: it cannot be in the future."))
        return moment
