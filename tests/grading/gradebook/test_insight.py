import pytest
from django.urls import reverse

from grading.gradebook.insight import hints, tallies
from grading.gradebook.insight.work import work_on
from grading.jobs.queue import run_pending
from grading.submissions.services import save_draft
from tests.grading.gradebook.conftest import ANN, BOB, ROD
from tests.support.classroom import browser_of, hand_in, right_answers


def work(room):
    students = {student.pk: student for student in room.course.students.all()}
    return work_on(room.assignment.parts.get(), students)


def page(room, **query):
    return browser_of(room.instructor).get(reverse("insight", args=[room.assignment.pk]), query)


def join(room, *identifiers, **options):
    students = room.enrol(*((own, f"Student {own}") for own in identifiers), **options)
    run_pending()
    return [room.sheet(student) for student in students]


def test_each_grade_falls_in_the_tenth_that_its_shown_figure_does():
    counts = [bar.count for bar in tallies.spread([0, 0.099, 0.1, 0.3, 0.69999999, 0.9, 1])]
    assert counts == [2, 1, 0, 1, 0, 0, 0, 1, 0, 2]


def test_first_errors_and_slips_count_students_not_answers(room, set_rod):
    set_rod()
    hand_in(room.sheet(room.ann), ANN | {"u": "-60", "L": "-140"})
    hand_in(room.sheet(room.ann), ANN | {"A": "2000", "u": "-60"})
    hand_in(room.sheet(room.bob), BOB | {"u": "-30"})
    assert [(bar.label, bar.count) for bar in tallies.first_errors(work(room))] == [("u", 2)]
    assert [(bar.label, bar.count, bar.length) for bar in tallies.slips(work(room))] == [
        ("Wrong sign", 2, 100),
        ("Power of ten or unit", 1, 50),
    ]
    assert "50–60%: 1; 60–70%: 0; 70–80%: 1" in page(room).text


def test_a_draft_is_a_start_and_a_group_can_be_chosen(room, set_rod):
    set_rod()
    join(room, "135", group="B")
    save_draft(room.ann.user, room.sheet(room.ann), {"A": "2"})
    context = page(room, group="A").context
    assert (context["not_started"], context["drafting"]) == ([room.bob], [room.ann])


@pytest.mark.parametrize(("answered", "found"), [(1, [("90", 2, 0.25)]), (3, [])])
def test_a_variant_is_hard_only_beyond_the_classs_own_scatter(room, set_rod, answered, found):
    set_rod()
    for count, sheet in zip(
        (4, 4, 3, 4, 2), join(room, "100", "120", "130", "150", "160"), strict=True
    ):
        hand_in(sheet, dict(list(right_answers(sheet).items())[:count]))
    for sheet in join(room, "190", "291"):
        hand_in(sheet, dict(list(right_answers(sheet).items())[:answered]))
    assert [(h.code, h.students, h.mean) for h in hints.hard_variants(work(room))] == found
    assert ("The others average 85%" in page(room).text) == bool(found)


def test_a_faulty_key_shows_until_someone_reaches_it(room, set_rod):
    set_rod(ROD.replace("3*b", "4*b"))
    (twin,) = join(room, "341")
    for sheet in (room.sheet(room.ann), twin):
        hand_in(sheet, ANN)
    assert "key’s 80\xa0mm, and several students (2) agree on 60" in page(room).text
    hand_in(twin, ANN | {"u": "80"})
    assert hints.disputed_keys(work(room)) == []


def test_a_classmates_answers_are_hinted_at_to_the_staff_alone(room, set_rod):
    set_rod()
    copied = hand_in(room.sheet(room.ann), BOB)
    hand_in(room.sheet(room.ann), ANN)
    hand_in(room.sheet(room.bob), BOB | {"A": "200", "N": "8"})  # One slip, carried onward.
    (found,) = hints.resemblances(work(room))
    assert (found.student, found.attempt.number, found.holders) == (room.ann, 1, [room.bob])
    assert "4 of 4 fit variant 10 (Bob Baker)" in page(room).text
    assert "Bob" not in browser_of(room.ann.user).get(copied.get_absolute_url()).text
