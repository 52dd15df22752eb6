"""One scheme of a user's own, solved as a problem of some kind."""

import json

from problems.files import parse_problem
from problems.kinds import solve
from problems.language import Language
from problems.sheets import task_sheet, worked_solution
from problems.typeset.blocks import Paragraph
from problems.typeset.markup import plain


def solved(kind, scheme, **settings):
    file = {
        "format": 1,
        "kind": kind,
        "title": "Own",
        "statement": "Own",
        "settings": settings,
        "given": {"unused": {}},
        "tables": {"main": {"columns": ["unused"], "rows": [[1]]}},
        "schemes": [scheme],
    }
    problem = parse_problem(json.dumps(file))
    return solve(problem, problem.variant_at(0, 0))


def prose(solution):
    """The paragraphs of its sheet and its worked solution."""
    documents = (make(solution, Language()) for make in (task_sheet, worked_solution))
    blocks = (block for document in documents for block in document.blocks)
    return "\n".join(plain(block.text) for block in blocks if isinstance(block, Paragraph))
