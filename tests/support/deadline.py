"""Students who use a running Epura over HTTP, and what must hold for them whatever befalls it."""

import secrets
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPException
from threading import Event
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit

import pytest

from grading.courses import services
from grading.jobs.models import Job, State
from grading.submissions.models import GradeChange
from tests.support.classroom import Classroom, form_data, right_answers, share_of
from tests.support.processes import PATIENCE, wait_until


@dataclass
class Reply:
    status: int
    path: str
    content: bytes

    @property
    def text(self):
        return self.content.decode()


class Visitor:
    """Keeps cookies and follows redirects, as a browser does."""

    def __init__(self, url, tls=None):
        self.url = url
        self._cookies = urllib.request.HTTPCookieProcessor()
        handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=tls)
        self._opener = urllib.request.build_opener(self._cookies, *handlers)

    @property
    def cookies(self):
        return {cookie.name: cookie for cookie in self._cookies.cookiejar}

    def get(self, path, body=None, **headers):
        request = urllib.request.Request(self.url + path, body, headers)
        try:
            response = self._opener.open(request, timeout=PATIENCE)
        except HTTPError as refusal:
            response = refusal
        with response:
            return Reply(response.status, urlsplit(response.url).path, response.read())

    def _send(self, path, body, **headers):
        if "csrftoken" not in self.cookies:
            self.get("/sign-in/")
        token = self.cookies["csrftoken"].value
        checked = {"Origin": self.url, "Referer": self.url + path, "X-CSRFToken": token}
        return self.get(path, body, **{**checked, **headers})

    def post(self, path, fields=()):
        return self._send(path, urlencode(fields).encode())

    def upload(self, path, content):
        head = b'--edge\r\nContent-Disposition: form-data; name="files"; filename="a.pdf"\r\n\r\n'
        kind = {"Content-Type": "multipart/form-data; boundary=edge"}
        return self._send(path, head + content + b"\r\n--edge--\r\n", **kind)


def scan(kilobytes):
    """A PDF, as far as an upload is checked, that is like no other."""
    return b"%PDF-1.4\n" + secrets.token_bytes(kilobytes * 1024) + b"\n%%EOF"


def publish(room):
    """Unlike `Classroom.publish`, it leaves the jobs to the workers."""
    room.assignment = room.draft(attempts=None, counted="last")
    services.publish(room.instructor, room.assignment)


def wait_for_jobs():
    unfinished = Job.objects.filter(state__in=[State.WAITING, State.RUNNING])
    wait_until(lambda: not unfinished.exists(), lambda: list(unfinished.values()))
    assert list(Job.objects.filter(state=State.FAILED).values()) == []


class Student(Visitor):
    """Each attempt is worth another score than the last, so each must move the grade once."""

    def __init__(self, url, sheet, tls=None):
        super().__init__(url, tls)
        self.sheet, self._right = sheet, right_answers(sheet)
        self.receipts = []  # The path of each acknowledged attempt, and its answers.
        self.resent = 0
        assert self.post(sheet.student.user.link).path == "/"

    def submit(self):
        """Sends the same form until a page with marks comes back."""
        answers = dict(list(self._right.items())[: len(self.receipts) % 4 + 1])
        form, give_up = form_data(self.sheet, answers), time.monotonic() + PATIENCE
        while time.monotonic() < give_up:
            with suppress(OSError, HTTPException):
                reply = self.post(self.sheet.get_absolute_url(), form)
                if reply.status < 500:
                    assert reply.path.startswith("/submissions/"), reply.text
                    assert reply.text.count("badge right") >= len(answers)
                    self.receipts.append((reply.path, answers))
                    return
            self.resent += 1
            time.sleep(0.3)
        pytest.fail("An attempt was never acknowledged.")

    def attach(self, content):
        return self.upload(f"{self.sheet.get_absolute_url()}handwritten/", content)

    def check_record(self):
        stored = self.sheet.submissions.all()
        assert [(one.get_absolute_url(), one.answers) for one in stored] == self.receipts
        assert all(one.markings.count() == 1 for one in stored)
        grades = GradeChange.objects.filter(
            student=self.sheet.student, assignment=self.sheet.part.assignment
        )
        earned = [share_of(self.sheet, *answers) for _, answers in self.receipts]
        assert [grade.score for grade in grades] == pytest.approx(earned)


class Deadline:
    """A class of three, signed in to the Epura whose database this process is connected to."""

    def __init__(self, url, tls=None):
        self.room = Classroom()
        enrolled = [self.room.ann, self.room.bob, *self.room.enrol(("240247", "Cat Carter"))]
        publish(self.room)
        wait_for_jobs()
        self.students = [Student(url, self.room.sheet(student), tls) for student in enrolled]

    @contextmanager
    def burst(self):
        """Everyone submits over and over, from before the block until after it."""
        over = Event()

        def keep_submitting(student):
            while not over.wait(0.25):
                student.submit()

        def wait_for_a_receipt_each():
            before = [(student, len(student.receipts)) for student in self.students]
            wait_until(
                lambda: (
                    all(len(student.receipts) > count for student, count in before)
                    or any(run.done() for run in runs)
                )
            )

        with ThreadPoolExecutor(len(self.students)) as pool:
            runs = [pool.submit(keep_submitting, student) for student in self.students]
            try:
                wait_for_a_receipt_each()
                yield
                wait_for_a_receipt_each()
            finally:
                over.set()
        for run in runs:
            run.result()

    @property
    def resent(self):
        return sum(student.resent for student in self.students)

    def check(self):
        """Every acknowledged attempt is there once, with its grade, and every job has finished."""
        wait_for_jobs()
        for student in self.students:
            student.check_record()
