"""Every change of a job's state after it is enqueued. Each is made under the job's lease."""

import logging
from datetime import datetime, timedelta
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from grading.jobs.models import Job, State
from grading.jobs.registry import TASKS

logger = logging.getLogger(__name__)

WORKER_LOST = gettext_noop("The process that was doing this work stopped unexpectedly.")
OVERTIME = gettext_noop("The work took too long and was stopped.")
_KEPT_FOR = {State.DONE: timedelta(days=1), State.FAILED: timedelta(days=365)}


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


def recover(dead_worker: str | None = None) -> None:
    """End the attempts of a worker known to be dead, or else those whose lease has run out."""
    if dead_worker:
        lost = Job.objects.filter(leased_until__isnull=False, worker=dead_worker)
    else:
        lost = Job.objects.filter(leased_until__lt=timezone.now())
    for pk in list(lost.values_list("pk", flat=True)):
        with transaction.atomic():
            # Asked again under the lock, since the lease may just have been renewed.
            job = lost.filter(pk=pk).select_for_update(skip_locked=True).first()
            if job and job.task in TASKS:
                logger.warning("%s lost its worker %s", job, job.worker)
                finish(job, WORKER_LOST)


def hand_back(workers: list[str]) -> None:
    """Free the jobs of workers that were stopped on purpose. That costs them no attempt."""
    leased = Job.objects.filter(leased_until__isnull=False, worker__in=workers)
    with transaction.atomic():
        leased.filter(state=State.RUNNING).update(state=State.WAITING, attempts=F("attempts") - 1)
        leased.update(lease=None, leased_until=None)


def forget_old() -> None:
    for state, period in _KEPT_FOR.items():
        Job.objects.filter(state=state, finished_at__lt=timezone.now() - period).delete()
