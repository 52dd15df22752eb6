"""Reading the LMS's roster and columns, on request and then every hour while the course is used."""

from contextlib import suppress
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext_noop

from grading.jobs.queue import Priority, enqueue, fenced, run_again, task
from grading.jobs.registry import Task
from grading.lti import launches, linking, people, services
from grading.lti.models import Link
from grading.lti.transport import LmsError

_PERIOD = timedelta(hours=1)


def refresh(link: Link) -> None:
    for job in (read_roster, find_columns):
        enqueue(job, key=link.pk, priority=Priority.BULK, link_id=link.pk)


def _link(pk: int) -> Link | None:
    return Link.objects.select_related("platform", "course").filter(pk=pk).first()


def _repeat(job: Task, link: Link) -> None:
    if link.is_in_use:
        run_again(job, link.pk, timezone.now() + _PERIOD)


def _give_up_roster(reason: str, link_id: int) -> None:
    Link.objects.filter(pk=link_id).update(roster_failure=LmsError(reason).record)


@task("lti.read_roster", time_limit=600, on_give_up=_give_up_roster)
def read_roster(link_id: int) -> None:
    launches.forget_old()
    if not (link := _link(link_id)) or not link.roster_url or link.course.is_archived:
        return
    row, asked_at = Link.objects.filter(pk=link_id), timezone.now()
    try:
        members = services.read_roster(link.platform, link.roster_url)
        if not members:
            raise LmsError(gettext_noop("The LMS sent an empty list, so nothing was changed."))
    except LmsError as error:
        row.update(roster_failure=error.record)
    else:
        with fenced():
            people.follow_roster(link, members, asked_at)
            row.update(roster_at=asked_at, roster_failure=None)
    _repeat(read_roster, link)


@task("lti.find_columns")
def find_columns(link_id: int) -> None:
    if (link := _link(link_id)) and link.columns_url:
        # An LMS need not allow this: a launch tells its own column too.
        with suppress(LmsError):
            linking.find_columns(link)
        _repeat(find_columns, link)
