"""A layout with its values, ready for the template."""

from collections.abc import Iterator, Mapping
from typing import Any

from grading.authoring.layout import Field, Layout, Path, Rows, input_name, value_at


def blocks_of(layout: Layout, tree: Any, captions: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    for block in layout:
        if isinstance(block, Rows):
            yield _table(block, tree, captions)
        elif block.fields:
            yield {"block": block, "inputs": [_input(one, tree, ()) for one in block.fields]}


def _input(one: Field, tree: Any, row: Path, *, hidden: bool = False) -> dict[str, Any]:
    value = value_at(tree, one.path)
    text = one.cell.show(value)
    return {
        "field": one,
        "name": one.name_in(row),
        "text": text,
        "options": one.cell.options(value),
        "lines": min(26, 3 + sum(1 + len(line) // 70 for line in text.splitlines())),
        "hidden": hidden,
    }


def _table(rows: Rows, tree: Any, captions: Mapping[str, str]) -> dict[str, Any]:
    entries = [(name, rows.unpack(entry)) for name, entry in rows.entries(tree)]
    hidden = [
        one.rare
        and (rows.as_cards or all(value_at(entry, one.path) is None for _, entry in entries))
        for one in rows.fields
    ]
    numbered: list[tuple[int | str, tuple[str, Any]]] = [*enumerate(entries), ("new0", ("", None))]
    lines = [
        {
            "identifier": identifier,
            "name": input_name(*rows.path, identifier),
            "title": name,
            "caption": captions.get(name),
            "inputs": [
                _input(one, entry, (*rows.path, identifier), hidden=is_hidden)
                for one, is_hidden in zip(rows.fields, hidden, strict=True)
            ],
        }
        for identifier, (name, entry) in numbered
    ]
    return {"block": rows, "name": input_name(*rows.path), "rows": lines, "has_more": any(hidden)}
