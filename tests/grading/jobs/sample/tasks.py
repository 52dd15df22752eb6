"""Tasks for the queue's tests. Each notes what happens to it in the file `log`."""

import os
import re
import time
from pathlib import Path

from django.db import transaction

from grading.jobs.models import Job
from grading.jobs.queue import PermanentFailure, fenced, task


def note(log, what):
    with Path(log).open("a", encoding="utf-8") as file:
        file.write(f"{os.getpid()} {what}\n")


def note_giving_up(reason, log):
    note(log, f"gave up: {reason}")


@task("test.record", backoff=0)
def record(log, label="ran"):
    note(log, label)


@task("test.gated", backoff=0)
def gated(log):
    """Runs until the test opens the gate."""
    note(log, "started")
    while not Path(f"{log}.gate").exists():
        time.sleep(0.02)
    with fenced():
        note(log, "saved")


@task("test.broken", attempts=3, backoff=0, on_give_up=note_giving_up)
def broken(log):
    note(log, "tried")
    raise ZeroDivisionError("no luck")


@task("test.unlucky", attempts=6, backoff=10, max_backoff=60)
def unlucky():
    raise ConnectionError("a\0b\ud800")


@task("test.hopeless", on_give_up=note_giving_up)
def hopeless(log):
    raise PermanentFailure("The frame is unstable.")


@task("test.badly_owned", on_give_up=lambda reason: Job.objects.create(task=None))
def badly_owned():
    raise PermanentFailure("No.")


@task("test.crashing", attempts=2, backoff=0, on_give_up=note_giving_up)
def crashing(log):
    note(log, "tried")
    os._exit(9)


@task("test.endless", attempts=1, time_limit=0.3, on_give_up=note_giving_up)
def endless(log):
    note(log, "started")
    time.sleep(3600)


@task("test.stuck", attempts=1, time_limit=0.3, on_give_up=note_giving_up)
def stuck(log):
    """Holds both the database's lock and the interpreter's."""
    with transaction.atomic():
        re.match(r"(a+)+b", "a" * 100)
