import time

import jwt
import pytest
from django.test import Client

from grading.courses.models import Course
from grading.lti.models import Launch
from tests.grading.lti.conftest import answer, place, user_of
from tests.support.classroom import PASSWORD, Classroom
from tests.support.lms import CORE, LINKING, ROLE, Canvas, Refusal, rsa_key

NEW_COURSE = {"title": "From the LMS", "language": "en", "time_zone": "UTC"}


def is_refused(page, words):
    return (page.status_code, words in page.text, user_of(page)) == (403, True, None)


def test_a_student_lands_on_their_own_sheet(new_school, room, kind):
    school = new_school(kind)
    school.link_course()
    room.publish()
    school.add_activity()
    page = school.launch("a", 0)
    assert (place(page), user_of(page)) == (room.sheet(room.ann).get_absolute_url(), room.ann.user)
    assert place(school.launch("t", 0)) == room.assignment.get_absolute_url()
    assert school.lms.columns[1]["label"] == "Frames"


def test_the_first_launch_creates_a_course_and_gives_rights_in_it_alone(new_school, room):
    school = new_school()
    in_ukrainian = {CORE + "launch_presentation": {"locale": "uk"}}
    assert "ще не налаштував" in school.launch("a", claims=in_ukrainian).text
    page = answer(school.launch("t"), **NEW_COURSE)
    assert place(page) == Course.objects.get(title="From the LMS").get_absolute_url()
    assert page.client.get(room.course.get_absolute_url()).status_code == 404
    for address in ("/courses/new/", "/lti/platforms/", "/instructors/"):
        assert page.client.get(address).status_code == 403


def test_linking_needs_the_owners_password_and_never_opens_their_account(new_school, room):
    school, other = new_school(), Classroom("colleague")
    page = school.launch("t")
    answer(page, course=room.course.pk)
    assert "is wrong" in answer(page, username="teacher", password="guess").text
    answer(page, username="teacher", password=PASSWORD)
    answer(page, course=other.course.pk)
    assert not school.platform.links.exists()
    page = answer(page, course=room.course.pk)
    assert place(page) == room.course.get_absolute_url()
    assert user_of(page) != room.instructor


def test_a_launch_works_once(school):
    browser = Client()
    state, claims = school.begin(browser, "a")
    form = {"state": state, "id_token": school.lms.sign(claims)}
    entrance = browser.post("/lti/launch", form)["Location"]
    assert browser.get(entrance, follow=True).status_code == 200
    browser.post("/sign-out/")
    assert is_refused(browser.post("/lti/launch", form, follow=True), "already used")
    assert is_refused(browser.get(entrance, follow=True), "already used")


def test_a_launch_signs_in_only_the_browser_that_began_it(school):
    state, claims = school.begin(Client(), "a")
    other = Client()
    school.begin(other, "b")
    form = {"state": state, "id_token": school.lms.sign(claims)}
    assert is_refused(other.post("/lti/launch", form, follow=True), "already used")


def test_a_wrong_signature_or_algorithm_is_refused(school):
    header = {"kid": "first"}
    for sign in (
        lambda claims: jwt.encode(claims, rsa_key("second"), "RS256", header),
        lambda claims: jwt.encode(claims, rsa_key("first"), "RS256", {"kid": "unknown"}),
        lambda claims: jwt.encode(claims, rsa_key("first"), "RS512", header),
        lambda claims: jwt.encode(claims, "a shared secret " * 4, "HS256", header),
        lambda claims: jwt.encode(claims, None, "none", header),
        lambda claims: "not a token",
    ):
        assert is_refused(school.launch("a", sign=sign), "signature")


def test_wrong_claims_are_refused(school):
    now, client = int(time.time()), school.lms.client_id
    elsewhere = {"deep_link_return_url": "https://elsewhere.invalid/"}
    for claims, words in [
        ({"iss": school.lms.issuer[:-1]}, "another LMS"),
        ({"aud": "another tool"}, "another LMS"),
        ({"aud": [client, "another tool"]}, "another LMS"),
        ({"azp": "another tool"}, "another LMS"),
        ({CORE + "deployment_id": "8"}, "deployment “8” is not registered"),
        ({"exp": now - 120}, "out of date"),
        ({"iat": now + 3600}, "out of date"),
        ({"exp": None}, "lacks “exp”"),
        ({"nonce": "of another launch"}, "expired"),
        ({"sub": None}, "lacks “sub”"),
        ({"sub": "a\0"}, "lacks “sub”"),
        ({CORE + "version": "1.1"}, "lacks “version”"),
        ({CORE + "message_type": "LtiOther"}, "lacks “message_type”"),
        ({CORE + "resource_link": None}, "lacks “resource_link”"),
        ({CORE + "context": None}, "inside a course"),
        ({CORE + "roles": "Instructor"}, "lacks “roles”"),
        ({CORE + "roles": [ROLE + "Mentor"]}, "teaching staff only"),
        (
            {
                CORE + "message_type": "LtiDeepLinkingRequest",
                LINKING + "deep_linking_settings": elsewhere,
            },
            "lacks “deep_link_return_url”",
        ),
    ]:
        assert is_refused(school.launch("a", claims=claims), words), claims


def test_an_unknown_or_switched_off_lms_is_refused(school):
    request = school.lms.login_request("a")
    for wrong in ({"iss": "https://elsewhere.invalid"}, {"client_id": "x\0"}, {"iss": ""}):
        assert is_refused(Client().post("/lti/login", request | wrong), "not registered")
    assert is_refused(Client().post("/lti/launch", {"state": "made up"}), "expired")
    assert is_refused(Client().post("/lti/launch", {"error": "login_required"}), "did not sign")
    type(school.platform).objects.update(is_active=False)
    assert is_refused(Client().post("/lti/login", request), "not registered")


