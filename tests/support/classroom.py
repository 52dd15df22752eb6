"""A small course built through the services, for tests of pages and rules."""

import html
import io
import re
import secrets

from django.test import Client
from pypdf import PdfReader

from grading.accounts.models import User
from grading.courses import rosters, services
from grading.courses.documents import issued_solution
from grading.courses.models import Assignment, Course, Sheet
from grading.jobs.queue import run_pending
from grading.submissions.grades import current_grades
from grading.submissions.services import submit
from grading.tables.roster import Student as Entry
from problems.steps import Key

PROBLEM = "force-method-frame"
PASSWORD = "a long test phrase"


def make_instructor(username, **flags):
    user = User(username=username, name=username.title(), **{"is_instructor": True, **flags})
    user.set_password(PASSWORD)
    user.save()
    return user


def browser_of(user=None):
    client = Client()
    if user:
        client.force_login(user)
    return client


def key_of(sheet):
    return Key.from_json(sheet.variant.key)


def right_answers(sheet):
    return {
        step.name: step.value if isinstance(step.value, str) else f"{step.value:.9g}"
        for step in key_of(sheet).asked
    }


def own_answers(sheet, releases):
    key = issued_solution(sheet.variant).with_releases(releases).key
    return {step.name: str(step.value) for step in key.asked}


def hidden_fields(page):
    fields = re.findall(r'<input type="hidden" name="([^"]*)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in fields}


def share_of(sheet, *names):
    """The score that these steps alone are worth."""
    asked = key_of(sheet).asked
    return sum(s.weight for s in asked if s.name in names) / sum(s.weight for s in asked)


def hand_in(sheet, answers, token=None):
    return submit(
        sheet.student.user, sheet, answers, language="en", token=token or secrets.token_hex(8)
    )


def form_data(sheet, answers, token=None):
    return {
        "token": token or secrets.token_hex(8),
        "variant": sheet.variant.code,
        "submit-attempt": "",
        **{f"answer-{name}": text for name, text in answers.items()},
    }


def pdf_pages(response):
    assert response["Content-Type"] == "application/pdf"
    return [page.extract_text() for page in PdfReader(io.BytesIO(response.getvalue())).pages]


class Classroom:
    """An instructor's course in Kyiv, with Ann (variant 47) and Bob (variant 12)."""

    def __init__(self, username="teacher"):
        self.instructor = make_instructor(username)
        course = Course(title="Mechanics", language="en", time_zone="Europe/Kyiv")
        self.course = services.create_course(self.instructor, course)
        self.ann, self.bob = self.enrol(("240147", "Ann Archer"), ("240112", "Bob Baker"))

    def enrol(self, *people, group="A"):
        entries = [Entry(identifier, name, group, "", 1) for identifier, name in people]
        return [c.student for c in rosters.import_students(self.instructor, self.course, entries)]

    def draft(self, problems=1, **rules):
        assignment = Assignment(course=self.course, title="Frames", **rules)
        revisions = [services.library_revision(PROBLEM) for _ in range(problems)]
        return services.create_assignment(self.instructor, assignment, revisions)

    def publish(self, problems=1, **rules):
        self.assignment = self.draft(problems, **rules)
        services.publish(self.instructor, self.assignment)
        run_pending()
        return self.assignment

    def change_rules(self, **rules):
        for name, value in rules.items():
            setattr(self.assignment, name, value)
        services.change_rules(self.instructor, self.assignment)

    def sheet(self, student, position=1):
        return Sheet.objects.get(
            student=student, part__assignment=self.assignment, part__position=position
        )

    def grade(self, student):
        return current_grades(student=student).get((self.assignment.pk, student.pk))
