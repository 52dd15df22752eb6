import json
import tomllib
from contextlib import suppress
from itertools import combinations

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from grading.courses import services
from grading.courses.models import Revision, Sheet, SheetState, Variant
from grading.gradebook import marks, regrading
from grading.gradebook.keys import with_marking
from grading.gradebook.models import Regrade, Review
from grading.gradebook.remarking import Remarking
from grading.jobs.queue import run_pending
from grading.submissions import choices
from grading.submissions.models import GradeChange, Marking
from grading.submissions.services import submit
from problems.files import bundled_names, bundled_source, parse_problem
from solver.errors import InputError
from tests.grading.gradebook.conftest import ANN, BOB, ROD
from tests.support.classroom import browser_of, hand_in, right_answers

LENIENT = ROD + "[marking]\ntolerance = 0.05\n"
NEAR = {"u": "62.4"}  # 4% off Ann's key.


def preview(room, source, **options):
    part = room.assignment.parts.first()
    revision = Revision(name="rod", source=source) if source else part.revision
    proposal = regrading.regrade(room.instructor, part, revision, **options)
    run_pending()
    return Regrade.objects.get(pk=proposal.pk)


def apply(room, proposal):
    regrading.confirm(room.instructor, proposal)
    run_pending()
    return Regrade.objects.get(pk=proposal.pk)


def send_form(room, **fields):
    address = reverse("new-regrade", args=[room.assignment.parts.first().pk])
    sent = {"tolerance": "2", "follow_through": "75", **fields}
    return browser_of(room.instructor).post(address, sent)


def test_the_preview_changes_nothing_and_confirming_does_what_it_showed(room, set_rod):
    set_rod()
    first = hand_in(room.sheet(room.ann), ANN | NEAR)
    hand_in(room.sheet(room.bob), BOB)
    desk, address = browser_of(room.instructor), send_form(room, tolerance="5").url
    assert "Marking the work again" in desk.get(address).text
    run_pending()
    page = desk.get(address).text
    assert "2% → 5%" in page and "Ann Archer" in page and "Bob Baker" not in page
    assert Regrade.objects.get().moves == [[room.ann.pk, 0.75, 1]]
    assert (room.grade(room.ann), Marking.objects.count()) == (0.75, 2)
    for _ in range(2):
        desk.post(address)
        run_pending()
    assert (room.grade(room.ann), Marking.objects.count()) == (1, 4)
    assert [marking.score for marking in first.markings.all()] == [0.75, 1]
    last = GradeChange.objects.last()
    assert (last.cause, last.changed_by) == ("regrade", room.instructor)
    assert "2% → 5%" in desk.get(reverse("history", args=[room.assignment.pk])).text
    assert hand_in(room.sheet(room.bob), BOB | {"u": "31.2"}).markings.get().score == 1


@pytest.mark.parametrize(
    ("fields", "grade"),
    [
        ({"weight-u": "0"}, 1),
        ({"weight-A": "2,5", "weight-u": "1"}, 4.5 / 5.5),
        ({"weight-0": "2", "weight-A": "1", "weight-u": "4"}, 6 / 10),
        ({"tolerance-u": "4.5"}, 1),
        ({"tolerance-0": "5", "tolerance-u": "3"}, 0.75),
    ],
)
def test_the_form_sets_steps_and_whole_groups(room, set_rod, fields, grade):
    set_rod()
    hand_in(room.sheet(room.ann), ANN | NEAR)
    send_form(room, **fields)
    run_pending()
    apply(room, Regrade.objects.get())
    assert room.grade(room.ann) == pytest.approx(grade)


def test_the_form_refuses_figures_out_of_range(room, set_rod):
    set_rod()
    for fields in ({"tolerance": "0"}, {"weight-u": "-1"}, {"follow_through": "101"}):
        assert "errorlist" in send_form(room, **fields).text
    assert not Regrade.objects.exists()


def test_the_follow_through_share_changes_in_every_problem(room, set_rod):
    set_rod(problems=2)
    for position in (1, 2):
        hand_in(room.sheet(room.ann, position), ANN | {"A": "300", "N": "12"})
    assert room.grade(room.ann) == 2.75 / 4
    apply(room, preview(room, None, follow_through=50))
    assert room.grade(room.ann) == 2.5 / 4
    assert hand_in(room.sheet(room.bob, 2), {"A": "300", "N": "12"}).markings.get().score == 0.125


