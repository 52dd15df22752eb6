"""Small things that many views need."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest

from grading.pages.wording import explain
from solver.errors import InputError


def public_address(request: HttpRequest, path: str) -> str:
    """An address to hand to someone else, who may not reach the server as this reader does."""
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        messages.error(request, explain(error))
