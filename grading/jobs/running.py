"""Running a claimed job, the same way in every kind of worker."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import transaction

from grading.jobs import leases
from grading.jobs.models import Job
from grading.jobs.registry import TASKS, PermanentFailure

logger = logging.getLogger(__name__)
_current: ContextVar[Job] = ContextVar("job")


class _LeaseLost(Exception):
    pass


@contextmanager
def fenced() -> Iterator[None]:
    """A transaction for a task's results. It ends the task if the job has passed to another.

    So a worker that was frozen, and taken for dead, cannot overwrite newer results.
    """
    with transaction.atomic():
        job = _current.get(None)
        if job and not leases.held(job).select_for_update().exists():
            raise _LeaseLost
        yield


def run(job: Job) -> Exception | None:
    """Make one attempt and record how it ended. Returns the unexpected error, if any."""
    token = _current.set(job)
    try:
        TASKS[job.task].function(**job.ids)
    except _LeaseLost:
        logger.warning("%s has passed to another worker", job)
    except PermanentFailure as failure:
        leases.finish(job, str(failure) or repr(failure), permanent=True)
    except Exception as error:
        logger.exception("Attempt %d of %s failed", job.attempts, job)
        leases.finish(job, f"{type(error).__name__}: {error}")
        return error
    else:
        leases.finish(job)
        logger.info("Finished %s", job)
    finally:
        _current.reset(token)
    return None
