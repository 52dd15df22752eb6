"""The questions that may follow a launch: which course, which assignment, which student."""

from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from grading.accounts.forms import CodeForm, PasswordForm
from grading.accounts.models import SignedInRequest, User
from grading.courses import access
from grading.courses.forms import CourseForm
from grading.courses.models import Role
from grading.lti import launches, linking, people
from grading.lti.forms import CourseChoiceForm, NumberForm
from grading.lti.models import Learner
from grading.lti.views.entry import arrive, launch_page, link_of, own_launch
from grading.pages.http import public_address
from grading.pages.middleware import content_security_policy
from grading.pages.wording import explain, language
from solver.errors import InputError


def _posted(request: HttpRequest, field: str) -> Any:
    """The data for whichever of a page's forms has this field."""
    return request.POST if field in request.POST else None


@launch_page
def link_course(request: HttpRequest, pk: int) -> HttpResponse:
    """The password proves the right to a course. It signs nobody in to its account."""
    launch = own_launch(request, pk)
    claims, proof = launches.claims_of(launch), f"lti owner {pk}"
    if claims.staff_role != Role.INSTRUCTOR:
        raise PermissionDenied
    initial = {
        "title": claims.context_title,
        "language": language().code,
        "time_zone": settings.TIME_ZONE,
    }
    new = CourseForm(_posted(request, "title"), initial=initial)
    password = PasswordForm(_posted(request, "username"))
    if password.is_valid():
        try:
            request.session[proof] = password.user(request).pk
            return redirect("lti-link", pk)
        except InputError as error:
            password.add_error(None, explain(error))
    owner = User.objects.filter(pk=request.session.get(proof, 0), is_active=True).first()
    courses = linking.linkable_courses(owner) if owner else None
    choice = CourseChoiceForm(courses, _posted(request, "course")) if courses else None
    if new.is_valid():
        linking.link_course(launch.platform, claims, new.instance, None)
    elif choice and choice.is_valid():
        linking.link_course(launch.platform, claims, choice.cleaned_data["course"], owner)
    if link_of(launch):
        return arrive(request, launch)
    context = {"claims": claims, "new": new, "password": password, "owner": owner, "choice": choice}
    return render(request, "lti/link_course.html", context)


@launch_page
def pick(request: SignedInRequest, pk: int) -> HttpResponse:
    """For deep linking, and for a graded activity that names no assignment of this course."""
    launch = own_launch(request, pk)
    claims, link = launches.claims_of(launch), link_of(launch)
    if link is None or claims.staff_role != Role.INSTRUCTOR or not request.user.is_authenticated:
        raise PermissionDenied
    access.require_staff(request.user, link.course, change=True)
    assignments = {str(one.pk): one for one in link.course.assignments.all()}
    if not (chosen := assignments.get(request.POST.get("assignment", ""))):
        context = {"course": link.course, "assignments": assignments.values(), "claims": claims}
        return render(request, "lti/pick.html", context)
    if not claims.is_deep_linking:
        if claims.column_url:
            linking.set_column(link, claims.column_url, chosen)
        return redirect(chosen)
    token = launches.deep_link(launch, chosen, public_address(request, reverse("lti-launch")))
    response = render(request, "lti/return.html", {"address": claims.return_url, "token": token})
    response["Content-Security-Policy"] = content_security_policy(targets=launch.platform.origins)
    return response


@launch_page
def identify(request: HttpRequest, pk: int) -> HttpResponse:
    launch = own_launch(request, pk)
    sub = launches.claims_of(launch).sub
    own = Learner.objects.filter(student__user=request.user.pk or 0)
    learner = get_object_or_404(own, link=link_of(launch), sub=sub)
    number, code = NumberForm(_posted(request, "number")), CodeForm(_posted(request, "code"))
    form = number if number.is_bound else code
    if form.is_valid():
        try:
            if form is number:
                people.give_number(learner, number.cleaned_data["number"])
            else:
                people.join_by_code(learner, code.user(request))
            return arrive(request, launch)
        except InputError as error:
            form.add_error(None, explain(error))
    if learner.student.identifier:
        return arrive(request, launch)
    return render(
        request, "lti/identify.html", {"learner": learner, "number": number, "code": code}
    )
