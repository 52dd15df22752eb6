"""From the LMS's first request to a signed-in person on the right page."""

import hashlib
import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, logout
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.debug import sensitive_post_parameters

from grading.accounts.models import User
from grading.courses import access, rules
from grading.courses.models import Role
from grading.courses.tasks import freeze_key
from grading.lti import launches, linking, people, tasks
from grading.lti.models import Launch, Link
from grading.lti.transport import LmsError
from grading.pages.http import public_address
from grading.pages.wording import explain
from solver.errors import InputError

_COOKIE = "lti-browser"
_SESSION_KEY = "lti launches"
_PASSED_ON = ("iss", "client_id", "login_hint", "lti_message_hint")
View = Callable[..., HttpResponse]


def notice(request: HttpRequest, title: str, text: str, status: int = 200) -> HttpResponse:
    return render(request, "lti/notice.html", {"title": title, "text": text}, status=status)


def launch_page(view: View) -> View:
    """Open to anyone, since the launch is the proof. A refusal becomes a page that says why."""

    @login_not_required
    @sensitive_post_parameters()
    @wraps(view)
    def page(request: HttpRequest, **arguments: Any) -> HttpResponse:
        try:
            return view(request, **arguments)
        except InputError as error:
            return notice(request, _("Epura could not be opened"), explain(error), 403)
        except LmsError as error:
            return notice(request, _("Epura could not be opened"), error.explain(), 424)

    return page


def _browser(request: HttpRequest) -> str:
    """Ties a launch to the browser that began it, so nobody can be signed in as someone else."""
    cookie = request.COOKIES.get(_COOKIE)
    return hashlib.sha256(cookie.encode()).hexdigest()[:32] if cookie else ""


@csrf_exempt
@launch_page
def begin(request: HttpRequest) -> HttpResponse:
    """Cookies are tried before the LMS is asked, as it may answer each request only once."""
    given = (request.POST if request.method == "POST" else request.GET).dict()
    asked = {name: str(given[name]) for name in _PASSED_ON if name in given}
    platform = launches.platform_for(asked)
    if browser := _browser(request):
        launch_url = public_address(request, reverse("lti-launch"))
        return redirect(launches.authentication_url(platform, asked, browser, launch_url))
    again = public_address(request, f"{reverse('lti-login')}?{urlencode(asked)}")
    if request.method == "POST":
        return redirect(again)  # A POST from another site may come without cookies that exist.
    if "tried" in given:
        return render(request, "lti/new_window.html", {"address": again})
    response = redirect(again + "&tried=1")
    response.set_cookie(_COOKIE, secrets.token_urlsafe(24), httponly=True, samesite="Lax")
    return response


@csrf_exempt
@launch_page
def receive(request: HttpRequest) -> HttpResponse:
    if "error" in request.POST:
        raise InputError("The LMS did not sign you in. Sign in there, and open the activity again.")
    launch = launches.accept(request.POST.get("state", ""), request.POST.get("id_token", ""))
    return redirect("lti-enter", launch.pk)


@launch_page
def enter(request: HttpRequest, pk: int) -> HttpResponse:
    fresh = Launch.objects.filter(pk=pk, created_at__gt=timezone.now() - launches.TO_ARRIVE)
    browser = _browser(request)
    if not (browser and fresh.filter(browser=browser).update(browser="")):
        raise launches.expired()
    launch = Launch.objects.get(pk=pk)
    code = launches.claims_of(launch).locale[:2].lower()
    if code not in dict(settings.LANGUAGES) or settings.LANGUAGE_COOKIE_NAME in request.COOKIES:
        return arrive(request, launch)
    translation.activate(code)
    response = arrive(request, launch)
    response.set_cookie(settings.LANGUAGE_COOKIE_NAME, code, samesite="Lax")
    return response


def own_launch(request: HttpRequest, pk: int) -> Launch:
    """One that this session entered by."""
    recent = Launch.objects.filter(created_at__gt=timezone.now() - launches.LIFETIME)
    launch = recent.filter(pk=pk, platform__is_active=True).first()
    if launch is None or pk not in request.session.get(_SESSION_KEY, []):
        raise launches.expired()
    return launch


def link_of(launch: Launch) -> Link | None:
    links = launch.platform.links.select_related("course")
    return links.filter(context_id=launches.claims_of(launch).context_id).first()


def _become(request: HttpRequest, launch: Launch, user: User | None) -> None:
    # Signing in again would spoil the forms that the same person has open in other tabs.
    if request.user != user:
        logout(request)
        if user:
            login(request, user)
    request.session[_SESSION_KEY] = [*request.session.get(_SESSION_KEY, [])[-9:], launch.pk]
    # People sign out of the LMS, not of its tools, and the computer may be the department's.
    request.session.set_expiry(0)


def arrive(request: HttpRequest, launch: Launch) -> HttpResponse:
    claims, link = launches.claims_of(launch), link_of(launch)
    if not (claims.staff_role or claims.is_learner):
        raise InputError("Epura is open to the course’s students and teaching staff only.")
    if claims.is_deep_linking and claims.staff_role != Role.INSTRUCTOR:
        raise InputError("Only an instructor can add an assignment.")
    if link is None:
        _become(request, launch, None)
        if claims.staff_role == Role.INSTRUCTOR:
            return redirect("lti-link", launch.pk)
        return notice(
            request, _("Not ready yet"), _("The instructor has not set up Epura here yet.")
        )
    linking.note_launch(link, claims)
    assignment = linking.launched_assignment(link, claims)
    if claims.staff_role:
        user = people.admit_teacher(link, claims, claims.staff_role)
        _become(request, launch, user)
        tasks.refresh(link)
        is_unassigned = claims.column_url and not assignment and link.course.assignments.exists()
        if claims.is_deep_linking or (is_unassigned and access.can_change(user, link.course)):
            return redirect("lti-pick", launch.pk)
        return redirect(assignment or link.course)
    learner = people.admit_learner(link, claims)
    if not (learner and learner.student.is_active):
        raise InputError("You are not on this course’s list in Epura. Ask your instructor.")
    student = learner.student
    _become(request, launch, student.user)
    if not student.identifier:
        return redirect("lti-identify", launch.pk)
    if assignment and not rules.has_opened(assignment, timezone.now()):
        messages.info(request, _("“{title}” has not opened yet.").format(title=assignment.title))
        return redirect("home")
    sheets = list(student.sheets.filter(part__assignment=assignment))
    for sheet in sheets:
        # A newcomer's sheet was issued this moment, and the form needs its key but not its PDF.
        with suppress(InputError):
            freeze_key(sheet.variant)
    return redirect(sheets[0] if len(sheets) == 1 else "home")
