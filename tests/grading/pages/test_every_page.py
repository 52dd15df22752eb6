import pytest
from django.db import connection
from django.template.loader import render_to_string
from django.test import Client
from django.test.utils import CaptureQueriesContext

from grading.gradebook import marks
from grading.jobs.queue import run_pending
from tests.grading.security.conftest import addresses, new_school, school  # noqa: F401
from tests.grading.security.routes import ROUTES
from tests.support.classroom import browser_of, hand_in


def pages_of(room, school):  # noqa: F811
    """Each route's name, with each role that may read it and that role's browser."""
    clients = {"instructor": browser_of(room.instructor), "owner": browser_of(room.ann.user)}
    return [
        (name, role, client)
        for name, route in ROUTES.items()
        for role, client in (clients | {"admin": school.admin}).items()
        if role in route.roles("get") and "anonymous" not in route.roles("get")
        if role != "admin" or "instructor" not in route.roles("get")
    ]


def test_every_page_opens_in_ukrainian_and_russian(room, school, addresses):  # noqa: F811
    for name, _, client in pages_of(room, school):
        for language in () if addresses[name].endswith((".pdf", ".svg")) else ("uk", "ru"):
            page = client.get(addresses[name], headers={"Accept-Language": language}, follow=True)
            assert (page.status_code, page["Content-Language"]) == (200, language), name


def test_a_form_without_its_token_is_refused_in_plain_words(room):
    reply = Client(enforce_csrf_checks=True).post(room.ann.user.link)
    assert (reply.status_code, "The form has expired" in reply.text) == (403, True)


def test_the_language_can_be_switched_before_signing_in(room, client):
    page = client.post("/language/", {"language": "uk", "next": "/sign-in/"}, follow=True)
    assert "Особистий код" in page.text
    assert "не номер залікової книжки" in client.post("/sign-in/", {"code": "1"}).text


def test_pages_take_no_more_queries_for_a_larger_class(room, school, addresses):  # noqa: F811
    owners = {"course", "assignment", "part", "regrade", "student", "sheet", "submission"}
    pages = [
        (name, role, client)
        for name, role, client in pages_of(room, school)
        if name == "home" or owners & {*ROUTES[name].things.split()}
        if not addresses[name].endswith(".pdf")
    ]

    def counts():
        found = {}
        for name, role, client in pages:
            with CaptureQueriesContext(connection) as queries:
                client.get(addresses[name])
            found[name, role] = len(queries)
        return found

    def query_and_mark(student):
        attempt = hand_in(room.sheet(student), {"X1": "1"})
        marks.override_answer(room.instructor, attempt, "X1", 0.5, "Half")
        marks.ask_for_review(student.user, attempt, "X1", "Why?")

    query_and_mark(room.ann)
    run_pending()
    before = counts()
    joiners = room.enrol(*[(f"{n}47", f"Student {n}") for n in range(5)])
    run_pending()
    for student in joiners:
        query_and_mark(student)
    assert counts() == before


@pytest.mark.parametrize("status", [400, 403, 404, 500])
def test_error_pages_need_no_request(status):
    assert "Go to the start page" in render_to_string(f"{status}.html")
