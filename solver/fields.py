"""Checked access to the tables and lists of a user's file."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeVar

from solver.errors import InputError, located

T = TypeVar("T")

MAX_NAME = 40


def table(raw: object, keys: Collection[str], required: Sequence[str] = ()) -> Mapping[str, Any]:
    """A table that has all the required keys and no unknown one."""
    if not isinstance(raw, Mapping):
        raise InputError("A table of keys and values is needed here.")
    for key in raw:
        if key not in keys:
            raise InputError("Unknown key “{key}”.", key=str(key)[:MAX_NAME]).suggest(
                str(key), keys
            )
    require(raw, *required)
    return raw


def require(entries: Mapping[str, Any], *keys: str) -> None:
    for key in keys:
        if key not in entries:
            raise InputError("The key “{key}” is missing.", key=key)


def only(entries: Mapping[str, Any], *keys: str) -> None:
    """Refuse keys that are valid in another form of this entry, since they would be ignored."""
    for key in entries:
        if key not in keys:
            other = next(own for own in keys if own in entries)
            raise InputError(
                "“{key}” does not go with “{other}” in one entry.", key=key, other=other
            )


def named(raw: object, limit: int) -> Mapping[str, Any]:
    """A table whose keys are names of the user's choosing."""
    if not isinstance(raw, Mapping):
        raise InputError("A table of keys and values is needed here.")
    _within(len(raw), limit)
    for name in raw:
        if not (isinstance(name, str) and 0 < len(name) <= MAX_NAME and name.isprintable()):
            raise InputError("A name must have 1 to {limit} printable characters.", limit=MAX_NAME)
    return raw


def listed(raw: object, limit: int) -> Sequence[Any]:
    if not isinstance(raw, list | tuple):
        raise InputError("A list in square brackets is needed here.")
    _within(len(raw), limit)
    return raw


def each(file: Mapping[str, Any], key: str, limit: int, read: Callable[[Any], T]) -> tuple[T, ...]:
    """Read every entry of an optional list. Errors number the entries from 1, as people do."""
    with located(key):
        entries = listed(file.get(key, []), limit)
    found = []
    for number, entry in enumerate(entries, 1):
        with located(f"{key} #{number}"):
            found.append(read(entry))
    return tuple(found)


def _within(count: int, limit: int) -> None:
    if count > limit:
        raise InputError(
            "There are {count} entries; the limit is {limit}.", count=count, limit=limit
        )


def sized(raw: object, size: int) -> Sequence[Any]:
    if not isinstance(raw, list | tuple) or len(raw) != size:
        raise InputError("A list of {size} numbers is needed here.", size=size)
    return raw


def flag(raw: object) -> bool:
    if not isinstance(raw, bool):
        raise InputError("This must be true or false.")
    return raw


def one_of(raw: object, choices: Collection[str]) -> str:
    if not isinstance(raw, str) or raw not in choices:
        word = str(raw)[:MAX_NAME]
        error = InputError(
            "“{word}” is not one of: {choices}.", word=word, choices=", ".join(choices)
        )
        raise error.suggest(word, choices)
    return raw


def some_of(raw: object, choices: Collection[str]) -> set[str]:
    return {one_of(entry, choices) for entry in listed(raw, 2 * len(choices))}


def node_name(raw: object, nodes: Collection[str]) -> str:
    # Trusses number their nodes, and people write `from = 1` for the node `1 = [0, 0]`.
    name = str(raw)
    if name not in nodes:
        raise InputError("Unknown node “{name}”.", name=name[:MAX_NAME]).suggest(name, nodes)
    return name


def member_name(raw: object, members: Collection[str]) -> str:
    name = str(raw)
    if name not in members:
        error = InputError("Unknown member “{name}”.", name=name[:MAX_NAME])
        raise error.suggest(name[::-1] if name[::-1] in members else name, members)
    return name
