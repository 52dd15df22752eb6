from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from grading.api.routes.assignments import Rules
from grading.courses import services, tasks
from grading.courses.models import Assignment
from grading.gradebook import marks
from grading.jobs.queue import run_pending
from problems.files import bundled_names
from solver.errors import InputError
from tests.grading.api.conftest import failure, places
from tests.support.classroom import PROBLEM, hand_in, pdf_pages, right_answers, share_of


def test_a_roster_is_added_to_and_updated_by_identifier(room, api):
    people = [
        {"identifier": "240112", "name": "Bob Baker"},
        {"identifier": "0099", "name": " Ірина  Коваль ", "group": "B"},
        {"identifier": "240147", "name": "Ann Abbot"},
    ]
    reply = api("POST", f"/courses/{room.course.pk}/students", {"students": people}).json()
    assert [(s["identifier"], s["name"], s["group"], s["outcome"]) for s in reply["students"]] == [
        ("240112", "Bob Baker", "A", "same"),
        ("0099", "Ірина Коваль", "B", "new"),
        ("240147", "Ann Abbot", "A", "updated"),
    ]
    assert api.get(f"/students/{reply['students'][1]['id']}")["identifier"] == "0099"
    assert room.ann.user.code not in api("GET", f"/courses/{room.course.pk}/students").text


@pytest.mark.parametrize(
    ("identifier", "cause"),
    [("АБ 1", "same student ID"), ("x", "no digit"), ("2.4E+11", "rounded")],
)
def test_a_roster_has_the_checks_of_an_upload_and_is_refused_whole(room, api, identifier, cause):
    people = [{"identifier": "аб1", "name": "One"}, {"identifier": identifier, "name": "Two"}]
    reply = api("POST", f"/courses/{room.course.pk}/students", {"students": people})
    assert places(reply) == ["body.students"]
    assert cause in reply.json()["details"][0]["message"]
    assert room.course.students.count() == 2


def test_a_change_leaves_what_it_does_not_name(room, api):
    before = api.get(f"/students/{room.ann.pk}")
    api("PATCH", f"/students/{room.ann.pk}", {"is_active": False})
    assert api.get(f"/students/{room.ann.pk}") == before | {"is_active": False}

    address = f"/assignments/{room.draft(late_days=4).pk}"
    before = api.get(address)
    changed = api("PATCH", address, {"attempts": None, "deadline": "2100-05-20T23:59:00+03:00"})
    expected = before | {"attempts": None, "deadline": "2100-05-20T20:59:00Z"}
    assert changed.json() == api.get(address) == expected


def test_parts_keep_their_order_and_weights(room, api):
    parts = [{"problem": PROBLEM, "weight": 2.5}, {"problem": "beam-diagrams"}]
    reply = api("POST", f"/courses/{room.course.pk}/assignments", {"title": "Two", "parts": parts})
    stored = api.get(f"/assignments/{reply.json()['id']}")["parts"]
    assert [(p["problem"], p["weight"]) for p in stored] == [(PROBLEM, 2.5), ("beam-diagrams", 1)]


def test_the_rules_have_the_defaults_and_choices_of_the_pages():
    for name, published in Rules.model_json_schema()["properties"].items():
        field = Assignment._meta.get_field(name)
        assert published["default"] == field.get_default(), name
        assert published.get("enum", []) == [value for value, _ in field.choices or ()], name


def test_progress_follows_the_jobs_through_a_failure_and_a_retry(room, api, monkeypatch):
    draft = {"title": "Frames", "parts": [{"problem": PROBLEM}]}
    created = api("POST", f"/courses/{room.course.pk}/assignments", draft).json()
    address = f"/assignments/{created['id']}"

    def progress():
        found = api.get(f"{address}/progress")
        return [found[name] for name in ("is_busy", "waiting", "ready", "failed", "print_state")]

    def fail(variant):
        raise InputError("Choose at least one problem.")

    assert progress() == [False, 0, 0, 0, None]
    published = [api("POST", f"{address}/publish").json()["published_at"] for _ in range(2)]
    assert published[0] == published[1] is not created["published_at"]
    assert progress() == [True, 2, 0, 0, "waiting"]
    [sheet] = api.get(f"{address}/sheets?student_id={room.ann.pk}")["items"]
    assert (sheet["variant"], sheet["part_id"]) == ("47", created["parts"][0]["id"])
    for early in (f"{address}/print/1.pdf", f"/sheets/{sheet['id']}/variant"):
        assert failure(api("GET", early)) == (409, "not_ready")

    with monkeypatch.context() as patch:
        patch.setattr(tasks, "freeze_key", fail)
        run_pending()
    assert progress() == [False, 0, 0, 2, None]
    failed = api.get(f"{address}/sheets?state=failed")["items"]
    assert [one["failure"]["en"] for one in failed] == ["Choose at least one problem."] * 2

    assert api("POST", f"{address}/retry").json()["waiting"] == 2
    run_pending()
    assert progress() == [False, 0, 2, 0, "ready"]
    printed = " ".join(pdf_pages(api("GET", f"{address}/print/1.pdf")))
    assert "Ann Archer" in printed
    assert "Bob Baker" in printed
    assert api.get(f"{address}/progress")["print_files"] == 1
    assert failure(api("GET", f"{address}/print/2.pdf")) == (404, "not_found")


