from grading.marking import mark, neighbour_keys
from problems.files import load_problem
from problems.kinds import solve

PROBLEM = load_problem("force-method-frame")


def neighbours(code):
    return neighbour_keys(PROBLEM, PROBLEM.variant(code))


def test_neighbours_are_the_adjacent_rows_and_schemes_and_the_digits_reversed():
    assert {key.variant for key in neighbours("47")} == {"37", "57", "46", "48", "74"}
    assert {key.variant for key in neighbours("00")} == {"10", "01"}


def test_a_neighbour_is_solved_once():
    assert neighbours("47")[0] is neighbours("47")[0]


def test_a_whole_solution_of_a_neighbour_is_recognised():
    key = solve(PROBLEM, PROBLEM.variant("47")).key
    for other in neighbours("47"):
        answers = {name: str(value) for name, value in other.values.items()}
        result = mark(key, answers, language="en", neighbours=neighbours("47"))
        assert result.steps["D1F"].slip == "neighbour", other.variant
