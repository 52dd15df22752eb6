"""Small things that many views need."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, HttpRequest
from django.utils.text import slugify

from grading.pages.wording import explain
from solver.errors import InputError


def public_address(request: HttpRequest, path: str) -> str:
    """An address to hand to someone else, who may not reach the server as this reader does."""
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def pdf_response(content: IO[bytes], title: str) -> FileResponse:
    name = slugify(title, allow_unicode=True)[:100] or "epura"
    response = FileResponse(content, filename=f"{name}.pdf", content_type="application/pdf")
    # Browsers' own PDF viewers are plug-ins with inline styles, which the pages' policy forbids.
    response["Content-Security-Policy"] = "script-src 'none'; frame-ancestors 'none'"
    return response


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        messages.error(request, explain(error))