def test_a_mended_formula_moves_grades_both_ways_and_the_key_shown(room, set_rod):
    set_rod(ROD.replace("3*b", "4*b"))
    attempt = hand_in(room.sheet(room.ann), ANN)
    hand_in(room.sheet(room.bob), BOB | {"u": "40"})
    mended = Revision.objects.create(name="rod", source=ROD)
    desk = browser_of(room.instructor)
    address = reverse("new-regrade", args=[attempt.sheet.part_id]) + "?revision="
    proposed = desk.post(f"{address}{mended.pk}").url
    run_pending()
    assert "Another key in variants 10, 40" in desk.get(proposed).text
    apply(room, Regrade.objects.get())
    assert (room.grade(room.ann), room.grade(room.bob)) == (1, 0.75)
    assert "Key: 60\xa0mm" in desk.get(attempt.get_absolute_url()).text
    foreign = Revision.objects.create(name="own-99", source=ROD)
    assert {desk.get(f"{address}{pk}").status_code for pk in (foreign.pk, "x", 10**30)} == {404}


def test_a_key_frozen_by_an_older_epura_is_replaced(room, set_rod):
    set_rod()
    variant = room.sheet(room.ann).variant
    variant.key["steps"][2] |= {"value": 80.0, "routes": ["4*20"]}
    variant.save()
    hand_in(room.sheet(room.ann), ANN)
    assert room.grade(room.ann) == 0.75
    apply(room, preview(room, None))
    assert room.grade(room.ann) == 1
    assert Variant.objects.get(pk=variant.pk).key["steps"][2]["value"] == 80


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[20]", "[21]", "variants: 40."),
        ("10 mm thick", "12 mm thick", "variants: 10, 40."),
        ('"kN"', '"N"', "variants: 10, 40."),
        ('"Grip"', '"Twice the grip"', "variants: 10, 40."),
        ("steps = [", 'steps = [{ name = "z", label = "More", formula = "b" },', "10, 40."),
        ("[[schemes]]", '[[schemes]]\nfigure = [{shape = "circle", at = [0, 0, 9]}]', "10, 40."),
        ("3*b", "3*b/(b - 10)", "can no longer be solved: 10."),
        (", [20], [23], [29], [31], [37], [41]", "", "can no longer be solved: 40."),
    ],
)
def test_a_revision_that_changes_an_issued_task_is_refused(room, set_rod, old, new, words):
    set_rod()
    issued = list(Sheet.objects.values_list("variant", "part__revision"))
    proposal = apply(room, preview(room, ROD.replace(old, new)))
    assert proposal.stage == "refused" and words in proposal.refusal["en"]
    assert "варіант" in proposal.refusal["uk"]
    assert list(Sheet.objects.values_list("variant", "part__revision")) == issued


def test_another_order_of_options_is_no_change(room, set_rod):
    choice = """{ name = "k", label = "Wide", type = "choice", \
formula = "'yes' if b > 15 else 'no'", options = { yes = "Yes", no = "No" } },"""
    set_rod(ROD.replace("steps = [", "steps = [" + choice))
    variant = room.sheet(room.ann).variant
    step = variant.key["steps"][0]
    step["options"].reverse()
    variant.save()
    assert preview(room, None).stage == "previewed"


def test_rows_that_nobody_was_given_may_change(room, set_rod):
    set_rod()
    assert preview(room, ROD.replace("[41]", "[43]")).stage == "previewed"


def test_marks_set_by_hand_survive(room, set_rod):
    assignment = set_rod()
    attempt = hand_in(room.sheet(room.ann), ANN | NEAR | {"L": "1"})
    hand_in(room.sheet(room.bob), BOB | {"u": "31.2"})
    marks.override_grade(room.instructor, assignment, room.bob, 0.1, "Copied")
    proposal = preview(room, LENIENT + "weights = { L = 5 }")
    assert "set by hand stays" in browser_of(room.instructor).get(proposal.get_absolute_url()).text
    marks.override_answer(room.instructor, attempt, "L", 0.4, "After the preview")
    apply(room, proposal)
    assert (room.grade(room.ann), room.grade(room.bob)) == ((3 + 0.4 * 5) / 8, 0.1)
    marks.override_answer(room.instructor, attempt, "L", None)
    marks.override_grade(room.instructor, assignment, room.bob, None)
    assert (room.grade(room.ann), room.grade(room.bob)) == (3 / 8, 1)


def test_a_dropped_question_leaves_the_score_and_the_queue(room, set_rod):
    set_rod()
    attempt = hand_in(room.sheet(room.ann), ANN | NEAR)
    marks.ask_for_review(room.ann.user, attempt, "u", "Unfair")
    apply(room, preview(room, ROD + '[marking]\nskip = ["u"]'))
    assert room.grade(room.ann) == 1 and Review.objects.get().answered_at
    assert "Unfair" in browser_of(room.instructor).get(f"/courses/{room.course.pk}/reviews/").text


