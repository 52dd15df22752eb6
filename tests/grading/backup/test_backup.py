import json
import shutil
import stat
import zipfile
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from django.apps import apps
from django.conf import settings
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from grading.accounts.models import User
from grading.backup import making, rows
from grading.backup.archive import open_backup
from grading.backup.making import make_backup
from grading.backup.restoring import restore
from grading.cli import main
from grading.courses import services
from grading.courses.models import Assignment, Sheet, Student
from grading.jobs import leases, running
from grading.jobs.models import Job
from grading.jobs.queue import enqueue
from grading.site import database
from grading.submissions import attachments
from grading.submissions.models import Attachment, GradeChange, Marking, Submission
from solver.errors import InputError
from tests.support.classroom import Classroom, hand_in, right_answers
from tests.support.databases import installation
from tests.support.deadline import scan
from tests.support.processes import run_epura, wait_until


def everything():
    """Every row and file, read through today's models and not through the backup's code."""
    models = apps.get_models(include_auto_created=True)
    tables = {m._meta.label: list(m._base_manager.order_by("pk").values()) for m in models}
    paths = [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]
    return tables, {path.relative_to(settings.MEDIA_ROOT): path.read_bytes() for path in paths}


def restore_from(path):
    with open_backup(path) as backup:
        restore(backup, write_secret=True)


def attach(room, content):
    attachments.attach(room.ann.user, room.sheet(room.ann), ContentFile(content, "Розв’язок.pdf"))
    return Attachment.objects.latest("pk")


@pytest.fixture
def used(transactional_db):
    """The tests' own database, with a class at work in it."""
    room = Classroom()
    room.enrol(("240347", 'Ґанна "O’Neil"\u2028\\'))
    room.publish()
    attach(room, scan(50))
    hand_in(room.sheet(room.ann), right_answers(room.sheet(room.ann)))
    hand_in(room.sheet(room.bob), {"X1": "−1,5e-7"})
    return room


@pytest.fixture
def saved(used, tmp_path):
    make_backup(tmp_path / "epura.zip")
    return tmp_path / "epura.zip"


def altered(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members, manifest)
    copy = path.with_name("altered.zip")
    with zipfile.ZipFile(copy, "w") as archive:
        for name, content in {**members, "manifest.json": json.dumps(manifest)}.items():
            archive.writestr(name, content)
    return copy


def check_whole(submissions):
    assert Submission.objects.count() == Marking.objects.count() == submissions
    assert all(one.size == len(one.file.read()) for one in Attachment.objects.all())


def back_up_while_students_submit(room, path):
    """Returns how many attempts were acknowledged before the backup began."""
    over, sheet, receipts = Event(), room.sheet(room.bob), []
    right = list(right_answers(sheet).items())

    def keep_submitting():
        try:
            while not over.is_set():
                receipts.append(hand_in(sheet, dict(right[: len(receipts) % 2 + 1])))
        finally:
            connection.close()

    def write_slowly(model, lines):
        if model._meta.label in ("submissions.Submission", "submissions.Marking"):
            count = len(receipts)  # This waits for ever if the backup holds up writers.
            wait_until(lambda: len(receipts) > count + 1 or submitting.done())
        return write(model, lines)

    write = rows.write
    room.change_rules(attempts=None, counted="last")
    with ThreadPoolExecutor(1) as pool, pytest.MonkeyPatch.context() as patch:
        patch.setattr(rows, "write", write_slowly)
        before = Submission.objects.count()
        submitting = pool.submit(keep_submitting)
        try:
            make_backup(path)
        finally:
            over.set()
    submitting.result()
    return before


def test_a_department_moves_to_postgresql_and_back_while_students_submit(used, postgres, tmp_path):
    deleted = used.draft()
    deleted_id = deleted.pk
    services.delete_assignment(used.instructor, deleted)
    expected = everything()
    manifest, lost = make_backup(tmp_path / "first.zip")
    assert (len(manifest.files), lost) == (5, [])  # Three sheets, the print file, the attachment.
    assert stat.S_IMODE((tmp_path / "first.zip").stat().st_mode) == 0o600

    Student.objects.filter(pk=used.bob.pk).update(name="B" * 300)  # SQLite takes any length.
    make_backup(tmp_path / "unfit.zip")

    with installation(tmp_path / "postgresql", postgres.new_database()):
        with pytest.raises(InputError, match=f"Student whose id is {used.bob.pk}: value too long"):
            restore_from(tmp_path / "unfit.zip")
        assert not User.objects.exists()
        restore_from(tmp_path / "first.zip")
        assert everything() == expected
        assert used.draft().pk == deleted_id + 1
        services.delete_assignment(used.instructor, Assignment.objects.get(pk=deleted_id + 1))
        enqueue("courses.make_sheet", key="again", sheet_id=used.sheet(used.ann).pk)
        running_job = leases.claim("a worker that is gone")
        acknowledged = back_up_while_students_submit(used, tmp_path / "second.zip")
        later = Submission.objects.count()

    restored = run_epura("restore", "second.zip", cwd=tmp_path)
    assert (restored.returncode, restored.stderr) == (0, "")
    assert stat.S_IMODE((tmp_path / "epura-data" / "secret-key").stat().st_mode) == 0o600
    assert "and 5 files" in run_epura("backup", "third.zip", cwd=tmp_path).stdout
    with open_backup(tmp_path / "third.zip") as backup:
        assert backup.secret == settings.SECRET_KEY
    with installation(tmp_path / "epura-data"):
        job = Job.objects.get(pk=running_job.pk)
        assert (job.state, job.attempts, job.lease) == ("waiting", 0, None)
        count = Submission.objects.count()
        assert acknowledged <= count < later
        check_whole(count)
        assert GradeChange.objects.count() == count
        assert everything()[1] == expected[1]
        assert used.draft().pk == deleted_id + 2


