"""A student's files: the answer file, the handwritten work and the solution of an attempt."""

import secrets
from typing import Any, Literal

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest
from grading.courses import access, rules
from grading.courses.models import Sheet
from grading.pages.http import refusal_as_message
from grading.pages.wording import explain, language
from grading.submissions import attachments, choices, services
from grading.submissions.answer_form import AnswerForm
from grading.submissions.models import Attachment, Draft, Submission
from grading.submissions.views.transfers import download, receives_files, table_bytes
from grading.tables import cells
from grading.tables.answer_file import read_answer_file, write_answer_file
from problems.sheets import Recipient, worked_solution
from problems.typeset.pdf import to_pdf
from solver.errors import InputError


def _own_sheet(request: SignedInRequest, pk: int) -> Sheet:
    sheet = access.sheet_for(request.user, pk)
    services.require_author(request.user, sheet)
    if sheet.variant.key is None:
        raise Http404
    return sheet


def _drafted(sheet: Sheet) -> AnswerForm:
    return AnswerForm.of(sheet, Draft.objects.filter(sheet=sheet).first())


def answer_file(request: SignedInRequest, pk: int, form: Literal["xlsx", "csv"]) -> FileResponse:
    sheet = _own_sheet(request, pk)
    content = write_answer_file(_drafted(sheet).key, language().code, form)
    return download(content, f"{_('Answers')} {sheet.student.identifier}", form)


@receives_files
def upload_answers(request: SignedInRequest, pk: int) -> HttpResponse:
    """Nothing is stored here: the student confirms by sending the answers as the form would."""
    sheet = _own_sheet(request, pk)
    assignment, drafted = sheet.part.assignment, _drafted(sheet)
    now, terms = timezone.now(), rules.terms_for(assignment, sheet.student)
    used = sheet.submissions.count()
    context: dict[str, Any] = {
        "sheet": sheet,
        "assignment": assignment,
        "drafted": drafted,
        "megabytes": cells.MAX_MEGABYTES,
        "terms": terms,
        "used": used,
        "penalty": terms.penalty(now),
        "can_submit": terms.can_submit(used, now),
        "token": secrets.token_hex(16),
    }
    if upload := request.FILES.get("file"):
        try:
            found = read_answer_file(table_bytes(upload), drafted.key)
            context["form"] = AnswerForm(sheet, services.storable(found.answers), drafted.ticked)
            context["notices"] = found.notices
        except InputError as error:
            context["refusal"] = explain(error)
    status = 422 if "refusal" in context else 200
    return render(request, "submissions/upload_answers.html", context, status=status)


@receives_files
def handwritten(request: SignedInRequest, pk: int) -> HttpResponse:
    """A page of its own, so that no typed answer travels with an upload that may fail."""
    sheet = _own_sheet(request, pk)
    if request.method == "POST":
        for upload in request.FILES.getlist("files"):
            try:
                attachments.attach(request.user, sheet, upload)
            except InputError as error:
                wording = _("“%(name)s” was not attached. %(reason)s")
                messages.error(request, wording % {"name": upload.name, "reason": explain(error)})
        return redirect("handwritten", pk)
    terms = rules.terms_for(sheet.part.assignment, sheet.student)
    context = {
        "sheet": sheet,
        "assignment": sheet.part.assignment,
        "attachments": sheet.attachments.all(),
        "is_open": not terms.is_closed(timezone.now()),
        "limits": attachments,
    }
    return render(request, "submissions/handwritten.html", context)


def _attachment(request: SignedInRequest, pk: int) -> Attachment:
    found = get_object_or_404(Attachment, pk=pk)
    found.sheet = access.sheet_for(request.user, found.sheet_id)
    return found


def attachment(request: SignedInRequest, pk: int) -> FileResponse:
    found = _attachment(request, pk)
    title = f"{found.sheet.student.identifier} {found.name.rsplit('.', 1)[0]}"
    try:
        return download(found.file.open(), title, "jpg" if found.is_photo else "pdf")
    except FileNotFoundError:
        raise Http404 from None


@require_POST
def remove_attachment(request: SignedInRequest, pk: int) -> HttpResponse:
    found = _attachment(request, pk)
    with refusal_as_message(request):
        attachments.remove(request.user, found)
    return redirect("handwritten", found.sheet_id)


def solution(request: SignedInRequest, pk: int) -> FileResponse:
    """Worked on the primary system of this attempt."""
    submission = get_object_or_404(Submission, pk=pk)
    sheet = access.sheet_for(request.user, submission.sheet_id)
    if not access.may_see_solution(request.user, sheet):
        raise PermissionDenied
    try:
        solved = choices.chosen_solution(submission.sheet.variant, submission.releases)
    except InputError:
        raise Http404 from None
    student, course = sheet.student, sheet.part.assignment.course
    recipient = Recipient(student.name, student.identifier, student.group, course.title)
    content = to_pdf([worked_solution(solved, language(), recipient)])
    return download(content, f"solution {student.identifier}", "pdf")
