"""A bundled problem with a scheme of the test's own."""

from problems.files import load_problem
from problems.kinds import solve
from problems.language import Language
from problems.typeset.blocks import Paragraph


def solved_as(name, scheme):
    problem = load_problem(name).model_copy(update={"schemes": [scheme]})
    return solve(problem, problem.variant("00"))


def members(names, **extra):
    return {n: {"from": n[0], "to": n[1], **extra.get(n, {})} for n in names.split()}


def wording(solution):
    blocks = solution.working(Language())
    return "\n".join(block.text for block in blocks if isinstance(block, Paragraph))
