"""Forms made from the pydantic models of a kind of problem, so that a new kind needs none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from django.conf import settings
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel

from grading.authoring import cells
from grading.authoring.labels import help_of, label_of, option_label
from grading.authoring.layout import Field, Group, Layout, Path, Rows
from grading.authoring.plane_tables import NODES, PLANE_TABLES
from grading.pages.wording import language
from problems.files import bundled_names, load_problem
from problems.kinds import kind_named
from problems.language import Text
from problems.plane.scheme_file import PlaneScheme

# What a key's type does not tell.
_FORMULAS = {"formula", "also", "left", "right", "requires"}
_SHARES = {"overstress", "margin"}
_LINKS = {"bars", "hinges", "body", "pin"}  # They belong right after the nodes.
_USUAL_IN_CARDS = {"unit"}


def scheme_layout(kind: str) -> Layout:
    model = kind_named(kind).Scheme
    plain: list[Field] = []
    tables: list[Rows] = []
    for key, annotation, default, _required in _keys(model):
        examples = _examples(kind, key)
        if key in PLANE_TABLES and issubclass(model, PlaneScheme):
            if rows := _plane_table(key, examples, in_space=_in_space(_examples(kind, "nodes"))):
                tables.append(rows)
        elif rows := _rows(key, annotation, examples):
            tables.append(rows)
        elif key != "image":
            plain += _fields((key,), annotation, default)
    wording = [one for one in plain if isinstance(one.cell, cells.Prose)]
    links = [one for one in plain if one.path[0] in _LINKS]
    others = [one for one in plain if one not in (*wording, *links)]
    points = [rows for rows in tables if rows.path[0] in ("nodes", "points")]
    return [
        Group(_("Wording"), wording),
        *points,
        Group("", links),
        *(rows for rows in tables if rows not in points),
        Group(_("Other details"), others),
    ]


def model_fields(model: type[BaseModel], path: Path) -> list[Field]:
    return [
        one
        for key, annotation, default, _required in _keys(model)
        for one in _fields((*path, key), annotation, default)
    ]


def wording_fields(path: Path, cell: cells.Cell) -> Iterator[Field]:
    """One for each language, the reader's first."""
    for code, name in sorted(settings.LANGUAGES, key=lambda pair: pair[0] != language().code):
        label = format_lazy("{} · {}", label_of(path), name)
        yield Field((*path, code), label, cell, size="full", rare=code != language().code)


def _keys(model: type[BaseModel]) -> Iterator[tuple[str, Any, Any, bool]]:
    for name, info in model.model_fields.items():
        default = None if info.is_required() else info.get_default(call_default_factory=True)
        yield info.alias or name, _bare(info.annotation), default, info.is_required()


