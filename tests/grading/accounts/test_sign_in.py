import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from grading.accounts.models import User
from grading.accounts.setup import first_run_lines
from grading.accounts.throttle import FAILURES, MINUTES
from tests.support.classroom import PASSWORD, browser_of, make_instructor

NEW = "another long phrase"


def who(client):
    user = client.get("/sign-in/").wsgi_request.user
    return user if user.is_authenticated else None


def after_signing_in(**fields):
    client = Client()
    client.post("/sign-in/", fields)
    return who(client)


@pytest.mark.parametrize(
    "spell",
    [
        lambda user: user.code,
        lambda user: f" {user.spaced_code} ",
        lambda user: user.spaced_code.replace(" ", "–"),
        lambda user: f"http://127.0.0.1:8000{user.link}",
    ],
)
def test_a_code_signs_in_however_it_is_typed(room, spell):
    assert after_signing_in(code=spell(room.ann.user)) == room.ann.user


def test_the_student_id_signs_nobody_in(room):
    assert after_signing_in(code="240147") is None
    assert after_signing_in(username="240147", password="240147") is None
    client = Client()
    client.post("/s/240147/")
    assert who(client) is None


def test_a_link_preview_neither_signs_in_nor_names_the_student(room, client):
    assert "Ann" not in client.get(room.ann.user.link).text
    assert who(client) is None
    client.post(room.ann.user.link)
    assert who(client) == room.ann.user


def test_a_reset_ends_the_old_code_and_its_sessions(room):
    old, phone = room.ann.user.code, browser_of(room.ann.user)
    browser_of(room.instructor).post(f"/students/{room.ann.pk}/reset/")
    room.ann.user.refresh_from_db()
    assert who(phone) is None
    assert after_signing_in(code=old) is None
    assert after_signing_in(code=room.ann.user.code) == room.ann.user


def test_a_username_may_be_capitalised(room):
    assert after_signing_in(username="Teacher ", password=PASSWORD) == room.instructor


def test_guessing_a_password_is_stopped_for_a_while_and_stops_nobody_else(room, set_clock):
    for _ in range(FAILURES):
        assert after_signing_in(username="teacher", password="guess") is None
    assert after_signing_in(username="teacher", password=PASSWORD) is None
    assert after_signing_in(code=room.ann.user.code) == room.ann.user
    elsewhere = Client(REMOTE_ADDR="127.0.0.2")
    elsewhere.post("/sign-in/", {"username": "teacher", "password": PASSWORD})
    assert who(elsewhere) == room.instructor
    set_clock(timezone.now() + timedelta(minutes=MINUTES, seconds=1))
    assert after_signing_in(username="teacher", password=PASSWORD) == room.instructor


def test_one_browser_guessing_codes_does_not_lock_out_its_classroom(room, client):
    client.get("/sign-in/")
    pages = [client.post("/sign-in/", {"code": f"{n:04}" * 4}).text for n in range(3 * FAILURES)]
    assert ["Too many" in page for page in pages] == [False] * FAILURES + [True] * 2 * FAILURES
    assert after_signing_in(code=room.bob.user.code) == room.bob.user


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/password/", "/password/"), ("//example.org/", "/"), ("nowhere", "/")]
)
def test_signing_in_leads_back_only_within_the_site(room, client, wanted, reached):
    assert client.post(f"/sign-in/?next={wanted}", {"code": room.ann.user.code}).url == reached


def test_the_first_instructor_needs_the_printed_address_and_it_works_once(db, client):
    address = first_run_lines("")[-1].strip()
    fields = {"name": "Ада Коваль", "username": "Ada", "password1": NEW, "password2": NEW}
    assert address not in client.get("/", follow=True).text
    assert client.post("/setup/guess/", fields).status_code == 404
    client.post(address, fields)
    assert (who(client).username, who(client).is_admin) == ("ada", True)
    assert first_run_lines("") == []
    assert Client().post(address, {**fields, "username": "eve"}).status_code == 404


def test_changing_the_password_signs_out_other_devices(room):
    here, there = browser_of(room.instructor), browser_of(room.instructor)
    here.post("/password/", {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW})
    assert (who(here), who(there)) == (room.instructor, None)
    assert after_signing_in(username="teacher", password=NEW) == room.instructor


def test_a_further_instructor_chooses_a_password_by_a_link_that_works_once(db):
    admin = browser_of(make_instructor("head", is_admin=True))
    assert "is taken" in admin.post("/instructors/", {"name": "X", "username": "Head"}).text
    page = admin.post("/instructors/", {"name": "New Colleague", "username": "new"}, follow=True)
    link = re.search(r'value="http://testserver(/password/[^"]+)"', page.text)[1]
    Client().post(link, {"new_password1": NEW, "new_password2": NEW})
    Client().post(link, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert after_signing_in(username="new", password=NEW) == User.objects.get(username="new")
