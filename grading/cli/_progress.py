"""Progress of long work, on standard error so that the result can be piped."""

import sys
import time
from collections.abc import Collection, Iterator
from typing import TypeVar

T = TypeVar("T")

_BAR = 24
_LOG_EVERY_SECONDS = 2.0


def progress(items: Collection[T], label: str) -> Iterator[T]:
    """A bar in a terminal; in a log, a line now and then, and none for quick work."""
    terminal = sys.stderr.isatty()
    logged = time.monotonic()
    line = ""
    try:
        for done, item in enumerate(items):
            count = f"{done}/{len(items)}"
            if terminal:
                line = f"{label} [{'#' * (_BAR * done // len(items)):{_BAR}}] {count}"
                print(line, end="\r", file=sys.stderr, flush=True)
            elif time.monotonic() - logged >= _LOG_EVERY_SECONDS:
                logged = time.monotonic()
                print(f"{label}: {count}", file=sys.stderr, flush=True)
            yield item
    finally:
        if line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)
