"""Run background jobs only, beside a service that is started elsewhere."""

import argparse
import time

from grading.cli import _service


def configure(parser: argparse.ArgumentParser) -> None:
    _service.add_data(parser, "epura-data")


def run(arguments: argparse.Namespace) -> None:
    _service.set_up_django(arguments.data)
    run_workers()


def run_workers() -> None:
    from django.conf import settings

    from grading.jobs.supervisor import workers

    with _service.until_stopped(), workers():
        kind = "Celery" if settings.REDIS_URL else "local"
        print(f"Running jobs; {kind} workers: {settings.WORKERS}.", flush=True)
        print("Press Ctrl-C to stop.", flush=True)
        while True:
            time.sleep(3600)
