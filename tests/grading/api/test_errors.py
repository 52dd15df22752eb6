import pytest

from grading.api.routes import courses
from tests.grading.api.conftest import failure, places

PARTS = [{"problem": "force-method-frame"}]


@pytest.mark.parametrize(
    "path", ["/nothing", "/courses/", "/courses/x", "/students/0", f"/sheets/{10**30}", "/../v2/"]
)
def test_what_does_not_exist_is_a_404_in_the_one_form(api, path):
    assert failure(api("GET", path)) == (404, "not_found")


def test_an_unknown_address_is_not_mistaken_for_a_forged_form(api):
    assert failure(api("POST", "/nothing", {})) == (404, "not_found")


@pytest.mark.parametrize("path", ["/courses", "/openapi.json"])
def test_a_wrong_method_is_told_the_right_ones(api, path):
    reply = api("PUT", path)
    assert failure(reply) == (405, "method_not_allowed")
    assert "GET" in reply["Allow"]


@pytest.mark.parametrize(
    "body", [b"{", b"name=Ann", b'{"name": "\xff"}', b"[" * 100_000], ids=range(4)
)
def test_a_body_that_is_not_json_is_malformed(room, api, body):
    assert failure(api("PATCH", f"/students/{room.ann.pk}", body)) == (400, "malformed")


def test_a_body_may_have_two_mebibytes_and_no_more(room, api):
    body = b"{}".ljust(2 * 2**20)
    assert api("PATCH", f"/students/{room.ann.pk}", body).status_code == 200
    assert failure(api("PATCH", f"/students/{room.ann.pk}", body + b" ")) == (413, "too_large")


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"title": ""}, "body.title"),
        ({"title": "  "}, "body.title"),
        ({"title": "a\0"}, "body.title"),
        ({"title": "\ud800"}, "body.title"),
        ({"attempts": "3"}, "body.attempts"),
        ({"attempts": True}, "body.attempts"),
        ({"dedline": None}, "body.dedline"),
        ({"deadline": "2030-05-20T23:59:00"}, "body.deadline"),
        ({"deadline": "2030-02-30T23:59:00Z"}, "body.deadline"),
        ({"deadline": "0001-01-01T00:00:00+03:00"}, "body.deadline"),
        ({"deadline": "2930-01-01T00:00:00Z"}, "body.deadline"),
        ({"deadline": 1900000000}, "body.deadline"),
        ({"opens_at": "2030-01-02T00:00:00Z", "deadline": "2030-01-01T00:00:00Z"}, "body.deadline"),
        ({"parts": [PARTS[0] | {"weight": float("nan")}]}, "body.parts.0.weight"),
        ({"parts": []}, "body.parts"),
        ({"parts": [*PARTS, {"problem": "../pyproject"}]}, "body.parts.1.problem"),
    ],
)
def test_a_wrong_value_is_named_and_nothing_is_saved(room, api, change, place):
    body = {"title": "Frames", "parts": PARTS, **change}
    assert places(api("POST", f"/courses/{room.course.pk}/assignments", body)) == [place]
    assert not room.course.assignments.exists()


@pytest.mark.parametrize("body", [None, [], "name", 1])
def test_a_body_must_be_an_object(room, api, body):
    assert places(api("PATCH", f"/students/{room.ann.pk}", body)) == ["body"]


@pytest.mark.parametrize(
    "query", ["limit=0", "limit=501", "cursor=-1", "student=1", f"student_id={10**30}"]
)
def test_a_wrong_query_is_named(room, api, query):
    reply = api("GET", f"/courses/{room.course.pk}/grades?{query}")
    assert places(reply) == [f"query.{query.partition('=')[0]}"]


def test_errors_are_in_english_whatever_is_asked(room, api):
    change, asked = {"identifier": "240112"}, {"Accept-Language": "uk"}
    reply = api("PATCH", f"/students/{room.ann.pk}", change, **asked)
    assert failure(reply) == (422, "refused")
    assert reply.json()["message"] == "Bob Baker already has this ID."


def test_a_crash_is_logged_and_tells_the_caller_nothing(api, monkeypatch, caplog):
    def crash(user):
        raise RuntimeError("the key is 42")

    monkeypatch.setattr(courses, "problems_for", crash)
    reply = api("GET", "/problems")
    assert failure(reply) == (500, "server_error")
    assert "42" not in reply.text
    assert "the key is 42" in caplog.text
    assert api.secret not in caplog.text
