from collections import defaultdict

import pytest
from django.core.files.base import ContentFile

from grading.accounts.setup import setup_token
from grading.api import tokens
from grading.authoring import drafts, tasks
from grading.authoring.library import entry_for
from grading.gradebook.regrading import regrade
from grading.jobs.queue import run_pending
from grading.lti.models import Launch
from grading.submissions.attachments import attach
from problems.language import Language
from tests.grading.authoring.desk import PROPPED
from tests.grading.lti.conftest import new_school, school  # noqa: F401
from tests.grading.security.routes import ROUTES
from tests.support.classroom import hand_in


def addresses_of(submission, **more):
    """Every route's address, naming this attempt's things. Those not given do not exist."""
    sheet = submission.sheet
    assignment = sheet.part.assignment
    ids = defaultdict(
        lambda: 0,
        bundled="force-method-frame",
        library="force-method-frame",
        instructor=assignment.course.staff.earliest("pk").user_id,
        course=assignment.course_id,
        student=sheet.student_id,
        personal=sheet.student.user.code,
        assignment=assignment.pk,
        part=sheet.part_id,
        code=sheet.variant.code,
        sheet=sheet.pk,
        submission=submission.pk,
        step=next(iter(submission.answers)),
        ending="csv",
        setup=setup_token(),
    )
    ids.update(more)
    return {name: route.address(name, ids) for name, route in ROUTES.items()}


def furnished(room, school, own, name):  # noqa: F811
    """The addresses of a published room, given one of everything. `name` names what needs one."""
    sheet = room.sheet(room.ann)
    attach(room.ann.user, sheet, ContentFile(b"%PDF-1.4 %%EOF", f"{name}.pdf"))
    tokens.create(room.instructor, room.course, name, "read")
    tasks.start_export(room.instructor, entry_for(room.instructor, own.name), Language())
    submission = sheet.submissions.first() or hand_in(sheet, {"X1": "1"})
    redone = regrade(room.instructor, sheet.part, sheet.part.revision)
    run_pending()
    return addresses_of(
        submission,
        own=own.pk,
        published=own.name,
        token=room.course.tokens.first().pk,
        attachment=sheet.attachments.get().pk,
        regrade=redone.pk,
        platform=school.platform.pk,
        launch=Launch.objects.latest("pk").pk,
        invitation=school.invitation.rpartition("/")[2],
    )


def published(room, source):
    own = drafts.create(room.instructor, source)
    tasks.start_trial(own)
    run_pending()
    return own


@pytest.fixture
def addresses(room, school):  # noqa: F811
    room.publish()
    return furnished(room, school, published(room, PROPPED), "Notes")
