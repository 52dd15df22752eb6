from datetime import timedelta

import pytest
from django.utils import timezone

from tests.support.classroom import browser_of, hand_in, key_of, right_answers


def slipped(sheet):
    """In a once-indeterminate frame, a wrong sign of the load term turns X1 round."""
    right = right_answers(sheet)
    return {"d11": right["d11"], **{name: f"{-float(right[name]):.6g}" for name in ("D1F", "X1")}}


@pytest.fixture
def student(room):
    """Someone whose frame is once indeterminate."""
    return room.enrol(("240110", "Cy Cole"))[0]


def seen(user, submission):
    return browser_of(user).get(submission.get_absolute_url())


@pytest.mark.parametrize(
    ("level", "verdicts", "hints"),
    [("hints", True, True), ("verdicts", True, False), ("score", False, False)],
)
def test_the_level_of_feedback_limits_what_is_shown(room, student, level, verdicts, hints):
    room.publish(feedback=level)
    sheet = room.sheet(student)
    assert key_of(sheet).values["n"] == 1
    submission = hand_in(sheet, slipped(sheet))
    page = seen(student.user, submission).text
    assert 'id="score"' in page
    assert ("badge wrong" in page, "badge follow-through" in page) == (verdicts, verdicts)
    assert ("Check the sign" in page, 'first-wrong" data-step="D1F"' in page) == (hints, hints)
    assert "Key:" not in page
    for_staff = seen(room.instructor, submission).text
    assert "Check the sign" in for_staff
    assert "Key:" in for_staff


def test_the_instructors_share_is_what_follow_through_earns(room, student):
    room.publish(follow_through=40)
    sheet = room.sheet(student)
    marking = hand_in(sheet, slipped(sheet)).markings.get()
    assert marking.result["steps"]["X1"]["credit"] == 0.4


@pytest.mark.parametrize(("timing", "after_last"), [("finished", True), ("closed", False)])
def test_withheld_results_show_on_no_page_until_their_time(room, set_clock, timing, after_last):
    deadline = timezone.now() + timedelta(days=1)
    room.publish(deadline=deadline, feedback_time=timing, attempts=2)
    sheet, client = room.sheet(room.ann), browser_of(room.ann.user)
    first = hand_in(sheet, right_answers(sheet))

    def shown():
        addresses = ["/", sheet.get_absolute_url(), first.get_absolute_url()]
        return {"100%" in client.get(address).text for address in addresses}

    assert shown() == {False}
    assert "badge right" not in client.get(first.get_absolute_url()).text
    hand_in(sheet, {"X1": "1"})
    assert shown() == {after_last}
    set_clock(deadline + timedelta(seconds=1))
    assert shown() == {True}


@pytest.mark.parametrize(
    ("release", "before", "after"), [("closed", 403, 200), ("never", 403, 403), ("now", 200, 200)]
)
def test_the_solution_and_the_key_are_released_together(room, set_clock, release, before, after):
    deadline = timezone.now() + timedelta(days=1)
    room.publish(deadline=deadline, solution_time=release, attempts=1)
    submission, client = hand_in(room.sheet(room.ann), {"X1": "1"}), browser_of(room.ann.user)
    for moment, status in [(deadline, before), (deadline + timedelta(seconds=1), after)]:
        set_clock(moment)
        assert client.get(f"/sheets/{submission.sheet_id}/solution.pdf").status_code == status
        assert ("Key:" in client.get(submission.get_absolute_url()).text) == (status == 200)


def test_nothing_of_a_task_is_shown_before_it_opens(room, set_clock):
    opening = timezone.now() + timedelta(days=1)
    room.publish(opens_at=opening)
    address, client = room.sheet(room.ann).get_absolute_url(), browser_of(room.ann.user)
    assert "Opens" in client.get("/").text
    replies = [client.get(address), client.get(address + "sheet.pdf"), client.post(address)]
    assert {reply.status_code for reply in replies} == {404}
    set_clock(opening)
    assert client.get(address).status_code == 200
