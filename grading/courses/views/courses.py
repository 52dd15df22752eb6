from copy import copy

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from grading.accounts.models import SignedInRequest
from grading.courses import access, services
from grading.courses.forms import CourseForm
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
    context = {"form": form, "title": _("New course"), "button": _("Create the course")}
    return render(request, "pages/form_page.html", context)


def overview(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk)
    graded = Count(
        "grade_changes__student", filter=Q(grade_changes__student__is_active=True), distinct=True
    )
    context = {
        "course": course,
        "can_change": access.can_change(request.user, course),
        "size": course.students.filter(is_active=True).count(),
        "assignments": course.assignments.annotate(submitted=graded).order_by("pk"),
    }
    return render(request, "courses/course.html", context)


def change(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk, change=True)
    form = CourseForm(request.POST or None, instance=copy(course))
    if form.is_valid():
        services.change_course(request.user, form.instance)
        messages.success(request, _("The changes are saved."))
        return redirect(course)
    context = {"course": course, "can_change": True, "form": form}
    return render(request, "courses/settings.html", context)
