"""Start the service for real use."""

import argparse

from grading.cli import _service
from solver.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    _service.add_port(parser)
    _service.add_data(parser, "epura-data")
    _service.add_workers(parser, "it only serves pages")
    parser.add_argument(
        "--host",
        default=_service.LOOPBACK,
        metavar="ADDRESS",
        help="the address to listen on; by default only this computer can connect",
    )


def run(arguments: argparse.Namespace) -> None:
    from grading.site import environment

    host = arguments.host or _service.LOOPBACK
    if host in _service.EVERY_ADDRESS and not environment.public_url():
        raise InputError(
            "To listen on every address, set EPURA_URL to the one that people will open, "
            "such as http://epura.example.edu:8000."
        )
    with _service.listen(host, arguments.port) as listener:
        _service.set_up_django(arguments.data, arguments.workers)
        _service.serve(listener, host, _prepare)


def _prepare(address: str) -> list[str]:
    from grading.accounts.setup import first_run_lines
    from grading.site import database

    if database.prepare(for_demo=False).is_demo:
        return ["Warning: this database was made by the demo, and its sample accounts can sign in."]
    return first_run_lines(address)
