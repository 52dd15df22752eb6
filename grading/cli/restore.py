"""Fill an unused database and data folder from a backup."""

import argparse
import os
from pathlib import Path

from grading.cli import _service
from solver.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="made by “epura backup”")
    _service.add_data(parser, "epura-data")


def run(arguments: argparse.Namespace) -> None:
    from grading.backup.archive import open_backup
    from grading.site import environment

    with open_backup(arguments.file) as backup:
        given = environment.text("EPURA_SECRET_KEY")
        if given and given != backup.secret:
            raise InputError(
                "EPURA_SECRET_KEY is not the secret that this backup was made with. Unset it, or "
                "set it to the text of “secret-key” inside the backup, which is a ZIP file."
            )
        # Migrations, too, must see the secret that the rows were written with.
        os.environ["EPURA_SECRET_KEY"] = backup.secret
        _service.set_up_django(arguments.data)
        from grading.backup.restoring import restore

        restore(backup, write_secret=not given)
    manifest = backup.manifest
    print(f"Restored {manifest.summary}, as they were at {manifest.made_at:%Y-%m-%d %H:%M %Z}.")
    print("Start Epura now, or restart it if it is running.")
