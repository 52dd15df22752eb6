"""What the commands that use the data folder share."""

import argparse
import errno
import gc
import os
import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from solver.errors import InputError

LOOPBACK = "127.0.0.1"
EVERY_ADDRESS = ("0.0.0.0", "::")


def add_port(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, default=8000, metavar="N", help="default 8000; 0 picks a free one"
    )


def add_data(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("EPURA_DATA", "").strip() or default,
        metavar="DIR",
        help=f"the folder for the database and files; default ./{default}",
    )


def add_workers(parser: argparse.ArgumentParser, without: str) -> None:
    parser.add_argument(
        "--workers", metavar="N", help=f"in place of EPURA_WORKERS; with 0, {without}"
    )


def set_up_django(data: Path, workers: str | None = None) -> None:
    import django

    # Through the environment, so that worker processes get the same settings.
    os.environ["EPURA_DATA"] = str(data.expanduser().absolute())
    os.environ["DJANGO_SETTINGS_MODULE"] = "grading.site.settings"
    if workers:
        os.environ["EPURA_WORKERS"] = workers
    django.setup()


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError("The port must be from 0 to 65535, not {port}.", port=port)
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                "Port {port} is in use, perhaps by another Epura. Choose another with --port.",
                port=port,
            ) from None
        cause = (error.strerror or "").partition(" (while")[0]
        raise InputError(
            "Cannot listen on {host}, port {port}: {cause}.", host=host, port=port, cause=cause
        ) from None


@contextmanager
def until_stopped() -> Iterator[None]:
    """End quietly on Ctrl-C or SIGTERM. Further signals do not cut the clean-up short."""
    numbers = (signal.SIGINT, signal.SIGTERM)

    def stop(*_: object) -> None:
        for number in numbers:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in numbers:
        signal.signal(number, stop)
    with suppress(KeyboardInterrupt):
        yield


def serve(listener: socket.socket, host: str, greeting: Callable[[str], list[str]]) -> None:
    """Serve pages and run jobs. `greeting` gets the address and returns more lines to print."""
    from django.conf import settings

    from grading.jobs.supervisor import workers
    from grading.site.server import web_server

    name = LOOPBACK if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
    settings.ALLOWED_HOSTS.append(name)
    direct = f"http://{name}:{listener.getsockname()[1]}"
    address = settings.PUBLIC_URL or direct
    lines = greeting(address)
    server = web_server(listener, scheme=address.partition(":")[0])
    gc.set_threshold(10_000)  # The usual 700 new objects would start a collection in every request.
    with until_stopped(), workers() if settings.WORKERS else nullcontext():
        also = f" and, for others, at {address}/" if address != direct else ""
        opening = [f"Epura is running at {direct}/{also}", f"Its data is in {settings.DATA_DIR}"]
        blocks = [opening, lines, ["Press Ctrl-C to stop."]]
        print("\n\n".join("\n".join(block) for block in blocks if block), flush=True)
        server.run()
        listener.close()
