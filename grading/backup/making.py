"""Making a backup of one moment, without holding up the running service."""

import io
import os
import tempfile
import zipfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.utils import timezone

from grading.backup import archive, rows
from grading.jobs.files import flush, names_in_use
from grading.site import database
from solver.errors import InputError

_ROUNDS = 20
# Not `atomic`, which on SQLite would take the one write lock.
_BEGIN = {"sqlite": "BEGIN", "postgresql": "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"}


@dataclass(frozen=True)
class _Snapshot:
    moment: datetime
    migrations: list[tuple[str, str]]
    tables: list[archive.Table]
    file_names: list[str]


def _take_snapshot(lines: IO[bytes]) -> _Snapshot:
    lines.seek(0)
    lines.truncate()
    # Leaving closes the connection, and so ends the transaction.
    with database.alone(), connection.cursor() as cursor:
        migrations = database.applied_migrations()
        if not migrations:
            raise InputError("This database holds no Epura. Check DATABASE_URL and --data.")
        registry = rows.models_after(migrations)
        moment = timezone.now()
        cursor.execute(_BEGIN[connection.vendor])
        tables = [rows.write(model, lines) for model in rows.with_tables(registry)]
        return _Snapshot(moment, migrations, tables, sorted(set(names_in_use(registry))))


def _modified(name: str) -> datetime | None:
    try:
        return default_storage.get_modified_time(name)
    except FileNotFoundError:
        return None


class _Files:
    """Copies the files that a snapshot names. The service may remove or remake one meanwhile."""

    def __init__(self, writer: archive.Writer) -> None:
        self._writer = writer
        self._seen: dict[str, datetime | None] = {}
        self.members: dict[str, str] = {}

    def copy(self, name: str, moment: datetime, folder: str) -> bool:
        """Whether we now have the file as it was at `moment`, or know that it was lost before."""
        modified = _modified(name)
        if name in self._seen and self._seen[name] == modified:
            return True  # The same before this snapshot and after it.
        self._seen[name] = modified
        self.members.pop(name, None)
        try:
            content = default_storage.open(name)
        except FileNotFoundError:
            self._seen[name] = None
            return False
        with content:
            self.members[name] = f"{folder}/{name}"
            self._writer.add(self.members[name], content)
        return modified is not None and modified < moment and _modified(name) == modified


def _write(writer: archive.Writer, lines: IO[bytes]) -> list[str]:
    files = _Files(writer)
    for number in range(_ROUNDS):
        # A further round copies only what has changed, so it is short, and soon undisturbed.
        snapshot = _take_snapshot(lines)
        folder = f"files-{number}" if number else "files"
        names = snapshot.file_names
        if not [name for name in names if not files.copy(name, snapshot.moment, folder)]:
            break
    else:
        raise InputError("Stored files keep changing, so no backup was made. Try again shortly.")
    lines.seek(0)
    writer.add(archive.ROWS, lines)
    writer.add(archive.SECRET, io.BytesIO(settings.SECRET_KEY.encode()))
    manifest = archive.Manifest(
        made_at=snapshot.moment,
        migrations=snapshot.migrations,
        tables=snapshot.tables,
        files={name: files.members[name] for name in names if name in files.members},
        checksums=writer.checksums,
    )
    writer.finish(manifest)
    return [name for name in names if name not in files.members]


def make_backup(path: Path) -> tuple[archive.Manifest, list[str]]:
    """Returns also the names of files that rows refer to, but that the disk has lost.

    Nothing appears at `path` until the backup is whole and has been read back.
    """
    # Readable by its owner only.
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=path.name, suffix=".unfinished")
    draft = Path(name)
    try:
        with (
            os.fdopen(descriptor, "wb") as file,
            zipfile.ZipFile(file, "w") as members,
            tempfile.TemporaryFile(dir=path.parent) as lines,
        ):
            lost = _write(archive.Writer(members), lines)
        with archive.open_backup(draft) as backup:
            manifest = backup.manifest
        draft.rename(path)
        flush(path)
    finally:
        draft.unlink(missing_ok=True)
    return manifest, lost
