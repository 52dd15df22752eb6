"""Start the service on this computer with a sample course."""

import argparse
import os

from grading.cli import _service


def configure(parser: argparse.ArgumentParser) -> None:
    _service.add_port(parser)
    _service.add_data(parser, "epura-demo")


def run(arguments: argparse.Namespace) -> None:
    # The demo is for this computer only, even on one that is set up to serve others.
    for name in ("EPURA_URL", "EPURA_HOSTS", "EPURA_PROXY"):
        os.environ.pop(name, None)
    with _service.listen(_service.LOOPBACK, arguments.port) as listener:
        _service.set_up_django(arguments.data)
        _service.serve(listener, _service.LOOPBACK, _prepare)


def _prepare(address: str) -> list[str]:
    from grading.courses.demo import prepare_demo
    from grading.site import database

    database.prepare(for_demo=True)
    return prepare_demo(address)
