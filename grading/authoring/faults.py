"""An error as the editor shows it: where it is, in the forms' own words, and a way there."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from grading.authoring.labels import label_of
from grading.authoring.layout import Place
from grading.authoring.models import OwnProblem
from grading.authoring.sections import Section, section_at
from grading.pages.wording import explain
from solver.errors import InputError

_MISSING = "The key “{key}” is missing."
# What follows one of these in a place is a name of the author's choosing.
_OF_NAMES = {"given", "tables", "nodes", "members", "supports", "points", "steps", "columns"}
_OF_NAMES |= {"weights", "tolerances"}


@dataclass(frozen=True)
class Fault:
    path: Sequence[str]  # `InputError.place`.
    message: str

    @property
    def place(self) -> Place:
        return tuple(key for part in self.path for key in part.split(" #"))

    @property
    def section(self) -> Section:
        return section_at(self.place)

    @property
    def where(self) -> str:
        """Schemes and rows of data count from 0 here, as they do in variants' codes."""
        words, parent = [], ""
        for part in self.path:
            key, *numbers = part.split(" #")
            if parent in _OF_NAMES:
                words.append(key)
            elif key == "schemes" and numbers:
                words.append(_("Scheme %(number)s") % {"number": int(numbers[0]) - 1})
            elif key == "rows" and numbers:
                words.append(_("row %(number)s") % {"number": int(numbers[0]) - 1})
                words += [_("column %(number)s") % {"number": column} for column in numbers[1:]]
            else:
                words.append(" ".join([str(label_of((parent.removesuffix(" #"), key))), *numbers]))
            parent = "" if parent in _OF_NAMES else f"{key} #" if numbers else key
        return " › ".join(words)


def fault_of(error: InputError) -> Fault:
    if error.template == _MISSING:
        return Fault((*error.place, str(error.values["key"])), _("This must be filled in."))
    bare = copy(error)
    bare.place = ()
    return Fault(error.place, explain(bare))


def address_of(problem: OwnProblem, section: Section) -> str:
    if section.slug.startswith("scheme"):
        return reverse(f"edit-{section.slug}", args=[problem.pk, section.index])
    return reverse(f"edit-{section.slug}", args=[problem.pk])
