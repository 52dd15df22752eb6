"""On PYTHONPATH, it has a process killed at an exact point in the saving of a sheet's PDF.

A file named after one of these audit events, in the working folder, orders one kill.
"""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path


def kill_if_ordered(event, arguments):
    # Django locks a file that it has just created, and sets its mode once it is written.
    if event in ("fcntl.flock", "os.chmod"):
        with suppress(FileNotFoundError):
            Path(event).unlink()
            os.kill(os.getpid(), signal.SIGKILL)


sys.addaudithook(kill_if_ordered)
