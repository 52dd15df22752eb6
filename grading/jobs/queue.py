"""What other apps use to have work done in the background.

@task("courses.solve", on_give_up=show_failure)   # in the app's tasks.py
def solve(variant_id: int) -> None: ...

enqueue(solve, key=variant.pk, variant_id=variant.pk)
"""

from collections.abc import Mapping
from datetime import datetime
from typing import TypeVar

from django.utils import timezone

from grading.jobs import leases, running
from grading.jobs.models import Job, Priority, State
from grading.jobs.registry import TASKS, PermanentFailure, Task, task
from grading.jobs.running import fenced

__all__ = [
    "PermanentFailure",
    "Priority",
    "enqueue",
    "enqueue_many",
    "fenced",
    "is_enqueued_again",
    "retry",
    "run_again",
    "run_pending",
    "task",
]

Key = TypeVar("Key", bound=str | int)


def _name(task: Task | str) -> str:
    return task.name if isinstance(task, Task) else TASKS[task].name


def enqueue(
    task: Task | str, *, key: str | int, priority: Priority = Priority.NORMAL, **ids: object
) -> None:
    """Have `task(**ids)` run once the caller's transaction commits.

    A task has one job a key. If that job is waiting it stays one job, with these ids and a fresh
    count of attempts. If it is running or has ended, it runs again.
    """
    enqueue_many(task, {key: ids}, priority=priority)


def enqueue_many(
    task: Task | str,
    ids_by_key: Mapping[Key, Mapping[str, object]],
    *,
    priority: Priority = Priority.BULK,
) -> None:
    """`enqueue` for a whole batch, in few queries. A later, smaller batch does not wait for it."""
    jobs = [
        Job(task=_name(task), key=str(key), ids=dict(ids), priority=priority, turn=turn)
        for turn, (key, ids) in enumerate(ids_by_key.items())
    ]
    # Updating a waiting row locks it, so no worker starts it before the caller's changes show.
    # Locking in the order of keys keeps two batches from deadlocking.
    Job.objects.bulk_create(
        sorted(jobs, key=lambda job: job.key),
        batch_size=500,
        update_conflicts=True,
        unique_fields=["task", "key"],
        update_fields=["ids", "state", "priority", "turn", "run_at", "attempts", "finished_at"],
    )


def run_again(task: Task, key: str | int, when: datetime) -> None:
    """Put the running job off until a set time, without costing it an attempt.

    A job that was enqueued again meanwhile keeps its earlier time.
    """
    with fenced():
        job = Job.objects.filter(task=task.name, key=str(key), state=State.RUNNING)
        job.update(state=State.WAITING, run_at=when, attempts=0)


def is_enqueued_again(task: Task, key: str | int) -> bool:
    return Job.objects.filter(task=task.name, key=str(key), state=State.WAITING).exists()


def retry(task: Task | str, *, key: str | int) -> bool:
    """Start a failed job afresh, with the ids it had. False if there is no such failed job."""
    failed = Job.objects.filter(task=_name(task), key=str(key), state=State.FAILED)
    now = timezone.now()
    return bool(failed.update(state=State.WAITING, attempts=0, run_at=now, finished_at=None))


def run_pending(*, raise_errors: bool = True) -> int:
    """Run jobs here until none is left, and count the attempts. For tests and sample data.

    Pauses between attempts are skipped, and there is no time limit. A task's unexpected error
    is raised, unless told otherwise.
    """
    count = 0
    while job := leases.claim("inline"):
        count += 1
        if error := running.run(job):
            if raise_errors:
                raise error
            Job.objects.filter(pk=job.pk).update(run_at=timezone.now())
    return count
