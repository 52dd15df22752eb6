"""The one form of error, and how each failure is put into it."""

import logging
from collections.abc import Iterable

from django.core import exceptions
from django.http import Http404, JsonResponse
from ninja import errors as ninja
from pydantic import BaseModel, Field

from grading.pages.wording import explain
from grading.submissions.recording import KeyReusedError
from solver.errors import InputError

logger = logging.getLogger(__name__)

CODES = {
    "malformed": (400, "The request cannot be read. A body must be JSON in UTF-8."),
    "unauthorized": (401, "Send a valid token as “Authorization: Bearer TOKEN”."),
    "forbidden": (403, "The token or its maker may not do this, or the course is archived."),
    "not_found": (404, "There is no such thing in this token’s course."),
    "method_not_allowed": (405, "This address takes only the methods in the Allow header."),
    "not_ready": (409, "This has not been made yet. See the assignment’s progress."),
    "key_reused": (409, "The Idempotency-Key was already used for other work on this sheet."),
    "too_large": (413, "The body is larger than 2 MiB."),
    "invalid": (422, "Some values are missing or wrong."),
    "refused": (422, "Epura’s rules do not allow this."),
    "too_many_requests": (429, "Wait for the seconds in the Retry-After header."),
    "server_error": (500, "Epura failed. Its log has the cause."),
}
_MOST_DETAILS = 100


class Detail(BaseModel):
    place: str = Field(description="Such as `body.students.0.name` or `query.limit`.")
    message: str


class Error(BaseModel):
    code: str = Field(description="For programs: " + ", ".join(f"`{c}`" for c in CODES) + ".")
    message: str = Field(description="For people. Its wording may change.")
    details: list[Detail] = Field(description="The values at fault, if the code is `invalid`.")


class ApiError(Exception):
    def __init__(
        self,
        code: str,
        message: str = "",
        *,
        details: Iterable[tuple[str, str]] = (),
        headers: dict[str, str] | None = None,
    ) -> None:
        self.status, usual = CODES[code]
        listed = [{"place": place[:200], "message": text} for place, text in details]
        self.body = {"code": code, "message": message or usual, "details": listed[:_MOST_DETAILS]}
        self.headers = headers

    def response(self) -> JsonResponse:
        return JsonResponse(self.body, status=self.status, headers=self.headers)


def _place(location: tuple[str | int, ...]) -> str:
    # After "body", ninja puts the name of the operation's argument.
    return ".".join(map(str, ("body", *location[2:]) if location[0] == "body" else location))


def as_api_error(failure: Exception) -> ApiError:
    match failure:
        case ApiError():
            return failure
        case ninja.AuthenticationError():
            return ApiError("unauthorized", headers={"WWW-Authenticate": "Bearer"})
        case ninja.HttpError(status_code=400) | exceptions.SuspiciousOperation():
            return ApiError("malformed")
        case exceptions.PermissionDenied():
            return ApiError("forbidden")
        case Http404():
            return ApiError("not_found")
        case ninja.ValidationError():
            faults = [(_place(fault["loc"]), fault["msg"]) for fault in failure.errors]
            return ApiError("invalid", details=faults)
        case exceptions.ValidationError():
            faults = [
                (f"body.{field}".removesuffix(f".{exceptions.NON_FIELD_ERRORS}"), " ".join(texts))
                for field, texts in failure.message_dict.items()
            ]
            return ApiError("invalid", details=faults)
        case KeyReusedError():
            return ApiError("key_reused", explain(failure))
        case InputError():
            return ApiError("refused", explain(failure))
    logger.error("An API request failed", exc_info=failure)
    return ApiError("server_error")
