"""The problems that an instructor may see, assign and copy."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from grading.accounts.models import User
from grading.authoring.models import Audience, OwnProblem
from grading.courses.models import Course, Revision, Role
from problems.files import bundled_names, bundled_source
from problems.language import Text


@dataclass(frozen=True)
class Entry:
    name: str  # Stays the same through revisions, and is each one's `name`.
    revision: Revision  # The newest. That of a bundled problem is not saved yet.
    own: OwnProblem | None = None

    @property
    def title(self) -> Text:
        return self.revision.problem.title


def bundled_entry(name: str) -> Entry:
    return Entry(name, Revision(name=name, source=bundled_source(name)))


def may_write(user: User) -> bool:
    return user.is_instructor or user.posts.filter(role=Role.INSTRUCTOR).exists()


def offered_to(user: User) -> QuerySet[OwnProblem]:
    """Published problems: the user's own, and those that other authors share with them."""
    taught = Course.objects.filter(staff__user=user, staff__role=Role.INSTRUCTOR)
    colleagues = User.objects.filter(posts__course__in=taught, posts__role=Role.INSTRUCTOR)
    offered = Q(author=user) | Q(audience=Audience.COLLEAGUES, author__in=colleagues)
    if may_write(user):
        offered |= Q(audience=Audience.EVERYONE)
    published = OwnProblem.objects.filter(published__isnull=False, is_archived=False)
    return published.filter(offered).select_related("published", "author")


def problems_for(user: User) -> list[Entry]:
    """Instructors' problems, the newest first, and then the bundled ones."""
    own = [Entry(own.name, own.published, own) for own in offered_to(user) if own.published]
    return [*own, *map(bundled_entry, bundled_names())]


def require_staff(user: User, *, write: bool = False) -> None:
    """The library shows every key, so it does not exist for students."""
    if not (user.is_instructor or user.posts.exists()):
        raise Http404
    if write and not may_write(user):
        raise PermissionDenied


def entry_for(user: User, name: str) -> Entry:
    require_staff(user)
    if name in bundled_names():
        return bundled_entry(name)
    number = name.removeprefix("own-")
    if number == name or not (number.isdecimal() and len(number) < 10):
        raise Http404
    written = user.problems.filter(pk=number, published__isnull=False).first()
    own = written or get_object_or_404(offered_to(user), pk=number)
    assert own.published
    return Entry(own.name, own.published, own)


def written_by(user: User, pk: int) -> OwnProblem:
    """To anyone but its author, a draft does not exist."""
    return get_object_or_404(OwnProblem.objects.select_related("published"), pk=pk, author=user)
