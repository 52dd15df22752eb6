"""Putting the running job off until a set time, without costing it an attempt."""

from datetime import datetime, timedelta

from django.utils import timezone

from grading.jobs.models import Job, State
from grading.jobs.queue import fenced
from grading.jobs.registry import Task

_FIRST_PAUSE = timedelta(seconds=10)
_LONGEST_PAUSE = timedelta(minutes=15)


def after_failures(count: int) -> datetime:
    return timezone.now() + min(_FIRST_PAUSE * (1 << min(count - 1, 10)), _LONGEST_PAUSE)


def run_again(task: Task, key: int, when: datetime) -> None:
    """A job that was enqueued again meanwhile keeps its earlier time."""
    with fenced():
        job = Job.objects.filter(task=task.name, key=str(key), state=State.RUNNING)
        job.update(state=State.WAITING, run_at=when, attempts=0)


def is_enqueued_again(task: Task, key: int) -> bool:
    return Job.objects.filter(task=task.name, key=str(key), state=State.WAITING).exists()