def test_a_preview_overtaken_by_another_regrade_is_refused(room, set_rod):
    set_rod()
    hand_in(room.sheet(room.ann), ANN | NEAR)
    stale, fresh = preview(room, ROD), preview(room, LENIENT)
    apply(room, fresh)
    assert "has changed since" in apply(room, stale).refusal["en"]
    assert room.grade(room.ann) == 1


def test_work_and_students_arriving_while_it_runs_are_included(room, set_rod, monkeypatch):
    set_rod()
    proposal, carry_out = preview(room, LENIENT), Remarking.apply

    def late_arrivals(remarking):
        hand_in(room.sheet(room.ann), ANN | NEAR)
        room.enrol(("240199", "Cy Clark"))
        carry_out(remarking)

    monkeypatch.setattr(Remarking, "apply", late_arrivals)
    assert apply(room, proposal).moves == [[room.ann.pk, 0.75, 1]]
    sheets = Sheet.objects.values_list("variant__revision", "state")
    assert list(sheets) == [(proposal.revision_id, SheetState.READY)] * 3


def test_answers_overtaken_by_a_regrade_are_taken_and_marked_the_new_way(room, set_rod):
    set_rod(problems=2)
    sheets = [room.sheet(room.ann, position) for position in (1, 2)]
    assert all(sheet.variant and sheet.part.assignment for sheet in sheets)  # Read before it.
    apply(room, preview(room, LENIENT, follow_through=0))
    answers = ANN | NEAR | {"A": "300", "N": "12"}
    assert [hand_in(sheet, answers).markings.get().score for sheet in sheets] == [0.5, 0.25]


def test_a_regrade_that_breaks_midway_changes_nothing(room, set_rod, monkeypatch):
    set_rod()
    hand_in(room.sheet(room.ann), ANN | NEAR)
    proposal = preview(room, LENIENT)
    monkeypatch.setattr(GradeChange.objects, "bulk_create", lambda changes: 1 / 0)
    regrading.confirm(room.instructor, proposal)
    run_pending(raise_errors=False)
    assert Regrade.objects.get().stage == "refused"
    assert (room.grade(room.ann), Marking.objects.count()) == (0.75, 1)
    assert room.sheet(room.ann).variant.revision == proposal.old_revision


def test_an_own_primary_system_is_regraded_by_its_own_key(room):
    room.publish(own_primary_system=True)
    sheet = room.sheet(room.ann)
    issued = right_answers(sheet)
    releases, key = next(
        (names, key) for names, key in own_systems(sheet) if f"{key['X1']:.9g}" != issued["X1"]
    )
    answers = issued | {name: f"{key[name]:.9g}" for name in issued if name[0] in "dDX"}
    submit(room.ann.user, sheet, answers, language="en", token="own", releases=releases)
    source = services.library_revision("force-method-frame").source
    proposal = apply(room, preview(room, with_marking(source, 0.01, {}, {"X1": 9})))
    marking = Marking.objects.last()
    assert (proposal.stage, marking.score, marking.own_key["tolerance"]) == ("applied", 1, 0.01)


def own_systems(sheet):
    count = int(right_answers(sheet)["n"])
    for names in combinations([link.name for link in choices.offered(sheet)], count):
        with suppress(InputError):
            yield names, choices.own_key(sheet, choices.tidied(names)).values


def test_an_assistant_can_neither_propose_nor_confirm(room, set_rod, assistant):
    set_rod()
    proposal = preview(room, LENIENT)
    with pytest.raises(PermissionDenied):
        regrading.regrade(assistant, proposal.part, proposal.revision)
    assert browser_of(assistant).post(proposal.get_absolute_url()).status_code == 403


@pytest.mark.parametrize("name", bundled_names())
def test_new_settings_leave_the_rest_of_a_problem_file_alone(name):
    source = bundled_source(name)
    before, after = tomllib.loads(source), tomllib.loads(with_marking(source, 0.03, {}, {"a": 2}))
    marking = after.pop("marking")
    assert (marking["tolerance"], list(marking["weights"].items())[-1]) == (0.03, ("a", 2))
    assert after == {key: value for key, value in before.items() if key != "marking"}


@pytest.mark.parametrize("spell", [str, lambda text: json.dumps(tomllib.loads(text))])
def test_a_steps_new_weight_outranks_the_files_patterns(spell):
    source = spell('marking.weights = { u = 2, "*" = 3 }\n' + ROD)
    weights = parse_problem(with_marking(source, 0.02, {}, {"u": 2})).marking.weights
    assert list(weights.items()) == [("*", 3), ("u", 2)]