def test_a_clock_a_little_ahead_and_a_new_key_of_the_lms_do_no_harm(school, room, later):
    assert user_of(school.launch("a", claims={"iat": int(time.time()) + 30})) == room.ann.user
    school.lms.kid = "second"
    later(seconds=10)
    assert user_of(school.launch("a")) == room.ann.user


def test_an_lms_that_hides_its_keys_is_named_as_the_cause(new_school):
    def fail(call):
        raise Refusal(503, "<p>Maintenance</p>")

    school = new_school()
    school.lms.interfere = fail
    assert "The LMS does not answer. HTTP 503" in school.launch("t").text
    assert not Launch.objects.exists()


def test_a_student_reaches_no_instructors_page(new_school, room):
    school = new_school(Canvas)  # Which also tells the roles held in other courses.
    early = school.launch("a")
    linking = f"/lti/launches/{Launch.objects.get().pk}/course/"
    assert early.client.post(linking, NEW_COURSE).status_code == 403
    school.link_course()
    room.draft()
    assert is_refused(school.launch("a", "pick"), "Only an instructor")
    browser = school.launch("a").client
    for launch in Launch.objects.all():
        assert browser.get(f"/lti/launches/{launch.pk}/assignment/").status_code == 403
    for tail in ("", "students/", "grades/", "lms/"):
        assert browser.get(f"/courses/{room.course.pk}/{tail}").status_code == 404


def test_an_assistant_looks_and_a_demoted_instructor_does_not(school, room):
    roles = [ROLE + "Instructor", ROLE.replace("#", "/Instructor#TeachingAssistant")]
    browser = school.launch("t", claims={CORE + "roles": roles}).client
    assert browser.get(f"/courses/{room.course.pk}/lms/").status_code == 200
    assert browser.get(f"/courses/{room.course.pk}/settings/").status_code == 403
    school.launch("t", claims={CORE + "roles": [ROLE + "Learner"]})
    assert browser.get(f"/courses/{room.course.pk}/lms/").status_code == 404


def test_one_platforms_user_does_not_reach_anothers_course(new_school, room):
    # One issuer, and the same user, course and student IDs.
    ours, theirs = new_school(Canvas), new_school(Canvas)
    ours.link_course()
    room.publish()
    ours.add_activity()
    teacher = answer(theirs.launch("t"), **NEW_COURSE).client
    page = theirs.launch("a", claims={CORE + "custom": ours.lms.activities[0]["custom"]})
    assert user_of(page) not in (None, room.ann.user)
    for browser in (teacher, page.client):
        assert browser.get(room.sheet(room.ann).get_absolute_url()).status_code == 404
        assert browser.get(room.course.get_absolute_url()).status_code == 404
    ours_by_name = {"aud": ours.lms.client_id, "azp": ours.lms.client_id}
    assert is_refused(theirs.launch("a", claims=ours_by_name), "another LMS")


def test_a_copied_activity_is_given_an_assignment_by_the_instructor(school, room):
    room.publish()
    column = school.lms.add_column({"label": "Copied", "scoreMaximum": 10})
    school.lms.activities.append({"column": column, "custom": {"assignment": "9999"}})
    assert place(school.launch("a", 0)) == "/"
    answer(school.launch("t", 0), assignment=room.assignment.pk)
    assert place(school.launch("a", 0)) == room.sheet(room.ann).get_absolute_url()


def test_a_draft_stays_hidden_and_the_lms_chooses_the_language(school, room):
    room.assignment = room.draft()
    school.add_activity()
    assert "has not opened yet" in school.launch("a", 0).text
    page = school.launch("a", claims={CORE + "launch_presentation": {"locale": "uk-UA"}})
    assert '<html lang="uk">' in page.text


def test_another_persons_launch_replaces_the_session(school, room):
    browser = school.launch("t").client
    assert user_of(school.launch("b", browser=browser)) == room.bob.user
    assert browser.session.get_expire_at_browser_close()


@pytest.mark.parametrize("address", ["/sign-in/", "/nowhere/"])
def test_only_registered_platforms_may_frame_a_page(new_school, client, address):
    def framers():
        page = client.get(address, headers={"Sec-Fetch-Dest": "iframe"})
        policy = page["Content-Security-Policy"].partition("frame-ancestors ")[2]
        return policy, page.get("X-Frame-Options")

    assert framers() == ("'none'", "DENY")
    school = new_school()
    assert framers() == (school.lms.url, None)
    type(school.platform).objects.update(is_active=False)
    assert framers() == ("'none'", "DENY")


def test_cookies_work_in_a_frame_and_forms_still_need_their_token(school, room):
    browser = Client(enforce_csrf_checks=True)
    page = school.launch("t", browser=browser)
    for name in ("sessionid", "csrftoken", "lti-browser"):
        assert "SameSite=None; Partitioned; Secure" in browser.cookies[name].OutputString()
    address = f"/courses/{room.course.pk}/lms/refresh/"
    token = {"csrfmiddlewaretoken": str(page.context["csrf_token"])}
    assert browser.post(address).status_code == 403
    assert browser.post(address, token, headers={"Origin": school.lms.url}).status_code == 403
    assert browser.post(address, token).status_code == 302
