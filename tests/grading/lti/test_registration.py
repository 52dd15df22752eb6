import re
from threading import Event

import pytest
from django.test import Client
from django.urls import reverse

from grading.gradebook.marks import override_grade
from grading.jobs.queue import run_pending
from grading.lti import keys, transport, urls
from grading.lti.addresses import origin
from grading.lti.models import Link, Platform, SigningKey
from tests.support.classroom import browser_of, make_instructor
from tests.support.lms import Canvas, Moodle, Refusal


def test_a_fresh_install_publishes_a_public_key(db, client):
    (key,) = client.get("/lti/jwks").json()["keys"]
    assert key.keys() == {"kty", "n", "e", "kid", "alg", "use"}
    assert client.get("/lti/jwks").json()["keys"] == [key]


def test_a_new_key_is_published_before_it_signs(school, client, later):
    def state():
        published = [key["kid"] for key in client.get("/lti/jwks").json()["keys"]]
        return published, keys.signing_key().kid

    old = keys.signing_key().kid
    school.admin.post("/lti/keys/")
    new = SigningKey.objects.first().kid
    assert state() == ([new, old], old)
    school.lms.tool_keys = client.get("/lti/jwks").json()
    later(hours=25)
    assert state() == ([new, old], new)
    later(hours=24)
    assert (state(), school.link.roster_failure) == (([new], new), None)
    school.admin.post("/lti/keys/", {"at-once": ""})
    assert state()[0] == [state()[1]] != [new]


def test_an_invitation_registers_once_and_within_a_day(new_school, kind, later):
    school, late = new_school(kind, registered=False), new_school(kind, registered=False)
    assert "Paste this address" in Client().get(school.invitation).text
    page = school.register()
    assert page["Content-Security-Policy"].endswith(f"frame-ancestors {school.lms.url}")
    assert "registration-secret" not in page.text
    assert (school.platform.issuer, school.register().status_code) == (school.lms.issuer, 410)
    school.launch("t")
    assert school.platform.deployments == school.lms.deployment
    later(hours=25)
    assert (late.register().status_code, Platform.objects.count()) == (404, 1)


def test_a_failed_registration_says_why_and_can_be_repeated(new_school):
    school = new_school(registered=False)
    usual = school.lms.get_configuration(None)[1]
    with Moodle() as stranger:
        address = f"{school.invitation}?{stranger.registration_query()}"
        assert "not among those registered" in Client().get(address).text
        for configuration, words in [
            (usual | {"registration_endpoint": stranger.url + "/registration"}, "not among those"),
            (usual | {"jwks_uri": "http://plain.invalid/keys"}, "not among those"),
            ({"issuer": 1}, "cannot be read"),
            ("<p>Sign in</p>", "cannot be read"),
        ]:
            school.lms.get_configuration = lambda call, sent=configuration: (200, sent)
            assert words in school.register().text
        assert (stranger.calls, Platform.objects.count()) == ([], 0)
    del school.lms.get_configuration
    assert school.register().status_code == 200


def test_registration_by_hand_shows_the_values_and_checks_the_addresses(new_school):
    school = new_school(Canvas)
    fields = Platform.objects.values().get() | {"resting_until": ""}
    address = "/lti/platforms/new/"
    assert 'value="https://testserver/lti/login"' in school.admin.get(address).text
    assert "already exists" in school.admin.post(address, fields).text
    Platform.objects.all().delete()
    plain = fields | {"token_url": "http://plain.invalid/token"}
    assert "begins with https" in school.admin.post(address, plain).text
    school.admin.post(address, fields)
    assert "Set up Epura" in school.launch("t").text


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("HTTPS://LMS.example.edu:443/moodle?a=1", "https://lms.example.edu"),
        ("https://lms.example.edu:8443", "https://lms.example.edu:8443"),
        ("http://localhost:8080/", "http://localhost:8080"),
        ("http://lms.example.edu", ""),
        ("http://localhost.example.edu", ""),
        ("https://lms.example.edu@other.example/", ""),
        ("https://lms.example.edu\\.other.example/", ""),
        ("https://*.example.edu", ""),
        ("https://lms.example.edu; script-src *", ""),
        ("lms.example.edu", ""),
    ],
)
def test_only_plain_https_or_loopback_addresses_have_an_origin(address, expected):
    assert origin(address) == expected


