"""The diagrams that a student's own values make."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from itertools import groupby

from django.utils.safestring import SafeString, mark_safe

from problems.language import Language, Text
from problems.solution import Solution
from problems.steps import Value
from problems.typeset.blocks import Figures
from problems.typeset.html import to_html
from problems.typeset.shapes import Figure

# Beyond these sizes an ordinate is a slip of the finger, and its label would not fit a page.
_SMALLEST, _LARGEST = 1e-12, 1e12


def _figures(
    solution: Solution,
    language: Language,
    values: Mapping[str, Value],
    wrong: Collection[str] = (),
) -> list[Figure]:
    drawable = {
        name: value if isinstance(value, str) or abs(value) > _SMALLEST else 0.0
        for name, value in values.items()
        if isinstance(value, str) or abs(value) < _LARGEST
    }
    blocks = solution.sketch(language, drawable, wrong)
    return [figure for block in blocks if isinstance(block, Figures) for figure in block.figures]


def _html(figures: list[Figure]) -> SafeString:
    return mark_safe(to_html([Figures(figures)] if figures else []))


@lru_cache(maxsize=512)
def _captions(solution: Solution, language: Language) -> dict[Text, set[str]]:
    """The figures that each group of steps draws: those that change when it is left out."""
    asked = solution.key.asked
    values = {step.name: step.value if isinstance(step.value, str) else 1.0 for step in asked}
    whole = _figures(solution, language, values)
    found: dict[Text, set[str]] = {}
    for group, steps in groupby(asked if whole else (), lambda step: step.group):
        rest = values.keys() - {step.name for step in steps}
        without = _figures(solution, language, {name: values[name] for name in rest})
        found.setdefault(group, set()).update(f.caption for f in whole if f not in without)
    return found


def by_group(
    solution: Solution, language: Language, values: Mapping[str, Value]
) -> dict[Text, SafeString]:
    """Each diagram goes with its own fields, so that a phone has room for both."""
    figures = _figures(solution, language, values)
    return {
        group: _html([figure for figure in figures if figure.caption in captions])
        for group, captions in _captions(solution, language).items()
    }


def marked(
    solution: Solution, language: Language, values: Mapping[str, Value], wrong: Collection[str]
) -> SafeString:
    """Those in which the student entered anything."""
    empty = _figures(solution, language, {})
    figures = _figures(solution, language, values, wrong)
    return _html([figure for figure in figures if figure not in empty])
