"""Nothing that a student can reach has the key, or depends on a verdict, before its time."""

import re
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import models
from django.utils import timezone

from grading.courses import services
from grading.courses.documents import issued_solution
from grading.courses.models import Assignment, Extension
from grading.courses.tasks import freeze_key
from grading.gradebook import marks
from grading.submissions.models import Draft, GradeChange, Marking
from grading.submissions.services import mark_submission, save_draft
from problems.files import bundled_names
from tests.grading.security.conftest import addresses_of
from tests.grading.security.reading import text_of
from tests.grading.security.routes import ROUTES
from tests.support.classroom import browser_of, form_data, hand_in, key_of, right_answers

HINGE = ["M_B"]  # A sound primary system for Ann's frame, other than the one on her sheet.


def numbers_in(text):
    return {float(number) for number in re.findall(r"(?<![\w.])\d+\.\d+(?:e-?\d+)?", text)}


def leaked(key, text):
    """The steps whose values stand in the text to four figures. Round ones are anywhere."""
    shown = {f"{number:.4g}" for number in numbers_in(text)}
    sizes = {step.name: abs(step.value) for step in key.asked if isinstance(step.value, float)}
    telling = {n: f"{size:.4g}" for n, size in sizes.items() if f"{size:.4g}" != f"{size:.3g}"}
    return {name for name, spelled in telling.items() if spelled in shown}


def seen_by(client, submission, *, everywhere=False, releases=()):
    """By route. `everywhere` adds the routes that are not for students, and so their errors."""
    addresses, sheet = addresses_of(submission), submission.sheet
    names = [name for name, route in ROUTES.items() if everywhere or "owner" in route.roles("get")]
    names = [name for name in names if name not in ("api-reference", "openapi", "lti-jwks")]
    names += ["solution-pdf", "submission-solution"]
    replies = {name: client.get(addresses[name]) for name in names}
    choice = {"release": releases, "shown-release": releases}
    typed = form_data(sheet, dict.fromkeys(right_answers(sheet), "1")) | choice
    unreadable = form_data(sheet, dict.fromkeys(right_answers(sheet), "1 +"), "t") | choice
    table = SimpleUploadedFile("a.csv", "\n".join(f"{n};1" for n in submission.answers).encode())
    replies["refusal"] = client.post(addresses["sheet"], unreadable)
    replies["typing"] = client.post(addresses["draft"], typed | {"shown-release": "other"})
    replies["answer file"] = client.post(addresses["upload-answers"], {"file": table})
    return {name: f"{reply.status_code} {text_of(reply)}" for name, reply in replies.items()}


def leaks(key, pages):
    return {name: steps for name, text in pages.items() if (steps := leaked(key, text))}


def wrong_attempt(sheet):
    numeric = [step.name for step in key_of(sheet).asked if not isinstance(step.value, str)]
    return hand_in(sheet, dict.fromkeys(numeric, "1"))


def test_the_key_is_nowhere_until_it_is_released(room):
    room.enrol(("250147", "Tim Twin"))
    room.publish(own_primary_system=True)
    sheet, ann = room.sheet(room.ann), browser_of(room.ann.user)
    attempt = wrong_attempt(sheet)
    marks.ask_for_review(room.ann.user, attempt, "X1", "Why?")
    marks.keep_mark(room.instructor, attempt, "X1", "Look again.")
    twin = room.course.students.get(identifier="250147")
    solved = hand_in(room.sheet(twin), right_answers(sheet))
    own_key = issued_solution(sheet.variant).with_releases(HINGE).key

    assert leaks(key_of(sheet), seen_by(ann, attempt, everywhere=True)) == {}
    assert leaks(key_of(sheet), seen_by(ann, solved)) == {}
    save_draft(room.ann.user, sheet, {}, HINGE)
    assert leaks(own_key, seen_by(ann, attempt, releases=HINGE)) == {}

    room.change_rules(solution_time="now")
    found = leaks(key_of(sheet), seen_by(ann, attempt))
    assert found.keys() == {"submission", "solution-pdf", "submission-solution"}


@pytest.mark.parametrize("name", bundled_names())
def test_no_kind_of_problem_shows_its_key_in_the_task_the_sketches_or_the_hints(room, name):
    room.assignment = Assignment(course=room.course, title=name, own_primary_system=True)
    services.create_assignment(room.instructor, room.assignment, [services.library_revision(name)])
    services.publish(room.instructor, room.assignment)
    freeze_key(room.sheet(room.ann).variant)
    sheet, ann = room.sheet(room.ann), browser_of(room.ann.user)
    attempt = wrong_attempt(sheet)
    ann.post(f"/sheets/{sheet.pk}/draft/", form_data(sheet, attempt.answers))
    addresses = addresses_of(attempt)
    pages = {n: text_of(ann.get(addresses[n])) for n in ("sheet", "submission", "answers-csv")}
    assert leaks(key_of(sheet), pages) == {}


@pytest.mark.parametrize(
    ("rules", "score_changes", "differing"),
    [
        ({"feedback_time": "closed"}, True, set()),
        ({"feedback_time": "finished"}, True, set()),
        ({"feedback": "score"}, False, set()),
        ({"feedback": "score"}, True, {"home", "sheet", "refusal", "submission"}),
    ],
)
def test_pages_are_the_same_whatever_the_withheld_marks(room, rules, score_changes, differing):
    room.publish(deadline=timezone.now() + timedelta(days=1), **rules)
    sheet, ann = room.sheet(room.ann), browser_of(room.ann.user)
    hand_in(sheet, {"X1": "2"})
    attempt = wrong_attempt(sheet)

    def pages():
        Draft.objects.all().delete()
        chance = r'name="(csrfmiddlewaretoken|token)" value="\w+"|Draft saved[^<]*'
        return {name: re.sub(chance, "", text) for name, text in seen_by(ann, attempt).items()}

    before = pages()
    # As if the very same typing had been right. History is append-only but for this way round.
    attempt.answers, typed = right_answers(sheet), attempt.answers
    right, attempt.answers = mark_submission(attempt), typed
    read = mark_submission(attempt).steps
    steps = {name: replace(mark, value=read[name].value) for name, mark in right.steps.items()}
    right = replace(right, steps=steps)
    score = {"score": 1} if score_changes else {}
    models.QuerySet(Marking).filter(submission=attempt).update(result=right.to_json(), **score)
    if score_changes:
        models.QuerySet(GradeChange).update(score=1)
    assert {name for name, text in pages().items() if text != before[name]} == differing


def test_a_solution_waits_for_another_assignment_with_the_same_problem(room, set_clock):
    now, day = timezone.now(), timedelta(days=1)
    room.publish(deadline=now + day)
    sheet, ann = room.sheet(room.ann), browser_of(room.ann.user)
    attempt = wrong_attempt(sheet)
    room.draft(deadline=now + 9 * day)  # Unpublished, so it holds nothing back.
    room.publish(solution_time="now")  # Nor does one that shows its own solution.
    resit = room.publish(deadline=now + 3 * day, solution_time="never")
    extension = Extension(assignment=resit, student=room.bob, deadline=now + 5 * day)
    services.grant_extension(room.instructor, extension)
    assert room.sheet(room.ann).variant.code == sheet.variant.code
    for days, is_shown in [(2, False), (4, False), (6, True)]:
        set_clock(now + days * day)
        assert bool(leaked(key_of(sheet), text_of(ann.get(attempt.get_absolute_url())))) == is_shown
        assert (ann.get(f"/sheets/{sheet.pk}/solution.pdf").status_code == 200) == is_shown
