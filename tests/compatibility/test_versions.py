"""What earlier versions wrote must open whole. `python -m tools.fixtures` adds a version.

The keys are those that the version issued: other tests show that they are right.
"""

import hashlib
import html
import json
import re

import pytest
from django.test import Client

from grading.backup.archive import open_backup
from grading.backup.restoring import restore
from grading.courses.models import Sheet, SheetState
from grading.jobs.models import Job, State
from grading.jobs.queue import run_pending
from grading.submissions.grades import current_grades
from grading.submissions.models import Submission
from tests.support.databases import installation
from tools.fixtures import VERSIONS, key_of

FOLDERS = sorted(VERSIONS.iterdir())
PROBLEMS = sorted(VERSIONS.glob("*/problems/*.toml"))


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def browse(client):
    """Follows links from the start page to one page of each kind, and counts the kinds."""
    waiting, kinds = ["/"], {"/"}
    while waiting:
        path = waiting.pop()
        page = client.get(path, follow=True)
        assert page.status_code == 200, path
        if page.streaming:
            assert page.getvalue(), path
        elif page["Content-Type"].startswith("text/html"):
            for link in re.findall(r'<a [^>]*href="(/[^"#]*)', page.text):
                if (kind := re.sub(r"\d+|\?.*|(?<=/problems/)[^/]+", "", link)) not in kinds:
                    kinds.add(kind)
                    waiting.append(html.unescape(link))
    return len(kinds)


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_a_problem_file_gives_the_keys_that_it_gave(problem):
    for student_id, then in read_json(problem.with_suffix(".json")).items():
        now = key_of(problem, student_id)
        assert (now["variant"], now["given"]) == (then["variant"], pytest.approx(then["given"]))
        assert now["answers"].keys() == then["answers"].keys()
        for name, answer in then["answers"].items():
            value = answer["value"]
            close = value if isinstance(value, str) else pytest.approx(value, rel=1e-6, abs=1e-7)
            assert now["answers"][name] == {**answer, "value": close}, name


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_backup_opens_whole(folder, tmp_path, settings, django_db_blocker):
    expected = read_json(folder / "demo.json")
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    with django_db_blocker.unblock(), installation(tmp_path):
        with open_backup(folder / "demo.zip") as backup:
            settings.SECRET_KEY = backup.secret
            restore(backup, write_secret=True)
        grades = [[*ids, score] for ids, score in sorted(current_grades().items())]
        assert grades == expected["grades"]
        handed_in = {one.receipt: one.answers for one in Submission.objects.all()}
        assert handed_in == expected["submissions"]

        # A sheet is made only if today's solution agrees with the key that was issued.
        assert run_pending() > 1
        assert not Job.objects.exclude(state=State.DONE).exists()
        assert not Sheet.objects.exclude(state=SheetState.READY).exists()

        for role, least in [("instructor", 15), ("student", 5)]:
            client = Client()
            assert client.post("/sign-in/", expected[role]).status_code == 302
            assert browse(client) >= least
            for path, digest in expected["attachments"].items():
                assert hashlib.sha256(client.get(path).getvalue()).hexdigest() == digest
        bearer = {"Authorization": f"Bearer {expected['token']}"}
        assert Client().get("/api/v1/courses", headers=bearer).status_code == 200
        assert expected["lti_key"] in Client().get("/lti/jwks").json()["keys"]
