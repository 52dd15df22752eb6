"""Stopping guesses at passwords and codes.

A whole class may share one address, so an address alone never locks a student out: past its limit
a code needs the student ID beside it. Nor can a guesser lock an instructor out of a browser in
which they have signed in before.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import timedelta
from ipaddress import IPv6Address, IPv6Network

from django.conf import settings
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from grading.accounts.models import FailedSignIn, User
from solver.errors import InputError

MINUTES = 10
FAILURES = 10  # Of one browser, and of one address at one account.
PASSWORDS_FROM_ADDRESS = PASSWORDS_AT_USERNAME = 50
CODES_FROM_ADDRESS = 300
_COOKIE = "known-browser"

Find = Callable[[], User | None]
Limits = Mapping[str, int]


def _digest(text: str) -> str:
    return salted_hmac("throttle", text.encode(errors="replace")).hexdigest()


def _address(request: HttpRequest) -> str:
    """One subscriber has a whole /64 of IPv6."""
    address = str(request.META.get("REMOTE_ADDR"))
    with suppress(ValueError):
        parsed = IPv6Address(address)
        return str(parsed.ipv4_mapped or IPv6Network((int(parsed), 64), strict=False))
    return address


def _browser(request: HttpRequest) -> Limits:
    cookie = request.META.get("CSRF_COOKIE")
    return {f"browser {cookie}": FAILURES} if cookie else {}


def _is_past(limits: Limits, spare: int = 0) -> bool:
    most = {_digest(source): limit + spare for source, limit in limits.items()}
    since = timezone.now() - timedelta(minutes=MINUTES)
    recent = FailedSignIn.objects.filter(key__in=most, at__gt=since)
    return any(count >= most[key] for key, count in recent.values_list("key").annotate(Count("pk")))


def _attempt(limits: Limits, find: Find) -> User | None:
    """A try is a failure until it succeeds, so that tries sent at once cannot all slip through."""
    refusal = InputError("Too many wrong tries. Wait {minutes} minutes.", minutes=MINUTES)
    if _is_past(limits):
        raise refusal
    now = timezone.now()
    rows = [FailedSignIn(key=_digest(source), at=now) for source in limits]
    own = FailedSignIn.objects.filter(pk__in=[r.pk for r in FailedSignIn.objects.bulk_create(rows)])
    if _is_past(limits, spare=1):
        own.delete()
        raise refusal
    user = find()
    stale = FailedSignIn.objects.filter(at__lte=now - timedelta(minutes=MINUTES))
    (own if user else stale).delete()
    return user


def needs_student_id(request: HttpRequest) -> bool:
    return _is_past({f"codes from {_address(request)}": CODES_FROM_ADDRESS})


def try_code(request: HttpRequest, find: Find, student_id: str = "") -> User | None:
    address = _address(request)
    if student_id:
        return _attempt({**_browser(request), f"ID {address} {student_id}": FAILURES}, find)
    return _attempt({**_browser(request), f"codes from {address}": CODES_FROM_ADDRESS}, find)


def try_password(request: HttpRequest, username: str, find: Find) -> User | None:
    if constant_time_compare(request.COOKIES.get(_COOKIE, ""), _digest(f"knows {username}")):
        return _attempt({f"known browser of {username}": FAILURES}, find)
    address = _address(request)
    limits = {
        f"password {address} {username}": FAILURES,
        f"passwords from {address}": PASSWORDS_FROM_ADDRESS,
        f"passwords at {username}": PASSWORDS_AT_USERNAME,
    }
    return _attempt({**_browser(request), **limits}, find)


def remember_browser(response: HttpResponse, username: str) -> None:
    """The cookie signs nobody in. It only has this browser's tries counted apart."""
    response.set_cookie(
        _COOKIE,
        _digest(f"knows {username}"),
        max_age=timedelta(days=365),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
