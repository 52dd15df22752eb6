import hashlib
import re
from datetime import UTC, datetime, timedelta

import pytest
from django.test import Client

from grading.api import tokens
from grading.api.models import Token
from grading.api.v1 import document
from grading.courses import services, staffing
from grading.courses.models import Course, Role
from tests.grading.api.conftest import Caller, failure
from tests.support.classroom import browser_of, hand_in, hidden_fields, make_instructor

BODIES = {
    "import_students": {"students": [{"identifier": "240147", "name": "Ann Archer"}]},
    "change_student": {},
    "create_assignment": {"title": "More", "parts": [{"problem": "force-method-frame"}]},
    "change_assignment": {},
    "record_submission": {"answers": {"X1": "2"}},
}
OF_NO_COURSE = {"list_courses", "list_problems"}


def statuses(room, call):
    """Every operation in the document, on this room's things: the statuses of reads and writes."""
    sheet = room.sheet(room.ann)
    ids = {
        "course_id": room.course.pk,
        "student_id": room.ann.pk,
        "assignment_id": room.assignment.pk,
        "sheet_id": sheet.pk,
        "number": 1,
        "submission_id": sheet.submissions.first().pk,
    }
    reads, writes = {}, {}
    paths = document()["paths"].items()
    operations = [(m, path, o["operationId"]) for path, found in paths for m, o in found.items()]
    for method, path, name in sorted(operations, key=lambda operation: operation[0] != "get"):
        own = ids | {"assignment_id": room.draft().pk} if method == "delete" else ids
        address = path.removeprefix("/api/v1").format(**own)
        reply = call(method.upper(), address, BODIES.get(name), **{"Idempotency-Key": "k"})
        (reads if method == "get" else writes)[name] = reply.status_code
    return reads, writes


def assistant_of(room):
    assistant = make_instructor("assistant", is_instructor=False)
    room.course.staff.create(user=assistant, role=Role.ASSISTANT)
    return assistant


def test_each_operation_serves_only_the_tokens_entitled(room, api):
    room.publish()
    hand_in(room.sheet(room.ann), {"X1": "1"})

    def outcome(call):
        reads, writes = statuses(room, call)
        return {s for name, s in reads.items() if name not in OF_NO_COURSE}, set(writes.values())

    assert outcome(Caller(room.instructor, room.course, "read")) == ({200}, {403})
    assert outcome(Caller(assistant_of(room), room.course, "read")) == ({200}, {403})

    second = Course(title="Second", language="en", time_zone="UTC")
    elsewhere = Caller(room.instructor, services.create_course(room.instructor, second))
    assert outcome(elsewhere) == ({404}, {404})
    assert [course["title"] for course in elsewhere.get("/courses")["items"]] == ["Second"]

    colleague = make_instructor("colleague")
    post = room.course.staff.create(user=colleague, role=Role.INSTRUCTOR)
    theirs = Caller(colleague, room.course)
    post.role = Role.ASSISTANT
    post.save()
    assert outcome(theirs) == ({200}, {403})
    post.delete()
    assert outcome(theirs) == ({401}, {401})

    for client in (Client(), browser_of(room.instructor), browser_of(room.ann.user)):
        reads, writes = statuses(room, lambda m, p, *_, c=client, **__: c.generic(m, f"/api/v1{p}"))
        assert {*reads.values(), *writes.values()} == {401}

    assert outcome(api) == ({200}, {200, 201, 204})


def test_an_archived_course_is_only_read_and_its_tokens_can_still_be_revoked(room, api):
    Course.objects.update(is_archived=True)
    assert api.get(f"/courses/{room.course.pk}")["is_archived"]
    assert failure(api("PATCH", f"/students/{room.ann.pk}", {})) == (403, "forbidden")
    address = f"/courses/{room.course.pk}/tokens/{Token.objects.get().pk}/revoke/"
    browser_of(room.instructor).post(address)
    assert failure(api("GET", "/courses")) == (401, "unauthorized")


