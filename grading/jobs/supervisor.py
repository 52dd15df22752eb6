"""Keeping worker processes alive, and cleaning up after those that die."""

import logging
import multiprocessing
import secrets
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess
from threading import Event, Thread

from django.conf import settings
from django.db import connections

from grading.jobs import child, files, leases
from grading.jobs.outage import Outage

logger = logging.getLogger(__name__)

_TICK_SECONDS = 1
_CLEAN_UP_SECONDS = 3600


class _Pool:
    def __init__(self) -> None:
        # Spawning works on every system, and copies no threads or database connections.
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._our_end = self._context.Pipe(duplex=False)
        self._processes: list[BaseProcess] = []

    def fill(self) -> None:
        while len(self._processes) < settings.WORKERS:
            name = f"{socket.gethostname()[:60]}-{secrets.token_hex(4)}"
            process = self._context.Process(
                target=child.main, args=(name, self._lifeline), name=name
            )
            process.start()
            logger.info("Started worker %s, process %d", name, process.pid)
            self._processes.append(process)

    def remove_dead(self) -> list[str]:
        dead = [process for process in self._processes if not process.is_alive()]
        for process in dead:
            logger.warning("Worker %s ended with status %d", process.name, process.exitcode)
            self._processes.remove(process)
            process.close()
        return [process.name for process in dead]

    def stop(self) -> list[str]:
        """Give running jobs a moment to end. Returns the names of the workers."""
        self._our_end.close()
        deadline = time.monotonic() + child.GRACE_SECONDS
        for process in self._processes:
            process.join(max(deadline - time.monotonic(), 0))
            process.kill()
            process.join()
        return [process.name for process in self._processes]


def _supervise(pool: _Pool, stopping: Event) -> None:
    outage = Outage("supervise jobs")
    next_clean_up = 0.0
    while not stopping.is_set():
        with outage:
            dead = pool.remove_dead()
            pool.fill()
            for name in dead:
                leases.recover(name)
            leases.recover()
            if time.monotonic() >= next_clean_up:
                next_clean_up = time.monotonic() + _CLEAN_UP_SECONDS
                leases.forget_old()
                files.remove_orphans()
        stopping.wait(_TICK_SECONDS)
    connections.close_all()


@contextmanager
def workers(*, dispatcher: bool = True) -> Iterator[None]:
    """Run jobs in the background while inside: through Celery if there is a Redis."""
    pool, stopping = _Pool(), Event()
    supervisor = Thread(target=_supervise, args=(pool, stopping), daemon=True)
    supervisor.start()
    try:
        if settings.REDIS_URL and dispatcher:
            from grading.jobs.broker import dispatch

            Thread(target=dispatch, args=(stopping,), daemon=True).start()
        yield
    finally:
        stopping.set()
        supervisor.join(child.GRACE_SECONDS)
        names = pool.stop()
        with Outage("free the jobs of stopped workers"):
            connections.close_all()  # This thread's connection may have been idle for months.
            leases.hand_back(names)
