import re
from contextlib import contextmanager
from copy import deepcopy

from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from grading.api import tokens
from grading.api.v1 import document
from grading.courses import services
from grading.courses.models import Course, Role
from grading.jobs.queue import run_pending
from tests.grading.security.routes import ANYONE, ROUTES
from tests.support.classroom import browser_of, make_instructor

# Reading and being refused may leave these traces, and no others.
BOOKKEEPING = ("django_session", "api_token")
# The LMS posts these from its own site. What they carry is signed, and tied to the browser.
FROM_THE_LMS = {"lti-login", "lti-launch"}


def patterns(resolver, prefix=""):
    for entry in resolver.url_patterns:
        route = prefix + str(entry.pattern)
        yield from patterns(entry, route) if isinstance(entry, URLResolver) else [route]


def callers(room):
    assistant, stranger = make_instructor("aide", is_instructor=False), make_instructor("other")
    room.course.staff.create(user=assistant, role=Role.ASSISTANT)
    other = services.create_course(stranger, Course(title="Other", language="en", time_zone="UTC"))
    [twin] = room.enrol(("250147", "Tim Twin"))
    run_pending()

    def program(user, course, scope):
        secret = tokens.create(user, course, scope, scope)
        return Client(headers={"Authorization": f"Bearer {secret}"})

    return {
        "anonymous": Client(),
        "owner": browser_of(room.ann.user),
        "classmate": browser_of(twin.user),
        "assistant": browser_of(assistant),
        "instructor": browser_of(room.instructor),
        "stranger": browser_of(stranger),
        "admin": browser_of(make_instructor("head", is_admin=True)),
        "read-token": program(room.instructor, room.course, "read"),
        "write-token": program(room.instructor, room.course, "write"),
        "foreign-token": program(stranger, other, "write"),
    }


def sound_bodies(room):
    """For routes that read the body before they ask whose thing it is."""
    part = {"problem": "force-method-frame"}
    return {
        ("post", "draft-history"): {"draft": room.instructor.problems.get().drafts.first().pk},
        ("post", "/api/v1/courses/{course}/students"): {
            "students": [{"identifier": "240147", "name": "Ann Archer"}]
        },
        ("post", "/api/v1/courses/{course}/assignments"): {"title": "More", "parts": [part]},
        ("patch", "/api/v1/students/{student}"): {"name": "Anna"},
        ("patch", "/api/v1/assignments/{assignment}"): {"title": "Other"},
        ("post", "/api/v1/sheets/{sheet}/submissions"): {"answers": {"X1": "2"}},
    }


def send(client, method, address, body):
    if address.startswith("/api/") and body:
        headers = {"Idempotency-Key": "key"}
        return getattr(client, method)(address, body, "application/json", headers=headers)
    return client.post(address, body) if body else client.generic(method, address)


@contextmanager
def undone(client):
    """Gives the list of the tables that are written to."""
    cookies, written = deepcopy(client.cookies), []

    def note(execute, sql, *rest):
        written.extend(re.findall(r'^(?:INSERT.*? INTO|UPDATE|DELETE FROM) "(\w+)"', sql))
        return execute(sql, *rest)

    with transaction.atomic(), connection.execute_wrapper(note):
        yield written
        transaction.set_rollback(True)
    client.cookies = cookies


def is_let_in(reply):
    """A complaint about the empty form still counts."""
    to_sign_in = re.match(r"/sign-in/(\?|$)", reply.get("Location", ""))
    is_signing_out = reply.request["PATH_INFO"] == "/sign-out/"
    return reply.status_code not in (401, 403, 404, 405) and (is_signing_out or not to_sign_in)


def require_policy(reply):
    policy = reply["Content-Security-Policy"]
    is_pdf = reply["Content-Type"] == "application/pdf"
    is_inert = "script-src 'none'" in policy and (is_pdf or reply.streaming)
    assert is_inert or policy.startswith("default-src 'self';")
    assert "unsafe" not in policy
    assert reply["X-Content-Type-Options"] == "nosniff"
    assert "private" in reply["Cache-Control"]


def test_each_route_lets_in_only_those_entitled(room, addresses):
    assert {resolve(address).route for address in addresses.values()} == {*patterns(get_resolver())}
    for method in ("patch", "delete", "put"):
        documented = [path for path, found in document()["paths"].items() if method in found]
        assert len(documented) == sum(bool(getattr(r, method, "")) for r in ROUTES.values())

    clients, bodies, faults = callers(room), sound_bodies(room), []
    assert clients.keys() == set(ANYONE.split())
    for name, route in ROUTES.items():
        for method in ["get", "post", *filter(route.roles, ("patch", "delete"))]:
            for role, client in clients.items():
                with undone(client) as written:
                    reply = send(client, method, addresses[name], bodies.get((method, name)))
                require_policy(reply)
                if is_let_in(reply) != (role in route.roles(method)):
                    faults.append((name, method, role, reply.status_code))
                if (method == "get" or not is_let_in(reply)) and {*written} - {*BOOKKEEPING}:
                    faults.append((name, method, role, written))

    # Here too, as the world is costly to build: no route takes a form without its token.
    forged = Client(enforce_csrf_checks=True)
    for name, route in ROUTES.items():
        if name not in FROM_THE_LMS and not addresses[name].startswith("/api/"):
            forged.cookies = clients[[*route.roles("post"), "admin"][0]].cookies
            if "The form has expired" not in forged.post(addresses[name]).text:
                faults.append((name, "takes a forged form"))
    assert not faults, "\n".join(map(str, faults))
