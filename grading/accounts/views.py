from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from grading.accounts import forms, throttle
from grading.accounts.models import SignedInRequest, User
from grading.accounts.setup import needs_first_instructor, setup_token
from grading.pages.http import public_address
from grading.pages.wording import explain
from solver.errors import InputError


def _enter(request: HttpRequest, user: User) -> HttpResponse:
    login(request, user)
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    response = redirect(wanted if is_ours else "home")
    if user.username:
        throttle.remember_browser(response, user.username)
    return response


@login_not_required
@sensitive_post_parameters()
def sign_in(request: HttpRequest) -> HttpResponse:
    by_code = forms.CodeForm(request.POST if "code" in request.POST else None)
    by_password = forms.PasswordForm(request.POST if "username" in request.POST else None)
    return _sign_in(request, by_code, by_password)


def _sign_in(
    request: HttpRequest, by_code: forms.CodeForm, by_password: forms.PasswordForm
) -> HttpResponse:
    for form in (by_code, by_password):
        if form.is_valid():
            try:
                return _enter(request, form.user(request))
            except InputError as error:
                form.add_error(None, explain(error))
    context = {"by_code": by_code, "by_password": by_password, "is_new": needs_first_instructor()}
    return render(request, "accounts/sign_in.html", context)


@login_not_required
def personal_link(request: HttpRequest, code: str) -> HttpResponse:
    """A messenger fetches a link to preview it, so a GET neither signs in nor tells whose it is."""
    if request.method == "POST":
        return _sign_in(request, forms.CodeForm({"code": code}), forms.PasswordForm())
    if getattr(request.user, "code", None) == code:
        return redirect("home")
    return render(request, "accounts/personal_link.html")


@login_not_required
@sensitive_post_parameters()
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not (constant_time_compare(token, setup_token()) and needs_first_instructor()):
        raise Http404
    first = User(is_instructor=True, is_admin=True)
    form = forms.FirstInstructorForm(request.POST or None, instance=first)
    if form.is_valid():
        return _enter(request, form.save())
    context = {
        "form": form,
        "title": _("Create the first instructor"),
        "lead": _("This account can create courses and add further instructors."),
        "button": _("Create the account"),
    }
    return render(request, "pages/form_page.html", context)


@sensitive_post_parameters()
def change_password(request: SignedInRequest) -> HttpResponse:
    if not request.user.username:
        raise PermissionDenied
    form = forms.ChangePasswordForm(request)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("The password is changed. Other devices are signed out."))
        return redirect("home")
    return render(request, "pages/form_page.html", {"form": form, "title": _("Change password")})


def instructors(request: SignedInRequest) -> HttpResponse:
    if not request.user.is_admin:
        raise PermissionDenied
    everyone = User.objects.filter(username__isnull=False).order_by("name")
    form = forms.InstructorForm(request.POST or None, instance=User(is_instructor=True))
    if form.is_valid():
        form.instance.set_unusable_password()
        return redirect("password-link", form.save().pk)
    return render(request, "accounts/instructors.html", {"form": form, "instructors": everyone})


def password_link(request: SignedInRequest, pk: int) -> HttpResponse:
    if not request.user.is_admin:
        raise PermissionDenied
    colleague = get_object_or_404(User, pk=pk, username__isnull=False)
    context = {"colleague": colleague, "link": password_address(request, colleague)}
    return render(request, "accounts/password_link.html", context)


def password_address(request: HttpRequest, user: User) -> str:
    token = default_token_generator.make_token(user)
    return public_address(request, reverse("choose-password", args=[user.pk, token]))


@login_not_required
@sensitive_post_parameters()
def choose_password(request: HttpRequest, pk: int, token: str) -> HttpResponse:
    user = User.objects.filter(pk=pk, username__isnull=False, is_active=True).first()
    if user is None or not default_token_generator.check_token(user, token):
        messages.error(request, _("This link has been used or has expired. Ask for a new one."))
        return redirect("sign-in")
    form = forms.NewPasswordForm(user, request.POST or None)
    if form.is_valid():
        return _enter(request, form.save())
    lead = _("Your username is {username}.").format(username=user.username)
    context = {"form": form, "title": _("Choose a password"), "lead": lead}
    return render(request, "pages/form_page.html", context)
