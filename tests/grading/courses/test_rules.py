from datetime import UTC, datetime, timedelta

import pytest

from grading.courses import services
from grading.courses.models import Assignment, Course, Extension
from grading.courses.rules import Terms, solution_released
from tests.support.classroom import PROBLEM, browser_of

SECOND = timedelta(seconds=1)
FORM = {
    "problems": PROBLEM,
    "late_days": 0,
    "late_penalty": 10,
    "attempts": 3,
    "counted": "best",
    "follow_through": 75,
    "feedback": "hints",
    "feedback_time": "at-once",
    "solution_time": "closed",
}


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


def terms(extension=None, **rules):
    return Terms(Assignment(course=Course(time_zone="Europe/Kyiv"), **rules), extension)


def create(room, **fields):
    address = f"/courses/{room.course.pk}/assignments/new/"
    return browser_of(room.instructor).post(address, FORM | fields)


def test_the_deadline_itself_is_on_time():
    deadline = utc(2027, 3, 1, 10)
    assert not terms(deadline=deadline).is_closed(deadline)
    assert terms(deadline=deadline).is_closed(deadline + SECOND)


@pytest.mark.parametrize(
    ("deadline", "next_day"),
    [
        # Noon in Kyiv on the eves of the two changes of clocks, and the noons after.
        (utc(2027, 3, 27, 10), utc(2027, 3, 28, 9)),
        (utc(2027, 10, 30, 9), utc(2027, 10, 31, 10)),
    ],
)
def test_late_days_follow_the_courses_wall_clock(deadline, next_day):
    late = terms(deadline=deadline, late_days=2, late_penalty=10)
    moments = [deadline, deadline + SECOND, next_day, next_day + SECOND]
    assert [late.penalty(moment) for moment in moments] == [0, 0.1, 0.1, 0.2]
    assert late.closes_at == next_day + timedelta(days=1)


def test_a_penalty_never_takes_more_than_everything():
    late = terms(deadline=utc(2027, 1, 1), late_days=9, late_penalty=40)
    assert late.penalty(utc(2027, 1, 5)) == 1


def test_an_extension_never_shortens_the_time():
    extension = Extension(deadline=utc(2027, 1, 5), extra_attempts=2)
    assert terms(extension, deadline=utc(2027, 1, 1)).deadline == utc(2027, 1, 5)
    assert terms(extension, deadline=utc(2027, 1, 9)).deadline == utc(2027, 1, 9)
    assert terms(extension).deadline is None
    assert (terms(extension).attempts, terms(extension, attempts=None).attempts) == (5, None)


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("2027-01-15T23:59", utc(2027, 1, 15, 21, 59)),
        ("2027-07-15T23:59", utc(2027, 7, 15, 20, 59)),
    ],
)
def test_times_are_typed_and_shown_in_the_courses_zone(room, typed, stored):
    create(room, deadline=typed)
    assignment = Assignment.objects.get()
    assert assignment.deadline == stored
    client = browser_of(room.instructor)
    assert f'value="{typed}"' in client.get(f"/assignments/{assignment.pk}/rules/").text
    assert "2027, 23:59" in client.get(assignment.get_absolute_url()).text


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"deadline": "2027-03-28T03:30"}, "The clocks change"),
        ({"deadline": "2027-10-31T03:30"}, "The clocks change"),
        ({"deadline": "2027-01-01T10:00", "opens_at": "2027-01-02T10:00"}, "after the opening"),
        ({"deadline": "9999-12-31T23:59", "late_days": 5}, "Check the year"),
        ({"deadline": "0027-01-15T23:59"}, "Check the year"),
        ({"feedback_time": "closed"}, "never see their results"),
        ({"attempts": 0}, "greater than or equal to 1"),
        ({"problems": []}, "at least one problem"),
    ],
)
def test_rules_that_cannot_work_are_refused(room, fields, complaint):
    assert complaint in create(room, **fields).text
    assert not Assignment.objects.exists()


def test_an_assignment_whose_time_is_up_stays_unpublished(room):
    create(room, deadline="2020-01-15T12:00", publish="")
    assert Assignment.objects.get().published_at is None


def test_by_default_the_solution_waits_for_late_days_and_the_last_extension(room):
    assert not solution_released(room.draft(), utc(2100, 1, 1))
    assignment = room.draft(deadline=utc(2027, 1, 1), late_days=2)
    assert not solution_released(assignment, utc(2027, 1, 3))
    assert solution_released(assignment, utc(2027, 1, 3) + SECOND)
    extension = Extension(assignment=assignment, student=room.bob, deadline=utc(2027, 1, 10))
    services.grant_extension(room.instructor, extension)
    assert not solution_released(assignment, utc(2027, 1, 12))
    assert solution_released(assignment, utc(2027, 1, 12) + SECOND)
