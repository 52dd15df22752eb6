"""Solve a structure file, TOML or JSON."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from grading.cli._output import print_json
from solver.errors import InputError, located

EXACT_SECONDS = 60


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--exact", action="store_true", help="closed forms, such as 3*F/32")
    parser.add_argument("--report", metavar="PDF", type=Path, help="write the worked solution")
    parser.add_argument("--lang", choices=("en", "uk", "ru"), default="en", help="of the report")


def run(arguments: Namespace) -> None:
    from problems.files import parse_tables, read_text
    from solver.spatial.reading import is_spatial
    from solver.symbols import split_values

    if arguments.report and arguments.report.resolve() == arguments.file.resolve():
        raise InputError("The report would overwrite the structure file: give it another name.")
    with located(str(arguments.file)):
        file, values = split_values(parse_tables(read_text(arguments.file)))
        results, text = (_spatial if is_spatial(file) else _plane)(file, values, arguments)
    if arguments.json:
        print_json(results)
    else:
        print(text)


def _plane(
    file: Any, values: Mapping[str, float], arguments: Namespace
) -> tuple[dict[str, Any], str]:
    """The results as data and as text."""
    from grading.cli._plane_report import exact_report, plane_report, write_pdf
    from solver.plane.analysis import analyse
    from solver.plane.reading import read_structure
    from solver.plane.summary import summary
    from solver.symbols import Values

    if arguments.report or not arguments.exact:
        solved = analyse(read_structure(file, Values(values)))
    if arguments.report:
        write_pdf(arguments.report, solved, file, values, arguments.file.name, arguments.lang)
    if arguments.exact:
        results = _exactly(file, values)
        return results, exact_report(results)
    results = summary(solved)
    return results, plane_report(results, solved)


def _spatial(
    file: Any, values: Mapping[str, float], arguments: Namespace
) -> tuple[dict[str, Any], str]:
    from grading.cli._spatial_report import spatial_report
    from solver.arithmetic import Arithmetic
    from solver.spatial.reading import read_bar
    from solver.spatial.statics import analyse
    from solver.spatial.summary import summary

    if arguments.exact or arguments.report:
        raise InputError(
            "--exact and --report are for plane structures. For a broken bar's worked solution, "
            "make it a scheme in a copy of the problem broken-bar."
        )
    results = summary(analyse(read_bar(file, Arithmetic(values))))
    return results, spatial_report(results)


def _exactly(file: Any, values: Mapping[str, float]) -> dict[str, Any]:
    """In a process of its own, since nothing else can stop one long step of the algebra."""
    import multiprocessing

    from solver.plane.symbolic import exact_summary

    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(exact_summary, (file, values)).get(EXACT_SECONDS)
        except multiprocessing.TimeoutError:
            raise InputError(
                "No closed forms were found in {seconds} seconds. Write numbers for some of the "
                "symbols, or express several lengths by one, as in 2*l.",
                seconds=EXACT_SECONDS,
            ) from None
