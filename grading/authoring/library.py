"""The problems that an instructor may see, assign and copy."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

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


def offered_to(user: User) -> QuerySet[OwnProblem]:
    """Published problems: the user's own, and those that other authors share with them."""
    taught = Course.objects.filter(staff__user=user, staff__role=Role.INSTRUCTOR)
    colleagues = User.objects.filter(posts__course__in=taught, posts__role=Role.INSTRUCTOR)
    offered = Q(author=user) | Q(audience=Audience.COLLEAGUES, author__in=colleagues)
    if user.is_instructor or taught.exists():
        offered |= Q(audience=Audience.EVERYONE)
    published = OwnProblem.objects.filter(published__isnull=False, is_archived=False)
    return published.filter(offered).select_related("published", "author")


def problems_for(user: User) -> list[Entry]:
    """Instructors' problems, the newest first, and then the bundled ones."""
    own = [Entry(own.name, own.published, own) for own in offered_to(user) if own.published]
    return [*own, *map(bundled_entry, bundled_names())]
