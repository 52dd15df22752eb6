import json
import secrets

import pytest
from django.test import Client

from grading.api import tokens


class Caller:
    """A program with a token. Like a real one, it has no CSRF cookie."""

    def __init__(self, user, course, scope="write"):
        self.secret = tokens.create(user, course, secrets.token_hex(4), scope)

    def __call__(self, method, path, body=None, **headers):
        return Client(enforce_csrf_checks=True).generic(
            method,
            path if path.startswith("http") else f"/api/v1{path}",
            body if isinstance(body, bytes) else "" if body is None else json.dumps(body),
            content_type="application/json",
            headers={"Authorization": f"Bearer {self.secret}", **headers},
        )

    def get(self, path):
        reply = self("GET", path)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def submit(self, sheet, answers, key="first", **more):
        body = {"answers": answers, **more}
        return self("POST", f"/sheets/{sheet.pk}/submissions", body, **{"Idempotency-Key": key})


def failure(reply):
    """The status and code of a reply, which must have the one form of error."""
    error = reply.json()
    assert error.keys() == {"code", "message", "details"}
    assert error["message"]
    return reply.status_code, error["code"]


def places(reply):
    assert failure(reply) == (422, "invalid")
    return [detail["place"] for detail in reply.json()["details"]]


@pytest.fixture
def api(room):
    return Caller(room.instructor, room.course)
