"""How a problem's new revision differs from the one that was issued."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import tomlkit

from grading.courses.documents import solution_of
from grading.courses.models import Revision, Variant
from problems.files import parse_problem, parse_tables
from problems.language import LANGUAGES, Language
from problems.sheets import page_blocks
from problems.steps import Key, Step, Value


def with_marking(
    source: str, tolerance: float, tolerances: Mapping[str, float], weights: Mapping[str, float]
) -> str:
    """A problem file with another general tolerance, and these steps' tolerances and weights."""
    marking = parse_problem(source).marking
    changed = marking.model_copy(
        update={
            "tolerance": tolerance,
            "tolerances": _put_last(marking.tolerances, tolerances),
            "weights": _put_last(marking.weights, weights),
        }
    )
    if changed == marking and not (tolerances or weights):
        return source
    is_json = source.lstrip("\ufeff \t\r\n").startswith("{")
    document = parse_tables(source) if is_json else tomlkit.parse(source.removeprefix("\ufeff"))
    document.pop("marking", None)
    document["marking"] = changed.model_dump(exclude_defaults=True)
    return tomlkit.dumps(document)


def _put_last(patterns: Mapping[str, float], names: Mapping[str, float]) -> dict[str, float]:
    """The last pattern that fits a step counts."""
    return {**{old: value for old, value in patterns.items() if old not in names}, **names}


def poses_same_task(issued: Variant, revision: Revision) -> bool:
    """Whether the sheet in a student's hands is still true. It may now ask for less, not more."""
    old, new = Key.from_json(issued.key), solution_of(revision, issued.code)
    asked = {step.name: _question(step) for step in old.asked}
    if dict(old.given) != dict(new.given):
        return False
    if any(asked.get(step.name) != _question(step) for step in new.key.asked):
        return False
    if revision.problem.model_copy(update={"marking": None}) == issued.revision.problem.model_copy(
        update={"marking": None}
    ):
        return True
    before = solution_of(issued.revision, issued.code)
    return _wording(before.key, new.key) == _wording(new.key, new.key) and all(
        page_blocks(before, Language(code)) == page_blocks(new, Language(code))
        for code in LANGUAGES
    )


def _question(step: Step) -> tuple[object, ...]:
    return step.unit, step.type, step.table, frozenset(step.options)


def _wording(key: Key, asking: Key) -> dict[str, object]:
    names = {step.name for step in asking.asked}
    return {s.name: (s.symbol, s.label, s.options) for s in key.steps if s.name in names}


def differences(pairs: Iterable[tuple[Key, Key]]) -> list[dict[str, Any]]:
    """What changes from each old key to its new one, gathered over steps and variants."""
    symbols: dict[tuple[Any, ...], dict[str, None]] = defaultdict(dict)
    variants = defaultdict(set)
    for old, new in pairs:
        for change, symbol in _differences(old, new):
            symbols[change][symbol] = None
            variants[change].add(old.variant)
    return [
        dict(
            zip(("what", "old", "new"), change, strict=True),
            symbols=list(filter(None, names)),
            variants=sorted(variants[change]),
        )
        for change, names in symbols.items()
    ]


def _differences(old: Key, new: Key) -> Iterator[tuple[tuple[Any, ...], str]]:
    if old.tolerance != new.tolerance:
        yield ("tolerance", old.tolerance, new.tolerance), ""
    asked = {step.name: step for step in new.asked}
    for was in old.asked:
        if (now := asked.get(was.name)) is None:
            yield ("dropped", None, None), was.symbol
            continue
        if was.weight != now.weight:
            yield ("weight", was.weight, now.weight), was.symbol
        if was.tolerance != now.tolerance:
            before, after = was.tolerance or old.tolerance, now.tolerance or new.tolerance
            yield ("tolerance", before, after), was.symbol
        if not _agree(was.value, now.value):
            yield ("key", None, None), was.symbol


def _agree(old: Value, new: Value) -> bool:
    if isinstance(old, str) or isinstance(new, str):
        return old == new
    return math.isclose(old, new, rel_tol=1e-6, abs_tol=1e-9)
