import re
from datetime import timedelta

import pytest
from django.utils import timezone

from grading.jobs.leases import OVERTIME
from grading.jobs.models import Job, State
from tests.support.classroom import browser_of, make_instructor


@pytest.fixture
def admin(room):
    return browser_of(make_instructor("admin", is_admin=True))


def add_job(key, **fields):
    return Job.objects.create(task="courses.make_sheet", key=key, **fields)


def facts(page):
    return dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", page.text))


@pytest.mark.parametrize("method", ["get", "post"])
def test_only_the_administrator_gets_in(room, method):
    users = [room.instructor, room.ann.user, None]
    replies = [getattr(browser_of(user), method)("/status/") for user in users]
    assert [reply.status_code for reply in replies] == [403, 403, 302]


def test_the_queue_has_its_depth_and_age(admin, set_clock):
    assert facts(admin.get("/status/"))["Longest wait"] == "—"
    now = timezone.now()
    set_clock(now)
    for key, seconds in enumerate([-75, -10, 60]):
        add_job(key, run_at=now + timedelta(seconds=seconds))
    add_job("running", state=State.RUNNING, run_at=now - timedelta(days=1))
    add_job("done", state=State.DONE, run_at=now - timedelta(days=1))
    page = admin.get("/status/")
    assert list(facts(page).values())[:5] == ["2", "1 min 15 s", "1", "1", "0"]
    assert "more than five minutes" not in page.text
    set_clock(now + timedelta(minutes=4))
    assert "more than five minutes" in admin.get("/status/").text


def test_failures_are_explained_without_secrets_and_can_be_tried_again(admin):
    failed = {"state": State.FAILED, "finished_at": timezone.now(), "attempts": 4}
    add_job(1, reason=OVERTIME, **failed)
    add_job(2, reason="<b>No</b> redis://:hunter2@cache", **failed)
    pages = {
        code: admin.get("/status/", headers={"Accept-Language": code}).text
        for code in ("uk", "ru", "en")
    }
    assert "&lt;b&gt;No&lt;/b&gt; redis://:***@cache" in pages["en"] and OVERTIME in pages["en"]
    assert "У черзі" in pages["uk"] and "В очереди" in pages["ru"]
    assert OVERTIME not in pages["uk"] + pages["ru"]
    after = facts(admin.post("/status/", follow=True))
    assert (after["In the queue"], after["Failed jobs"]) == ("2", "0")
