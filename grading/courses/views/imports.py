"""Reading a list of students, previewing it and saving it."""

from base64 import b64decode, b64encode
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from django.contrib import messages
from django.core import signing
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest
from grading.courses import access, rosters
from grading.courses.forms import RosterForm
from grading.courses.models import Course
from grading.pages.wording import explain
from grading.tables.cells import MAX_MEGABYTES
from grading.tables.roster import ROLES, read_roster
from grading.tables.roster import Student as Entry

_ERRORS_SHOWN = 30
# The page carries the list to be read again, and Django takes 2.5 MB of a form's fields.
_CARRIED_BYTES = 1_200_000


def _salt(course: Course) -> str:
    return f"roster {course.pk}"


def _preview(
    request: SignedInRequest,
    course: Course,
    form: RosterForm,
    data: bytes,
    filename: str,
    columns: Sequence[str] | None = None,
) -> HttpResponse:
    found = read_roster(data, filename, columns)
    context: dict[str, Any] = {
        "course": course,
        "can_change": True,
        "form": form,
        "columns": found.columns,
        "roles": ROLES.items(),
        "notices": found.notices,
        "errors": [explain(error) for error in found.errors[:_ERRORS_SHOWN]],
        "further_errors": len(found.errors[_ERRORS_SHOWN:]),
    }
    if len(data) <= _CARRIED_BYTES:
        source = b64encode(data).decode(), filename, [column.role for column in found.columns]
        context["source"] = signing.dumps(source, salt=_salt(course), compress=True)
    if found.students:
        changes = rosters.plan_import(request.user, course, found.students)
        entries = [astuple(entry) for entry in found.students]
        context |= {
            "changes": changes,
            "counts": Counter(change.kind for change in changes),
            # Signed, so that what is imported is what the reader checked and the page showed.
            "entries": signing.dumps(entries, salt=_salt(course), compress=True),
        }
    return render(request, "courses/add_students.html", context)


def add(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk, change=True)
    form = RosterForm(request.POST or None, request.FILES or None)
    if not form.is_valid():
        context = {"course": course, "can_change": True, "form": form}
        return render(request, "courses/add_students.html", context)
    if file := form.cleaned_data["file"]:
        # One byte past the limit is enough for the reader to refuse it.
        return _preview(request, course, form, file.read(MAX_MEGABYTES * 2**20 + 1), file.name)
    return _preview(request, course, form, form.cleaned_data["text"].encode(errors="replace"), "")


@require_POST
def confirm(request: SignedInRequest, pk: int) -> HttpResponse:
    """If the columns were corrected, nothing is saved before the new reading has been shown."""
    course = access.course_for(request.user, pk, change=True)
    try:
        if source := request.POST.get("source"):
            encoded, filename, shown = signing.loads(source, salt=_salt(course))
            columns, data = request.POST.getlist("column"), b64decode(encoded)
            if columns != shown or "reread" in request.POST:
                form = RosterForm(initial={"text": "" if filename else data.decode()})
                return _preview(request, course, form, data, filename, columns)
        rows = signing.loads(request.POST.get("entries", ""), salt=_salt(course))
    except signing.BadSignature:
        messages.error(request, _("The list did not arrive whole. Please give it again."))
        return redirect("add-students", pk)
    same = {int(text[:18]) for text in request.POST.getlist("same") if text.isdecimal()}
    changes = rosters.import_students(request.user, course, [Entry(*row) for row in rows], same)
    counts: Counter[str] = Counter(change.kind for change in changes)
    messages.success(request, _("Students added: {new}. Updated: {updated}.").format_map(counts))
    if kept := [one.student.name for one in changes if one.before.get("identifier")]:
        note = _("The ID is corrected, and issued variants stay, for: {names}.")
        messages.warning(request, note.format(names=", ".join(kept)))
    return redirect("students" if course.assignments.exists() else "new-assignment", pk)
