"""Freeze what every later Epura must open: `python -m tools.fixtures`.

It writes a backup of a used demo, and the library's problem files with their keys, to
tests/compatibility/versions/VERSION. Other versions' folders are left alone.
"""

import hashlib
import io
import json
import os
import shutil
import tempfile
import tomllib
from contextlib import redirect_stdout
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

import django
from PIL import Image

from grading.cli import main as epura
from problems.files import bundled_names, bundled_source

if TYPE_CHECKING:
    from grading.accounts.models import User
    from grading.courses.models import Sheet

ROOT = Path(__file__).parent.parent
VERSIONS = ROOT / "tests" / "compatibility" / "versions"
_STUDENT_IDS = ("240147", "240382")
_PASSWORD = "a frozen demo"


def key_of(problem: Path, student_id: str) -> dict[str, Any]:
    with redirect_stdout(io.StringIO()) as printed:
        status = epura(["key", str(problem), "--id", student_id, "--number", "7", "--json"])
    if status:
        raise ValueError(f"{problem} gives no key for {student_id}.")
    key = json.loads(printed.getvalue())
    return {part: key[part] for part in ("variant", "given", "answers")}


def _write_json(path: Path, content: object) -> None:
    path.write_text(json.dumps(content, ensure_ascii=False) + "\n", encoding="utf-8")


def _freeze_problems(folder: Path) -> None:
    folder.mkdir(parents=True)
    for name in bundled_names():
        path = folder / f"{name}.toml"
        path.write_text(bundled_source(name), encoding="utf-8")
        keys = {student_id: key_of(path, student_id) for student_id in _STUDENT_IDS}
        _write_json(path.with_suffix(".json"), keys)


def _link_lms(sheet: "Sheet", instructor: "User") -> None:
    """A platform that is switched off, so that nothing tries to reach it."""
    from grading.lti.models import Platform, State

    site = "http://127.0.0.1:9"
    addresses = dict.fromkeys(("sites", "issuer", "login_url", "token_url", "keys_url"), site)
    platform = Platform.objects.create(name="Moodle", client_id="1", is_active=False, **addresses)
    link = platform.links.create(context_id="1", course=sheet.student.course, title="Mechanics")
    link.teachers.create(sub="1", user=instructor)
    learner = link.learners.create(sub="2", student=sheet.student, name=sheet.student.name)
    column = link.columns.create(url=f"{site}/lineitem", assignment=sheet.part.assignment)
    column.deliveries.create(learner=learner, state=State.DELIVERED, stamp=link.used_at)


def _use_demo() -> dict[str, Any]:
    """Returns what its people would look for after an upgrade."""
    from django.core.files.base import ContentFile

    from grading.accounts.models import User
    from grading.api import tokens
    from grading.authoring import drafts
    from grading.authoring.models import Trial
    from grading.authoring.tasks import run_trial, start_trial
    from grading.courses import demo, services
    from grading.courses.models import Extension
    from grading.gradebook import marks, regrading
    from grading.jobs import leases, running
    from grading.lti.keys import signing_key
    from grading.submissions import attachments, grades
    from grading.submissions.models import Attachment, Submission
    from grading.submissions.services import mark_submission, save_draft

    demo.prepare_demo("")
    instructor = User.objects.get(username=demo.USERNAME)
    instructor.set_password(_PASSWORD)
    instructor.save()
    # One sheet is made. The rest stay queued, which keeps the file small and freezes jobs too.
    if job := leases.claim("fixtures"):
        running.run(job)

    attempt = Submission.objects.filter(markings__score__lt=1, reviews=None).earliest("pk")
    sheet, marked = attempt.sheet, mark_submission(attempt)
    step = next(name for name, result in marked.steps.items() if result.verdict == "wrong")
    student, assignment = sheet.student, sheet.part.assignment
    for form in ("PDF", "PNG"):
        Image.new("L", (60, 80), "white").save(scan := io.BytesIO(), form)
        attachments.attach(student.user, sheet, ContentFile(scan.getvalue(), f"Аркуш.{form}"))
    save_draft(student.user, sheet, {step: "−12,5"})
    marks.ask_for_review(student.user, attempt, step, "Перевірте, будь ласка.")
    marks.override_answer(instructor, attempt, step, 0.5, "Half, for the method.")
    start_trial(own := drafts.create(instructor, bundled_source("formula-problems")))
    run_trial.function(Trial.objects.get(problem=own).pk)
    later = assignment.deadline + timedelta(days=3)
    services.grant_extension(
        instructor, Extension(assignment=assignment, student=student, deadline=later)
    )
    regrading.regrade(instructor, sheet.part, sheet.part.revision, follow_through=50)
    _link_lms(sheet, instructor)
    return {
        "instructor": {"username": instructor.username, "password": _PASSWORD},
        "student": {"code": student.user.code},
        "token": tokens.create(instructor, assignment.course, "Dean's office", "read"),
        "lti_key": signing_key().public_jwk,
        "grades": [[*ids, score] for ids, score in sorted(grades.current_grades().items())],
        "submissions": {one.receipt: one.answers for one in Submission.objects.all()},
        "attachments": {
            one.get_absolute_url(): hashlib.sha256(Path(one.file.path).read_bytes()).hexdigest()
            for one in Attachment.objects.all()
        },
    }


def _freeze_demo(folder: Path, data: str) -> None:
    for name in list(os.environ):
        if name.startswith("EPURA_") or name in ("DATABASE_URL", "REDIS_URL"):
            del os.environ[name]  # The backup holds the secret, which must be a throwaway one.
    os.environ["EPURA_DATA"], os.environ["EPURA_TIME_ZONE"] = data, "Europe/Kyiv"
    os.environ["DJANGO_SETTINGS_MODULE"] = "grading.site.settings"
    django.setup()
    from grading.backup.making import make_backup
    from grading.site import database

    database.prepare(for_demo=True)
    _write_json(folder / "demo.json", _use_demo())
    manifest, _ = make_backup(folder / "demo.zip")
    empty = [table.model for table in manifest.tables if not table.rows]
    print(f"Saved {manifest.summary}. Tables with no rows: {', '.join(empty)}.")


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    folder = VERSIONS / project["version"]
    shutil.rmtree(folder, ignore_errors=True)
    _freeze_problems(folder / "problems")
    with tempfile.TemporaryDirectory() as data:
        _freeze_demo(folder, data)
    size = sum(path.stat().st_size for path in folder.rglob("*.*"))
    print(f"Wrote {size // 1024} KB to {folder.relative_to(ROOT)}.")


if __name__ == "__main__":
    main()
