"""The end of a term: a copy of the course for the next one, and the archive."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from django.db import transaction

from grading.accounts.models import User
from grading.courses.access import require_instructor
from grading.courses.models import Assignment, Course, SolutionTime
from grading.courses.services import RULES, create_course
from solver.errors import InputError


@transaction.atomic
def copy_course(
    by: User, old: Course, *, title: str, term: str, weeks: int | None, with_staff: bool
) -> Course:
    """Its assignments as drafts, and no students. Dates move by `weeks`, or are cleared."""
    require_instructor(by, old)
    if term == old.term:
        raise InputError("Name the new term: with the old one, drawn values would repeat.")
    course = Course(title=title, term=term, language=old.language, time_zone=old.time_zone)
    create_course(by, course)
    # An account with no username came from an LMS, whose word holds for the linked course alone.
    colleagues = old.staff.exclude(user=by).exclude(user__username=None)
    for post in colleagues if with_staff else ():
        course.staff.create(user_id=post.user_id, role=post.role)

    def moved(moment: datetime | None) -> datetime | None:
        if moment is None or weeks is None:
            return None
        # By the wall clock, so that 23:59 stays 23:59 when summer time begins.
        return moment.astimezone(ZoneInfo(old.time_zone)) + timedelta(weeks=weeks)

    for source in old.assignments.all():
        rules = {name: getattr(source, name) for name in ("title", *RULES)}
        rules |= {"opens_at": moved(source.opens_at), "deadline": moved(source.deadline)}
        if source.solution_time == SolutionTime.NOW:
            rules["solution_time"] = SolutionTime.CLOSED
        assignment = Assignment.objects.create(course=course, **rules)
        for part in source.parts.select_related("revision"):
            # A revision of its own, so that the new term does not inherit frozen keys.
            revision = part.revision.amended(part.revision.source)
            revision.save()
            assignment.parts.create(revision=revision, position=part.position, weight=part.weight)
    return course


def set_archived(by: User, course: Course, is_archived: bool) -> None:
    require_instructor(by, course)
    course.is_archived = is_archived
    course.save(update_fields=["is_archived"])
