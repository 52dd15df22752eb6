"""Make a group's task sheets and their key from a list of students."""

import argparse
import sys
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from grading.cli._folder import file_stems, refill
from grading.cli._progress import progress
from problems.language import LANGUAGES, Language
from solver.errors import InputError

if TYPE_CHECKING:
    from grading.tables.roster import Student
    from problems.problem import Problem
    from problems.solution import Solution

    Assigned = Sequence[tuple[Student, Solution]]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a bundled name or a problem file")
    parser.add_argument(
        "--roster", metavar="FILE", type=Path, required=True, help="CSV, TSV, XLSX, XLS or ODS"
    )
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="where to write")
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="the sheets' language")
    parser.add_argument("--term", default="", help="such as 2027-1; it changes what ranges draw")
    parser.add_argument("--solutions", action="store_true", help="add worked solutions")
    parser.add_argument(
        "--answer-table", action="store_true", help="add an empty table for “epura mark”"
    )


def run(arguments: argparse.Namespace) -> None:
    from problems.files import load_problem

    problem = load_problem(arguments.problem)
    if arguments.out.exists() and not arguments.out.is_dir():
        raise InputError("{path} is a file, but --out needs a folder.", path=arguments.out)
    assigned = _assign(problem, _students(arguments.roster), arguments.term)
    # Everything is made before anything is written, so a failure leaves the folder as it was.
    files = _documents(assigned, Language(arguments.lang), arguments.solutions)
    files |= _tables(assigned, arguments.lang, arguments.answer_table)
    for path in refill(arguments.out, files):
        print(f"A file that you added or changed was moved to {path}.", file=sys.stderr)
    written = dict.fromkeys("".join(name.partition("/")[:2]) for name in files)
    students = f"{len(assigned)} student{'s' * (len(assigned) != 1)}"
    print(f"Issued to {students} in {arguments.out}: {', '.join(written)}")


def _students(path: Path) -> "Sequence[Student]":
    from grading.tables.reading import file_bytes
    from grading.tables.roster import read_roster

    roster = read_roster(file_bytes(path), str(path))
    for notice in roster.notices:
        print(notice.en, file=sys.stderr)
    if roster.errors:
        raise _nothing_written([str(error) for error in roster.errors])
    return roster.students


def _nothing_written(reasons: Sequence[str]) -> InputError:
    return InputError("{reasons}\nNothing was written.", reasons="\n".join(reasons))


def _assign(problem: "Problem", students: "Sequence[Student]", term: str) -> "Assigned":
    from problems.dealing import Seat, deal
    from problems.kinds import solve

    seats, last = [], Counter[str]()
    for student in students:
        last[student.group] = student.number or last[student.group] + 1
        seats.append(Seat(student.id, last[student.group], student.group))
    codes = deal(problem, seats, term)
    holders = defaultdict(list)
    for student, code in zip(students, codes, strict=True):
        holders[code].append(f"{student.name} ({student.id})")
    solutions, failures = {}, []
    for code in progress(holders, "Solving"):
        try:
            solutions[code] = solve(problem, problem.variant(code))
        except InputError as error:
            failures.append(f"Variant {code}, for {'; '.join(holders[code])}: {error}")
    if failures:
        raise _nothing_written(failures)
    for code, names in sorted(holders.items()):
        if len(names) > 1:
            print(f"These students share variant {code}: {'; '.join(names)}.", file=sys.stderr)
    if len(holders) < len(students):
        print(
            "The problem has too few variants for all to differ."
            if problem.variants.distinct
            else "For all to differ, set distinct = true under [variants] in the problem's file.",
            file=sys.stderr,
        )
    return [(student, solutions[code]) for student, code in zip(students, codes, strict=True)]


def _documents(assigned: "Assigned", language: Language, solutions: bool) -> dict[str, bytes]:
    from problems.sheets import Recipient, task_sheet, worked_solution
    from problems.typeset.pdf import to_pdf

    stems = file_stems(f"{student.id} {student.name}" for student, _ in assigned)
    files, sheets = {}, []
    for stem, (student, solution) in zip(stems, progress(assigned, "Sheets"), strict=True):
        recipient = Recipient(student.name, student.id, student.group)
        sheets.append(task_sheet(solution, language, recipient))
        files[f"sheets/{stem}.pdf"] = to_pdf(sheets[-1:])
        if solutions:
            worked = worked_solution(solution, language, recipient)
            files[f"solutions/{stem}.pdf"] = to_pdf([worked])
    return files | {"print.pdf": to_pdf(progress(sheets, "File for printing"))}


def _tables(assigned: "Assigned", language: str, answer_table: bool) -> dict[str, bytes]:
    from grading.tables.keys import Issued, write_group_table, write_key
    from grading.tables.writing import to_csv

    issued = [Issued(student.id, student.name, solution.key) for student, solution in assigned]
    variants = [(student.id, student.name, student.key.variant) for student in issued]
    files = {
        "variants.csv": to_csv([("id", "name", "variant"), *variants]),
        "key.xlsx": write_key(issued, language),
    }
    if answer_table:
        files["answers.xlsx"] = write_group_table(issued, language)
    return files
