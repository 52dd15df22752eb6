import re

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.template.loader import render_to_string
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from grading.accounts import urls as account_urls
from grading.api import tokens
from grading.api import urls as api_urls
from grading.authoring import drafts, tasks
from grading.authoring import urls as authoring_urls
from grading.authoring.library import entry_for
from grading.courses import rosters
from grading.courses import urls as course_urls
from grading.courses.models import Role
from grading.gradebook import marks
from grading.gradebook import urls as gradebook_urls
from grading.gradebook.regrading import regrade
from grading.jobs.queue import run_pending
from grading.submissions import urls as submission_urls
from grading.submissions.attachments import attach
from problems.language import Language
from tests.grading.authoring.desk import PROPPED
from tests.support.classroom import browser_of, hand_in, make_instructor

EVERYONE = "instructor assistant owner classmate stranger"
STAFF = "instructor assistant"
PUBLIC = {
    "sign-in",
    "sign-out",
    "personal-link",
    "setup",
    "choose-password",
    "api-reference",
    "openapi",
}
# Each route: its method, what its address names, and who may use it. Those that destroy come last.
ROUTES = {
    "home": ("get", "", EVERYONE),
    "change-password": ("get", "", STAFF + " stranger"),
    "instructors": ("get", "", "stranger"),
    "password-link": ("get", "instructor", "stranger"),
    "new-course": ("get", "", "instructor stranger"),
    "course": ("get", "course", STAFF),
    "course-settings": ("get", "course", "instructor"),
    "api-tokens": ("get", "course", STAFF),
    "staff": ("get", "course", "instructor"),
    "set-role": ("post", "course instructor", "instructor"),
    "copy-course": ("get", "course", "instructor"),
    "archive-course": ("post", "course", "instructor"),
    "problem-picture": ("get", "course library", "instructor"),
    "export-student": ("get", "student", "instructor"),
    "erase-student": ("get", "student", "instructor"),
    "allotment": ("get", "part", STAFF),
    "students": ("get", "course", STAFF),
    "add-students": ("get", "course", "instructor"),
    "slips": ("get", "course", "instructor"),
    "gradebook": ("get", "course", STAFF),
    "export": ("get", "course", STAFF),
    "grades-file": ("get", "course ending", STAFF),
    "answers-file": ("get", "assignment ending", STAFF),
    "record": ("get", "student", STAFF),
    "override-grade": ("post", "assignment student", STAFF),
    "mark-answer": ("get", "submission step", STAFF),
    "ask-review": ("get", "submission step", "owner"),
    "reviews": ("get", "course", STAFF),
    "new-regrade": ("get", "part", "instructor"),
    "regrade": ("get", "regrade", STAFF),
    "history": ("get", "assignment", STAFF),
    "insight": ("get", "assignment", STAFF),
    "new-assignment": ("get", "course", "instructor"),
    "student": ("get", "student", "instructor"),
    "assignment": ("get", "assignment", STAFF),
    "rules": ("get", "assignment", "instructor"),
    "progress": ("get", "assignment", STAFF),
    "print-file": ("get", "assignment", STAFF),
    "student-work": ("get", "assignment student", STAFF),
    "preview": ("get", "part", STAFF),
    "preview-sheet": ("get", "part code", STAFF),
    "preview-solution": ("get", "part code", STAFF),
    "sheet": ("get", "sheet", STAFF + " owner"),
    "sheet-pdf": ("get", "sheet", STAFF + " owner"),
    "solution-pdf": ("get", "sheet", STAFF),
    "submission": ("get", "submission", STAFF + " owner"),
    "submission-solution": ("get", "submission", STAFF),
    "answers-xlsx": ("get", "sheet", "owner"),
    "answers-csv": ("get", "sheet", "owner"),
    "upload-answers": ("get", "sheet", "owner"),
    "handwritten": ("get", "sheet", "owner"),
    "attachment": ("get", "attachment", STAFF + " owner"),
    "paper": ("get", "part", "instructor"),
    "paper-table": ("get", "part", "instructor"),
    "record-paper": ("post", "part", "instructor"),
    "library": ("get", "", STAFF + " stranger"),
    "new-problem": ("get", "", "instructor stranger"),
    "import-problem": ("get", "", "instructor stranger"),
    "problem": ("get", "bundled", STAFF + " stranger"),
    "problem-sheet": ("get", "bundled code", STAFF + " stranger"),
    "problem-solution": ("get", "bundled code", STAFF + " stranger"),
    "problem-file": ("get", "published", "instructor"),
    "moodle-export": ("get", "published", "instructor"),
    "moodle-file": ("get", "published", "instructor"),
    "copy-problem": ("post", "bundled", "instructor stranger"),
    "edit-wording": ("get", "own", "instructor"),
    "edit-data": ("get", "own", "instructor"),
    "edit-scheme": ("get", "own scheme", "instructor"),
    "edit-scheme-text": ("get", "own scheme", "instructor"),
    "edit-variants": ("get", "own", "instructor"),
    "edit-marking": ("get", "own", "instructor"),
    "edit-text": ("get", "own", "instructor"),
    "publish-problem": ("get", "own", "instructor"),
    "share-problem": ("post", "own", "instructor"),
    "draft-history": ("get", "own", "instructor"),
    "draft-file": ("get", "own", "instructor"),
    "remove-attachment": ("post", "attachment", "owner"),
    "draft": ("post", "sheet", "owner"),
    "import-students": ("post", "course", "instructor"),
    "publish": ("post", "assignment", "instructor"),
    "retry": ("post", "assignment", "instructor"),
    "choose-variant": ("post", "part", "instructor"),
    "make-distinct": ("post", "part", "instructor"),
    "reissue": ("post", "sheet", "instructor"),
    "revoke-token": ("post", "course token", "instructor"),
    "reset-code": ("post", "student", "instructor"),
    "delete-assignment": ("post", "assignment", "instructor"),
}