def test_a_token_ends_with_its_makers_account(room, api):
    room.instructor.is_active = False
    room.instructor.save()
    assert failure(api("GET", "/courses")) == (401, "unauthorized")


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer epura_0", "Bearer é", "Basic {}", "{}"])
def test_a_wrong_token_is_told_what_to_send(api, header):
    reply = api("GET", "/courses", Authorization=header.format(api.secret))
    assert failure(reply) == (401, "unauthorized")
    assert reply["WWW-Authenticate"] == "Bearer"


def test_a_token_opens_no_page_and_starts_no_session(room, api):
    client = Client(headers={"Authorization": f"Bearer {api.secret}"})
    assert not client.get("/api/v1/courses").cookies
    for page in ("/", f"/courses/{room.course.pk}/", f"/courses/{room.course.pk}/tokens/"):
        assert client.get(page)["Location"].startswith("/sign-in/")


def test_a_token_is_shown_once_stored_hashed_and_revoked_on_the_page(room):
    browser, address = browser_of(room.instructor), f"/courses/{room.course.pk}/tokens/"
    form = {"name": "<i>Dean", "scope": "read"}
    page = browser.post(address, form)
    [secret] = re.findall(r"epura_\w{64}", page.text)
    assert "no-store" in page["Cache-Control"]
    assert "<i>" not in page.text

    reloaded = browser.post(address, form)
    assert "already have a token with this name" in reloaded.text
    token = Token.objects.get()
    assert token.digest == hashlib.sha256(secret.encode()).hexdigest()
    for place in (reloaded.text, browser.get(address).text, vars(token), browser.session.items()):
        assert secret[6:] not in str(place)

    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert program.get("/api/v1/courses").status_code == 200
    browser.post(f"{address}{token.pk}/revoke/", hidden_fields(page))
    assert program.get("/api/v1/courses").status_code == 401


def test_an_assistant_makes_only_reading_tokens_and_revokes_only_their_own(room, api):
    browser, address = browser_of(assistant_of(room)), f"/courses/{room.course.pk}/tokens/"
    instructors = Token.objects.get()
    page = browser.get(address).text
    assert 'value="write"' not in page
    assert instructors.name not in page
    assert browser.post(address, {"name": "Mine", "scope": "write"}).status_code == 403
    assert browser.post(f"{address}{instructors.pk}/revoke/").status_code == 404

    browser.post(address, {"name": "Mine", "scope": "read"})
    browser_of(room.instructor).post(f"{address}{Token.objects.get(name='Mine').pk}/revoke/")
    assert Token.objects.get() == instructors


def test_a_token_past_its_rate_waits_for_the_next_minute_and_holds_up_no_other(
    room, api, set_clock, monkeypatch
):
    monkeypatch.setattr(tokens, "REQUESTS_A_MINUTE", 3)
    moment = datetime(2030, 1, 1, 12, 0, 45, tzinfo=UTC)
    set_clock(moment)
    stale = tokens.recognise(api.secret)
    assert [api("GET", "/courses").status_code for _ in range(3)] == [200] * 3
    refused = api("GET", "/courses")
    assert (*failure(refused), refused["Retry-After"]) == (429, "too_many_requests", "15")
    assert not tokens.count_request(stale)  # As read by another process, before those three.
    assert Caller(room.instructor, room.course)("GET", "/courses").status_code == 200
    set_clock(moment + timedelta(seconds=15))
    assert api("GET", "/courses").status_code == 200


def test_a_token_stays_dead_when_its_maker_comes_back(room):
    assistant = assistant_of(room)
    call, other = Caller(assistant, room.course, "read"), Caller(room.instructor, room.course)
    for role in (None, Role.ASSISTANT):
        staffing.set_role(room.instructor, room.course, assistant, role)
    assert (call("GET", "/courses").status_code, other("GET", "/courses").status_code) == (401, 200)
