from datetime import timedelta

import pytest
from django.utils import timezone

from grading.submissions.grades import grades_changed
from grading.submissions.models import GradeChange
from solver.errors import InputError
from tests.support.classroom import browser_of, hand_in, right_answers, share_of


def extend(room, student, **fields):
    address = f"/assignments/{room.assignment.pk}/students/{student.pk}/"
    return browser_of(room.instructor).post(address, {"extra_attempts": 0, **fields})


def test_best_or_last_counts_and_each_move_of_the_grade_is_recorded(room):
    room.publish()
    sheet = room.sheet(room.ann)
    hand_in(sheet, right_answers(sheet))
    hand_in(sheet, {"n": right_answers(sheet)["n"]})
    assert room.grade(room.ann) == 1
    room.change_rules(counted="last")
    assert list(GradeChange.objects.values_list("score", "cause", "changed_by")) == [
        (1, "submission", room.ann.user.pk),
        (pytest.approx(share_of(sheet, "n")), "rules", room.instructor.pk),
    ]
    assert room.grade(room.bob) is None


def test_a_late_penalty_is_lifted_by_an_extension_and_returns_without_it(room):
    room.publish(deadline=timezone.now() - timedelta(hours=30), late_days=3, late_penalty=15)
    for student in (room.ann, room.bob):
        hand_in(room.sheet(student), right_answers(room.sheet(student)))
    extend(room, room.ann, deadline=f"{timezone.now().year + 2}-01-15T12:00")
    assert (room.grade(room.ann), room.grade(room.bob)) == (1, 0.7)
    extend(room, room.ann)
    assert room.grade(room.ann) == 0.7


def test_an_extension_before_the_deadline_is_refused(room):
    room.publish(deadline=timezone.now() + timedelta(days=1))
    assert "must come after" in extend(room, room.ann, deadline="2020-01-15T12:00").text


def test_extra_attempts_are_one_students_alone(room):
    room.publish(attempts=1)
    extend(room, room.ann, extra_attempts=1)
    for student in (room.ann, room.bob):
        hand_in(room.sheet(student), {"X1": "1"})
    assert hand_in(room.sheet(room.ann), {"X1": "2"}).number == 2
    for student in (room.ann, room.bob):
        with pytest.raises(InputError, match="no attempts left"):
            hand_in(room.sheet(student), {"X1": "3"})


def test_each_problem_has_its_own_attempts_and_its_share_of_the_grade(room):
    room.publish(problems=2, attempts=1)
    for position, grade in [(2, 0.5), (1, 1)]:
        sheet = room.sheet(room.ann, position)
        hand_in(sheet, right_answers(sheet))
        assert room.grade(room.ann) == grade


def test_follow_through_credit_cannot_change_between_students(room):
    room.publish()
    hand_in(room.sheet(room.ann), {"X1": "1"})
    with pytest.raises(InputError, match="is fixed"):
        room.change_rules(follow_through=50)


def test_each_recorded_change_is_announced_in_its_own_transaction(room):
    room.publish()
    sheet, heard = room.sheet(room.ann), []

    def listen(changes, **_):
        heard.extend(change.pk for change in changes)
        if changes[0].cause == "rules":
            raise RuntimeError

    grades_changed.connect(listen)
    try:
        hand_in(sheet, right_answers(sheet))
        hand_in(sheet, {"X1": "1"})
        assert heard == [GradeChange.objects.get().pk]
        with pytest.raises(RuntimeError):
            room.change_rules(counted="last")
    finally:
        grades_changed.disconnect(listen)
    assert room.grade(room.ann) == 1
