"""The kinds of background work, and how each is retried."""

from collections.abc import Callable
from dataclasses import dataclass


class PermanentFailure(Exception):
    """Raised by a task, with a reason for the instructor, when trying again cannot help."""


@dataclass(frozen=True)
class Task:
    name: str
    function: Callable[..., object]
    attempts: int
    backoff: float
    max_backoff: float
    time_limit: float
    on_give_up: Callable[..., object] | None

    def pause_after(self, attempt: int) -> float:
        return min(self.backoff * 2.0 ** min(attempt - 1, 50), self.max_backoff)


TASKS: dict[str, Task] = {}


def task(
    name: str,
    *,
    attempts: int = 4,
    backoff: float = 2,
    max_backoff: float = 600,
    time_limit: float = 120,
    on_give_up: Callable[..., object] | None = None,
) -> Callable[[Callable[..., object]], Task]:
    """Register a function of an app's `tasks` module. It takes ids, and may run more than once.

    It runs outside any transaction. After an exception or a dead worker it waits `backoff`
    seconds, twice as long each further time, up to `max_backoff`. Past `time_limit` seconds its
    process is killed. After the last attempt or a `PermanentFailure`, `on_give_up(reason, **ids)`
    is called in the transaction that marks the job as failed. Show the reason through `gettext`,
    which translates the queue's own.
    """

    def register(function: Callable[..., object]) -> Task:
        if name in TASKS:
            raise ValueError(f"Two tasks are named {name}.")
        TASKS[name] = Task(name, function, attempts, backoff, max_backoff, time_limit, on_give_up)
        return TASKS[name]

    return register
