from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.urls import reverse
from django.utils import timezone

from grading.courses.models import Assignment
from grading.gradebook import marks
from grading.gradebook.models import Review
from grading.submissions.grades import grades_changed
from grading.submissions.models import GradeChange, Marking, Submission
from solver.errors import InputError
from tests.grading.gradebook.conftest import ANN
from tests.support.classroom import browser_of, hand_in


@pytest.fixture
def slipped(room, set_rod):
    """Ann's attempt with three answers right out of four."""
    set_rod()
    return hand_in(room.sheet(room.ann), ANN | {"u": "66"})


def answer_page(submission, name="mark-answer", step="u"):
    return reverse(name, args=[submission.pk, step])


def work_page(room, student, name="student-work"):
    return reverse(name, args=[room.assignment.pk, student.pk])


def test_an_assistant_marks_one_answer_and_takes_it_back(room, slipped, assistant):
    desk, phone = browser_of(assistant), browser_of(room.ann.user)
    for _ in range(2):
        desk.post(answer_page(slipped), {"percent": "50,0", "comment": "<b>Close</b> enough"})
    assert room.grade(room.ann) == 3.5 / 4
    page = phone.get(slipped.get_absolute_url()).text
    assert "&lt;b&gt;Close&lt;/b&gt; enough" in page and "87.5%" in page
    desk.post(answer_page(slipped), {"take-back": ""})
    assert room.grade(room.ann) == 3 / 4
    assert "enough" not in phone.get(slipped.get_absolute_url()).text
    assert list(Marking.objects.values_list("score", "marked_by")) == [
        (0.75, None),
        (0.875, assistant.pk),
        (0.75, assistant.pk),
    ]
    history = desk.get(reverse("history", args=[room.assignment.pk])).text
    for words in ("u in attempt 1: mark set to 50%", "taken back", "75% → 87.5%", "Assistant"):
        assert words in history


def test_a_raised_answer_still_bears_the_late_penalty(room, set_rod):
    set_rod(deadline=timezone.now() - timedelta(hours=1), late_days=1, late_penalty=20)
    late = hand_in(room.sheet(room.ann), ANN | {"u": "66"})
    marks.override_answer(room.instructor, late, "u", 1, "Right after all")
    assert room.grade(room.ann) == 0.8


@pytest.mark.parametrize(
    "sent",
    [
        {"percent": "101", "comment": "x"},
        {"percent": "-1", "comment": "x"},
        {"percent": "nan", "comment": "x"},
        {"percent": "", "comment": "x"},
        {"percent": "50", "comment": " "},
        {"take-back": ""},
    ],
)
def test_a_mark_needs_a_sound_figure_and_a_reason(room, slipped, sent):
    desk = browser_of(room.instructor)
    for address in (answer_page(slipped), work_page(room, room.ann, "override-grade")):
        page = desk.post(address, sent, follow=True).text
        assert "errorlist" in page or "nothing to take back" in page
    assert Marking.objects.count() == GradeChange.objects.count() == 1


def test_a_grade_set_by_hand_outlasts_new_work_until_it_is_taken_back(room, slipped, assistant):
    desk, address = browser_of(assistant), work_page(room, room.ann, "override-grade")
    desk.post(address, {"percent": "0", "comment": "Not her own work"})
    hand_in(room.sheet(room.ann), ANN)
    room.change_rules(counted="last")
    assert room.grade(room.ann) == 0
    for page in ("/", slipped.get_absolute_url()):
        assert "Not her own work" in browser_of(room.ann.user).get(page).text
    assert "The work itself earns 100%" in desk.get(work_page(room, room.ann)).text
    desk.post(address, {"take-back": ""})
    assert room.grade(room.ann) == 1


