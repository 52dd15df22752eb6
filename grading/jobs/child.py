"""Where a worker process starts. It is spawned, so Django is not set up on import."""

import os
import signal
import time
from multiprocessing.connection import wait
from threading import Event, Thread
from typing import Any

GRACE_SECONDS = 5


def main(name: str, lifeline: Any) -> None:
    """Work until the other end of the pipe `lifeline` closes, as it does if the parent dies."""
    # Ctrl-C reaches every process of the terminal; the parent decides what follows.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    stopping = Event()
    Thread(target=_follow_parent, args=(lifeline, stopping), daemon=True).start()

    import django
    from django.conf import settings

    django.setup()
    from grading.jobs.worker import Worker

    if settings.REDIS_URL:
        from grading.jobs.broker import consume

        consume(Worker(name, stopping))
    else:
        Worker(name, stopping).poll()


def _follow_parent(lifeline: Any, stopping: Event) -> None:
    wait([lifeline])
    stopping.set()
    time.sleep(GRACE_SECONDS)
    os._exit(1)
