"""Write a problem's variants as quiz questions for an LMS."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from grading.cli._progress import progress
from problems.language import LANGUAGES, Language


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a bundled problem's name, or a file")
    parser.add_argument("--format", choices=["moodle-xml"], required=True)
    parser.add_argument("--out", metavar="FILE", type=Path, required=True)
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="the questions' language")


def run(arguments: Namespace) -> None:
    from grading.moodle.cloze import moodle_xml
    from problems.files import load_problem

    problem = load_problem(arguments.problem)
    variants = list(problem.all_variants())
    arguments.out.write_bytes(
        moodle_xml(problem, progress(variants, "Questions"), Language(arguments.lang))
    )
    print(f"Wrote {len(variants)} questions to {arguments.out}.")
