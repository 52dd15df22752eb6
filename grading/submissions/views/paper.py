"""The instructor's upload of a group's work on paper."""

from dataclasses import astuple
from datetime import datetime
from typing import Any

from django.contrib import messages
from django.core import signing
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest
from grading.courses import access
from grading.courses.models import Part
from grading.courses.rules import Terms
from grading.pages.http import refusal_as_message
from grading.pages.wording import explain, language
from grading.submissions import paper
from grading.submissions.forms import PaperForm
from grading.submissions.views.transfers import download, receives_files, table_bytes
from grading.tables.writing import to_xlsx
from solver.errors import InputError


def _part(request: SignedInRequest, pk: int) -> Part:
    part = access.part_for(request.user, pk)
    access.require_staff(request.user, part.assignment.course, change=True)
    return part


def blank_table(request: SignedInRequest, pk: int) -> FileResponse:
    part = _part(request, pk)
    table = to_xlsx(paper.blank_table(part), _("Answers"))
    return download(table, f"{part.assignment.title} {part.position}", "xlsx")


@receives_files
def upload(request: SignedInRequest, pk: int) -> HttpResponse:
    part = _part(request, pk)
    assignment = part.assignment
    context: dict[str, Any] = {"part": part, "assignment": assignment, "course": assignment.course}
    with timezone.override(assignment.course.time_zone):
        form = PaperForm(request.POST, request.FILES) if request.method == "POST" else PaperForm()
        if form.is_valid():
            try:
                context |= _preview(request, part, form)
            except InputError as error:
                context["errors"] = [explain(error)]
        return render(request, "submissions/paper.html", context | {"form": form})


def _preview(request: SignedInRequest, part: Part, form: PaperForm) -> dict[str, Any]:
    code, handed_in = language().code, form.cleaned_data["handed_in"]
    found = paper.preview(request.user, part, table_bytes(form.cleaned_data["file"]), code)
    carried = [code, handed_in and handed_in.isoformat(), list(map(astuple, found.entries))]
    return {
        "preview": found,
        "errors": [explain(error) for error in found.errors],
        "penalty": handed_in and Terms(part.assignment).penalty(handed_in),
        "table": signing.dumps(carried, salt=f"paper {part.pk}", compress=True),
    }


@require_POST
def confirm(request: SignedInRequest, pk: int) -> HttpResponse:
    part = _part(request, pk)
    try:
        code, moment, rows = signing.loads(request.POST.get("table", ""), salt=f"paper {pk}")
    except signing.BadSignature:
        messages.error(request, _("Nothing was recorded. Upload the table again."))
        return redirect("paper", pk)
    with refusal_as_message(request):
        added = paper.record(
            request.user,
            part,
            [paper.Entry(*row) for row in rows],
            language=code,
            handed_in=moment and datetime.fromisoformat(moment),
        )
        messages.success(request, _("Attempts recorded: %(count)s.") % {"count": added})
        return redirect(part.assignment)
    return redirect("paper", pk)
