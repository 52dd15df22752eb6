"""One-scheme problems for the three kinds on displacements."""

import json

from problems.files import parse_problem
from problems.kinds import solve
from problems.language import Language
from problems.sheets import task_sheet, worked_solution
from problems.typeset.blocks import Paragraph
from problems.typeset.markup import plain
from problems.typeset.pages import paginate
from tests.solver.support import CASES


def solution_of(kind, scheme, find, **given):
    """`given` has a value and a unit for each name. Both documents are made too."""
    file = {
        "format": 1,
        "kind": kind,
        "title": "Title",
        "statement": "Statement",
        "given": {name: {"value": value, "unit": unit} for name, (value, unit) in given.items()},
        "schemes": [{**scheme, "find": find}],
    }
    problem = parse_problem(json.dumps(file))
    solution = solve(problem, problem.variant_at(0, 0))
    for make in (task_sheet, worked_solution):
        paginate(make(solution, Language()))
    return solution


def book_case(name, **divisors):
    """A book's structure, with its stiffnesses made relative."""
    structure = CASES[name]["structure"]
    members = {
        name: {key: raw / divisors[key] if key in divisors else raw for key, raw in member.items()}
        for name, member in structure["members"].items()
    }
    return {**structure, "members": members}


def text_of(blocks):
    return "\n".join(plain(block.text) for block in blocks if isinstance(block, Paragraph))
