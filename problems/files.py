"""Reading problem files and structure files."""

import json
import keyword
import re
import tomllib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from problems.decoding import decode_text
from problems.kinds import kind_named
from problems.problem import Problem
from problems.validation import explained
from solver import fields
from solver.errors import InputError, located
from solver.expressions import CONSTANTS

M = TypeVar("M", bound=BaseModel)

FORMAT = 1
MAX_BYTES = 4_000_000
MAX_KEY_PARTS = 30
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\."""
_DEEP_KEY = re.compile(rf"(?m)(?:^|[{{\[,])(?:{_KEY_PART}){{{MAX_KEY_PARTS}}}")
LIBRARY = Path(__file__).parent / "library"


def bundled_names() -> list[str]:
    return sorted(path.stem for path in LIBRARY.glob("*.toml"))


def bundled_source(name: str) -> str:
    if name not in bundled_names():
        error = InputError("There is no problem or problem file “{name}”.", name=name)
        raise error.suggest(name, bundled_names())
    return (LIBRARY / f"{name}.toml").read_text(encoding="utf-8")


def load_problem(name_or_path: str) -> Problem:
    """A bundled problem by its name, or a problem file by its path."""
    path = Path(name_or_path)
    if name_or_path in bundled_names() or not path.is_file():
        return parse_problem(bundled_source(name_or_path))
    with located(name_or_path):
        return parse_problem(read_text(path))


def read_text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError("The file is larger than {limit} MB.", limit=MAX_BYTES // 10**6)
    return decode_text(data)


def parse_tables(text: str) -> Any:
    """TOML, or JSON if it starts as JSON does."""
    text = text.removeprefix("\ufeff")
    try:
        try:
            return _loaded(text)
        except (json.JSONDecodeError, tomllib.TOMLDecodeError):
            # Text copied from a web page or a chat brings no-break spaces and code fences.
            return _loaded(re.sub(r"(?m)^```\w*$", "", text.replace("\xa0", " ")))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        if place := re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error)):
            raise InputError(
                "The file cannot be read at line {line}, “{text}”: {reason}.",
                line=int(place[2]),
                text=text.split("\n")[int(place[2]) - 1].strip()[:60],
                reason=place[1],
            ) from None
        raise InputError("The file cannot be read: {reason}.", reason=str(error)) from None


def _loaded(text: str) -> Any:
    if text.lstrip().startswith("{"):
        return json.loads(text, object_pairs_hook=_without_repeats)
    return load_toml(text)


def load_toml(text: str) -> dict[str, Any]:
    """tomllib needs time and memory by the square of a dotted key's length."""
    if _DEEP_KEY.search(text):
        raise InputError("A key can have at most {limit} dotted parts.", limit=MAX_KEY_PARTS)
    return tomllib.loads(text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would let a second member of one name silently replace the first."""
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError("The key “{key}” appears twice in one table.", key=key[:40])
        table[key] = value
    return table


@lru_cache(maxsize=64)
def parse_problem(text: str) -> Problem:
    """The result is shared between callers, who must not change it."""
    problem = read_outline(parse_tables(text))
    for index in range(len(problem.schemes)):
        check_scheme(problem, index)
    return problem


def require_known_format(raw: Mapping[str, Any]) -> None:
    if isinstance(raw.get("format"), int) and raw["format"] > FORMAT:
        raise InputError(
            "This file has format {found}, which needs a newer Epura.", found=raw["format"]
        )


def read_outline(raw: Mapping[str, Any]) -> Problem:
    """Leaves the schemes unchecked, so that one can be tried while another is unfinished."""
    require_known_format(raw)
    problem = _validated(Problem, raw)
    if not problem.title["en"].strip():
        raise InputError("The key “{key}” is missing.", key="title")
    with located("kind"):
        kind = kind_named(problem.kind)
    with located("settings"):
        _validated(kind.Settings, problem.settings)
    _check_data(problem)
    return problem


def check_scheme(problem: Problem, index: int) -> None:
    with located(f"schemes #{index + 1}"):
        if "table" in problem.schemes[index]:
            with located("table"):
                fields.one_of(problem.schemes[index]["table"], problem.tables)
        _validated(kind_named(problem.kind).Scheme, problem.scheme_keys(index))


def _validated(model: type[M], raw: Mapping[str, Any]) -> M:
    try:
        return model.model_validate(raw)
    except ValidationError as error:
        raise explained(error, model) from None


def _check_data(problem: Problem) -> None:
    for name in problem.given:
        if not name.isidentifier() or keyword.iskeyword(name) or name in CONSTANTS:
            with located("given"):
                raise InputError("“{name}” cannot be the name of a quantity.", name=name)
    tabulated = {column for table in problem.tables.values() for column in table.columns}
    for name, given in problem.given.items():
        if name not in tabulated and given.value is None and given.range is None:
            with located("given"):
                raise InputError(
                    "“{name}” needs a column in a table, a range or a value.", name=name
                )
    for name in problem.variants.columns:
        with located("variants"), located("columns"):
            fields.one_of(name, sorted(tabulated))
    for name, table in problem.tables.items():
        with located("tables"), located(name):
            for column in table.columns:
                with located("columns"):
                    fields.one_of(column, problem.given)
                    if table.columns.count(column) > 1:
                        raise InputError("The column “{name}” appears twice.", name=column)
            for number, row in enumerate(table.rows, 1):
                with located(f"rows #{number}"):
                    fields.sized(row, len(table.columns))
