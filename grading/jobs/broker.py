"""Celery on Redis.

A message says only that there is work; the worker that gets it claims jobs from the database.
So a message that is lost, late or delivered twice changes nothing, and priorities, pauses and
attempts have one home.
"""

import time
from threading import Event, Thread

from celery import Celery
from celery.worker import state
from django.conf import settings

from grading.jobs import leases
from grading.jobs.outage import Outage
from grading.jobs.worker import POLL_SECONDS, Worker

QUEUE = "epura"
WAKE_UP = "epura.run_jobs"
_MOST_MESSAGES = 16
_TIMEOUT_SECONDS = 5


def celery_app() -> Celery:
    app = Celery("epura", broker=settings.REDIS_URL, fixups=[], set_as_current=False)
    app.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        # No limit: an acknowledgement that times out would take up its place for good. A worker
        # reads no messages while it runs jobs, so it hoards none.
        worker_prefetch_multiplier=0,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            "socket_timeout": _TIMEOUT_SECONDS,
            "socket_connect_timeout": _TIMEOUT_SECONDS,
            "socket_keepalive": True,
        },
    )
    if settings.REDIS_URL.startswith("rediss:") and "ssl_cert_reqs" not in settings.REDIS_URL:
        # Left to itself, Celery would accept any certificate.
        app.conf.broker_use_ssl = {"ssl_cert_reqs": "required"}
    return app


def dispatch(stopping: Event) -> None:
    """Keep as many messages in Redis as there are due jobs. Any number of dispatchers may run."""
    app = celery_app()
    outage = Outage("hand jobs to Celery")
    while not stopping.wait(POLL_SECONDS):
        with outage:
            _top_up(app, stopping)
            continue
        stopping.wait(1)


def _top_up(app: Celery, stopping: Event) -> None:
    """Publish over one connection for as long as jobs are due."""
    if not leases.due().exists():
        return
    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        redis = connection.default_channel.client
        while not stopping.is_set() and (wanted := leases.due()[:_MOST_MESSAGES].count()):
            for _ in range(wanted - redis.llen(QUEUE)):
                app.send_task(WAKE_UP, connection=connection, ignore_result=True)
            time.sleep(POLL_SECONDS)


def consume(worker: Worker) -> None:
    """Be a Celery worker. The pool is this process, which its supervisor replaces if it dies."""
    app = celery_app()

    @app.task(name=WAKE_UP, shared=False)  # type: ignore[untyped-decorator]
    def run_jobs() -> None:
        worker.drain()

    def shut_down() -> None:
        worker.stopping.wait()
        state.should_stop = 0  # The exit status; Celery's loop looks for one between messages.

    Thread(target=shut_down, daemon=True).start()
    Thread(target=worker.take_overdue, daemon=True).start()
    app.set_default()
    # Celery's worker without its command line, which would take over signals and logging.
    app.WorkController(
        hostname=f"epura@{worker.name}",
        pool="solo",
        concurrency=1,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()
