import io
import json
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from pypdf import PdfReader

from grading.accounts.models import User
from grading.courses import issuing, personal_data, services
from grading.courses.models import Extension, Student
from grading.gradebook import marks
from grading.gradebook.models import Regrade
from grading.gradebook.regrading import regrade
from grading.jobs.queue import run_pending
from grading.submissions.attachments import attach
from grading.submissions.services import save_draft
from tests.support.classroom import Classroom, browser_of, hand_in

# Every other table must lead, by its relations, to a student or to their account.
HOLD_NO_STUDENTS_DATA = {
    "accounts.allowance",
    "accounts.failedsignin",  # Only digests.
    *(f"authoring.{name}" for name in ("draft", "edition", "ownproblem", "picture", "trial")),
    "courses.assignment",
    "courses.course",
    "courses.part",
    "courses.printfile",  # Made again after an erasure.
    "courses.revision",
    "courses.staff",
    "courses.variant",
    "gradebook.regrade",  # It listens to `erasing`.
    "jobs.job",
    "jobs.newfile",  # Only the names of stored files, for a day.
    *(f"lti.{name}" for name in ("column", "invitation", "link", "platform", "signingkey")),
    "lti.launch",  # An LMS's claims, which are dropped soon after the launch.
    "site.installation",
}
SCAN = b"%PDF-1.4 Ann-scan %%EOF"


def reached_from(model):
    found = {model}
    while more := {r.field.model for one in found for r in personal_data.dependants(one)} - found:
        found |= more
    return found


def everything():
    return {m._meta.label_lower: list(m._base_manager.values()) for m in apps.get_models()}


def work(room, student):
    word, sheet, by = student.name.split()[0], room.sheet(student), room.instructor
    issuing.choose_variant(by, sheet.part, student, sheet.variant.code)
    attach(student.user, sheet, ContentFile(SCAN.replace(b"Ann", word.encode()), f"{word}.pdf"))
    submission = hand_in(sheet, {"X1": "1"})
    save_draft(student.user, sheet, {"X1": f"{word}-draft"})
    marks.ask_for_review(student.user, submission, "X1", f"{word}-reason")
    marks.override_answer(by, submission, "X1", 1, f"{word}-comment")
    extension = Extension(assignment=room.assignment, student=student, extra_attempts=1)
    services.grant_extension(by, extension)


@pytest.fixture
def committed(django_capture_on_commit_callbacks):
    return lambda: django_capture_on_commit_callbacks(execute=True)


def test_every_table_is_reached_from_a_student_or_is_known_to_hold_nothing_of_theirs():
    ours = {m for m in apps.get_models(include_auto_created=True) if "grading" in m.__module__}
    missed = {m._meta.label_lower for m in ours - reached_from(Student) - reached_from(User)}
    assert missed - HOLD_NO_STUDENTS_DATA == set()


def test_the_export_has_all_of_one_students_data_and_nobody_elses(room):
    room.publish()
    for student in (room.ann, room.bob):
        work(room, student)
    reply = browser_of(room.instructor).get(f"/students/{room.ann.pk}/data.zip")
    archive = ZipFile(io.BytesIO(reply.getvalue()))
    text = archive.read("data.json").decode()
    assert all(f"Ann{rest}" in text for rest in (" Archer", "-draft", "-reason", "-comment"))
    assert "Bob" not in text
    assert room.ann.user.code not in text
    tables = json.loads(text)
    assert archive.read(tables["submissions.attachment"][0]["file"]) == SCAN
    assert archive.read(tables["courses.sheet"][0]["pdf"]).startswith(b"%PDF")
    assert len(archive.namelist()) == 3


def test_erasing_leaves_no_trace_in_tables_or_files_and_spares_classmates(
    room, settings, committed
):
    with committed():
        part = room.publish().parts.get()
        for student in (room.ann, room.bob):
            work(room, student)
        proposal = regrade(room.instructor, part, part.revision)
        run_pending()
    Regrade.objects.update(moves=[[room.ann.pk, 0, 1], [room.bob.pk, 0, 1]])
    client, address = browser_of(room.instructor), f"/students/{room.ann.pk}/erase/"
    before, grade, code = everything(), room.grade(room.bob), room.ann.user.code
    assert "not the student’s name" in client.post(address, {"name": "Bob Baker"}).text
    assert everything() == before
    with committed():
        client.post(address, {"name": "ann archer"})
        run_pending()
    after = everything()
    for model in reached_from(Student):
        label = model._meta.label_lower
        assert 2 * len(after[label]) == len(before[label]), label
    ours = str({label: rows for label, rows in after.items() if label != "sessions.session"})
    assert not any(trace in ours for trace in ("Ann", "'240147'", code))
    proposal.refresh_from_db()
    assert (proposal.moves, room.grade(room.bob)) == ([[room.bob.pk, 0, 1]], grade)
    files = sorted(path for path in Path(settings.MEDIA_ROOT).rglob("*") if path.is_file())
    scan, printed, sheet = files
    assert b"Bob-scan" in scan.read_bytes()
    for path in (printed, sheet):
        text = "".join(page.extract_text() for page in PdfReader(path).pages)
        assert ("Ann" in text, "Bob" in text) == (False, True)


def test_an_account_that_serves_another_course_stays(room):
    other = Classroom("other")
    other.course.students.create(user=room.ann.user, name="Ann", identifier="5")
    personal_data.erase_student(room.instructor, room.ann)
    assert User.objects.get(pk=room.ann.user_id).enrolments.get().course == other.course


def test_marks_that_the_erased_once_gave_to_others_stay_with_no_name(room):
    assignment = room.publish()
    post = room.course.staff.create(user=room.ann.user, role="assistant")
    marks.override_grade(room.ann.user, assignment, room.bob, 0.5, "why")
    post.delete()
    personal_data.erase_student(room.instructor, room.ann)
    account = User.objects.get(pk=room.ann.user_id)
    assert (account.name, account.code, room.grade(room.bob)) == ("", None, 0.5)
