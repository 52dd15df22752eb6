"""The form knows nothing of any kind, so every bundled problem must work in it."""

import re

import pytest

from grading.courses import services
from grading.courses.models import Assignment
from grading.courses.tasks import freeze_key
from problems.files import bundled_names
from tests.support.classroom import browser_of, form_data, key_of, right_answers


@pytest.mark.parametrize("name", bundled_names())
def test_right_answers_survive_the_draft_and_earn_full_marks(room, name):
    room.assignment = Assignment(course=room.course, title=name, own_primary_system=True)
    services.create_assignment(room.instructor, room.assignment, [services.library_revision(name)])
    services.publish(room.instructor, room.assignment)
    freeze_key(room.sheet(room.ann).variant)
    sheet, client = room.sheet(room.ann), browser_of(room.ann.user)
    address, answers = sheet.get_absolute_url(), right_answers(sheet)
    assert client.post(address, form_data(sheet, answers), follow=True).status_code == 200
    assert room.grade(room.ann) == 1
    page = client.get(address).text
    chosen = re.findall(r'name="answer-([^"]+)" value="([^"]*)" checked', page)
    assert chosen == [(step.name, step.value) for step in key_of(sheet).asked if step.options]
