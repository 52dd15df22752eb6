from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from grading.courses import issuing, rosters
from grading.jobs.queue import run_pending
from grading.submissions.models import GradeChange, Marking, Submission
from solver.errors import InputError
from tests.support.classroom import Classroom, browser_of, form_data, hand_in, right_answers


@pytest.fixture
def sheet(room):
    room.publish(deadline=timezone.now() + timedelta(days=1))
    return room.sheet(room.ann)


@pytest.fixture
def send(room, sheet):
    client = browser_of(room.ann.user)
    return lambda data: client.post(sheet.get_absolute_url(), data, follow=True)


def test_right_answers_with_decimal_commas_earn_everything_and_a_receipt(room, sheet, send):
    answers = {name: f" {text.replace('.', ',')}" for name, text in right_answers(sheet).items()}
    page = send(form_data(sheet, answers) | {"language": "uk"})
    submission = Submission.objects.get()
    assert submission.answers == answers
    assert submission.receipt in page.text
    assert room.grade(room.ann) == 1


@pytest.mark.parametrize("typed", ["about <b>five</b>", "5 m", "9" * 5000, "1\0"])
def test_an_unreadable_answer_costs_no_attempt_and_the_form_keeps_everything(sheet, send, typed):
    page = send(form_data(sheet, {"X1": typed, "d11": "12.75"}))
    assert page.status_code == 422
    assert "No attempt was used" in page.text
    assert 'value="12.75"' in page.text
    assert "<b>five" not in page.text
    assert not Submission.objects.exists()


def test_an_empty_form_costs_no_attempt(sheet, send):
    assert "Fill in at least one" in send(form_data(sheet, {"X1": " "})).text
    assert not Submission.objects.exists()


def test_a_name_that_is_not_asked_is_refused(sheet):
    with pytest.raises(InputError, match=r"does not ask for “x1”.*X1"):
        hand_in(sheet, {"x1": "5"})


def test_without_scripts_saving_shows_how_each_field_was_read(sheet, send):
    page = send({"answer-X1": "37,5"})
    assert "Read as <strong>37.5\xa0kN" in page.text
    assert not Submission.objects.exists()


def test_a_draft_follows_the_student_to_another_device(room, sheet):
    reply = browser_of(room.ann.user).post(f"/sheets/{sheet.pk}/draft/", {"answer-X1": "-4,25"})
    assert "−4.25\xa0kN" in reply.text
    assert 'value="-4,25"' in browser_of(room.ann.user).get(sheet.get_absolute_url()).text


def test_a_resent_form_gets_its_receipt_even_after_the_deadline(room, sheet, send, set_clock):
    first = form_data(sheet, {"X1": "1"})
    receipt = send(first).redirect_chain
    send(form_data(sheet, {"X1": "2"}))
    set_clock(room.assignment.deadline + timedelta(seconds=1))
    assert send(first).redirect_chain == receipt
    assert Submission.objects.count() == 2


def test_the_same_answers_from_a_second_tab_use_no_attempt(sheet):
    assert hand_in(sheet, {"X1": "1"}) == hand_in(sheet, {"X1": "1", "d11": ""})


def test_an_old_form_with_new_answers_is_neither_dropped_nor_silently_spent(sheet, send):
    send(form_data(sheet, {"X1": "1"}, "old"))
    page = send(form_data(sheet, {"X1": "2"}, "old"))
    assert "already submitted" in page.text
    send(form_data(sheet, {"X1": "2"}, page.context["token"]))
    assert [one.answers for one in Submission.objects.all()] == [{"X1": "1"}, {"X1": "2"}]


def test_answers_refused_as_late_are_still_shown(room, sheet, send, set_clock):
    set_clock(room.assignment.deadline + timedelta(seconds=1))
    page = send(form_data(sheet, {"X1": "7.125"}))
    assert "were not submitted" in page.text
    assert 'value="7.125"' in page.text
    assert not Submission.objects.exists()


def test_a_form_for_a_replaced_variant_is_not_marked_against_the_new_one(room, sheet, send):
    room.ann.identifier = "240174"
    rosters.change_student(room.instructor, room.ann)
    issuing.reissue(room.instructor, room.sheet(room.ann))
    run_pending()
    assert "variant has been changed" in send(form_data(sheet, {"X1": "1"})).text
    with pytest.raises(InputError, match="variant has been changed"):
        hand_in(sheet, {"X1": "1"})


@pytest.mark.parametrize(("tokens", "accepted"), [("abcdef", 2), ("aaaaaa", 1)])
def test_requests_at_once_pass_neither_the_limit_nor_a_token(transactional_db, tokens, accepted):
    room = Classroom()
    room.publish(attempts=2)
    sheet, start = room.sheet(room.ann), Barrier(len(tokens))
    clients = [browser_of(room.ann.user) for _ in tokens]

    def send(client, token):
        try:
            start.wait(60)
            data = form_data(sheet, {"X1": str(ord(token))}, token)
            return client.post(sheet.get_absolute_url(), data).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(tokens)) as pool:
        statuses = list(pool.map(send, clients, tokens))
    assert Submission.objects.count() == Marking.objects.count() == accepted
    assert statuses.count(422) == len(set(tokens)) - accepted


@pytest.mark.parametrize("model", [Submission, Marking, GradeChange])
def test_history_cannot_be_rewritten(sheet, model):
    hand_in(sheet, {"X1": "1"})
    row = model.objects.get()
    for change in (row.save, row.delete, model.objects.all().delete, model.objects.update):
        with pytest.raises(TypeError, match="append-only"):
            change()


def test_a_key_replaced_in_the_database_is_not_marked_from_memory(room):
    """As after restoring another backup under a running server."""
    room.publish()
    variant = room.sheet(room.ann).variant
    assert hand_in(room.sheet(room.ann), {"X1": "12345"}).markings.get().score == 0
    variant.refresh_from_db()
    next(step for step in variant.key["steps"] if step["name"] == "X1")["value"] = 12345.0
    variant.save()
    marking = hand_in(room.sheet(room.ann), {"X1": "12345.0"}).markings.get()
    assert marking.result["steps"]["X1"]["verdict"] == "right"
