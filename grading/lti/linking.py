"""Tying a course here to one in the LMS, and assignments to its grade columns."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from grading.accounts.models import User
from grading.courses import access
from grading.courses.models import Assignment, Course, Role
from grading.lti import services
from grading.lti.deliveries import send_grades
from grading.lti.messages import Claims
from grading.lti.models import Link, Platform, State
from solver.errors import InputError


def linkable_courses(owner: User) -> QuerySet[Course]:
    pks = [one.pk for one in access.courses_of(owner) if access.can_change(owner, one)]
    return Course.objects.filter(pk__in=pks, lms__isnull=True)


@transaction.atomic
def link_course(platform: Platform, claims: Claims, course: Course, owner: User | None) -> None:
    """A new course is unsaved. One that exists needs an `owner` who has proved who they are."""
    if claims.staff_role != Role.INSTRUCTOR:
        raise PermissionDenied
    Platform.objects.select_for_update(no_key=True).get(pk=platform.pk)
    if platform.links.filter(context_id=claims.context_id).exists():
        return  # A colleague, or a second click, was first.
    if course.pk is None:
        course.full_clean()
        course.save()
    elif not (owner and course in linkable_courses(owner)):
        raise PermissionDenied
    title = claims.context_title or course.title
    platform.links.create(context_id=claims.context_id, course=course, title=title)


@transaction.atomic
def unlink(by: User, link: Link) -> None:
    """Students and their work stay. Those who came from the LMS lose their way in."""
    course = link.course
    access.require_staff(by, course, change=True)
    course.lock()
    course.staff.filter(user__in=link.teachers.values("user")).delete()
    link.delete()
    if course.staff.filter(role=Role.INSTRUCTOR).exists():
        return
    if course.assignments.exists():
        raise InputError(
            "Nobody could open this course afterwards. First add an instructor who has a password "
            "in Epura."
        )
    # An empty course, made by mistake, would keep a list of names that nobody can reach.
    accounts = list(course.students.values_list("user", flat=True))
    course.delete()
    User.objects.filter(pk__in=accounts).delete()


def note_launch(link: Link, claims: Claims) -> None:
    link.title = claims.context_title or link.title
    link.roster_url = claims.roster_url or link.roster_url
    link.columns_url = claims.columns_url or link.columns_url
    link.used_at = timezone.now()
    link.save(update_fields=["title", "roster_url", "columns_url", "used_at"])


def launched_assignment(link: Link, claims: Claims) -> Assignment | None:
    """An activity copied from another course names an assignment that is not in this one."""
    if named := [one for one in link.course.assignments.all() if str(one.pk) == claims.assignment]:
        if claims.column_url:
            set_column(link, claims.column_url, named[0])
        return named[0]
    column = link.columns.filter(url=claims.column_url).first()
    return column.assignment if column else None


def set_column(link: Link, url: str, assignment: Assignment) -> None:
    if link.columns.filter(url=url, assignment=assignment).exists():
        return
    with transaction.atomic():
        # A grade recorded at this moment updates the same row, so one of the two sees the other.
        Link.objects.select_for_update(no_key=True).get(pk=link.pk)
        column = link.columns.update_or_create(url=url, defaults={"assignment": assignment})[0]
        send_grades([column], link.learners.all())


def find_columns(link: Link) -> None:
    """Learn of columns that nobody has launched yet, and forget those that were deleted."""
    asked_at = timezone.now()
    items = services.read_columns(link.platform, link.columns_url)
    assignments = {services.resource_id(one): one for one in link.course.assignments.all()}
    known = set(link.columns.values_list("url", flat=True))
    for item in items:
        if item.url not in known and item.resource in assignments:
            set_column(link, item.url, assignments[item.resource])
    unlisted = link.columns.filter(found_at__lt=asked_at).exclude(url__in=[i.url for i in items])
    # Only once it refuses scores too: an LMS need not list a column by the address it launches.
    unlisted.filter(deliveries__state=State.REFUSED).delete()


def make_column(by: User, link: Link, assignment: Assignment) -> None:
    """For an assignment that has no activity of its own in the LMS."""
    access.require_staff(by, link.course, change=True)
    services.wake(link.platform)
    find_columns(link)
    if not assignment.lms_columns.exists():
        item = services.add_column(link.platform, link.columns_url, assignment)
        set_column(link, item.url, assignment)
