from datetime import timedelta

import pytest
from django.utils import timezone

from grading.gradebook.marks import override_answer, override_grade
from grading.jobs.models import Job
from grading.jobs.queue import run_pending
from grading.lti import transport
from grading.lti.models import Column, Delivery
from tests.grading.lti.conftest import answer
from tests.support.classroom import hand_in, right_answers, share_of
from tests.support.lms import GRADES, Canvas, Refusal


@pytest.fixture
def course(new_school, room):
    """Opens a linked course whose assignment has its column."""

    def make(*kind, **rules):
        school = new_school(*kind)
        school.link_course()
        room.publish(**rules)
        school.add_activity()
        school.launch("t", 0)
        run_pending()
        return school

    return make


def set_grade(room, student, score):
    override_grade(room.instructor, room.assignment, student, score, "By hand")


def report(school):
    return school.teacher.get(f"/assignments/{school.room.assignment.pk}/lms/")


def states(school):
    return {line.student.name[0]: line.state for line in report(school).context["summary"].lines}


def on_scores(school, act):
    school.lms.interfere = lambda call: call.path.endswith("/scores") and act(call)


def refuse(*reply):
    def act(call):
        raise Refusal(*reply)

    return act


def test_every_change_arrives_though_all_fall_in_one_second(course, room, kind, set_clock):
    school = course(kind)
    set_clock(timezone.now())
    sheet, seen = room.sheet(room.ann), []

    def look():
        run_pending()
        seen.append(school.lms.grade("a"))

    submission = hand_in(sheet, {"X1": right_answers(sheet)["X1"]})
    look()
    override_answer(room.instructor, submission, "X1", 0.5, "No working")
    look()
    set_grade(room, room.ann, 0.9)
    look()
    set_grade(room, room.ann, None)
    look()
    hand_in(sheet, right_answers(sheet))
    look()
    share = 100 * share_of(sheet, "X1")
    assert seen == pytest.approx([share, share / 2, 90, share / 2, 100], abs=1e-4)
    assert states(school) == {"A": "delivered"}
    assert sum(call.path == "/token" for call in school.lms.calls) == 3  # One for each service.


def test_a_grade_taken_away_is_cleared(course, room, kind):
    school = course(kind)
    for score in (0.5, None):
        set_grade(room, room.bob, score)
        run_pending()
        assert school.lms.grade("b") == (score and 50)


def test_three_days_of_outage_lose_nothing(course, room, kind, later):
    school = course(kind)
    school.lms.interfere = refuse(None, "")
    set_grade(room, room.ann, 0.3)
    set_grade(room, room.bob, 0.4)
    before = len(school.lms.calls)
    run_pending()
    assert len(school.lms.calls) == before + 1  # The second does not wait for a time-out too.
    for _ in range(12):
        later(hours=6)
    set_grade(room, room.ann, 0.6)
    later(seconds=1)
    assert states(school) == {"A": "waiting", "B": "waiting"}
    assert "does not answer" in report(school).text
    school.lms.interfere = lambda call: None
    later(minutes=15)
    assert (school.lms.grade("a"), school.lms.grade("b")) == (60, 40)
    assert not Job.objects.filter(state="failed").exists()


def test_pauses_grow_to_a_quarter_of_an_hour(course, room, later):
    on_scores(course(), refuse(500, "<p>Oops</p>"))
    set_grade(room, room.ann, 0.3)
    pauses = [0]
    for _ in range(9):
        later(seconds=pauses[-1])
        pauses.append((Job.objects.get(task="lti.deliver").run_at - timezone.now()).total_seconds())
    assert pauses[1:] == [10, 20, 40, 80, 160, 320, 640, 900, 900]


def test_passing_faults_are_waited_out(course, room, later):
    school = course(Canvas)
    faults = [
        (403, "403 Forbidden (Rate Limit Exceeded)"),
        (429, {}),
        (302, "", ("Location", school.lms.url + "/maintenance")),
        (200, "<p>Down for maintenance</p>"),
        (400, {"error": "Provided timestamp before last updated timestamp"}),
    ]
    set_grade(room, room.ann, 0.3)
    for fault in faults:
        on_scores(school, refuse(*fault))
        later(minutes=15)
        assert states(school) == {"A": "waiting"}, fault
    on_scores(school, lambda call: None)
    later(minutes=15)
    assert school.lms.grade("a") == 30
    assert "/maintenance" not in [call.path for call in school.lms.calls]


def test_a_refusal_holds_up_nobody_and_can_be_sent_again(course, room, kind):
    school = course(kind)
    ann = school.lms.people.pop("a")
    set_grade(room, room.ann, 0.3)
    set_grade(room, room.bob, 0.4)
    run_pending()
    assert states(school) == {"A": "refused", "B": "delivered"}
    assert ("422: User not found" if kind is Canvas else "400: Incorrect score") in report(
        school
    ).text
    school.lms.people["a"] = ann
    again = {"delivery": Delivery.objects.get(learner__sub="a").pk}
    school.teacher.post(f"/assignments/{room.assignment.pk}/lms/send/", again)
    assert run_pending() == 1
    assert school.lms.grade("a") == 30


