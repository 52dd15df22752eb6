import re
from datetime import UTC, datetime

import pytest
from django.core.exceptions import PermissionDenied

from grading.accounts.models import User
from grading.courses import access, rules, services, succession
from grading.courses.models import Course, Role
from grading.gradebook import marks
from solver.errors import InputError
from tests.support.classroom import PASSWORD, browser_of, hand_in, make_instructor


def add(room, **fields):
    return browser_of(room.instructor).post(
        f"/courses/{room.course.pk}/staff/", fields, follow=True
    )


def test_a_new_assistant_gets_a_link_and_can_read_but_not_change(room):
    assert "no such account" in add(room, username="Ola", role="assistant").text
    page = add(room, username="Ola", name="Ola Oak", role="assistant").text
    link = re.search(r'id="link" readonly value="([^"]+)"', page)[1]
    ola = browser_of()
    ola.post(link, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert ola.get(room.course.get_absolute_url()).status_code == 200
    assert ola.get(f"/courses/{room.course.pk}/settings/").status_code == 403
    assert ola.get("/courses/new/").status_code == 403


def test_adding_an_existing_account_never_gives_a_link_to_it(room):
    pending = User(username="pat", name="Pat", is_instructor=True)
    pending.set_unusable_password()
    pending.save()
    assert "username is taken" in add(room, username="pat", name="Pat", role="instructor").text
    assert 'id="link"' not in add(room, username="PAT", role="instructor").text
    assert access.can_change(pending, room.course)


def test_the_last_instructor_can_neither_leave_nor_step_down(room):
    client = browser_of(room.instructor)
    address = f"/courses/{room.course.pk}/staff/{room.instructor.pk}/"
    for role in ("none", "assistant"):
        assert "at least one instructor" in client.post(address, {"role": role}, follow=True).text
    add(room, username=make_instructor("next").username, role="instructor")
    client.post(address, {"role": "none"})
    assert access.role_in(room.instructor, room.course) is None


def test_a_copy_has_drafts_with_moved_dates_and_no_people_or_released_solutions(room):
    # 23:59 in Kyiv, in winter time.
    room.draft(2, deadline=datetime(2040, 1, 10, 21, 59, tzinfo=UTC), solution_time="now")
    room.publish(attempts=7)
    room.course.staff.create(user=make_instructor("helper"), role=Role.ASSISTANT)
    room.course.staff.create(user=User.objects.create(name="From an LMS"), role=Role.INSTRUCTOR)
    client, address = browser_of(room.instructor), f"/courses/{room.course.pk}/copy/"
    assert (
        "Name the new term" in client.post(address, {"title": "M", "term": room.course.term}).text
    )
    client.post(address, {"title": "M", "term": "next", "weeks": 26, "with_staff": "on"})
    new = Course.objects.get(term="next")
    first, second = new.assignments.all()
    assert first.deadline == datetime(2040, 7, 10, 20, 59, tzinfo=UTC)
    assert (first.solution_time, first.parts.count()) == ("closed", 2)
    assert (second.attempts, second.published_at) == (7, None)
    assert (new.students.count(), new.staff.count()) == (0, 2)


def test_a_copy_whose_results_wait_for_a_cleared_deadline_is_not_published(room):
    room.draft(deadline=datetime(2040, 1, 10, tzinfo=UTC), feedback_time="closed")
    new = succession.copy_course(
        room.instructor, room.course, title="M", term="next", weeks=None, with_staff=False
    )
    with pytest.raises(InputError, match="With no deadline"):
        services.publish(room.instructor, new.assignments.get())


def test_an_archived_course_is_read_only_and_out_of_the_way_until_brought_back(room):
    pk, client = room.publish().pk, browser_of(room.instructor)
    address = f"/courses/{room.course.pk}/archive/"
    client.post(address, {"archive": ""})
    home = client.get("/").context
    assert (list(home["courses"]), list(home["archived"])) == ([], [room.course])
    sheet = room.sheet(room.ann)
    with pytest.raises(InputError, match="Time is up"):
        hand_in(sheet, {"n": "1"})
    with pytest.raises(PermissionDenied):
        marks.override_grade(room.instructor, sheet.part.assignment, room.ann, 1, "why")
    assert not rules.solution_released(sheet.part.assignment, datetime.now(UTC))
    assert client.get(f"/assignments/{pk}/rules/").status_code == 403
    fields = {"name": "A", "identifier": "1"}
    assert client.post(room.ann.get_absolute_url(), fields).status_code == 403
    for page in (f"/assignments/{pk}/", room.ann.get_absolute_url()):
        assert client.get(page).status_code == 200
    client.post(address)
    assert hand_in(room.sheet(room.ann), {"n": "1"}).number == 1
