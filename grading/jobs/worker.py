"""A worker process: it takes one job at a time and watches over it."""

import faulthandler
import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from threading import Event, Lock, Thread

from django.conf import settings
from django.db import connections
from django.utils import timezone

from grading.jobs import leases, running
from grading.jobs.models import Job
from grading.jobs.outage import Outage
from grading.jobs.registry import TASKS

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.2
_OVERTIME_GRACE_SECONDS = 3


class Worker:
    def __init__(self, name: str, stopping: Event) -> None:
        self.name = name
        self.stopping = stopping
        self._outage = Outage("run jobs")
        self._one_at_a_time = Lock()

    def drain(self) -> None:
        """Run jobs until none is due."""
        with self._one_at_a_time, self._outage:
            while not self.stopping.is_set() and (job := leases.claim(self.name)):
                with _watched(job):
                    running.run(job)

    def poll(self) -> None:
        while not self.stopping.is_set():
            self.drain()
            self.stopping.wait(POLL_SECONDS)

    def take_overdue(self) -> None:
        """For a worker that waits to be woken: if no call comes, jobs run late, but they run."""
        outage = Outage("look for overdue jobs")
        patience = timedelta(seconds=settings.JOB_LEASE_SECONDS)
        while not self.stopping.wait(patience.total_seconds() / 4):
            with outage:
                if leases.due().filter(run_at__lt=timezone.now() - patience).exists():
                    self.drain()


@contextmanager
def _watched(job: Job) -> Iterator[None]:
    limit = TASKS[job.task].time_limit
    ended = Event()
    # A job stuck in C code, or holding the database's lock, keeps our thread from acting. This
    # timer needs neither Python nor the database.
    faulthandler.dump_traceback_later(limit + _OVERTIME_GRACE_SECONDS, exit=True)
    Thread(target=_watch, args=(job, time.monotonic() + limit, ended), daemon=True).start()
    try:
        yield
    finally:
        ended.set()
        faulthandler.cancel_dump_traceback_later()


def _watch(job: Job, deadline: float, ended: Event) -> None:
    """Renew the lease while the job runs, and end the process at its time limit."""
    outage = Outage(f"keep the lease of {job}")
    while not ended.wait(min(settings.JOB_LEASE_SECONDS / 4, deadline - time.monotonic())):
        if time.monotonic() >= deadline:
            logger.error("%s ran past its time limit", job)
            with outage:
                leases.finish(job, leases.OVERTIME)
            os._exit(1)
        with outage:
            leases.renew(job)
    connections.close_all()
