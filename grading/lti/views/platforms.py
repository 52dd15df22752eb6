"""The administrator's pages, and what an LMS asks for when it is registered."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from grading.accounts.models import SignedInRequest
from grading.lti import keys, registration
from grading.lti.forms import InvitationForm, PlatformForm
from grading.lti.models import Invitation, Platform
from grading.lti.transport import LmsError
from grading.pages.http import public_address
from grading.pages.middleware import content_security_policy
from grading.pages.wording import language


def _require_admin(request: SignedInRequest) -> None:
    if not request.user.is_admin:
        raise PermissionDenied


@login_not_required
def key_set(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"keys": [key.public_jwk for key in keys.published()]})


def overview(request: SignedInRequest) -> HttpResponse:
    _require_admin(request)
    form = InvitationForm(request.POST or None)
    if form.is_valid():
        path = reverse("lti-register", args=[registration.invite(form.instance)])
        return render(request, "lti/invitation.html", {"address": public_address(request, path)})
    context = {
        "form": form,
        "platforms": Platform.objects.annotate(courses=Count("links")).order_by("name"),
        "keys": [(key.kid, key.created_at) for key in keys.published()],
        "signing": keys.signing_key().kid,
        "is_secure": public_address(request, "").startswith("https://"),
    }
    return render(request, "lti/platforms.html", context)


def change(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    _require_admin(request)
    platform = None if pk is None else get_object_or_404(Platform, pk=pk)
    title = platform.name if platform else _("Register an LMS by hand")
    form = PlatformForm(request.POST or None, instance=platform)
    if form.is_valid():
        form.save()
        messages.success(request, _("The changes are saved."))
        return redirect("lti-platforms")
    routes = {
        _("Tool URL, redirection URI and content selection URL"): "lti-launch",
        _("Initiate login URL"): "lti-login",
        _("Public keyset URL"): "lti-jwks",
    }
    values = [(label, public_address(request, reverse(name))) for label, name in routes.items()]
    values += [
        (_("Custom parameter, for Canvas"), f"{name}={value}")
        for name, value in registration.CUSTOM_PARAMETERS.items()
    ]
    return render(request, "lti/platform.html", {"title": title, "form": form, "values": values})


@require_POST
def rotate(request: SignedInRequest) -> HttpResponse:
    _require_admin(request)
    keys.rotate(at_once="at-once" in request.POST)
    messages.success(request, _("A new key is published."))
    return redirect("lti-platforms")


def _outcome(request: HttpRequest, invitation: Invitation) -> tuple[int, str]:
    if not (configuration := request.GET.get("openid_configuration")):
        return 400, _("Paste this address into the LMS’s registration form.")
    token, base = request.GET.get("registration_token", ""), public_address(request, "/")[:-1]
    try:
        if registration.register(invitation, configuration, token, base):
            return 200, ""
    except LmsError as error:
        return 424, error.explain()
    return 410, _("This address has been used. Epura’s administrator can make another.")


@login_not_required
@require_GET
def register(request: HttpRequest, secret: str) -> HttpResponse:
    """The secret is the administrator's leave; in the LMS's frame they have no session."""
    if not (invitation := registration.invitation_for(secret)):
        raise Http404
    status, failure = _outcome(request, invitation)
    # Without the request, or the language switch would repeat this address and the LMS's token.
    context = {"failure": failure, "LANGUAGE_CODE": language().code}
    response = render(None, "lti/registered.html", context, status=status)
    response["Content-Security-Policy"] = content_security_policy(framers=invitation.site_origins)
    return response
