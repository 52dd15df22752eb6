"""The task sheet and the worked solution of any kind of problem."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from problems.language import Language
from problems.solution import Solution
from problems.steps import Step
from problems.typeset.blocks import Block, Document, Heading, Paragraph, Table
from problems.typeset.markup import escape
from problems.worked import shown
from solver.errors import InputError

# Past this many answers there is no room for their labels, and the groups' headings explain them.
_LABELLED_AT_MOST = 12
_ANSWERS_IN_A_ROW, _GIVEN_IN_A_ROW = 4, 8


@dataclass(frozen=True)
class Recipient:
    name: str
    student_id: str
    group: str = ""
    course: str = ""


def task_sheet(solution: Solution, _: Language, recipient: Recipient | None = None) -> Document:
    blocks = [
        *page_blocks(solution, _),
        Heading(_("Answers")),
        _answers(solution, _, filled=False),
    ]
    if _by_the_rule(solution, recipient):
        problem = solution.problem
        counts = len(problem.table_of(solution.variant.scheme).rows), len(problem.schemes)
        blocks.append(Paragraph(" ".join(problem.variants.wording(_, *counts)), "note"))
    title = solution.problem.title[_.code]
    return replace(_document(solution, _, recipient, title, blocks), one_page=True)


def _by_the_rule(solution: Solution, recipient: Recipient | None) -> bool:
    """Whether the student ID alone gives this variant; an instructor may have chosen another."""
    try:
        return (
            not recipient or solution.problem.variant_for(recipient.student_id) == solution.variant
        )
    except InputError:
        return False


def worked_solution(
    solution: Solution, _: Language, recipient: Recipient | None = None
) -> Document:
    title = _("{title}: worked solution", title=solution.problem.title)
    answers = _answers(solution, _, filled=True)
    blocks = [*_given(solution, _), *solution.working(_), Heading(_("Answers")), answers]
    return _document(solution, _, recipient, title, blocks)


@lru_cache(maxsize=128)
def page_blocks(solution: Solution, _: Language) -> Sequence[Block]:
    """The task itself: statement, data, figure and conventions. A variant's students share it."""
    return (*paragraphs(solution.statement(_)), *_given(solution, _), *solution.task(_))


def paragraphs(text: str) -> Iterator[Paragraph]:
    """A blank line parts paragraphs; a line that starts with `1.` or `-` is a list item."""
    for part in re.split(r"\n\s*\n|\n(?=\s*(?:\d+[.)]|-) )", text.strip()):
        item = re.match(r"\s*(\d+[.)]|-) ", part)
        marker = item[1].replace("-", "•") if item else ""
        if body := re.sub(r"[ \t\r\n]+", " ", part[item.end() if item else 0 :]).strip():
            yield Paragraph(body, marker=marker)


def _document(
    solution: Solution,
    _: Language,
    recipient: Recipient | None,
    title: str,
    blocks: Sequence[Block],
) -> Document:
    person = recipient or Recipient("", "")
    code = solution.variant.code
    columns = [
        (_("Student"), person.name, 3.6),
        *[(_("Group"), person.group, 1.2)] * bool(person.group),
        (_("Student ID"), person.student_id, 2.1),
        (_("Variant"), code, 0.9),
    ]
    headings, values, widths = zip(*columns, strict=True)
    head: list[Block] = [Paragraph(escape(person.course), "note")] * bool(person.course)
    head += [
        Heading(title, 1),
        Table([headings, list(map(escape, values))], widths=widths, align="l"),
    ]
    footer = " · ".join(filter(None, [escape(person.name), _("Variant {code}", code=code), title]))
    return Document(title, [*head, *blocks], footer, _.code)


def _with_unit(symbol: str, unit: str, _: Language) -> str:
    return f"${symbol}$, {escape(_.unit(unit))}" if unit else f"${symbol}$"


def _given(solution: Solution, _: Language) -> Iterator[Table]:
    problem = solution.problem
    cells = [
        (_with_unit(problem.symbol_of(name), problem.given[name].unit, _), _.number(value, 10))
        for name, value in solution.given.items()
    ]
    rows = math.ceil(len(cells) / _GIVEN_IN_A_ROW)
    for row in range(rows):
        own = cells[math.ceil(row * len(cells) / rows) : math.ceil((row + 1) * len(cells) / rows)]
        yield Table(list(zip(*own, strict=True)))


def _answers(solution: Solution, _: Language, *, filled: bool) -> Table:
    steps, dense = solution.key.asked, solution.dense_answers and not filled

    def value(step: Step) -> str:
        if filled:
            return shown(_, step)
        return " / ".join(option[_.code] for option in step.options.values())

    if len(steps) <= _LABELLED_AT_MOST:
        # A choice needs the room for its options more than it needs a symbol.
        labelled = [
            [s.label[_.code], *[_with_unit(s.symbol, s.unit, _)] * (s.type != "choice"), value(s)]
            for s in steps
        ]
        return Table(labelled, header=False, widths=(4.5, 1.5, 2.2), align="l")
    widths = [(1.75, 1)] * 6 if dense else [(1.3, 1)] * _ANSWERS_IN_A_ROW
    rows: list[list[str]] = []
    for group, members in groupby(steps, key=lambda step: step.group):
        rows += [] if dense else [[group[_.code]]]
        cells: list[str] = []
        choices = []
        for step in members:
            pair = [_with_unit(step.symbol, step.unit, _), value(step)]
            if step.type == "choice":
                choices.append([pair[0], f"{step.label[_.code]}: {pair[1]}"])
            else:
                cells += pair
        width = 2 * len(widths)
        for start in range(0, len(cells), width):
            row = cells[start : start + width]
            rows.append(row + [""] * (len(row) < width))
        rows += choices
    return Table(rows, header=False, widths=sum(widths, ()), align="l")