def _bare(annotation: Any) -> Any:
    """Without its constraints, and without `| None`."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _bare(inner[0])
    if origin in (Union, UnionType) and len(inner) == 2 and NoneType in inner:
        return _bare(next(part for part in inner if part is not NoneType))
    return annotation


def _entry_type(annotation: Any) -> Any:
    return _bare((get_args(annotation) or [Any])[-1])


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def _fields(path: Path, annotation: Any, default: Any) -> Iterator[Field]:
    key = str(path[-1])
    if annotation is Text:
        yield from wording_fields(path, cells.Statement() if key == "statement" else cells.Cell())
    elif _is_model(annotation):
        for one in model_fields(annotation, path):
            yield replace(one, label=format_lazy("{}: {}", label_of(path), one.label))
    else:
        cell = _cell(key, annotation, default)
        is_long = key in _FORMULAS or isinstance(cell, cells.Series | cells.Prose)
        size = "full" if is_long else "long" if isinstance(cell, cells.Choice) else "wide"
        hint = cell.show(default) if default and cell.widget == "text" else ""
        yield Field(path, label_of(path), cell, help_of(path), hint, size)


def _cell(key: str, annotation: Any, default: Any = None) -> cells.Cell:
    origin = get_origin(annotation)
    if origin is Literal:
        return cells.Choice([(one, option_label(one)) for one in get_args(annotation)], default)
    if annotation is bool:
        return cells.Flag(bool(default))
    if annotation is str:
        return (
            cells.Unit() if key == "unit" else cells.Formula() if key in _FORMULAS else cells.Cell()
        )
    if annotation is float and key in _SHARES:
        return cells.Percent()
    if origin is dict and _entry_type(annotation) is Text:
        return cells.Options()
    if origin is list and (entry := _entry_type(annotation)) in (str, int, float, str | float):
        return cells.Series(_cell(key, entry), whole=entry is int)
    return cells.Quantity()


def _rows(key: str, annotation: Any, examples: Sequence[Any]) -> Rows | None:
    origin, entry = get_origin(annotation), _entry_type(annotation)
    if origin not in (list, dict):
        return None
    naming = _("Name") if origin is dict else ""
    rows = Rows((key,), label_of((key,)), (), naming, help_of((key,)), folded=key == "figure")
    if _is_model(entry):
        return _of_model(rows, entry, examples)
    if entry is Any and naming and key in ("nodes", "supports"):
        return _plane_table(key, examples, in_space=key == "nodes" and _in_space(examples))
    if examples and all(isinstance(example, dict) for example in examples):
        return replace(rows, fields=list(_like_examples(key, examples)))
    if naming:
        return replace(rows, fields=[Field((), _("Value"), _cell(key, entry), size="long")])
    return None


def _in_space(points: Sequence[Any]) -> bool:
    return any(len(point) == 3 for point in points)


def _plane_table(key: str, examples: Sequence[Any], *, in_space: bool) -> Rows | None:
    """With the columns that a kind adds. In space, only those that its own schemes use."""
    rows = PLANE_TABLES[key]
    if rows is NODES and in_space:
        depth = Field((2,), "z", cells.Quantity(), size="wide")
        return replace(rows, fields=[*rows.fields, depth], help="")
    tables = [one for one in map(rows.unpack, examples) if isinstance(one, dict)]
    used = {one.path[0]: one for one in _like_examples(key, tables)}
    own = [one for one in rows.fields if one.path[0] in used or not in_space]
    added = [one for name, one in used.items() if all(name != old.path[0] for old in own)]
    if not own and not added:
        return None
    return replace(
        rows,
        fields=[*own, *added],
        help="" if in_space else rows.help,
        folded=key == "redundants" and not examples,
    )


def _of_model(rows: Rows, model: type[BaseModel], examples: Sequence[Any]) -> Rows:
    keys = list(_keys(model))
    is_wordy = any(annotation is Text for _key, annotation, *_rest in keys)
    as_cards = is_wordy or len(keys) > 7
    used = {key for example in examples if isinstance(example, dict) for key in example}
    usual = _USUAL_IN_CARDS if is_wordy else used
    fields = [
        replace(
            one,
            path=one.path[len(rows.path) :],
            rare=as_cards and (one.rare or not (required or key in usual)),
        )
        for key, annotation, default, required in keys
        for one in _fields((*rows.path, key), annotation, default)
    ]
    return replace(rows, fields=fields, as_cards=as_cards)


def _like_examples(table: str, examples: Sequence[dict[str, Any]]) -> Iterator[Field]:
    """Where the model says only “anything”, the bundled schemes show which keys there are."""
    for key in dict.fromkeys(key for example in examples for key in example):
        values = [example[key] for example in examples if key in example]
        is_flag = all(isinstance(value, bool) for value in values)
        is_name = key in ("node", "member", "from", "to", "name")
        cell = cells.Flag() if is_flag else cells.Cell() if is_name else cells.Quantity()
        is_list = any(isinstance(value, list | dict) for value in values)
        yield Field((key,), label_of((table, key)), cell, size="wide" if is_list else "")


@cache
def _examples(kind: str, key: str) -> list[Any]:
    """The entries that the bundled schemes of a kind have under a key."""
    problems = [problem for problem in map(load_problem, bundled_names()) if problem.kind == kind]
    values = [scheme.get(key) for problem in problems for scheme in problem.schemes]
    collections = [list(one.values()) if isinstance(one, dict) else one for one in values]
    return [entry for one in collections if isinstance(one, list) for entry in one]
