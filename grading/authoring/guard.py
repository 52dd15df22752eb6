import logging
from collections.abc import Iterator
from contextlib import contextmanager

from solver.errors import InputError

logger = logging.getLogger(__name__)


@contextmanager
def foreseen() -> Iterator[None]:
    """A half-written scheme can trip a kind in ways that no check foresaw. The page must stay."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        logger.exception("A draft could not be solved or drawn")
        raise InputError(
            "Epura failed to solve or draw this scheme. Look for an unusual value in it; the "
            "administrator will find the details in the log."
        ) from None
