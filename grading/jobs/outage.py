import logging
from types import TracebackType

from django.db import connections

logger = logging.getLogger(__name__)


class Outage:
    """Lets a loop outlive the database or Redis. An error is logged once, however long it lasts."""

    def __init__(self, activity: str) -> None:
        self._activity = activity
        self._last = ""

    def __enter__(self) -> None:
        pass

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> bool:
        if not isinstance(error, Exception):
            if error is None and self._last:
                logger.warning("Can %s again", self._activity)
                self._last = ""
            return False
        message = f"{type(error).__name__}: {' '.join(str(error).split())}"
        if message != self._last:
            logger.error("Cannot %s. %s", self._activity, message)
        self._last = message
        connections.close_all()
        return True
