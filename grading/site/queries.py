"""Queries whose SQL is built once. Django takes longer to build one than a database to answer it.

This leans on Django's query compiler, so it is kept for the few that every submission makes.
"""

from collections.abc import Callable
from copy import copy
from functools import cache, wraps
from inspect import signature
from types import SimpleNamespace
from typing import Any, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model, QuerySet
from django.db.models.query import ModelIterable

Ids = ParamSpec("Ids")
Row = TypeVar("Row", bound=Model)


def prepared(build: Callable[Ids, QuerySet[Row]]) -> Callable[Ids, list[Row]]:
    """Makes a function of ids return the rows of its queryset, read afresh at every call.

    The function may do nothing with its ids but filter by them, and may depend on nothing else,
    such as the time. If it ends in `*ids`, only a call with one of them takes the short way.
    """
    count = len(signature(build).parameters)
    stand_ins = range(-(10**9), -(10**9) + count)  # They show where each id goes.
    usual: Callable[..., QuerySet[Row]] = build

    @cache
    def compiled(vendor: str) -> tuple[Any, str, Any]:
        compiler: Any = usual(*stand_ins).query.get_compiler(DEFAULT_DB_ALIAS)
        sql, parameters = compiler.as_sql()
        converters = compiler.get_converters([column for column, _, _ in compiler.select])
        compiler.get_converters = lambda _: converters
        return compiler, sql, parameters

    @wraps(build)
    def rows(*ids: Any, **named: Any) -> list[Row]:
        # An address can hold a number too large for the database, which Django knows to catch.
        if len(ids) != count or not all(type(pk) is int and 0 <= pk < 2**63 for pk in ids):
            return list(usual(*ids, **named))
        connection = connections[DEFAULT_DB_ALIAS]
        shared, sql, parameters = compiled(connection.vendor)
        given = dict(zip(stand_ins, ids, strict=True))
        values = [given.get(value, value) for value in parameters]
        compiler = copy(shared)  # Each thread has a connection of its own.
        compiler.connection, compiler.as_sql = connection, lambda: (sql, values)
        query: Any = SimpleNamespace(get_compiler=lambda using: compiler)
        return list(ModelIterable(QuerySet(shared.query.model, query, DEFAULT_DB_ALIAS)))

    return rows
