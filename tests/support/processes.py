"""Starting Epura as its users do, and waiting for things to happen."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EPURA = (sys.executable, "-m", "grading")
PATIENCE = 120


def wait_until(condition, describe=lambda: "", timeout=PATIENCE):
    """Poll until `condition()` is true, and return its value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"Still waiting after {timeout} s. {describe()}")
        time.sleep(0.05)
    return value


def program(name, *folders):
    """A program's path. Without it the test is skipped, except in CI."""
    search = os.pathsep.join([*map(str, folders), os.environ.get("PATH", "")])
    if path := shutil.which(name, path=search):
        return path
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_alive(pid):
    try:
        os.kill(pid, 0)
        # An orphan stays a zombie in a container whose first process reaps nobody.
        return not Path("/proc").is_dir() or ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except (ProcessLookupError, FileNotFoundError):
        return False


def environment(**settings):
    """Our environment without the test run's own settings, and with these."""
    ours = ("EPURA_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return {**inherited, "PYTHONPATH": str(ROOT), **{k: str(v) for k, v in settings.items()}}


def run_epura(*arguments, cwd, **settings):
    return subprocess.run(
        [*EPURA, *map(str, arguments)],
        cwd=cwd,
        env=environment(**settings),
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE,
    )


class Service:
    """A running `epura demo`, `serve` or `worker`. As a context manager it stops at the end.

    `folder` is its working directory, `ready` what it prints once it has started, and `settings`
    are environment variables.
    """

    def __init__(self, *arguments, folder, command=EPURA, ready="Press Ctrl-C", **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self._log = folder / f"output-{secrets.token_hex(4)}.log"
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [*command, *map(str, arguments)],
                cwd=folder,
                env=environment(**settings),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        try:
            self.wait_for(ready)
        except BaseException:
            self.stop()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        print(self.output)  # Shown if the test failed.

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    @property
    def url(self):
        """The printed address, with no trailing slash."""
        return self.output.partition("running at ")[2].split()[0].rstrip("/")

    def wait_for(self, text):
        wait_until(
            lambda: text in self.output or self.process.poll() is not None, lambda: self.output
        )
        assert text in self.output, self.output

    def open(self, path, headers=None):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        request = urllib.request.Request(self.url + path, headers=headers or {})
        return opener.open(request, timeout=PATIENCE)

    def stop(self, number=signal.SIGTERM):
        """Returns the exit status."""
        self.process.send_signal(number)
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()