@pytest.fixture
def addresses(room):
    room.ann.name = "Ann <i>Archer</i>"
    rosters.change_student(room.instructor, room.ann)
    room.publish()
    sheet = room.sheet(room.ann)
    attach(room.ann.user, sheet, ContentFile(b"%PDF-1.4 %%EOF", "<i>Archer.pdf"))
    tokens.create(room.instructor, room.course, "<i>Archer", "read")
    own = drafts.create(room.instructor, PROPPED.replace("cantilever", "<i>Archer"))
    tasks.start_trial(own)
    run_pending()
    tasks.start_export(room.instructor, entry_for(room.instructor, own.name), Language())
    run_pending()
    ids = {
        "bundled": "force-method-frame",
        "own": own.pk,
        "published": own.name,
        "scheme": 0,
        "token": room.course.tokens.get().pk,
        "attachment": sheet.attachments.get().pk,
        "instructor": room.instructor.pk,
        "course": room.course.pk,
        "student": room.ann.pk,
        "assignment": room.assignment.pk,
        "part": sheet.part_id,
        "code": "47",
        "library": "force-method-frame",
        "sheet": sheet.pk,
        "submission": hand_in(sheet, {"X1": "1"}).pk,
        "step": "X1",
        "ending": "csv",
        "regrade": regrade(room.instructor, sheet.part, sheet.part.revision).pk,
    }
    return {
        name: reverse(name, args=[ids[thing] for thing in things.split()])
        for name, (_, things, _) in ROUTES.items()
    }


def test_the_table_has_every_route():
    """The API's operations have no names. tests/grading/api tries each with each token."""
    apps = (account_urls, api_urls, authoring_urls, course_urls, submission_urls, gradebook_urls)
    assert {route.name for app in apps for route in app.urlpatterns} - {
        None
    } == ROUTES.keys() | PUBLIC


@pytest.mark.parametrize("role", [*EVERYONE.split(), "anonymous"])
def test_each_route_serves_only_those_entitled(room, addresses, role):
    assistant = make_instructor("assistant", is_instructor=False)
    room.course.staff.create(user=assistant, role=Role.ASSISTANT)
    users = {
        "instructor": room.instructor,
        "assistant": assistant,
        "owner": room.ann.user,
        "classmate": room.bob.user,
        "stranger": make_instructor("stranger", is_admin=True),
    }
    client, served = browser_of(users.get(role)), set()
    for name, (method, _, _) in ROUTES.items():
        reply = getattr(client, method)(addresses[name])
        if reply.status_code < 400 and "/sign-in/" not in reply.get("Location", ""):
            served.add(name)
    assert served == {name for name, (_, _, roles) in ROUTES.items() if role in roles.split()}


def test_staff_cannot_submit_for_a_student_nor_an_assistant_extend(room, addresses):
    assistant = make_instructor("assistant")
    room.course.staff.create(user=assistant, role=Role.ASSISTANT)
    assert browser_of(room.instructor).post(addresses["sheet"]).status_code == 403
    assert browser_of(assistant).post(addresses["student-work"]).status_code == 403


@pytest.mark.parametrize("language", ["en", "uk", "ru"])
def test_pages_keep_to_the_security_policy_and_names_stay_text(room, addresses, language):
    pages = 0
    for role, user in [("instructor", room.instructor), ("owner", room.ann.user)]:
        client = browser_of(user)
        for name, (method, _, roles) in ROUTES.items():
            if method == "get" and role in roles and not addresses[name].endswith((".pdf", ".svg")):
                page = client.get(
                    addresses[name], headers={"Accept-Language": language}, follow=True
                )
                if page.streaming:
                    continue
                assert "default-src 'self'" in page["Content-Security-Policy"]
                assert "no-store" in page["Cache-Control"]
                inline = r"<style|<script(?![^>]* src=)|\s(style|on\w+)=|<i>Archer"
                assert not re.search(inline, page.text), name
                pages += 1
    assert pages > 15


def test_a_form_without_its_token_is_refused_in_plain_words(room):
    reply = Client(enforce_csrf_checks=True).post(room.ann.user.link)
    assert (reply.status_code, "The form has expired" in reply.text) == (403, True)


def test_the_language_can_be_switched_before_signing_in(room, client):
    page = client.post("/language/", {"language": "uk", "next": "/sign-in/"}, follow=True)
    assert "Особистий код" in page.text
    assert "не номер залікової книжки" in client.post("/sign-in/", {"code": "1"}).text


def test_pages_take_no_more_queries_for_a_larger_class(room, addresses):
    clients = {"instructor": browser_of(room.instructor), "owner": browser_of(room.ann.user)}
    owners = {"course", "assignment", "part", "regrade", "student", "sheet", "submission"}
    of_a_class = ["home"] + [
        name
        for name, (method, things, _) in ROUTES.items()
        if method == "get" and owners & {*things.split()} and not addresses[name].endswith(".pdf")
    ]

    def counts():
        found = {}
        for name in of_a_class:
            for role in clients.keys() & ROUTES[name][2].split():
                with CaptureQueriesContext(connection) as queries:
                    clients[role].get(addresses[name])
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
