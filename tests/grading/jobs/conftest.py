import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from django.db import connection

from grading.jobs.models import Job, NewFile
from tests.support.databases import connected
from tests.support.processes import wait_until


class Log(str):
    """The path of the file in which the tests' tasks write."""

    def _lines(self):
        text = Path(self).read_text(encoding="utf-8") if Path(self).exists() else ""
        return [line.split(" ", 1) for line in text.splitlines()]

    @property
    def notes(self):
        return [note for _, note in self._lines()]

    @property
    def pids(self):
        return [int(pid) for pid, _ in self._lines()]

    def wait_for(self, *notes):
        wait_until(lambda: len(self.notes) >= len(notes), lambda: self.notes)
        assert self.notes == list(notes), self.notes

    def open_gate(self):
        Path(f"{self}.gate").touch()


@pytest.fixture
def log(tmp_path):
    return Log(tmp_path / "notes")


@pytest.fixture
def use_database(tmp_path, django_db_blocker):
    """Connects this process to a database with just the queue's tables. Returns its settings."""

    def use(url):
        stack.enter_context(connected(tmp_path, url))
        with connection.schema_editor() as editor:
            editor.create_model(Job)
            editor.create_model(NewFile)
        return {"EPURA_DATA": tmp_path, "DATABASE_URL": url}

    with django_db_blocker.unblock(), ExitStack() as stack:
        yield use


@pytest.fixture(params=["sqlite", "postgres"])
def database(request, use_database):
    on_sqlite = request.param == "sqlite"
    return use_database("" if on_sqlite else request.getfixturevalue("postgres").new_database())


@pytest.fixture
def start_workers(start_epura):
    command = (sys.executable, "-m", "tests.grading.jobs.sample")
    # With so long a lease, no test passes just by waiting for it.
    usual = {"EPURA_WORKERS": 1, "EPURA_LEASE_SECONDS": 3600}
    return lambda **settings: start_epura(command=command, **{**usual, **settings})
