"""Writing TOML.

tomli-w moves a table's plain values ahead of its tables. Here the order of supports, members and
marking patterns has a meaning, so it must stay.
"""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from problems.files import load_toml
from solver.errors import InputError

_WIDTH = 100


def inline(value: Any) -> str:
    match value:
        case bool():
            return str(value).lower()
        case str():
            return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
        case list() | tuple():
            return f"[{', '.join(map(inline, value))}]"
        case dict():
            pairs = ", ".join(f"{_key(key)} = {inline(entry)}" for key, entry in value.items())
            return f"{{ {pairs} }}" if pairs else "{}"
    return '""' if value is None else str(value)


def from_inline(text: str) -> Any:
    """None unless the text is one TOML value."""
    try:
        table = load_toml(f"value = {text}")
    except (InputError, ValueError, RecursionError):
        return None
    return table["value"] if len(table) == 1 else None


def document(tables: Mapping[str, Any]) -> str:
    lines: list[str] = []
    later: list[str] = []
    for key, value in tables.items():
        if isinstance(value, dict):
            later += ["", f"[{_key(key)}]", *pairs_of(value)]
        elif value and isinstance(value, list) and all(isinstance(one, dict) for one in value):
            for entry in value:
                later += ["", f"[[{_key(key)}]]", *pairs_of(entry)]
        else:
            lines += pairs_of({key: value})
    return "\n".join([*lines, *later, ""])


def pairs_of(table: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """`key = value` lines. What is too long for one line is spread over several."""
    for key, value in table.items():
        name = prefix + _key(key)
        line = f"{name} = {inline(value)}"
        if isinstance(value, str) and "\n" in value:
            escaped = "\n".join(inline(part)[1:-1] for part in value.split("\n"))
            yield f'{name} = """\n{escaped}"""'
        elif len(line) > _WIDTH and value and isinstance(value, dict):
            yield from pairs_of(value, f"{name}.")
        elif len(line) > _WIDTH and isinstance(value, list):
            yield "\n".join([f"{name} = [", *(f"  {inline(entry)}," for entry in value), "]"])
        else:
            yield line


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else inline(key)
