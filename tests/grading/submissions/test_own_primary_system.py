import re
from itertools import combinations

import pytest

from grading.courses.documents import issued_solution, solution_of
from grading.submissions.models import Draft, Submission
from grading.submissions.results import result_for
from grading.submissions.services import key_for, submit
from problems.language import Language
from solver.errors import InputError
from tests.support.classroom import (
    browser_of,
    form_data,
    key_of,
    own_answers,
    pdf_pages,
    right_answers,
    share_of,
)

# Ann's frame, variant 47, is once indeterminate, and only A holds it sideways.
HINGE, UNSTABLE = ["M_B"], ["R_Ax"]


@pytest.fixture
def sheet(room):
    room.publish(own_primary_system=True, solution_time="now")
    return room.sheet(room.ann)


def send(sheet, answers, releases, shown=None, **headers):
    choice = {"release": releases, "shown-release": releases if shown is None else shown}
    data = form_data(sheet, answers) | choice
    return browser_of(sheet.student.user).post(sheet.get_absolute_url(), data, **headers)


def test_the_redundants_of_any_choice_are_the_forces_in_the_links_released(sheet):
    solution, issued, stable = issued_solution(sheet.variant), key_of(sheet).values, 0
    for names in combinations([link.name for link in solution.releases], int(issued["n"])):
        try:
            own = solution.with_releases(names).key.values
        except InputError as error:
            refusal = str(error)
        else:
            refusal, stable = "", stable + 1
            found = [own[f"X{place}"] for place in range(1, len(names) + 1)]
            assert found == pytest.approx([issued[name] for name in names], abs=1e-6)
        assert not refusal or "unstable" in refusal
    assert stable > 3


def test_answers_are_marked_for_the_choice_and_its_key_is_kept(room, sheet):
    send(sheet, own_answers(sheet, HINGE), HINGE)
    assert room.grade(room.ann) == 1
    room.change_rules(own_primary_system=False)
    submission = Submission.objects.get()
    units = {step.name: step.unit for step in key_for(submission).steps}
    assert (units["X1"], units["d11"], units["D1F"]) == ("kN*m", "m", "kN*m^2")
    page = browser_of(room.instructor).get(submission.get_absolute_url())
    assert "The chosen primary system" in page.text


def test_the_same_answers_with_another_choice_are_a_new_attempt(room, sheet):
    answers = right_answers(sheet)
    send(sheet, answers, HINGE)
    send(sheet, answers, HINGE)
    assert room.grade(room.ann) <= 1 - share_of(sheet, "d11", "D1F")
    send(sheet, answers, [])
    assert (Submission.objects.count(), room.grade(room.ann)) == (2, 1)


@pytest.mark.parametrize(
    ("releases", "reason"),
    [(UNSTABLE, "геометрично змінна"), (["M_B", "M_C"], "дорівнює 1"), (["nothing"], "nothing")],
)
def test_a_faulty_choice_is_explained_and_costs_nothing(sheet, releases, reason):
    page = send(sheet, {"X1": "12,5"}, releases, shown=[], headers={"Accept-Language": "uk"})
    assert page.status_code == 422
    assert reason in re.search(r'id="choice".*?</div>', page.text, re.DOTALL)[0]
    draft = Draft.objects.get()
    assert (draft.answers, draft.releases) == ({"X1": "12,5"}, sorted(releases))
    assert not Submission.objects.exists()


def test_answers_typed_beside_other_units_are_not_submitted(sheet):
    page = send(sheet, {"X1": "1"}, HINGE, shown=[])
    assert "The primary system has changed" in page.text
    assert re.findall(r'"shown-release" value="(\w+)"', page.text) == HINGE
    assert not Submission.objects.exists()


def test_a_choice_needs_the_instructors_leave(room, sheet):
    room.change_rules(own_primary_system=False)
    page = send(sheet, {"X1": "1"}, HINGE)
    assert "must be solved with the primary system on your sheet" in page.text
    assert 'name="release"' not in page.text
    assert not Submission.objects.exists()


def test_a_neighbours_row_is_recognised_on_the_same_links(sheet):
    problem = sheet.variant.revision.problem
    own = problem.variant(sheet.variant.code)
    other = solution_of(sheet.variant.revision, problem.variant_at(own.row + 1, own.scheme).code)
    answers = {step.name: str(step.value) for step in other.with_releases(HINGE).key.asked}
    user = sheet.student.user
    submission = submit(user, sheet, answers, language="en", token="a", releases=HINGE)
    hints = {line.name: line.hint for line in result_for(user, submission, Language("en")).lines}
    assert "another variant" in hints["D1F"]


def test_the_worked_solution_follows_the_choice(room, sheet):
    send(sheet, {"X1": "1"}, HINGE)
    client = browser_of(room.ann.user)
    address = re.search(r'href="([^"]*solution.pdf)"', client.get(sheet.get_absolute_url()).text)[1]
    assert re.search(r"X\s*1\s*, kN·m", "".join(pdf_pages(client.get(address))))


def test_a_key_that_today_is_solved_otherwise_offers_no_choice(sheet):
    sheet.variant.key["steps"][-2]["value"] *= 2
    sheet.variant.save()
    assert send(sheet, {"X1": "1"}, HINGE).status_code == 422
    assert not Submission.objects.exists()
