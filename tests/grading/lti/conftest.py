from contextlib import ExitStack
from datetime import datetime, timedelta
from functools import cache
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.test import Client
from django.utils import timezone

from grading.accounts.models import User
from grading.jobs.queue import run_pending
from grading.lti import keys, launches, services
from grading.lti.models import Link, Platform
from tests.support.classroom import PASSWORD, browser_of, hidden_fields, make_instructor
from tests.support.lms import Call, Canvas, Moodle


@cache
def _first_key():
    return keys._generate()


class School:
    """An LMS registered as its administrator would, with the instructor "t", Ann and Bob."""

    def __init__(self, lms, room, locks_numbers):
        self.lms, self.room = lms, room
        lms.enrol("t", "Tess Teacher", role="Instructor")
        lms.enrol("a", "Ann Archer", "240147")
        lms.enrol("b", "Bob Baker", "240112")
        admin = User.objects.filter(is_admin=True).first() or make_instructor("root", is_admin=True)
        self.admin = browser_of(admin)
        form = {"name": "Our LMS", "sites": lms.url, "locks_numbers": locks_numbers}
        self.invitation = self.admin.post("/lti/platforms/", form).context["address"]

    def register(self):
        self.lms.tool_keys = Client().get("/lti/jwks").json()
        return Client().get(f"{self.invitation}?{self.lms.registration_query()}")

    @property
    def platform(self):
        return Platform.objects.get(client_id=self.lms.client_id)

    @property
    def link(self):
        return Link.objects.get(platform=self.platform)

    def begin(self, browser, sub, activity=None):
        """The state, and the claims that the LMS is about to sign."""
        reply = browser.post("/lti/login", self.lms.login_request(sub, activity))
        while not reply["Location"].startswith(self.lms.url):
            reply = browser.get(reply["Location"])
        query = dict(parse_qsl(urlsplit(reply["Location"]).query))
        return query["state"], self.lms.claims(query)

    def launch(self, sub, activity=None, claims=None, sign=None, browser=None):
        """The page that the person lands on. A claim of None is left out."""
        browser = browser or Client()
        state, usual = self.begin(browser, sub, activity)
        sent = {name: one for name, one in (usual | (claims or {})).items() if one is not None}
        form = {"state": state, "id_token": (sign or self.lms.sign)(sent)}
        return browser.post("/lti/launch", form, follow=True)

    def link_course(self):
        page = answer(self.launch("t"), username="teacher", password=PASSWORD)
        self.teacher = answer(page, course=self.room.course.pk).client
        run_pending()

    def add_activity(self):
        page = answer(self.launch("t", "pick"), assignment=self.room.assignment.pk)
        body = f"JWT={hidden_fields(page)['JWT']}".encode()
        self.lms.post_return(Call("POST", "/return", {}, {}, body))


def place(page):
    return page.request["PATH_INFO"]


def answer(page, **form):
    return page.client.post(place(page), form, follow=True)


def user_of(page):
    return User.objects.filter(pk=page.client.session.get("_auth_user_id")).first()


@pytest.fixture
def new_school(room, settings, monkeypatch):
    # Drawing sheets and listing time zones would take half of these tests' time.
    monkeypatch.setattr("grading.courses.forms._zones", lambda: [("UTC", "UTC")])
    monkeypatch.setattr("grading.courses.tasks.sheet_document", lambda *_: None)
    monkeypatch.setattr("grading.courses.tasks.to_pdf", lambda *_: b"%PDF")
    settings.PUBLIC_URL = "https://testserver"
    _first_key().created_at = timezone.now()
    _first_key().save()
    # A later test's server may get the same port.
    launches._key_sets.clear()
    services._tokens.clear()
    with ExitStack() as stack:

        def make(kind=Moodle, locks_numbers=True, registered=True):
            school = School(stack.enter_context(kind()), room, locks_numbers)
            if registered:
                assert "Epura is registered" in school.register().text
            return school

        yield make


@pytest.fixture
def school(new_school):
    """A Moodle whose course is linked to the room's."""
    school = new_school()
    school.link_course()
    return school


@pytest.fixture(params=[Moodle, Canvas])
def kind(request):
    return request.param


@pytest.fixture
def set_clock(monkeypatch):
    """Stops the clock inside `timezone.now`, which fields' defaults have already taken hold of."""
    return lambda moment: monkeypatch.setattr(
        timezone, "datetime", type("Stopped", (datetime,), {"now": lambda tz: moment})
    )


@pytest.fixture
def later(set_clock):
    """Moves the clock on, and runs the jobs that are then due."""

    def move(**span):
        set_clock(timezone.now() + timedelta(**span))
        run_pending()

    return move
