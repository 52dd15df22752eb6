"""Slowing down guesses at passwords and codes.

A whole class may share one address, so an address alone is never locked out. What is counted is
one browser's failures, and one address's failures at one target.
"""

from collections.abc import Callable
from datetime import timedelta

from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from grading.accounts.models import FailedSignIn, User
from solver.errors import InputError

FAILURES = 10
MINUTES = 10


def throttled(request: HttpRequest, target: str, find: Callable[[], User | None]) -> User | None:
    """The user that `find` recognises, unless there have been too many failures to try."""
    browser = request.META.get("CSRF_COOKIE")
    sources = [f"{request.META.get('REMOTE_ADDR')} {target}", *([browser] if browser else [])]
    keys = [salted_hmac("throttle", source).hexdigest() for source in sources]
    since = timezone.now() - timedelta(minutes=MINUTES)
    if any(FailedSignIn.objects.filter(key=key, at__gt=since).count() >= FAILURES for key in keys):
        raise InputError("Too many wrong tries. Wait {minutes} minutes.", minutes=MINUTES)
    user = find()
    if user is None:
        FailedSignIn.objects.filter(at__lte=since).delete()
        FailedSignIn.objects.bulk_create(FailedSignIn(key=key) for key in keys)
    return user
