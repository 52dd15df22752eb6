"""One-variant problems for the tests of the strength kinds."""

import json

from problems.files import parse_problem
from problems.kinds import solve
from problems.language import LANGUAGES, Language
from problems.sheets import task_sheet, worked_solution


def solved(kind, scheme, **keys):
    """The solution, once its sheet and its working have been made in every language."""
    file = {"format": 1, "kind": kind, "title": "T", "statement": "S", "schemes": [scheme], **keys}
    problem = parse_problem(json.dumps(file))
    solution = solve(problem, problem.variant_at(0, 0))
    for code in LANGUAGES:
        task_sheet(solution, Language(code))
        worked_solution(solution, Language(code))
    return solution


def values(solution, *names):
    return [solution.key.values[name] for name in names]
