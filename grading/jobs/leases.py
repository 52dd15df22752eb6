"""Every change of a job's state after it is enqueued. Each is made under the job's lease."""

import logging
from datetime import datetime, timedelta
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from grading.jobs.models import Job, State
from grading.jobs.registry import TASKS

logger = logging.getLogger(__name__)


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


def due() -> QuerySet[Job]:
    """Jobs that can start now. During an upgrade, unknown tasks are left to newer workers."""
    return Job.objects.filter(
        state=State.WAITING, lease=None, run_at__lte=timezone.now(), task__in=list(TASKS)
    )


def held(job: Job) -> QuerySet[Job]:
    """The job's row, or nothing once the lease has passed from this holder."""
    return Job.objects.filter(pk=job.pk, lease=job.lease)


def claim(worker: str) -> Job | None:
    # Looking first keeps an idle worker from taking SQLite's one write lock.
    if not due().exists():
        return None
    with transaction.atomic():
        in_order = due().order_by("priority", "turn", "run_at")
        job = in_order.select_for_update(skip_locked=True).first()
        if job:
            job.state, job.worker = State.RUNNING, worker
            job.lease, job.leased_until = uuid4(), _lease_end()
            job.attempts += 1
            job.save(update_fields=["state", "worker", "lease", "leased_until", "attempts"])
        return job


def renew(job: Job) -> None:
    held(job).update(leased_until=_lease_end())


def finish(job: Job, reason: str = "", *, permanent: bool = False) -> None:
    """End an attempt: done, or failed for a reason. Does nothing if the lease was lost."""
    with transaction.atomic():
        row = held(job).select_for_update().first()
        if row is None:
            return
        row.lease = row.leased_until = None
        # PostgreSQL's text can hold neither a NUL nor half a surrogate pair.
        row.reason = reason[:2000].replace("\0", "").encode(errors="replace").decode()
        if row.state == State.WAITING:
            pass  # Enqueued again meanwhile: the next run decides.
        elif not reason:
            row.state, row.finished_at = State.DONE, timezone.now()
        elif permanent or row.attempts >= TASKS[row.task].attempts:
            row.state, row.finished_at = State.FAILED, timezone.now()
        else:
            pause = timedelta(seconds=TASKS[row.task].pause_after(row.attempts))
            row.state, row.run_at = State.WAITING, timezone.now() + pause
        row.save()
        if row.state == State.FAILED:
            _give_up(row)


def _give_up(job: Job) -> None:
    logger.error("Gave up %s after attempt %d: %s", job, job.attempts, job.reason)
    if hook := TASKS[job.task].on_give_up:
        try:
            with transaction.atomic():
                hook(job.reason, **job.ids)
        except Exception:
            logger.exception("The owner of %s could not be told", job)
