"""Each test client loads its own middleware, so two of them count as two processes do."""

from itertools import count
from types import SimpleNamespace

import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext

from grading.accounts import rate
from grading.site import web
from tests.support.classroom import browser_of, form_data


@pytest.fixture(autouse=True)
def clock(settings, monkeypatch):
    """It stands still, and requests take no processor time until a test says so."""
    settings.MIDDLEWARE = web.MIDDLEWARE
    clock = SimpleNamespace(now=1e9, thread_time=lambda: 0.0, time=lambda: clock.now)
    monkeypatch.setattr(rate, "time", clock)
    return clock


@pytest.fixture
def slow(clock):
    """Every request takes four seconds."""
    clock.thread_time = count(0, 4).__next__


def served(send, most=30):
    return next(number for number in range(most) if send().status_code == 429)


def test_cheap_requests_are_limited_by_their_number(room):
    client = browser_of(room.ann.user)
    assert 600 <= served(lambda: client.get("/sheets/0/draft/"), 700) <= 640


def test_costly_requests_are_limited_by_their_time_and_the_stated_wait_ends_it(room, slow, clock):
    client = browser_of(room.ann.user)
    assert served(lambda: client.get("/")) == 6  # The sixth goes past 20 s.
    refusal = client.get("/", headers={"Accept-Language": "uk"})
    assert (refusal["Retry-After"], "через 12 с" in refusal.text) == ("12", True)
    assert browser_of(room.bob.user).get("/").status_code == 200
    clock.now += 12
    assert client.get("/").status_code == 200


def test_staff_get_twice_as_much(room, slow):
    client = browser_of(room.instructor)
    assert served(lambda: client.get("/")) == 11


def test_processes_share_the_count_and_signing_out_still_works(room, slow):
    first, second = browser_of(room.ann.user), browser_of(room.ann.user)
    served(lambda: first.get("/"))
    assert served(lambda: second.get("/")) == 1
    assert second.post("/sign-out/").status_code == 302


def test_past_the_limit_drafts_are_saved_and_a_submission_goes_through(room, slow):
    room.publish()
    sheet, client = room.sheet(room.ann), browser_of(room.ann.user)
    served(lambda: client.get("/"))
    for number in range(8):
        reply = client.post(f"/sheets/{sheet.pk}/draft/", {"answer-X1": number})
        assert ("Draft saved" in reply.text, "Read as" in reply.text) == (True, number < 6)
    assert sheet.draft.answers == {"X1": "7"}
    client.post(sheet.get_absolute_url(), form_data(sheet, {"X1": "8"}))
    assert sheet.submissions.get().answers == {"X1": "8"}


def test_a_refused_submission_keeps_the_answers_and_uses_no_attempt(room, slow):
    room.publish(attempts=None)
    sheet, client = room.sheet(room.ann), browser_of(room.ann.user)
    for number in range(7):
        reply = client.post(sheet.get_absolute_url(), form_data(sheet, {"X1": number}))
    assert (reply.status_code, "saved as a draft, but not submitted" in reply.text) == (429, True)
    assert (sheet.submissions.count(), sheet.draft.answers) == (6, {"X1": "6"})


def test_a_few_requests_make_no_query_for_the_limit(room):
    client = browser_of(room.ann.user)
    with CaptureQueriesContext(connection) as queries:
        for _ in range(20):
            client.get("/sheets/0/draft/")
    assert not [query for query in queries if "allowance" in query["sql"]]


@pytest.mark.django_db(transaction=True)
def test_a_count_that_cannot_be_stored_spoils_no_reply(room, slow):
    def full_disk(execute, sql, *rest):
        if "allowance" in sql:
            raise OperationalError
        return execute(sql, *rest)

    with connection.execute_wrapper(full_disk):
        assert browser_of(room.ann.user).get("/").status_code == 200
