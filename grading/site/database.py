"""Getting the database ready when the service starts."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth import get_user_model
from django.core.management import call_command
from django.db import DatabaseError, connection

from grading.site.environment import SettingError
from grading.site.models import Installation

_MIGRATION_LOCK = int.from_bytes(b"epura")


@contextmanager
def _alone() -> Iterator[None]:
    """Servers that share a PostgreSQL and start together take turns."""
    try:
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        yield
    except DatabaseError as error:
        is_file = connection.vendor == "sqlite"
        place = str(connection.settings_dict["NAME"]) if is_file else "DATABASE_URL"
        cause = str(error).partition("\n")[0]
        raise SettingError(place, f"cannot be used as the database: {cause}") from None
    finally:
        connection.close()  # Which also ends the lock.


def _is_in_real_use() -> bool:
    tables = connection.introspection.table_names()
    if Installation._meta.db_table in tables and (installation := Installation.objects.first()):
        return not installation.is_demo
    users = get_user_model()
    return users._meta.db_table in tables and users._default_manager.exists()


def prepare(*, for_demo: bool) -> Installation:
    """Bring the tables up to date. A demo is refused a database in real use, before any change."""
    with _alone():
        if for_demo and _is_in_real_use():
            raise SystemExit(
                "This database is in real use, so the demo will not add its sample accounts. "
                "Give the demo a folder of its own with --data, and leave DATABASE_URL unset."
            )
        call_command("migrate", interactive=False, verbosity=0)
        return Installation.objects.get_or_create(pk=1, defaults={"is_demo": for_demo})[0]
