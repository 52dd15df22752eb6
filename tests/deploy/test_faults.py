"""The real service under faults, with students who go on submitting.

Starting it costs more than any fault, so each test puts one service through several.
"""

import os
import resource
import signal
from datetime import timedelta
from pathlib import Path

import pytest
from django.db import connection
from django.utils import timezone
from pypdf import PdfReader

from grading.courses.models import Sheet
from grading.jobs import files
from grading.jobs.models import NewFile
from grading.submissions.models import Attachment
from tests.support.classroom import form_data
from tests.support.databases import connected
from tests.support.deadline import Deadline, publish, scan
from tests.support.processes import ROOT, free_port, wait_until
from tests.support.servers import Postgres

BEFORE_THE_FIRST_BYTE, BEFORE_THE_COMMIT = "fcntl.flock", "os.chmod"


@pytest.fixture
def data(tmp_path, settings):
    settings.MEDIA_ROOT = tmp_path / "epura-data" / "files"
    return tmp_path / "epura-data"


@pytest.fixture
def serve(start_epura):
    port, path = free_port(), os.pathsep.join([str(ROOT), str(Path(__file__).parent / "assassin")])
    return lambda workers, **settings: start_epura(
        "serve", "--port", port, "--workers", workers, PYTHONPATH=path, **settings
    )


def orphans(data):
    stored = {p.relative_to(data / "files").as_posix() for p in (data / "files").rglob("*.*")}
    return stored - set(files.names_in_use())


def check_that_orphans_go(data):
    in_use = set(files.names_in_use())
    NewFile.objects.update(saved_at=timezone.now() - timedelta(days=2))
    files.remove_orphans()
    assert orphans(data) == set()
    assert all((data / "files" / name).exists() for name in in_use)


def kill_a_worker_in_a_pdf(service, deadline, data, point):
    (service.folder / point).touch()
    publish(deadline.room)
    for student in deadline.students:
        student.submit()
    deadline.check()
    assert service.output.count("ended with status -9") == 1
    for sheet in Sheet.objects.all():
        assert sheet.student.name in PdfReader(sheet.pdf.path).pages[0].extract_text()
    assert len(orphans(data)) == 1
    check_that_orphans_go(data)


def kill_the_web_process(service, deadline, start_again):
    before = deadline.resent
    with deadline.burst():
        service.stop(signal.SIGKILL)
        service = start_again()
    assert deadline.resent > before
    deadline.check()
    return service


def limit_files(service, size):
    """Past this size a write to any file fails, as it does on a full disk."""
    resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def fill_the_disk(service, deadline, data):
    ann = deadline.students[0]
    # Waitress keeps up to 512 KB in memory, so the first fails in storage, the other in its spool.
    small, large = scan(400), scan(3000)
    limit_files(service, 300_000)
    assert "its disk may be full" in ann.attach(small).text
    refusal = ann.attach(large)
    assert (refusal.status, "its disk may be full" in refusal.text) == (507, True)
    assert "could not be kept in the temporary folder" in service.output
    assert not Attachment.objects.exists()
    assert not any(name.startswith("attachments/") for name in orphans(data))

    limit_files(service, resource.RLIM_INFINITY)
    for content in (small, large):
        ann.attach(content)
    kept = [ann.get(one.get_absolute_url()).content for one in Attachment.objects.all()]
    assert kept == [small, large]
    ann.submit()
    deadline.check()


def test_sqlite_and_local_workers(serve, data):
    service = serve(1)
    with connected(data):
        deadline = Deadline(service.url)
        kill_a_worker_in_a_pdf(service, deadline, data, BEFORE_THE_FIRST_BYTE)
        service = kill_the_web_process(service, deadline, lambda: serve(0))
        fill_the_disk(service, deadline, data)

        # With no room even for the database, no receipt is given.
        bob = deadline.students[1]
        limit_files(service, 0)
        refusal = bob.post(bob.sheet.get_absolute_url(), form_data(bob.sheet, {"X1": "1"}))
        assert (refusal.status, "Work that has a receipt is safe" in refusal.text) == (500, True)
        limit_files(service, resource.RLIM_INFINITY)
        bob.submit()
        deadline.check()


def test_postgresql_and_celery(serve, data, redis_server):
    with Postgres() as database:
        settings = {
            "DATABASE_URL": database.new_database(),
            "REDIS_URL": redis_server.url,
            "EPURA_LEASE_SECONDS": 4,
        }
        service = serve(1, **settings)
        with connected(data, settings["DATABASE_URL"]):
            deadline = Deadline(service.url)
            kill_a_worker_in_a_pdf(service, deadline, data, BEFORE_THE_COMMIT)

            for fault, repair in [
                (redis_server.client.flushall, redis_server.client.flushall),
                (redis_server.freeze, redis_server.thaw),
                (redis_server.stop, redis_server.start),
            ]:
                fault()
                publish(deadline.room)
                for student in deadline.students:
                    student.submit()
                repair()
                deadline.check()
            assert deadline.resent == 0

            with deadline.burst():
                publish(deadline.room)
                database.stop()
                wait_until(lambda: deadline.resent)
                code = deadline.room.ann.user.code
                assert deadline.students[0].post(f"/s/{code}/").status == 500
                database.start()
            connection.close()
            deadline.check()
            assert "Internal Server Error: /s/***/" in service.output
            assert code not in service.output

            fill_the_disk(service, deadline, data)