def test_a_backup_of_sqlite_is_of_one_moment_and_holds_nobody_up(used, tmp_path):
    acknowledged = back_up_while_students_submit(used, tmp_path / "epura.zip")
    with open_backup(tmp_path / "epura.zip") as backup:
        count = {table.model: table.rows for table in backup.manifest.tables}
    assert acknowledged <= count["submissions.Submission"] < Submission.objects.count()
    assert count["submissions.Submission"] == count["submissions.Marking"]
    assert count["submissions.Submission"] == count["submissions.GradeChange"]


def test_files_that_change_during_a_backup_match_its_rows(used, tmp_path, monkeypatch):
    removed, sheet = attach(used, scan(1)), used.sheet(used.bob)

    def remove_a_file():
        attachments.remove(used.ann.user, removed)

    def reuse_a_name():
        Student.objects.filter(pk=used.bob.pk).update(name="Robert Baker")
        Sheet.objects.filter(pk=sheet.pk).update(pdf="")
        sheet.pdf.storage.delete(sheet.pdf.name)
        enqueue("courses.make_sheet", key=sheet.pk, sheet_id=sheet.pk)
        running.run(leases.claim("test"))
        assert used.sheet(used.bob).pdf.name == sheet.pdf.name

    def disturbed(lines):
        snapshot = take(lines)
        if changes:
            changes.pop(0)()
        return snapshot

    take, changes = making._take_snapshot, [remove_a_file, reuse_a_name]
    monkeypatch.setattr(making, "_take_snapshot", disturbed)
    manifest, lost = make_backup(tmp_path / "epura.zip")
    assert lost == [] and removed.file.name not in manifest.files
    with zipfile.ZipFile(tmp_path / "epura.zip") as archive:
        assert b"Robert Baker" in archive.read("rows.jsonl")
        assert archive.read(manifest.files[sheet.pdf.name]) == used.sheet(used.bob).pdf.read()


def test_a_file_that_the_disk_has_lost_is_named_and_the_rest_is_saved(used, tmp_path):
    gone = Attachment.objects.get().file
    gone.storage.delete(gone.name)
    manifest, lost = make_backup(tmp_path / "epura.zip")
    assert (lost, len(manifest.files)) == ([gone.name], 4)


def test_an_older_database_is_saved_as_it_is_and_restored_to_today(transactional_db, tmp_path):
    with installation(tmp_path / "old"):
        call_command("migrate", "courses", "0001", verbosity=0)
        old = rows.models_after(database.applied_migrations())
        course = old.get_model("courses.Course").objects.create(title="Old", language="en")
        old.get_model("courses.Assignment").objects.create(course=course, title="Frames")
        make_backup(tmp_path / "epura.zip")
    with installation(tmp_path / "new"):
        restore_from(tmp_path / "epura.zip")
        assignment = Assignment.objects.get()
        assert (assignment.course.title, assignment.own_primary_system) == ("Old", False)
        MigrationRecorder(connection).record_applied("courses", "9999_future")
        with pytest.raises(SystemExit, match="belongs to a newer Epura"):
            database.prepare(for_demo=False)


def test_a_damaged_or_newer_backup_is_refused_before_anything_is_made(
    saved, tmp_path, capsys, monkeypatch
):
    def refusal(*arguments):
        assert main([*map(str, arguments), "--data", str(tmp_path / "new")]) == 1
        assert not (tmp_path / "new").exists()
        return capsys.readouterr().err

    whole, broken = saved.read_bytes(), tmp_path / "broken.zip"
    middle = len(whole) // 2
    flipped = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    for content in (b"", b"id,name\n", whole[:middle], flipped):
        broken.write_bytes(content)
        assert "is damaged" in refusal("restore", broken)
    for change, complaint in [
        (lambda members, _: members.update({"rows.jsonl": b""}), "rows.jsonl in it"),
        (lambda members, _: members.pop(min(members)), "files/attachments/"),
        (lambda _, manifest: manifest["files"].update({"../x": "secret-key"}), "manifest.json"),
        (lambda _, manifest: manifest.update(format=2, tables=None), "newer Epura"),
    ]:
        assert complaint in refusal("restore", altered(saved, change))
    assert "No such file" in refusal("restore", tmp_path / "absent.zip")
    assert "exists already" in refusal("backup", saved)
    assert "has no data" in refusal("backup", tmp_path / "other.zip")
    monkeypatch.setenv("EPURA_SECRET_KEY", "another" * 10)
    assert "EPURA_SECRET_KEY is not" in refusal("restore", saved)


def test_a_restore_overwrites_nothing(saved, tmp_path):
    before = everything()
    with pytest.raises(InputError, match="in use"):
        restore_from(saved)
    assert everything() == before

    shutil.copytree(settings.MEDIA_ROOT, tmp_path / "new" / "files")
    with installation(tmp_path / "new"):
        future = altered(saved, lambda _, manifest: manifest["migrations"].append(["a", "0001"]))
        with pytest.raises(InputError, match="newer Epura"):
            restore_from(future)
        next(settings.MEDIA_ROOT.rglob("*.pdf")).write_bytes(b"newer work")
        with pytest.raises(InputError, match="overwrites no file"):
            restore_from(saved)
        assert connection.introspection.table_names() == []
        connection.cursor().execute("CREATE TABLE payroll (id integer)")
        with pytest.raises(InputError, match="in use"):
            restore_from(saved)
