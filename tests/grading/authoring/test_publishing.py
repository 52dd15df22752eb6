import html
import re
from xml.etree import ElementTree

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from grading.authoring import drafts, tasks
from grading.authoring.library import problems_for
from grading.authoring.models import Audience, OwnProblem
from grading.authoring.toml_text import document
from grading.courses import services
from grading.courses.models import Assignment, Role
from grading.jobs.queue import run_pending
from problems.files import bundled_names, bundled_source, parse_problem, parse_tables
from tests.grading.authoring.desk import PROPPED, Desk, words_of
from tests.support.classroom import browser_of, key_of, make_instructor


def import_file(client, content):
    return client.post(reverse("import-problem"), {"file": SimpleUploadedFile("p.toml", content)})


def own_names(user):
    return [entry.name for entry in problems_for(user) if entry.own]


def test_publishing_names_the_variants_that_fail_and_leads_to_the_scheme(desk):
    desk.open("scheme", 0).type({"loads.0.at": "3,5"})
    page = desk.publish()
    assert "From its start: 3.5 is outside member AB, which is 3 long. Variants: 10" in words_of(
        page
    )
    assert reverse("edit-scheme", args=[desk.pk, 0]) + "?row=1" in page.text
    desk.publish(trial=desk.problem.trial.pk)
    assert desk.problem.published is None


def test_an_ill_conditioned_problem_waits_for_its_author_to_insist(room):
    steps = """steps = [
      { name = "a", label = "a", formula = "1000.4567" },
      { name = "b", label = "b", formula = "a - 1000.4", like = "small" },
    ]"""
    desk = Desk(room.instructor, f'format = 1\nkind = "formula"\ntitle = "T"\n[[schemes]]\n{steps}')
    assert "rounds to three figures may miss b" in words_of(desk.publish())
    assert desk.problem.published is None
    for _ in range(2):
        assert "Revision 1 is published" in desk.publish(trial=desk.problem.trial.pk).text


def test_a_unit_that_the_kind_does_not_work_in_holds_publishing_back(desk):
    warning = "“l” must be given in m here."
    assert warning in desk.open("data").type({"given.1.unit": "см"})
    assert warning in words_of(desk.publish())
    assert desk.problem.published is None


def test_a_check_takes_turns_and_publishes_only_what_it_checked(desk, monkeypatch):
    monkeypatch.setattr(tasks, "_TURN", 0)
    address = reverse("publish-problem", args=[desk.pk])
    assert "Checked: 0 of 2" in desk.client.post(address, follow=True).text
    desk.open("scheme", 0).type({"loads.0.fy": "-unknown"})
    assert run_pending() == 2
    assert desk.problem.published.source == PROPPED
    assert "Has unpublished changes" in desk.client.get(address).text


def test_an_edit_makes_a_revision_and_leaves_issued_variants_alone(room, desk):
    desk.publish()
    assignment = Assignment(course=room.course, title="Beams")
    revision = problems_for(room.instructor)[0].revision
    room.assignment = services.create_assignment(room.instructor, assignment, [revision])
    services.publish(room.instructor, assignment)
    run_pending()
    desk.open("scheme", 0).type({"loads.0.fy": "-2*F"})
    page = desk.publish()
    assert "Beams Revision 1 Preview a regrade with revision 2" in words_of(page)
    assert key_of(room.sheet(room.ann)).values["X1"] == pytest.approx(5 * 32 / 16)
    regrade = html.unescape(re.search(r'href="([^"]*regrade[^"]*)"', page.text)[1])
    assert regrade.endswith(f"={desk.problem.published_id}")
    assert desk.client.get(regrade).status_code == 200


@pytest.mark.parametrize(
    ("audience", "entitled"),
    [
        (Audience.AUTHOR, set()),
        (Audience.COLLEAGUES, {"colleague"}),
        (Audience.EVERYONE, {"colleague", "stranger"}),
    ],
)
def test_only_its_audience_finds_a_problem_and_only_once_published(room, desk, audience, entitled):
    users = {name: make_instructor(name) for name in ("colleague", "stranger")}
    users |= {"assistant": make_instructor("assistant", is_instructor=False), "ann": room.ann.user}
    room.course.staff.create(user=users["colleague"], role=Role.INSTRUCTOR)
    room.course.staff.create(user=users["assistant"], role=Role.ASSISTANT)
    sharing, page = reverse("share-problem", args=[desk.pk]), desk.problem.get_absolute_url()

    def finders():
        listed = {name for name, user in users.items() if own_names(user)}
        assert listed == {n for n, u in users.items() if browser_of(u).get(page).status_code == 200}
        return listed

    desk.client.post(sharing, {"audience": audience})
    assert finders() == set()
    desk.publish()
    assert finders() == entitled
    desk.client.post(sharing, {"audience": audience, "is_archived": "on"})
    assert (finders(), own_names(room.instructor)) == (set(), [])


@pytest.mark.parametrize("name", bundled_names())
def test_every_library_problem_survives_export_import_and_rewriting(room, name):
    client = browser_of(room.instructor)
    import_file(client, client.get(reverse("problem-file", args=[name])).getvalue())
    problem = room.instructor.problems.get()
    drafts.restore(problem, document(parse_tables(drafts.current(problem).source)))
    exported = client.get(reverse("draft-file", args=[problem.pk])).getvalue().decode()
    assert exported.startswith("format = 1\n")
    assert repr(parse_problem(exported)) == repr(parse_problem(bundled_source(name)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"format = 1\nkind = ", "cannot be read"),
        (b"format = 2", "needs a newer Epura"),
        (b"[nodes]\nA = [0, 0]", "not a problem file"),
        (PROPPED.replace("force-method", "force-metod").encode(), "Did you mean “force-method”"),
        (b"\x89PNG\r\n\x1a\n\x00\x01", "not a text file"),
    ],
)
def test_what_is_no_problem_file_is_refused_with_the_reason(room, content, message):
    assert message in words_of(import_file(browser_of(room.instructor), content))
    assert not OwnProblem.objects.exists()


def test_a_faulty_file_from_windows_is_imported_as_a_draft(room):
    source = PROPPED.replace("A propped cantilever", "Консольна балка").replace("[32, 4]", "[32]")
    client = browser_of(room.instructor)
    page = client.get(import_file(client, source.replace("\n", "\r\n").encode("cp1251")).url)
    assert "Консольна балка" in page.text
    assert "Table of data › main › row 0: A list of 2 numbers" in words_of(page)


def test_a_copy_is_told_from_its_original_in_every_language(room):
    browser_of(room.instructor).post(reverse("copy-problem", args=["force-method-frame"]))
    title = parse_problem(drafts.current(room.instructor.problems.get()).source).title
    assert (title.en[-6:], title.uk[-7:], title.ru[-7:]) == ("(copy)", "(копія)", "(копия)")


def test_a_moodle_quiz_is_written_by_the_workers(desk):
    desk.publish()
    start, file = (
        reverse(name, args=[desk.problem.name]) for name in ("moodle-export", "moodle-file")
    )
    assert "<progress" in desk.client.post(start, follow=True).text
    assert desk.client.get(file).status_code == 404
    run_pending()
    quiz = ElementTree.fromstring(desk.client.get(file).getvalue())
    assert [question.get("type") for question in quiz] == ["category", "cloze", "cloze"]
