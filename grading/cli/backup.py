"""Save the database, the stored files and the secret in one file. The service may be running."""

import argparse
import sys
from pathlib import Path

from grading.cli import _service
from solver.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a new file, such as epura.zip")
    _service.add_data(parser, "epura-data")


def run(arguments: argparse.Namespace) -> None:
    from grading.site import environment

    path, data = arguments.file, arguments.data.expanduser()
    if path.exists():
        raise InputError("{path} exists already. Give the backup a new name.", path=path)
    if not path.parent.is_dir():
        raise InputError("There is no folder {path}.", path=path.parent)
    # Or the settings would make a new folder and secret, and the backup would hold no files.
    if not (data if environment.text("DATABASE_URL") else data / "epura.sqlite3").exists():
        raise InputError("Epura has no data in {path}. Name its folder with --data.", path=data)
    _service.set_up_django(data)
    from grading.backup.making import make_backup

    try:
        manifest, lost = make_backup(path)
    except OSError as error:
        place, cause = error.filename or path, error.strerror or error
        raise InputError(
            "No backup was made. {place}: {cause}.", place=place, cause=cause
        ) from None
    print(f"Saved {manifest.summary} in {path}. It holds every sign-in, so keep it private.")
    if lost:
        print("\n".join(f"Not on the disk: files/{name}" for name in lost), file=sys.stderr)
        raise InputError("The backup can be restored, but lacks the files listed above.")
