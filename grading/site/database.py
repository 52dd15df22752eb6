"""Getting the database ready when the service starts."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from django.conf import settings
from django.contrib.auth import get_user_model
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader

from grading.site.environment import SettingError
from grading.site.models import Installation

_MIGRATION_LOCK = int.from_bytes(b"epura")


def _take_lock(until_done: ExitStack) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        return
    # An empty database is a lock that works on every system and ends with its process.
    lock = sqlite3.connect(settings.DATA_DIR / "migration-lock", timeout=24 * 3600)
    until_done.enter_context(closing(lock)).execute("BEGIN EXCLUSIVE")


@contextmanager
def alone() -> Iterator[None]:
    """No other process changes the tables meanwhile: those that start together take turns."""
    try:
        # Closing the connection also ends PostgreSQL's lock.
        with ExitStack() as until_done, closing(connection):
            _take_lock(until_done)
            yield
    except (DatabaseError, sqlite3.Error) as error:
        is_file = connection.vendor == "sqlite"
        place = str(connection.settings_dict["NAME"]) if is_file else "DATABASE_URL"
        cause = str(error).partition("\n")[0]
        raise SettingError(place, f"cannot be used as the database: {cause}") from None


def applied_migrations() -> list[tuple[str, str]]:
    loader = MigrationLoader(connection)
    if unknown := sorted(loader.applied_migrations.keys() - loader.disk_migrations.keys()):
        raise SystemExit(
            f"This database belongs to a newer Epura: it has the migration {'.'.join(unknown[0])}. "
            "Install that version, or restore a backup into an empty database."
        )
    return sorted(loader.applied_migrations)


def has_accounts() -> bool:
    users = get_user_model()
    tables = connection.introspection.table_names()
    return users._meta.db_table in tables and users._default_manager.exists()


def _is_in_real_use() -> bool:
    tables = connection.introspection.table_names()
    if Installation._meta.db_table in tables and (installation := Installation.objects.first()):
        return not installation.is_demo
    return has_accounts()


def migrate() -> None:
    """Bring the tables up to date. The caller is `alone`."""
    applied_migrations()
    call_command("migrate", interactive=False, verbosity=0)


def prepare(*, for_demo: bool) -> Installation:
    """A demo is refused a database in real use, before any change."""
    with alone():
        if for_demo and _is_in_real_use():
            raise SystemExit(
                "This database is in real use, so the demo will not add its sample accounts. "
                "Give the demo a folder of its own with --data, and leave DATABASE_URL unset."
            )
        migrate()
        return Installation.objects.get_or_create(pk=1, defaults={"is_demo": for_demo})[0]
