"""Every figure of a problem on a few pages, to be looked at: `python -m tools.contact PROBLEM OUT`.

An OUT that ends in .svg gets the first figure alone, as the catalogue's picture.
"""

from argparse import ArgumentParser
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from problems.files import load_problem
from problems.kinds import solve
from problems.language import Language
from problems.typeset.blocks import Block, Document, Figures
from problems.typeset.pdf import to_pdf
from problems.typeset.shapes import Figure
from problems.typeset.svg import to_svg


def figures_in(blocks: Iterable[Block]) -> list[Figure]:
    return [figure for block in blocks if isinstance(block, Figures) for figure in block.figures]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("problem")
    parser.add_argument("out", type=Path)
    parser.add_argument("--rows", type=int, nargs="+", default=[0])
    parser.add_argument("--schemes", type=int, nargs="+")
    parser.add_argument("--working", action="store_true", help="the solutions', not the sheets'")
    parser.add_argument("--lang", default="en")
    arguments = parser.parse_args()
    problem, language = load_problem(arguments.problem), Language(arguments.lang)
    figures = []
    for scheme in arguments.schemes or range(len(problem.schemes)):
        for row in arguments.rows:
            solution = solve(problem, problem.variant_at(row, scheme))
            blocks = solution.working(language) if arguments.working else solution.task(language)
            code = solution.variant.code
            figures += [replace(f, caption=f"{code}: {f.caption}") for f in figures_in(blocks)]
    if arguments.out.suffix == ".svg":
        arguments.out.write_text(to_svg(figures[0], standalone=True) + "\n", encoding="utf-8")
    else:
        arguments.out.write_bytes(to_pdf([Document(arguments.problem, [Figures(figures)])]))


if __name__ == "__main__":
    main()
