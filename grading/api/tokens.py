"""Making, recognising, counting and revoking tokens."""

import hashlib
import secrets

from django.db import transaction
from django.db.models import Case, F, Q, QuerySet, Value, When
from django.shortcuts import get_object_or_404
from django.utils import timezone

from grading.accounts.models import User
from grading.api.models import Scope, Token
from grading.courses import access
from grading.courses.models import Course
from solver.errors import InputError

REQUESTS_A_MINUTE = 600


def _digest(secret: str) -> str:
    """256 random bits cannot be guessed, so they need no salt and no slow hash."""
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def create(by: User, course: Course, name: str, scope: str) -> str:
    """Returns the secret, which is stored nowhere."""
    access.require_staff(by, course, change=scope != Scope.READ)
    course.lock()
    # Which also keeps a reloaded page from making a second one.
    if course.tokens.filter(user=by, name=name).exists():
        raise InputError("You already have a token with this name. Revoke it, or choose another.")
    secret = f"epura_{secrets.token_hex(32)}"
    token = Token(course=course, user=by, name=name, scope=scope, digest=_digest(secret))
    token.full_clean()
    token.save()
    return secret


def visible_to(user: User, course: Course) -> QuerySet[Token]:
    """An instructor sees, and may revoke, all of the course's; an assistant their own."""
    access.require_staff(user, course)
    return course.tokens.all() if access.leads(user, course) else course.tokens.filter(user=user)


def revoke(by: User, course: Course, pk: int) -> None:
    get_object_or_404(visible_to(by, course), pk=pk).delete()


def recognise(secret: str) -> Token | None:
    """None also where its maker no longer works in the course."""
    known = Token.objects.select_related("course", "user").filter(digest=_digest(secret))
    return known.filter(user__is_active=True, course__staff__user=F("user")).first()


def count_request(token: Token) -> bool:
    """False past the limit. The count is in the database, which all web processes share."""
    minute = timezone.now().replace(second=0, microsecond=0)
    if token.used_at == minute and token.requests >= REQUESTS_A_MINUTE:
        return False  # With no write, so that a runaway script holds up nobody.
    used_up = Q(used_at=minute, requests__gte=REQUESTS_A_MINUTE)
    count = Case(When(used_at=minute, then=F("requests") + 1), default=Value(1))
    row = Token.objects.filter(~used_up, pk=token.pk)
    return bool(row.update(used_at=minute, requests=count))
