"""Forms over a part of a problem file.

Django's forms accept or refuse as a whole, but a draft must take whatever was typed. These write
only the inputs that were changed onto the value that the page was made from, so a key that no
input shows stays as it was.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import QueryDict
from django_stubs_ext import StrOrPromise

from grading.authoring.cells import Cell
from problems.language import LANGUAGES
from solver.errors import InputError

Path = tuple[str | int, ...]
Place = tuple[str, ...]  # As errors give it: keys, and positions counted from 1.


@dataclass(frozen=True)
class Field:
    path: Path
    label: StrOrPromise
    cell: Cell
    help: StrOrPromise = ""
    placeholder: str = ""
    size: str = ""  # A class of the stylesheet.
    rare: bool = False  # Folded away until it is asked for.
    suggests: str = ""  # The table whose names it offers.

    def name_in(self, row: Path) -> str:
        return input_name(*row, *(self.path or ["value"]))


@dataclass(frozen=True)
class Group:
    title: StrOrPromise
    fields: Sequence[Field]
    help: StrOrPromise = ""


def _same(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Rows:
    """A list of entries; or, with `naming` to head the names' column, a table of named ones."""

    path: Path
    title: StrOrPromise
    fields: Sequence[Field]
    naming: StrOrPromise = ""
    help: StrOrPromise = ""
    suggests: str = ""
    unpack: Callable[[Any], Any] = _same  # From the file's form of an entry to the fields' form.
    pack: Callable[[Any], Any] = _same
    default_name: Callable[[Any], str] = lambda entry: ""
    as_cards: bool = False
    folded: bool = False

    def entries(self, tree: Any) -> list[tuple[str, Any]]:
        value = value_at(tree, self.path)
        if self.naming:
            return list(value.items()) if isinstance(value, dict) else []
        return [("", entry) for entry in value] if isinstance(value, list) else []


Layout = Sequence[Group | Rows]


def input_name(*path: str | int) -> str:
    return ".".join(map(str, ("f", *path)))


def _as_table(tree: Any, key: str) -> dict[str, Any]:
    if isinstance(tree, str) and key in LANGUAGES:
        return {"en": tree}  # Wording in one language.
    return dict(tree) if isinstance(tree, dict) else {}


def value_at(tree: Any, path: Path) -> Any:
    for key in path:
        if isinstance(key, int):
            tree = tree[key] if isinstance(tree, list) and key < len(tree) else None
        else:
            tree = _as_table(tree, key).get(key)
    return tree


def with_value(tree: Any, path: Path, value: Any) -> Any:
    """A changed copy. None removes the key, and any table that this leaves empty."""
    if not path:
        return value
    key, inner = path[0], with_value(value_at(tree, path[:1]), path[1:], value)
    if isinstance(key, int):
        entries = list(tree) if isinstance(tree, list) else []
        entries += [""] * (key + 1 - len(entries))
        entries[key] = "" if inner is None else inner
        while entries and entries[-1] == "":
            entries.pop()
        return entries or None
    table = _as_table(tree, key) | {key: inner}
    return {name: entry for name, entry in table.items() if entry is not None} or None


class Reading:
    """What a posted form makes of `was`, the value that it was drawn from."""

    def __init__(self, layout: Layout, was: Any, data: QueryDict) -> None:
        self._data = data
        self._inputs: dict[Place, str] = {}
        self.complaints: list[tuple[InputError, str]] = []  # Each with its element's id.
        self.value = was
        for block in layout:
            if isinstance(block, Group):
                self.value = self._fields(block.fields, self.value, (), [()])
            elif input_name(*block.path) in data:
                self._rows(block, block.entries(was))

    def element_at(self, place: Place) -> str:
        """The id of the input, or else the row or table, that an error's place leads to."""
        nearest = (self._inputs.get(place[:size]) for size in range(len(place), -1, -1))
        return next(filter(None, nearest), "")

    def _text(self, name: str) -> str | None:
        text = self._data.get(name)
        return text and text.replace("\r\n", "\n").replace("\x00", "")

    def _fields(self, fields: Sequence[Field], tree: Any, row: Path, places: list[Place]) -> Any:
        was = tree
        for one in fields:
            name = one.name_in(row)
            own = tuple(str(key + 1) if isinstance(key, int) else key for key in one.path)
            for place in places:
                self._inputs[*place, *own] = name
                if own and own[-1] in LANGUAGES:
                    self._inputs.setdefault((*place, *own[:-1]), name)
            text = self._text(name)
            if text is None or text.strip() == one.cell.show(value_at(was, one.path)).strip():
                continue
            try:
                value = one.cell.read(text) if text.strip() else None
            except InputError as error:
                value = text
                self.complaints.append((error, name))
            tree = with_value(tree, one.path, value)
        return tree

    def _rows(self, rows: Rows, before: list[tuple[str, Any]]) -> None:
        known = {str(index): entry for index, (_, entry) in enumerate(before)}
        place = tuple(map(str, rows.path))
        self._inputs[place] = input_name(*rows.path)
        after: list[tuple[str, Any]] = []
        for identifier in self._data.getlist(input_name(*rows.path)):
            row = (*rows.path, identifier)
            name = (self._text(input_name(*row)) or "").strip()
            if not name and self._is_blank(rows, row):
                continue
            # Errors call an entry by its name or, in a list, by its position or its `name` key.
            inner_name = self._text(input_name(*row, "name")) or ""
            calls = [name] if rows.naming else [inner_name, str(len(after) + 1)]
            places = [(*place, call) for call in calls if call]
            self._inputs |= dict.fromkeys(places, f"{input_name(*row)}-row")
            entry = known.get(identifier)
            unpacked = rows.unpack(entry)
            if (changed := self._fields(rows.fields, unpacked, row, places)) != unpacked:
                entry = rows.pack(changed)
            if rows.naming:
                name = self._free_name(name or rows.default_name(entry), dict(after), row)
                self._inputs.setdefault((*place, name), f"{input_name(*row)}-row")
            after.append((name, {} if entry is None else entry))
        if after != before:
            value = dict(after) if rows.naming else [entry for _, entry in after]
            self.value = with_value(self.value, rows.path, value or None)

    def _is_blank(self, rows: Rows, row: Path) -> bool:
        texts = ((one, self._text(one.name_in(row))) for one in rows.fields)
        return all((text or "").strip() in ("", one.cell.show(None)) for one, text in texts)

    def _free_name(self, wanted: str, taken: Mapping[str, Any], row: Path) -> str:
        name = wanted or "?"
        while name in taken:
            name += "?"
        if name != wanted:
            complaint = InputError(
                "Each row needs a name of its own. For now this one is kept as “{name}”.", name=name
            )
            self.complaints.append((complaint, input_name(*row)))
        return name
