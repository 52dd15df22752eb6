"""Scripts, which keep no cookies and may have many addresses."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from django.db import connection
from django.test import Client, RequestFactory

from grading.accounts import throttle
from solver.errors import InputError
from tests.grading.accounts.test_sign_in import NEW, after_signing_in, who
from tests.support.classroom import PASSWORD, browser_of


def gets_in(address="127.0.0.1", client=None, **fields):
    return (client or Client()).post("/sign-in/", fields, REMOTE_ADDR=address).status_code == 302


@pytest.fixture
def guessed_codes(room, monkeypatch):
    monkeypatch.setattr(throttle, "CODES_FROM_ADDRESS", 15)
    for number in range(15):
        assert "is not valid" in Client().post(f"/s/{f'{number:04}' * 4}/").text


def test_past_an_address_s_limit_a_right_code_is_answered_like_a_wrong_one(room, guessed_codes):
    for code in (room.ann.user.code, "1" * 16):
        for reply in (Client().post("/sign-in/", {"code": code}), Client().post(f"/s/{code}/")):
            assert "Give your student ID too" in reply.text
            assert '<input type="text" name="student_id"' in reply.text
    assert gets_in("127.0.0.2", code=room.ann.user.code)


def test_the_class_behind_that_address_gets_in_with_their_own_ids(room, guessed_codes):
    assert after_signing_in(code=room.ann.user.code, student_id=" 240147") == room.ann.user
    assert not gets_in(code=room.ann.user.code, student_id="240112")
    assert gets_in(username="teacher", password=PASSWORD)


def test_codes_cannot_be_guessed_on_for_a_known_id(room, guessed_codes):
    for number in range(throttle.FAILURES):
        assert not gets_in(code=f"{number:04}" * 4, student_id="240147")
    assert not gets_in(code=room.ann.user.code, student_id="240147")
    assert gets_in(code=room.bob.user.code, student_id="240112")


def test_signing_in_rightly_is_never_counted(room):
    assert all(gets_in(username="teacher", password=PASSWORD) for _ in range(throttle.FAILURES + 1))


def test_one_password_cannot_be_tried_on_every_username(room):
    for number in range(throttle.PASSWORDS_FROM_ADDRESS):
        gets_in(f"2001:db8::{number}", username=f"user{number}", password=PASSWORD)
    assert not gets_in("2001:db8::ffff", username="teacher", password=PASSWORD)
    assert gets_in("2001:db8::ffff", code=room.ann.user.code)
    assert gets_in("2001:db8:1::1", username="teacher", password=PASSWORD)


def test_guessing_from_many_addresses_is_stopped_but_not_the_owner_s_browser(room, client):
    assert gets_in(client=client, username="teacher", password=PASSWORD)
    client.post("/sign-out/")
    for number in range(throttle.PASSWORDS_AT_USERNAME):
        gets_in(f"192.0.2.{number}", username="teacher", password="guess")
    assert not gets_in("192.0.2.200", username="teacher", password=PASSWORD)
    assert who(client) is None
    assert gets_in(client=client, username="teacher", password=PASSWORD)


def test_an_open_session_is_no_way_to_guess_the_password(room):
    client, new = browser_of(room.instructor), {"new_password1": NEW, "new_password2": NEW}
    for _ in range(throttle.FAILURES):
        assert "incorrectly" in client.post("/password/", {"old_password": "guess", **new}).text
    assert "Too many" in client.post("/password/", {"old_password": PASSWORD, **new}).text


def test_guesses_that_are_still_being_checked_count(transactional_db):
    request, go_on = RequestFactory().post("/"), Event()

    def guess(is_checking):
        def check():
            is_checking.set()
            go_on.wait(60)

        throttle.try_password(request, "ada", check)
        connection.close()

    with ThreadPoolExecutor(throttle.FAILURES) as pool:
        try:
            for _ in range(throttle.FAILURES):
                pool.submit(guess, is_checking := Event())
                assert is_checking.wait(60)
            with pytest.raises(InputError, match="Too many"):
                throttle.try_password(request, "ada", lambda: None)
        finally:
            go_on.set()
