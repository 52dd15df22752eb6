"""Restoring a backup: at the migrations that it was made with, and then on to today's.

All rows arrive in one transaction, after the files. So a restore that is cut short leaves an
unused database, and can be run again.
"""

import shutil
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from grading.backup import archive, rows
from grading.backup.archive import Backup
from grading.jobs import leases
from grading.jobs.files import flush
from grading.jobs.models import Job
from grading.site import database
from solver.errors import InputError


def restore(backup: Backup, *, write_secret: bool) -> None:
    manifest = backup.manifest
    if unknown := sorted(manifest.migrations - MigrationLoader(None).disk_migrations.keys()):
        raise InputError(
            "This backup was made by a newer Epura: it has the migration {name}. "
            "Install that version.",
            name=".".join(unknown[0]),
        )
    with database.alone():
        leftovers = _unused_tables()
        files = _files_to_write(backup)
        _drop(leftovers)
        _migrate_to(manifest.migrations)
        for path, member in files.items():
            with backup.members.open(member) as content:
                _write(path, content)
        if write_secret:
            _keep_secret(backup)
        _insert_rows(backup)
        database.migrate()
        # The workers that held jobs at the moment of the backup are not coming back.
        leases.hand_back(list(Job.objects.values_list("worker", flat=True).distinct()))


def _unused_tables() -> list[str]:
    """Those of an Epura that was started here, but in which nobody has an account."""
    present = connection.introspection.table_names()
    ours = rows.with_tables(rows.models_after(database.applied_migrations()))
    foreign = set(present) - {model._meta.db_table for model in ours} - {"django_migrations"}
    if foreign or database.has_accounts():
        raise InputError(
            "This database is in use, and a restore never overwrites one. "
            "Name a new folder with --data, or an empty database in DATABASE_URL."
        )
    return present


def _files_to_write(backup: Backup) -> dict[Path, str]:
    """A department that moves to PostgreSQL may keep its folder, and has the files already."""
    lacking = {}
    for name, member in backup.manifest.files.items():
        path = Path(default_storage.path(name))
        if not path.exists():
            lacking[path] = member
            continue
        with path.open("rb") as present:
            if archive.checksum(present) != backup.manifest.checksums[member]:
                raise InputError(
                    "{path} differs from the backup's, and a restore overwrites no file. "
                    "Name a new folder with --data.",
                    path=path,
                )
    return lacking


def _drop(tables: list[str]) -> None:
    with connection.schema_editor() as editor:
        for table in tables:
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})


def _migrate_to(migrations: list[tuple[str, str]]) -> None:
    executor = MigrationExecutor(connection)
    whole = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in whole if (step[0].app_label, step[0].name) in migrations]
    executor.migrate(migrations, plan=plan)


def _write(path: Path, content: IO[bytes], mode: int = 0o644) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.unfinished")
    try:
        draft.touch(mode)
        with draft.open("wb") as file:
            shutil.copyfileobj(content, file)
        flush(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _keep_secret(backup: Backup) -> None:
    path = settings.DATA_DIR / "secret-key"
    if path.exists() and path.read_bytes().strip() != backup.secret.encode():
        shutil.copy(path, path.with_name("secret-key.before-restore"))
    with backup.members.open(archive.SECRET) as content:
        _write(path, content, mode=0o600)


@transaction.atomic
def _insert_rows(backup: Backup) -> None:
    """Foreign keys are checked at the commit, so the order of tables does not matter."""
    registry = rows.models_after(backup.manifest.migrations)
    # Rows that migrations have just made are in the backup too.
    tables = [model._meta.db_table for model in rows.with_tables(registry)]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), tables))
    with backup.members.open(archive.ROWS) as lines:
        for table in backup.manifest.tables:
            rows.read(registry.get_model(table.model), table, lines)
