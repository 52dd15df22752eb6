"""Solve a structure file, TOML or JSON."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from grading.cli._output import print_json
from solver.errors import located


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: Namespace) -> None:
    from grading.cli._plane_report import plane_report
    from problems.files import parse_tables, read_text
    from solver.plane.analysis import analyse
    from solver.plane.reading import read_structure
    from solver.plane.summary import summary

    with located(str(arguments.file)):
        solved = analyse(read_structure(parse_tables(read_text(arguments.file))))
    if arguments.json:
        print_json(summary(solved))
    else:
        print(plane_report(summary(solved), solved))
