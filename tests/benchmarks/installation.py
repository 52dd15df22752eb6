"""A running Epura with a course in it, which the benchmarks fill and inspect through the models."""

import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.urls import reverse

from grading.courses import rosters, services
from grading.courses.models import Assignment, Course
from grading.jobs.models import Job, State
from grading.tables.roster import Student
from tests.benchmarks.client import at_once, request
from tests.support.classroom import browser_of, make_instructor
from tests.support.databases import connected
from tests.support.processes import Service
from tests.support.servers import Postgres

_MOST_SECONDS = 600


class DurablePostgres(Postgres):
    """The tests' server does not wait for the disk; a real one does."""

    def command(self):
        return [*super().command(), "-c", "fsync=on"]


@contextmanager
def running(database="", **variables):
    """`epura serve` on a new data folder. Meanwhile this process uses the same database."""
    with tempfile.TemporaryDirectory() as name:
        service = Service(
            *("serve", "--port", 0, "--data", name),
            folder=Path(name),
            command=(sys.executable, "-m", "tests.benchmarks.bare"),
            DATABASE_URL=database,
            EPURA_SECRET_KEY=settings.SECRET_KEY,  # So that our sessions hold there.
            **variables,
        )
        try:
            with connected(Path(name), database):
                yield service
        finally:
            service.stop()


def draft(size, revision):
    """An assignment of one problem in a new course, whose IDs end in every two digits alike."""
    instructor = make_instructor(f"teacher{Course.objects.count()}")
    course = Course(title="Будівельна механіка", language="uk", time_zone="Europe/Kyiv")
    services.create_course(instructor, course)
    people = [
        Student(str(250000 + number), f"Студентка Номер {number}", f"Б-{number // 25}", "", 1)
        for number in range(size)
    ]
    rosters.import_students(instructor, course, people)
    return services.create_assignment(
        instructor, Assignment(course=course, title="Рами"), [revision]
    )


def publish(service, assignment):
    """The seconds that the instructor's request takes, and then those that its jobs take."""
    cookies = browser_of(assignment.course.staff.get().user).cookies
    cookies[settings.CSRF_COOKIE_NAME] = token = "a" * 32
    address = reverse("publish", args=[assignment.pk])
    [reply] = at_once(service, [request(address, cookies, f"csrfmiddlewaretoken={token}")])
    assignment.refresh_from_db()
    assert assignment.published_at, reply
    start = time.perf_counter()
    while Job.objects.filter(state__in=[State.WAITING, State.RUNNING]).exists():
        assert time.perf_counter() - start < _MOST_SECONDS
        time.sleep(0.1)
    seconds = time.perf_counter() - start
    assert not Job.objects.filter(state=State.FAILED).exists()
    return reply.seconds, seconds
