from pathlib import Path

import pytest

from grading.courses import services
from grading.courses.models import Assignment, Revision, Role
from grading.jobs.queue import run_pending
from tests.support.classroom import make_instructor

ROD = (Path(__file__).parent / "rod.toml").read_text(encoding="utf-8")
ANN = {"A": "200", "N": "8", "u": "60", "L": "140"}
BOB = {"A": "100", "N": "4", "u": "30", "L": "70"}


@pytest.fixture
def assistant(room):
    user = make_instructor("assistant", is_instructor=False)
    room.course.staff.create(user=user, role=Role.ASSISTANT)
    return user


@pytest.fixture
def set_rod(room):
    """Publishes rod.toml, whose keys can be worked out in the head."""

    def publish(source=ROD, problems=1, title="Rod", **rules):
        room.assignment = Assignment(course=room.course, title=title, **rules)
        revisions = [Revision(name="rod", source=source) for _ in range(problems)]
        services.create_assignment(room.instructor, room.assignment, revisions)
        services.publish(room.instructor, room.assignment)
        run_pending()
        return room.assignment

    return publish
