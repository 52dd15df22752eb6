"""Solve and verify every variant of a problem."""

import sys
from argparse import ArgumentParser, Namespace

from grading.cli._progress import progress
from solver.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a bundled problem's name, or a file")


def run(arguments: Namespace) -> None:
    from grading.marking import unfair_steps
    from problems.files import load_problem
    from problems.kinds import solve

    problem = load_problem(arguments.problem)
    variants = list(problem.all_variants())
    failures, warnings = [], []
    for variant in progress(variants, "Checking variants"):
        try:
            key = solve(problem, variant).key
        except InputError as error:
            failures.append(f"Variant {variant.code}: {error}")
            continue
        if unfair := unfair_steps(key):
            warnings.append(
                f"Warning: variant {variant.code} is too ill-conditioned to mark fairly: rounding "
                f"to three figures can spoil {', '.join(unfair)}."
            )
    for warning in warnings:
        print(warning, file=sys.stderr)
    if failures:
        summary = f"{len(failures)} of {len(variants)} variants cannot be issued."
        raise InputError("{report}", report="\n".join([summary, *failures]))
    if len(variants) == problem.variant_count:
        print(f"All {len(variants)} variants are solved and confirmed, and can be issued.")
    else:
        print(
            f"A sample of {len(variants)} of the {problem.variant_count} variants is solved and "
            "confirmed. The others are checked when they are issued."
        )
