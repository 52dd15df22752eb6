"""The pages: a course's tokens, and the reference."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from grading.accounts.models import SignedInRequest
from grading.api import reference, tokens
from grading.api.errors import CODES
from grading.api.models import Scope, Token
from grading.api.v1 import document
from grading.courses import access
from grading.pages.http import public_address
from grading.pages.wording import explain
from solver.errors import InputError


class TokenForm(forms.ModelForm[Token]):
    class Meta:
        model = Token
        fields = ("name", "scope")


def course_tokens(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk)
    can_change = access.can_change(request.user, course)
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        try:
            secret = tokens.create(request.user, course, **form.cleaned_data)
            form = TokenForm()
        except InputError as error:
            form.add_error("name", explain(error))
    if not can_change:
        form.fields["scope"].widget.choices = [(Scope.READ, Scope.READ.label)]
    context = {
        "course": course,
        "can_change": can_change,
        "form": form,
        "secret": secret,
        "address": public_address(request, "/api/v1"),
        "tokens": tokens.visible_to(request.user, course).select_related("user"),
    }
    return render(request, "api/tokens.html", context)


@require_POST
def revoke_token(request: SignedInRequest, pk: int, token_pk: int) -> HttpResponse:
    tokens.revoke(request.user, access.course_for(request.user, pk), token_pk)
    messages.success(request, _("The token is revoked."))
    return redirect("api-tokens", pk)


@require_safe
def openapi(request: HttpRequest) -> HttpResponse:
    return JsonResponse(document())


@login_not_required
@require_safe
def reference_page(request: HttpRequest) -> HttpResponse:
    context = {
        "introduction": reference.prose(document()["info"]["description"]),
        "groups": reference.groups(document()),
        "objects": reference.objects(document()),
        "codes": CODES,
        "rate": tokens.REQUESTS_A_MINUTE,
    }
    return render(request, "api/reference.html", context)
