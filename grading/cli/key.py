"""Print one student's variant and its answers."""

from argparse import ArgumentParser, Namespace

from grading.cli._output import columns, print_json


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a bundled problem's name, or a file")
    parser.add_argument("--id", required=True, help="the student ID")
    parser.add_argument("--number", type=int, help="in the group list, if the rule goes by it")
    parser.add_argument("--term", default="", help="the term, if values are drawn from ranges")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: Namespace) -> None:
    from problems.files import load_problem
    from problems.kinds import solve
    from problems.language import Language
    from problems.typeset.markup import plain

    problem = load_problem(arguments.problem)
    variant = problem.variant_for(arguments.id, number=arguments.number, term=arguments.term)
    solution = solve(problem, variant)
    key, unit = solution.key, Language().unit
    if arguments.json:
        answers = {s.name: {"value": _tidy(s.value), "unit": s.unit} for s in key.asked}
        given = {name: _tidy(value) for name, value in key.given.items()}
        structure = {"structure": solution.structure} if solution.structure else {}
        print_json({"variant": key.variant, "given": given, "answers": answers, **structure})
        return
    print(f"{plain(problem.title['en'])}, variant {key.variant}\n\nGiven")
    print(
        columns(
            [(name, value, unit(problem.given[name].unit)) for name, value in key.given.items()]
        )
    )
    print("\nAnswers")
    print(columns([(s.name, s.value, unit(s.unit), plain(s.label["en"])) for s in key.asked]))


def _tidy(value: float | str) -> float | str:
    """20 rather than 20.0 or 20.000000000000004."""
    if isinstance(value, str):
        return value
    rounded = float(f"{value:.13g}")
    return int(rounded) if rounded.is_integer() else rounded
