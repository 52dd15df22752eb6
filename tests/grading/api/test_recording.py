import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from grading.courses import rosters, services
from grading.gradebook.regrading import regrade
from grading.submissions import services as submissions
from grading.submissions.models import GradeChange, Submission
from tests.grading.api.conftest import Caller, failure, places
from tests.support.classroom import right_answers


@pytest.fixture
def sheet(room):
    room.publish(attempts=1, deadline=timezone.now() + timedelta(days=1), late_days=3)
    return room.sheet(room.ann)


def test_a_repeated_key_gives_the_first_submission_and_never_other_work(room, api, sheet):
    first = api.submit(sheet, {"X1": "1", "n": "2"})
    again = Caller(room.instructor, room.course).submit(sheet, {"n": "2", "X1": "1"})
    assert (first.status_code, again.status_code) == (201, 200)
    assert first.json() == again.json() == api.get(f"/submissions/{first.json()['id']}")

    for other in (
        api.submit(sheet, {"X1": "1", "n": "3"}),
        api.submit(sheet, {"X1": "1", "n": "2"}, language="uk"),
        api.submit(sheet, {"X1": "1", "n": "2"}, submitted_at="2020-01-01T00:00:00Z"),
    ):
        assert failure(other) == (409, "key_reused")
    stored = Submission.objects.get()
    assert (stored.submitted_by, stored.on_paper) == (room.instructor, True)

    assert api.submit(sheet, {"X1": "1", "n": "2"}, key="First").json()["number"] == 2
    assert api.submit(room.sheet(room.bob), {"X1": "1"}).status_code == 201


def test_a_repeat_is_answered_though_the_course_and_student_have_changed(room, api, sheet):
    first = api.submit(sheet, {"X1": "1"})
    room.ann.is_active, room.course.language = False, "uk"
    rosters.change_student(room.instructor, room.ann)
    services.change_course(room.instructor, room.course)
    assert api.submit(sheet, {"X1": "1"}).json() == first.json()
    assert failure(api.submit(sheet, {"X1": "1"}, key="second")) == (422, "refused")


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("keys", "texts", "expected"),
    [
        ("aaaa", "1111", [200, 200, 200, 201]),
        ("aaaa", "1234", [201, 409, 409, 409]),
        ("abcd", "1111", [201] * 4),
    ],
)
def test_requests_at_one_moment_record_each_key_once(
    api, sheet, monkeypatch, keys, texts, expected
):
    together, mark = threading.Barrier(4, timeout=60), submissions.mark_if_readable

    def mark_and_wait(submission):
        """So that each has found its key unused before any records it."""
        together.wait()
        return mark(submission)

    def send(key, text):
        try:
            return api.submit(sheet, {"X1": text}, key).status_code
        finally:
            connection.close()

    monkeypatch.setattr(submissions, "mark_if_readable", mark_and_wait)
    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(send, keys, texts)) == expected
    assert [s.number for s in sheet.submissions.all()] == list(range(1, expected.count(201) + 1))
    assert GradeChange.objects.count() == 1


def test_a_refusal_uses_neither_an_attempt_nor_the_key(api, sheet):
    for answers, cause in [
        ({"X1": "a lot"}, "cannot be read: X1"),
        ({"x1": "1"}, "Did you mean “X1”?"),
        ({"X1": " "}, "at least one answer"),
    ]:
        reply = api.submit(sheet, answers)
        assert failure(reply) == (422, "refused")
        assert cause in reply.json()["message"]
    future = api.submit(sheet, {"X1": "1"}, submitted_at="2199-01-01T00:00:00Z")
    assert failure(future) == (422, "refused")
    assert places(api.submit(sheet, {"X1": 1})) == ["body.answers.X1"]
    keyless = api("POST", f"/sheets/{sheet.pk}/submissions", {"answers": {"X1": "1"}})
    assert places(keyless) == ["header.Idempotency-Key"]
    assert api.submit(sheet, {"X1": "1"}).json()["number"] == 1


def test_the_late_penalty_goes_by_the_time_that_is_sent(room, api, sheet, set_clock):
    deadline = room.assignment.deadline
    set_clock(deadline + timedelta(days=30))
    late = (deadline + timedelta(hours=30)).isoformat()
    assert api.submit(sheet, right_answers(sheet), submitted_at=late).json()["score"] == 1
    assert room.grade(room.ann) == pytest.approx(0.8)
    api.submit(room.sheet(room.bob), right_answers(room.sheet(room.bob)))
    assert room.grade(room.bob) == 1


def test_answers_are_read_in_the_courses_language_unless_another_is_named(room, api, sheet):
    room.course.language = "uk"
    services.change_course(room.instructor, room.course)
    written = {"X1": f"{float(right_answers(sheet)['X1']):.3f}".replace(".", ",")}
    assert api.submit(sheet, written).json()["answers"]["X1"]["verdict"] == "right"
    assert api.submit(sheet, {"X1": "1"}, "second", language="ru").json()["language"] == "ru"


def test_work_that_meets_a_regrade_is_marked_by_the_new_terms(room, api, sheet, monkeypatch):
    mark, shares = submissions.mark_if_readable, []

    def regrade_meanwhile(submission):
        shares.append(submission.sheet.part.assignment.follow_through)
        if len(shares) == 1:
            room.change_rules(follow_through=20)
            regrade(room.instructor, sheet.part, sheet.part.revision)
        return mark(submission)

    monkeypatch.setattr(submissions, "mark_if_readable", regrade_meanwhile)
    assert api.submit(sheet, {"X1": "1"}).status_code == 201
    assert shares == [75, 20]
