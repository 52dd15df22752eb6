"""Run background jobs only, beside a service that is started elsewhere."""

import argparse
import time

from grading.cli import _service


def configure(parser: argparse.ArgumentParser) -> None:
    _service.add_data(parser, "epura-data")
    _service.add_workers(parser, "it is only the dispatcher")
    parser.add_argument(
        "--no-dispatcher",
        action="store_true",
        help="leave waking the Celery workers to another “epura worker”",
    )


def run(arguments: argparse.Namespace) -> None:
    _service.set_up_django(arguments.data, arguments.workers)
    from grading.site import database

    with database.alone():
        database.migrate()
    run_workers(dispatcher=not arguments.no_dispatcher)


def run_workers(*, dispatcher: bool = True) -> None:
    from django.conf import settings

    from grading.jobs.supervisor import workers

    with _service.until_stopped(), workers(dispatcher=dispatcher):
        kind = "Celery" if settings.REDIS_URL else "local"
        print(f"Running jobs; {kind} workers: {settings.WORKERS}.", flush=True)
        print("Press Ctrl-C to stop.", flush=True)
        while True:
            time.sleep(3600)