def test_a_variant_has_the_key_and_pdfs_in_the_courses_language(room, api):
    room.course.language = "uk"
    services.change_course(room.instructor, room.course)
    room.publish()
    sheet = room.sheet(room.ann)
    variant = api.get(f"/sheets/{sheet.pk}/variant")
    assert variant["code"] == "47"
    assert variant["given"]["F"]["unit"] == "kN"
    copied = {name: str(answer["value"]) for name, answer in variant["answers"].items()}
    assert hand_in(sheet, copied).markings.get().score == 1
    for name in ("sheet", "solution"):
        first = pdf_pages(api("GET", f"/sheets/{sheet.pk}/{name}.pdf"))[0]
        assert "Ann Archer" in first
        assert "варіант" in first.lower()


def test_grades_and_marks_are_those_in_force(room, api):
    room.publish()
    sheet, grades = room.sheet(room.ann), f"/courses/{room.course.pk}/grades"
    attempt = hand_in(sheet, {"n": right_answers(sheet)["n"], "X1": "9999 kN"})
    marks.override_answer(room.instructor, attempt, "X1", 0.5, "Half")
    marks.override_grade(room.instructor, room.assignment, room.bob, 0.9, "In class")
    earned = pytest.approx(share_of(sheet, "n") + share_of(sheet, "X1") / 2)

    found = api.get(f"/submissions/{attempt.pk}")
    assert (found["score"], found["on_paper"], found["student_id"]) == (earned, False, room.ann.pk)
    assert found["answers"]["X1"] == {"text": "9999 kN", "verdict": "wrong", "credit": 0.5}
    assert found["answers"]["d11"] == {"text": "", "verdict": "blank", "credit": 0}
    rows = [(g["student_id"], g["score"], g["is_override"]) for g in api.get(grades)["items"]]
    assert rows == [(room.ann.pk, earned, False), (room.bob.pk, 0.9, True)]
    assert len(api.get(f"{grades}?student_id={room.bob.pk}")["items"]) == 1
    assert not api.get(f"{grades}?assignment_id={room.draft().pk}")["items"]
    assert failure(api("DELETE", f"/assignments/{room.assignment.pk}")) == (422, "refused")


def test_pages_miss_nothing_though_rows_go_meanwhile(room, api):
    drafts = [room.draft() for _ in range(5)]
    page, seen = {"next": f"/courses/{room.course.pk}/assignments?limit=2"}, []
    while page["next"]:
        page = api.get(page["next"])
        seen.append([item["id"] for item in page["items"]])
        assert api("DELETE", f"/assignments/{seen[-1][0]}").status_code == 204
    ids = [draft.pk for draft in drafts]
    assert seen == [ids[:2], ids[2:4], ids[4:]]


def test_the_problems_come_in_pages_too(api):
    page, names = {"next": "/problems?limit=7"}, []
    while page["next"]:
        page = api.get(page["next"])
        names += [item["name"] for item in page["items"]]
    assert names == list(bundled_names())


def test_lists_take_no_more_queries_for_a_larger_class(room, api):
    course, assignment = f"/courses/{room.course.pk}", f"/assignments/{room.publish().pk}"
    lists = [f"{course}/{name}" for name in ("students", "assignments", "grades")]
    lists += [f"{assignment}/{name}" for name in ("sheets", "submissions")]

    def counts():
        found = []
        for address in lists:
            with CaptureQueriesContext(connection) as queries:
                size = len(api.get(address)["items"])
            found.append((size, len(queries)))
        return found

    hand_in(room.sheet(room.ann), {"X1": "1"})
    before = counts()
    joiners = room.enrol(*[(f"{n}47", f"Student {n}") for n in range(3)])
    for student in joiners:
        hand_in(room.sheet(student), {"X1": "1"})
        room.draft(problems=2, deadline=datetime(2100, 1, 1, tzinfo=UTC))
    assert counts() == [(size + 3, queries) for size, queries in before]
