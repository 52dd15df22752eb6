"""What every request passes before an operation runs."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponseBase, HttpResponseNotAllowed
from django.utils import timezone, translation
from django.views.decorators.csrf import csrf_exempt
from ninja.security import HttpBearer

from grading.api import tokens
from grading.api.errors import ApiError, as_api_error
from grading.api.models import ApiRequest, Scope, Token
from grading.courses import access
from grading.courses.models import Assignment, Course, Sheet, Student

LARGEST_BODY = 2 * 2**20
View = Callable[..., HttpResponseBase]


def guarded(view: View) -> View:
    """No session is asked for, and whatever goes wrong is answered in the one form, in English."""

    @login_not_required
    @csrf_exempt
    def handle(request: HttpRequest, **path: Any) -> HttpResponseBase:
        with translation.override("en"):
            try:
                response = view(request, **path)
            except Exception as failure:
                return as_api_error(failure).response()
        if isinstance(response, HttpResponseNotAllowed):
            return ApiError("method_not_allowed", headers={"Allow": response["Allow"]}).response()
        return response

    return handle


class BearerToken(HttpBearer):
    openapi_description = "Made on the API tab of a course."

    def authenticate(self, request: HttpRequest, secret: str) -> Token | None:
        token = tokens.recognise(secret.strip())
        if token is None:
            return None
        if not tokens.count_request(token):
            wait = 60 - timezone.now().second
            raise ApiError("too_many_requests", headers={"Retry-After": str(wait)})
        if request.method != "GET":
            if token.scope != Scope.WRITE:
                raise ApiError("forbidden", "This token is for reading only.")
            access.require_staff(token.user, token.course, change=True)
        if int(request.META.get("CONTENT_LENGTH") or 0) > LARGEST_BODY:
            raise ApiError("too_large")
        request.user = token.user
        return token


def _require_within(request: ApiRequest, course_id: int) -> None:
    """The maker's other courses do not exist for the token."""
    if course_id != request.auth.course_id:
        raise Http404


def course_for(request: ApiRequest, pk: int) -> Course:
    _require_within(request, pk)
    return access.course_for(request.user, pk)


def student_for(request: ApiRequest, pk: int) -> Student:
    student = access.student_for(request.user, pk)
    _require_within(request, student.course_id)
    return student


def assignment_for(request: ApiRequest, pk: int) -> Assignment:
    assignment = access.assignment_for(request.user, pk)
    _require_within(request, assignment.course_id)
    return assignment


def sheet_for(request: ApiRequest, pk: int) -> Sheet:
    sheet = access.sheet_for(request.user, pk)
    _require_within(request, sheet.part.assignment.course_id)
    return sheet
