"""A linked course's pages: who has come from the LMS, and what has become of the grades."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest
from grading.courses import access
from grading.lti import deliveries, linking, people, report, services, tasks
from grading.lti.forms import JoinForm
from grading.lti.models import Delivery, Learner, Link
from grading.lti.transport import LmsError
from grading.pages.http import refusal_as_message


def _link(request: SignedInRequest, pk: int, *, change: bool = False) -> Link:
    return get_object_or_404(Link, course=access.course_for(request.user, pk, change=change))


def overview(request: SignedInRequest, pk: int) -> HttpResponse:
    link = _link(request, pk)
    course = link.course
    context = {
        "course": course,
        "link": link,
        "can_change": access.can_change(request.user, course),
        "summaries": report.summaries(link, list(course.assignments.all())),
        "accounts": report.accounts(link),
    }
    return render(request, "lti/course.html", context)


@require_POST
def refresh(request: SignedInRequest, pk: int) -> HttpResponse:
    link = _link(request, pk, change=True)
    services.wake(link.platform)
    tasks.refresh(link)
    messages.success(request, _("Epura is reading the LMS’s list. Reload this page in a moment."))
    return redirect(link)


@require_POST
def confirm(request: SignedInRequest, pk: int) -> HttpResponse:
    """Each tick names the student that the page showed, so a claim changed since joins nobody."""
    link, ticked = _link(request, pk, change=True), request.POST.getlist("match")
    choices: dict[int, int | None] = {
        learner.pk: student.pk
        for learner, student in report.accounts(link).matches
        if f"{learner.pk}-{student.pk}" in ticked
    }
    with refusal_as_message(request):
        people.join(request.user, link, choices)
        messages.success(request, _("Accounts joined: {count}.").format(count=len(choices)))
    return redirect(link)


@require_POST
def unlink(request: SignedInRequest, pk: int) -> HttpResponse:
    link = _link(request, pk, change=True)
    with refusal_as_message(request):
        linking.unlink(request.user, link)
        messages.success(request, _("The course is disconnected from the LMS."))
        return redirect("home")
    return redirect(link)


def account(request: SignedInRequest, pk: int) -> HttpResponse:
    learner = get_object_or_404(Learner, student=access.student_for(request.user, pk, change=True))
    form = JoinForm(learner, request.POST or None)
    if form.is_valid():
        student = form.cleaned_data["student"]
        with refusal_as_message(request):
            people.join(request.user, learner.link, {learner.pk: student and student.pk})
            messages.success(request, _("The changes are saved."))
        return redirect(learner.link)
    context = {"course": learner.link.course, "learner": learner, "form": form}
    return render(request, "lti/account.html", context)


def grades(request: SignedInRequest, pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk)
    link = _link(request, assignment.course_id)
    context = {
        "course": link.course,
        "link": link,
        "can_change": access.can_change(request.user, link.course),
        "summary": report.summaries(link, [assignment])[0],
    }
    return render(request, "lti/grades.html", context)


@require_POST
def send_again(request: SignedInRequest, pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk, change=True)
    services.wake(_link(request, assignment.course_id).platform)
    cells = Delivery.objects.filter(column__assignment=assignment)
    if one := request.POST.get("delivery"):
        cells = cells.filter(pk__in=[cell.pk for cell in cells if str(cell.pk) == one])
    count = deliveries.send(cells)
    messages.success(request, _("Grades queued for sending: {count}.").format(count=count))
    return redirect("lms-grades", pk)


@require_POST
def make_column(request: SignedInRequest, pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk, change=True)
    try:
        linking.make_column(request.user, _link(request, assignment.course_id), assignment)
    except LmsError as error:
        messages.error(request, error.explain())
    return redirect("lms-grades", pk)