def test_a_student_with_no_work_can_be_graded_and_ungraded_and_both_are_announced(room, set_rod):
    assignment, heard = set_rod(), []

    def listen(changes, **_):
        heard.extend(change.score for change in changes)

    grades_changed.connect(listen)
    for score in (0.6, 0.6, None):
        marks.override_grade(room.instructor, assignment, room.bob, score, "Oral exam")
        assert room.grade(room.bob) == score
    grades_changed.disconnect(listen)
    assert heard == [0.6, None]
    desk = browser_of(room.instructor)
    assert "Submitted: 0 of 2" in desk.get(assignment.get_absolute_url()).text
    page = desk.post(reverse("delete-assignment", args=[assignment.pk]), follow=True)
    assert "cannot be deleted" in page.text and Assignment.objects.exists()


def test_a_student_cannot_mark_their_own_work(room, slipped):
    with pytest.raises(Http404):
        marks.override_answer(room.ann.user, slipped, "u", 1, "Mine")
    with pytest.raises(Http404):
        marks.override_grade(room.ann.user, room.assignment, room.ann, 1, "Mine")


def test_comments_wait_until_results_are_shown(room, slipped):
    room.change_rules(feedback_time="closed", deadline=timezone.now() + timedelta(days=1))
    marks.override_answer(room.instructor, slipped, "u", 1, "A secret")
    marks.override_grade(room.instructor, room.assignment, room.ann, 0.37, "A secret")
    for page in ("/", slipped.get_absolute_url()):
        text = browser_of(room.ann.user).get(page).text
        assert "A secret" not in text and "37%" not in text


@pytest.mark.parametrize(("button", "grade"), [({}, 1), ({"keep": ""}, 0.75)])
def test_a_review_goes_to_the_queue_and_its_reply_to_the_student(
    room, slipped, assistant, button, grade
):
    desk, phone = browser_of(assistant), browser_of(room.ann.user)
    ask, queue = answer_page(slipped, "ask-review"), reverse("reviews", args=[room.course.pk])
    assert ask in phone.get(slipped.get_absolute_url()).text
    assert "60" not in phone.get(ask).text.split("<main")[1].split("csrf")[0]
    for reason in ("The book adds a tenth", "Once more"):
        phone.post(ask, {"reason": reason})
    assert Review.objects.get().reason == "The book adds a tenth"
    assert "The book adds a tenth" in desk.get(queue).text
    sent = {"percent": "100", "comment": "I have looked", **button}
    assert "No requests are waiting" in desk.post(answer_page(slipped), sent, follow=True).text
    page = phone.get(slipped.get_absolute_url()).text
    assert page.count("I have looked") == 1 and ask not in page
    assert room.grade(room.ann) == grade
    with pytest.raises(InputError, match="already been answered"):
        marks.keep_mark(room.instructor, slipped, "u", "Too late")


@pytest.mark.parametrize("rules", [{"feedback": "score"}, {"feedback_time": "finished"}])
def test_the_review_page_betrays_no_hidden_verdict(room, slipped, rules):
    room.change_rules(**rules)
    phone = browser_of(room.ann.user)
    for step in ("u", "A"):
        reply = phone.post(answer_page(slipped, "ask-review", step), {"reason": "Is it wrong?"})
        assert reply.url == slipped.get_absolute_url()
    with pytest.raises(InputError, match="cannot be asked for"):
        marks.ask_for_review(room.ann.user, Submission.objects.get(), "u", "Is it wrong?")
    assert not Review.objects.exists()


def test_only_the_author_queries_and_only_an_answer_that_lost_marks(room, slipped):
    with pytest.raises(PermissionDenied):
        marks.ask_for_review(room.instructor, slipped, "u", "For her")
    for step in ("A", "unknown"):
        with pytest.raises(InputError, match="cannot be asked for"):
            marks.ask_for_review(room.ann.user, slipped, step, "Why?")


def test_a_students_page_has_every_attempt_beside_the_key(room, slipped):
    hand_in(room.sheet(room.ann), ANN | {"L": "0.139 m"})
    for address in (work_page(room, room.ann), reverse("record", args=[room.ann.pk])):
        page = browser_of(room.instructor).get(address).text
        assert ">66</td><td>60\xa0mm<" in page and ">0.139 m</td><td>140\xa0mm<" in page
