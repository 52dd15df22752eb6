from copy import copy
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest
from grading.accounts.views import password_address
from grading.courses import access, services, staffing, succession
from grading.courses.forms import ColleagueForm, CopyForm, CourseForm
from grading.courses.models import Course, Role, this_term
from grading.pages.http import refusal_as_message
from grading.pages.wording import language


def create(request: SignedInRequest) -> HttpResponse:
    if not request.user.is_instructor:
        raise PermissionDenied
    latest = access.courses_of(request.user).first()
    zone = latest.time_zone if latest else settings.TIME_ZONE
    initial = {"language": language().code, "time_zone": zone}
    form = CourseForm(request.POST or None, initial=initial)
    if form.is_valid():
        return redirect("add-students", services.create_course(request.user, form.instance).pk)
    if not latest and not form.is_bound:
        form.fields["time_zone"].widget.attrs["data-local-zone"] = ""
    context = {"form": form, "title": _("New course"), "button": _("Create the course")}
    return render(request, "pages/form_page.html", context)


def overview(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk)
    handed_in = Q(parts__sheets__student__is_active=True, parts__sheets__submissions__isnull=False)
    submitted = Count("parts__sheets__student", filter=handed_in, distinct=True)
    context = {
        "course": course,
        "can_change": access.can_change(request.user, course),
        "size": course.students.filter(is_active=True).count(),
        "assignments": course.assignments.annotate(submitted=submitted).order_by("pk"),
    }
    return render(request, "courses/course.html", context)


def _led_course(request: SignedInRequest, pk: int) -> Course:
    course = get_object_or_404(Course, pk=pk)
    access.require_instructor(request.user, course)
    return course


def change(request: SignedInRequest, pk: int) -> HttpResponse:
    course = _led_course(request, pk)
    form = CourseForm(request.POST or None, instance=copy(course))
    if form.is_valid():
        services.change_course(request.user, form.instance)
        messages.success(request, _("The changes are saved."))
        return redirect(course)
    context = {"course": course, "can_change": not course.is_archived, "form": form}
    return render(request, "courses/settings.html", context)


def staff(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk, change=True)
    form = ColleagueForm(request.POST or None)
    context: dict[str, Any] = {"course": course, "can_change": True}
    if form.is_valid():
        colleague, is_new = form.colleague, form.colleague.pk is None
        with refusal_as_message(request):
            staffing.set_role(request.user, course, colleague, Role(form.cleaned_data["role"]))
            if not is_new:
                return redirect("staff" if access.leads(request.user, course) else "course", pk)
            # Only now: later the account may open other instructors' courses too.
            context |= {"colleague": colleague, "link": password_address(request, colleague)}
            form = ColleagueForm()
    posts = course.staff.select_related("user").order_by("-role", "user__name")
    return render(request, "courses/staff.html", context | {"form": form, "posts": posts})


@require_POST
def set_role(request: SignedInRequest, pk: int, user_pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk, change=True)
    post = get_object_or_404(course.staff, user=user_pk)
    roles: dict[str | None, Role | None] = {"none": None, **{role.value: role for role in Role}}
    role = roles.get(request.POST.get("role"), Role(post.role))
    with refusal_as_message(request):
        staffing.set_role(request.user, course, post.user, role)
        messages.success(request, _("The changes are saved."))
    return redirect("staff", pk) if access.leads(request.user, course) else redirect("home")


def next_term(request: SignedInRequest, pk: int) -> HttpResponse:
    course = _led_course(request, pk)
    if not request.user.is_instructor:
        raise PermissionDenied
    initial = {"title": course.title, "term": "" if course.term == this_term() else this_term()}
    form = CopyForm(request.POST or None, initial=initial)
    if form.is_valid():
        with refusal_as_message(request):
            new = succession.copy_course(request.user, course, **form.cleaned_data)
            messages.success(request, _("This is the copy. Add students, then publish."))
            return redirect(new)
    context = {
        "form": form,
        "back": course,
        "title": _("Copy to the next term"),
        "lead": _("The assignments are copied unpublished. Students and their work are not."),
        "button": _("Make the copy"),
    }
    return render(request, "pages/form_page.html", context)


@require_POST
def archive(request: SignedInRequest, pk: int) -> HttpResponse:
    course = _led_course(request, pk)
    succession.set_archived(request.user, course, "archive" in request.POST)
    return redirect(course)
