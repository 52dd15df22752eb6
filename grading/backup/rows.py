"""Any model's rows as lines of JSON, and back. No `save` runs, so no value changes on the way."""

import base64
import json
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import islice
from typing import IO, Any

from django.apps.registry import Apps
from django.db import DatabaseError, connection, models, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

from grading.backup.archive import Table
from solver.errors import InputError

Model = type[models.Model]
_BATCH = 500


def models_after(migrations: Sequence[tuple[str, str]]) -> Apps:
    """The models as these migrations leave them, which need not be today's."""
    registry: Apps = MigrationLoader(None).graph.make_state(list(migrations)).apps
    return registry


def with_tables(registry: Apps) -> list[Model]:
    found = registry.get_models(include_auto_created=True)
    return [model for model in found if model._meta.managed and not model._meta.proxy]


def _fields(model: Model) -> "dict[str, models.Field[Any, Any]]":
    stored = (field for field in model._meta.local_fields if field.column and not field.generated)
    return {field.attname: field for field in stored}


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)


def write(model: Model, lines: IO[bytes]) -> Table:
    fields = _fields(model)
    # JSON goes as text, which keeps its null apart from SQL's.
    columns: list[Any] = [
        Cast(name, models.TextField()) if isinstance(field, models.JSONField) else name
        for name, field in fields.items()
    ]
    count = 0
    for row in model._base_manager.order_by("pk").values_list(*columns).iterator(_BATCH):
        lines.write(json.dumps(row, default=_as_text, ensure_ascii=False).encode() + b"\n")
        count += 1
    return Table(model=model._meta.label, columns=list(fields), rows=count, last_id=_last_id(model))


def read(model: Model, table: Table, lines: Iterator[bytes]) -> None:
    """Into an empty table, inside the caller's transaction."""
    known = _fields(model)
    fields = [known[name] for name in table.columns]
    quote = connection.ops.quote_name
    insert = (
        f"INSERT INTO {quote(model._meta.db_table)} "
        f"({', '.join(quote(str(field.column)) for field in fields)}) "
        f"VALUES ({', '.join(['%s'] * len(fields))})"
    )
    own_lines = islice(lines, table.rows)
    while batch := [json.loads(line) for line in islice(own_lines, _BATCH)]:
        _insert(insert, [list(map(_for_database, fields, row)) for row in batch], table)
    _set_last_id(model, table.last_id)


def _for_database(field: "models.Field[Any, Any]", value: object) -> object:
    if value is None or isinstance(field, models.JSONField):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)


def _insert(statement: str, rows: list[list[Any]], table: Table) -> None:
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.executemany(statement, rows)
    except DatabaseError as error:
        if len(rows) == 1:
            # PostgreSQL is stricter than SQLite about lengths, ranges and NUL characters.
            raise InputError(
                "The database refuses the row of {table} whose {column} is {value}: {cause}. "
                "Nothing was restored.",
                table=table.model,
                column=table.columns[0],
                value=str(rows[0][0]),
                cause=str(error).partition("\n")[0],
            ) from None
        for row in rows:
            _insert(statement, [row], table)


def _sequence(model: Model) -> list[str]:
    """The arguments of `pg_get_serial_sequence`."""
    return [connection.ops.quote_name(model._meta.db_table), str(model._meta.pk.column)]


def _last_id(model: Model) -> int:
    if not isinstance(model._meta.pk, models.AutoField):
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            query = "SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s"
            cursor.execute(query, [model._meta.db_table])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, _sequence(model))
        given_out = cursor.fetchone()[0] or 0
    highest = model._base_manager.aggregate(highest=models.Max("pk"))["highest"] or 0
    return max(given_out, highest)


def _set_last_id(model: Model, last: int) -> None:
    """An id is never given out twice, or an old link would lead to another assignment."""
    if not last:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            name = model._meta.db_table
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, last])
        else:
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [*_sequence(model), last])