def test_what_canvas_refused_while_unpublished_arrives_by_itself(course, room, later):
    school = course(Canvas)
    school.lms.is_published = False
    set_grade(room, room.ann, 0.3)
    run_pending()
    school.lms.is_published = True
    later(hours=13)
    assert school.lms.grade("a") == 30


def test_a_lost_answer_and_a_clock_ahead_end_in_delivery(course, room, later):
    school = course()

    def lose_answer(call):
        school.lms.serve_score(call, 1)
        school.lms.cells[1, "a"]["time"] += 100
        raise Refusal(None, "")

    on_scores(school, lose_answer)
    set_grade(room, room.ann, 0.3)
    run_pending()
    on_scores(school, lambda call: None)
    later(minutes=1)
    assert (states(school), "HTTP 409" in report(school).text) == ({"A": "waiting"}, True)
    later(minutes=1)
    assert states(school) == {"A": "delivered"}


def test_an_older_score_that_arrives_late_replaces_no_newer(course, room, kind):
    school, delayed = course(kind), []

    def delay(call):
        delayed.append(call)
        raise Refusal(500, "")

    on_scores(school, delay)
    set_grade(room, room.ann, 0.3)
    run_pending()
    on_scores(school, lambda call: None)
    set_grade(room, room.ann, 0.8)
    run_pending()
    with pytest.raises(Refusal, match="timestamp"):
        school.lms.serve_score(delayed[0], 1)
    assert school.lms.grade("a") == 80


def test_a_grade_changed_during_its_sending_is_sent_afterwards(course, room, monkeypatch):
    school, send = course(), transport.Session.send

    def change_meanwhile(session, request, **options):
        if "/scores" in request.url and room.grade(room.ann) == 0.3:
            set_grade(room, room.ann, 0.8)
        return send(session, request, **options)

    monkeypatch.setattr(transport.Session, "send", change_meanwhile)
    set_grade(room, room.ann, 0.3)
    run_pending()
    assert school.lms.grade("a") == 80


def test_a_withdrawn_token_is_replaced_and_a_missing_scope_explained(course, room, later, caplog):
    school = course()
    school.lms.forbidden_scopes = {GRADES + "scope/score"}
    set_grade(room, room.ann, 0.3)
    run_pending()
    assert "does not give Epura access" in report(school).text
    school.lms.forbidden_scopes = set()
    later(minutes=1)
    school.lms.tokens.clear()
    set_grade(room, room.bob, 0.4)
    run_pending()
    assert (school.lms.grade("a"), school.lms.grade("b")) == (30, 40)

    def repeat_token(call):
        raise Refusal(400, {"error": call.headers["Authorization"]})

    on_scores(school, repeat_token)
    set_grade(room, room.bob, 0.5)
    run_pending()
    assert "HTTP 400" in report(school).text
    assert "token-" not in report(school).text + caplog.text


def test_a_grade_waits_for_its_column_and_its_account(new_school, room, later):
    school = new_school()
    school.lms.shows_numbers = False
    room.publish()
    set_grade(room, room.ann, 0.3)
    school.link_course()
    assert "no column in the LMS yet" in report(school).text
    school.add_activity()
    later(hours=2)  # Nobody opens the activity.
    assert "not joined to an LMS account" in report(school).text
    answer(school.launch("a", 0), code=room.ann.user.code)
    run_pending()
    assert school.lms.grade("a") == 30


def test_a_column_is_made_once_on_request_and_forgotten_when_deleted(school, room, later):
    room.publish()
    set_grade(room, room.ann, 0.3)
    for _ in range(2):
        school.teacher.post(f"/assignments/{room.assignment.pk}/lms/column/")
    run_pending()
    assert (len(school.lms.columns), school.lms.grade("a")) == (1, 30)
    school.lms.columns.clear()
    set_grade(room, room.ann, 0.4)
    run_pending()
    later(hours=2)
    assert not Column.objects.exists()


def test_a_withheld_grade_is_sent_when_time_is_up(course, room, later):
    school = course(feedback_time="closed", deadline=timezone.now() + timedelta(days=3))
    hand_in(room.sheet(room.ann), right_answers(room.sheet(room.ann)))
    later(days=2)
    assert (school.lms.grade("a"), states(school)) == (None, {"A": "withheld"})
    later(days=1, minutes=1)
    assert school.lms.grade("a") == 100


def test_a_last_attempt_or_a_new_rule_releases_an_unchanged_grade(course, room):
    school = course(feedback_time="finished", attempts=2)
    for student in (room.ann, room.bob):
        hand_in(room.sheet(student), right_answers(room.sheet(student)))
    run_pending()
    hand_in(room.sheet(room.ann), {"X1": "1"})
    run_pending()
    assert (school.lms.grade("a"), school.lms.grade("b")) == (100, None)
    room.change_rules(feedback_time="at-once")
    run_pending()
    assert school.lms.grade("b") == 100
