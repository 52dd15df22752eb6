"""Mark a table with an id column and a column for each answer."""

import argparse
import json
import sys
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from grading.cli._progress import progress
from problems.language import LANGUAGES
from solver.errors import InputError, located

if TYPE_CHECKING:
    from grading.marking import Marked
    from grading.tables.group import GroupRow
    from problems.problem import Problem


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a bundled name or a problem file")
    parser.add_argument("file", metavar="FILE", type=Path, help="CSV, TSV, XLSX, XLS or ODS")
    parser.add_argument("--json", action="store_true", help="print the marks as JSON")
    parser.add_argument(
        "--variants", metavar="FILE", type=Path, help="the variants.csv that “epura issue” wrote"
    )
    parser.add_argument("--term", help="as it was given to “epura issue”")
    parser.add_argument(
        "--lang",
        choices=LANGUAGES,
        default="en",
        help="the language of the answers; in uk and ru, 2,345 is always a decimal fraction",
    )


def run(arguments: argparse.Namespace) -> None:
    from grading.marking import mark, neighbour_keys, read_answer
    from grading.tables.group import read_group_table
    from grading.tables.reading import file_bytes
    from problems.files import load_problem
    from problems.kinds import solve

    problem = load_problem(arguments.problem)
    key_of = cache(lambda code: solve(problem, problem.variant(code)).key)
    code_of = (
        _issued(arguments.variants) if arguments.variants else _by_rule(problem, arguments.term)
    )
    with located(str(arguments.file)):
        table = read_group_table(
            file_bytes(arguments.file), lambda text, stated: key_of(code_of(text, stated))
        )
    notices = [notice.en for notice in table.notices]
    results = []
    for row in progress(table.rows, "Marking"):
        neighbours = neighbour_keys(problem, problem.variant(row.key.variant))
        marked = mark(row.key, row.answers, language=arguments.lang, neighbours=neighbours)
        results.append((row, marked))
        for step in row.key.asked:
            text = row.answers.get(step.name, "")
            if marked.steps[step.name].verdict == "unreadable" and not text.endswith("(date)"):
                reason = read_answer(step, text, arguments.lang).message
                notices.append(f"Line {row.line}, {step.name}: “{text[:40]}”: {reason}")
    if arguments.json:
        print(json.dumps([_as_json(*result) for result in results], ensure_ascii=False, indent=2))
    else:
        _print_report(results)
    for notice in notices:
        print(notice, file=sys.stderr)
    if table.errors:
        raise InputError(
            "{file}: these lines were not marked.\n{errors}",
            file=arguments.file,
            errors="\n".join(map(str, table.errors)),
        )


def _by_rule(problem: "Problem", term: str | None) -> Callable[[str, str], str]:
    """The rule, where an ID is enough for it; otherwise the variant that the table states."""
    needs_roster = problem.variants.distinct or problem.variants.by == "list"
    needs_term = term is None and any(given.range for given in problem.given.values())

    def code_of(student_id: str, stated: str) -> str:
        if not (needs_roster or needs_term):
            return problem.variant_for(student_id, term=term or "").code
        if stated:
            return stated
        raise InputError(
            "The ID alone does not tell this problem's variant. Fill in a column “variant”, "
            "or give --variants with the variants.csv that was issued{other}.",
            other="" if needs_roster else ', or --term (--term "" if none was given)',
        )

    return code_of


def _issued(path: Path) -> Callable[[str, str], str]:
    from grading.tables.group import read_variants
    from grading.tables.ids import id_finder
    from grading.tables.reading import file_bytes

    with located(str(path)):
        codes = read_variants(file_bytes(path))
    find = id_finder(codes)
    return lambda student_id, stated: codes[find(student_id)]


def _as_json(row: "GroupRow", marked: "Marked") -> dict[str, object]:
    answers = {name: {"verdict": found.verdict} for name, found in marked.steps.items()}
    return {"id": row.id, "score": marked.score, "answers": answers}


def _print_report(results: "list[tuple[GroupRow, Marked]]") -> None:
    students = [f"{row.id} {row.name}".strip() for row, _ in results]
    width = max(map(len, students), default=0)
    for student, (row, marked) in zip(students, results, strict=True):
        print(f"{student:{width}}  variant {row.key.variant}  {marked.score:6.1%}")
        by_verdict = defaultdict(list)
        for name, found in marked.steps.items():
            by_verdict[found.verdict].append(f"{name} ({found.slip})" if found.slip else name)
        for verdict in ("wrong", "follow-through", "unreadable", "blank"):
            if names := by_verdict.get(verdict):
                listed = "all" if len(names) == len(marked.steps) else ", ".join(names)
                print(f"    {verdict}: {listed}")
