from copy import copy
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest, User
from grading.authoring.library import problems_for
from grading.courses import access, issuing, services, variants
from grading.courses.assignment_forms import AssignmentForm
from grading.courses.documents import first_figure, solution_of, task_html
from grading.courses.forms import PreviewForm
from grading.courses.models import Assignment, SheetState
from grading.courses.tasks import sheets_of
from grading.pages.http import refusal_as_message
from grading.pages.wording import language


def create(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk, change=True)
    with timezone.override(course.time_zone):
        form = AssignmentForm(request.POST or None, Assignment(course=course), request.user)
        if not form.is_valid():
            return render(request, "courses/rules.html", {"course": course, "form": form})
    problems, weights = zip(*((part.revision, part.weight) for part in form.chosen), strict=True)
    assignment = services.create_assignment(request.user, form.instance, problems, weights)
    if "publish" in request.POST:
        with refusal_as_message(request):
            services.publish(request.user, assignment)
    return redirect(assignment)


def picture(request: SignedInRequest, pk: int, name: str) -> HttpResponse:
    """A problem's first figure, for the picker."""
    access.course_for(request.user, pk, change=True)
    for entry in problems_for(request.user):
        if entry.name == name:
            response = HttpResponse(first_figure(entry.revision.source), "image/svg+xml")
            response["Cache-Control"] = "private, max-age=600"
            return response
    raise Http404


def change(request: SignedInRequest, pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk, change=True)
    course, has_work = assignment.course, services.has_submissions(assignment)
    with timezone.override(course.time_zone):
        form = AssignmentForm(request.POST or None, copy(assignment), request.user)
        form.fields["follow_through"].disabled = has_work
        if form.is_valid():
            with refusal_as_message(request):
                services.change_rules(request.user, form.instance, form.chosen)
                messages.success(request, _("The changes are saved."))
                return redirect(assignment)
        context = {"course": course, "assignment": assignment, "form": form, "has_work": has_work}
        return render(request, "courses/rules.html", context)


@require_POST
def publish(request: SignedInRequest, pk: int) -> HttpResponse:
    with refusal_as_message(request):
        services.publish(request.user, access.assignment_for(request.user, pk))
    return redirect("assignment", pk)


@require_POST
def delete(request: SignedInRequest, pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk)
    with refusal_as_message(request):
        services.delete_assignment(request.user, assignment)
        messages.success(request, _("The assignment is deleted."))
    return redirect(assignment.course)


def progress_context(user: User, assignment: Assignment) -> dict[str, Any]:
    failed = sheets_of(assignment.pk).filter(state=SheetState.FAILED)
    progress = issuing.progress_of(assignment)
    return {
        "assignment": assignment,
        "can_change": access.can_change(user, assignment.course),
        "progress": progress,
        "stacks": [] if progress.is_busy else list(assignment.print_files.all()),
        "failures": failed.select_related("student", "variant").defer("variant__key"),
    }


def progress(request: SignedInRequest, pk: int) -> HttpResponse:
    context = progress_context(request.user, access.assignment_for(request.user, pk))
    return render(request, "courses/progress.html", context)


@require_POST
def retry(request: SignedInRequest, pk: int) -> HttpResponse:
    issuing.retry_failed(request.user, access.assignment_for(request.user, pk))
    return redirect("assignment", pk)


@require_POST
def reissue(request: SignedInRequest, pk: int) -> HttpResponse:
    sheet = access.sheet_for(request.user, pk)
    with refusal_as_message(request):
        issuing.reissue(request.user, sheet)
        messages.success(request, _("The variant is changed. Give the student the new sheet."))
    return redirect("student-work", sheet.part.assignment_id, sheet.student_id)


def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    part = access.part_for(request.user, pk)
    problem = part.revision.problem
    codes = [variant.code for variant in problem.all_variants()]
    code = request.GET.get("variant") or codes[0]
    context: dict[str, Any] = {
        "part": part,
        "assignment": part.assignment,
        "can_change": access.can_change(request.user, part.assignment.course),
    }
    with refusal_as_message(request):
        if student_id := request.GET.get("id", "").strip():
            code = variants.code_for_id(part, student_id)
        context["key"] = solution_of(part.revision, code).key
        context["task"] = task_html(part.revision, code, language())
    context["form"] = PreviewForm(codes, code)
    if code in codes:
        place = codes.index(code)
        context |= {"previous": codes[place - 1], "next": codes[(place + 1) % len(codes)]}
    return render(request, "courses/preview.html", context)