def test_calls_keep_to_the_platform_and_to_their_limits(school, later, monkeypatch):
    def failure():
        later(hours=2)
        return school.link.roster_failure["reason"]

    with Moodle() as stranger:
        onward = ("Link", f'<{stranger.url}/members>; rel="next"')
        school.lms.get_members = lambda call: (200, {"members": []}, onward)
        assert "not among those registered" in failure()
        school.lms.get_members = lambda call: (307, "", ("Location", stranger.url))
        assert "refused" in failure()
        assert stranger.calls == []
    for nonsense in ([], {"members": [{"name": "No ID"}]}, {"members": None}):
        school.lms.get_members = lambda call, sent=nonsense: (200, sent)
        assert "cannot be read" in failure()
    school.lms.get_members = lambda call: (200, " " * (transport.LARGEST_ANSWER + 1))
    assert "too long" in failure()

    def hang(call):
        ended.wait(60)
        raise Refusal(None, "")

    ended, school.lms.interfere = Event(), hang
    monkeypatch.setattr(transport, "TIMEOUT", 0.2)
    assert "does not answer" in failure()
    ended.set()


# The rest are reached through a launch or an invitation, and are tested with those.
ROUTES = {
    "lti-platforms": ("get", "", "admin"),
    "lti-new-platform": ("get", "", "admin"),
    "lti-platform": ("get", "platform", "admin"),
    "lms": ("get", "course", "instructor assistant"),
    "lms-grades": ("get", "assignment", "instructor assistant"),
    "lms-account": ("get", "student", "instructor"),
    "lms-refresh": ("post", "course", "instructor"),
    "lms-confirm": ("post", "course", "instructor"),
    "lms-send": ("post", "assignment", "instructor"),
    "lms-column": ("post", "assignment", "instructor"),
    "lti-rotate": ("post", "", "admin"),
    "lms-unlink": ("post", "course", "instructor"),
}
BY_LAUNCH = {"jwks", "login", "launch", "register", "enter", "link", "pick", "identify"}


def test_each_route_serves_only_those_entitled(school, room):
    assert {one.name for one in urls.urlpatterns} == {*ROUTES, *(f"lti-{n}" for n in BY_LAUNCH)}
    school.lms.enrol("c", "<i>Cleo</i>", "250133")
    school.launch("c")
    assignment = room.publish()
    override_grade(room.instructor, assignment, room.ann, 0.5, "By hand")
    run_pending()
    assistant = make_instructor("assistant")
    room.course.staff.create(user=assistant, role="assistant")
    things = {
        "platform": school.platform,
        "course": room.course,
        "assignment": assignment,
        "student": room.ann,
    }
    browsers = {
        "anonymous": Client(),
        "student": browser_of(room.ann.user),
        "assistant": browser_of(assistant),
        "admin": school.admin,
        "instructor": browser_of(room.instructor),
    }
    for name, (method, thing, roles) in ROUTES.items():
        address, served = reverse(name, args=[things[thing].pk] if thing else []), set()
        for role, browser in browsers.items():
            reply = getattr(browser, method)(address)
            if reply.status_code < 400 and "/sign-in/" not in reply.get("Location", ""):
                served.add(role)
            inline = r"<style|<script(?![^>]* src=)|\s(style|on\w+)=|<i>Cleo|PRIVATE KEY"
            assert not re.search(inline, reply.text), name
        assert served == set(roles.split()), name
    assert not Link.objects.exists()
