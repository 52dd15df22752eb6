"""The limit on how much of the server one signed-in account may take.

A request is charged its processor time, since a PDF costs a hundred times more than a redirect.
Each process adds charges up in memory and settles them in the database a second's worth at a
time, so that all processes share one count and hardly any request makes a query for it.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db import Error
from django.db.models import F, Value
from django.db.models.functions import Greatest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from grading.accounts.models import Allowance, SignedInRequest, User

# A student's allowance for a minute; whichever ends first. It comes back evenly.
SECONDS, REQUESTS = 20, 600
STAFF_FACTOR = 2
_SETTLED_AT = 1.0  # Seconds.

View = TypeVar("View", bound=Callable[..., HttpResponse])


@dataclass
class _Tab:
    name: str
    unsettled: float = 0.0
    refused_until: float = 0.0

    def charge(self, user: User, seconds: float) -> None:
        self.unsettled += max(seconds, SECONDS / REQUESTS)
        if self.unsettled >= _SETTLED_AT:
            owed, self.unsettled = self.unsettled, 0.0
            with suppress(Error):  # The reply may be the receipt of a submission.
                self._settle(user, owed)

    def _settle(self, user: User, owed: float) -> None:
        to_earn = 60 * owed / (SECONDS * (STAFF_FACTOR if user.posts.exists() else 1))
        now, row = time.time(), Allowance.objects.filter(name=self.name)
        if not row.update(whole_at=Greatest(F("whole_at"), Value(now)) + to_earn):
            first = Allowance(name=self.name, whole_at=now + to_earn)
            Allowance.objects.bulk_create([first], ignore_conflicts=True)
        self.refused_until = row.get().whole_at - 60


def past_the_limit(instead: Callable[..., HttpResponse]) -> Callable[[View], View]:
    """For a view whose POST carries a student's answers, which a refusal must not lose.

    `instead` gets the seconds to wait after the request. These POSTs also have an allowance of
    their own, so that nothing else the student does can hold up a submission.
    """

    def mark(view: View) -> View:
        view.past_the_limit = instead  # type: ignore[attr-defined]
        return view

    return mark


def refusal(request: HttpRequest, wait: int, **context: Any) -> HttpResponse:
    response = render(request, "accounts/too_often.html", {"wait": wait, **context}, status=429)
    response["Retry-After"] = wait
    return response


class RateLimit:
    """Middleware. It comes after those that check the form's token and the session."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        self.tabs: dict[str, _Tab] = {}

    def __call__(self, request: SignedInRequest) -> HttpResponse:
        started = time.thread_time()
        response = self.get_response(request)
        if tab := request.META.get("epura.tab"):
            tab.charge(request.user, time.thread_time() - started)
        return response

    def process_view(
        self, request: SignedInRequest, view: Any, _: Any, arguments: dict[str, Any]
    ) -> HttpResponse | None:
        if not getattr(view, "login_required", True):
            return None
        instead = getattr(view, "past_the_limit", None) if request.method == "POST" else None
        name = f"{request.user.pk} {view.__name__ if instead else ''}"
        tab = self.tabs.setdefault(name, _Tab(name))
        wait = math.ceil(tab.refused_until - time.time())
        if wait <= 0:
            request.META["epura.tab"] = tab
            return None
        return instead(request, wait, **arguments) if instead else refusal(request, wait)
