"""What the pages say must agree with what can be done."""

from django.urls import reverse

from grading.courses import services, succession
from grading.courses.models import Assignment
from grading.gradebook import marks
from grading.jobs.queue import run_pending
from tests.grading.gradebook.conftest import ANN
from tests.support.classroom import browser_of, hand_in, key_of


def test_the_course_counts_those_who_submitted_and_not_grades_set_by_hand(room, set_rod):
    set_rod(problems=2)
    for position in (1, 2):
        hand_in(room.sheet(room.ann, position), ANN)
    marks.override_grade(room.instructor, room.assignment, room.bob, 0.5, "Answered in class")
    assert "1 / 2" in browser_of(room.instructor).get(room.course.get_absolute_url()).text


def test_an_archived_course_says_so_and_offers_nothing_that_it_would_refuse(room, set_rod):
    set_rod()
    slipped = hand_in(room.sheet(room.ann), ANN | {"u": "66"})
    desk, phone = browser_of(room.instructor), browser_of(room.ann.user)
    work = reverse("student-work", args=[room.assignment.pk, room.ann.pk])
    offers = [
        (desk, work, "Set the grade"),
        (desk, work, "Press a mark"),
        (desk, reverse("mark-answer", args=[slipped.pk, "u"]), "Set the mark"),
        (desk, slipped.get_absolute_url(), "Change the mark"),
        (phone, slipped.get_absolute_url(), "Ask for a review"),
        (phone, reverse("ask-review", args=[slipped.pk, "u"]), "Send"),
    ]
    assert all(words in client.get(page).text for client, page, words in offers)
    succession.set_archived(room.instructor, room.course, True)
    assert [words for client, page, words in offers if words in client.get(page).text] == []
    assert "course is archived" in desk.get(work).text
    for page in ("/", slipped.sheet.get_absolute_url()):
        text = phone.get(page).text
        assert "archive" in text and "Time is up" not in text


def test_a_receipt_leads_to_the_other_problems_of_the_assignment(room, set_rod):
    set_rod(problems=2)
    receipt = hand_in(room.sheet(room.ann), ANN).get_absolute_url()
    assert room.sheet(room.ann, 2).get_absolute_url() in browser_of(room.ann.user).get(receipt).text


def test_a_students_sheets_are_listed_assignment_by_assignment(room, set_rod):
    first, second = set_rod(problems=2), set_rod(problems=2)
    listed = browser_of(room.instructor).get(room.ann.get_absolute_url()).context["sheets"]
    assert [sheet.part.assignment for sheet, _ in listed] == [first, first, second, second]


def test_a_ticked_option_is_shown_by_its_wording(room):
    room.assignment = Assignment(course=room.course, title="Stability")
    revision = services.library_revision("kinematic-analysis")
    services.create_assignment(room.instructor, room.assignment, [revision])
    services.publish(room.instructor, room.assignment)
    run_pending()
    sheet = room.sheet(room.ann)
    step = next(step for step in key_of(sheet).asked if step.options)
    name = next(n for n, text in step.options.items() if n not in (step.value, text["en"]))
    submission = hand_in(sheet, {step.name: name})
    marks.ask_for_review(room.ann.user, submission, step.name, "Why?")
    desk, wording = browser_of(room.instructor), step.options[name]["en"]
    assert f'class="typed">{wording}<' in desk.get(submission.get_absolute_url()).text
    assert f'class="said">{wording}<' in desk.get(reverse("reviews", args=[room.course.pk])).text
