import pytest
from pytest import approx

from problems.files import load_problem
from problems.kinds import solve
from solver.errors import InputError
from tests.problems.kinds.own_schemes import prose, solved
from tests.solver.support import CASES
from tests.solver.support import solved as solved_structure

TROLLEY = {"left_wheel": 30, "right_wheel": 20, "wheelbase": 1}
BOOK = CASES["stayed-jib-unit-load-at-4"]["structure"]
JIB = {
    "nodes": BOOK["nodes"],
    "bars": list(BOOK["members"]),
    "supports": BOOK["supports"],
    "chord": "A-1-2-3-4-5-6-B",
    "find": ["4-5", "4-9", "9-10", "B-S"],
    "largest": ["9-10"],
}


def jib(change=()):
    return solved("truss-influence-lines", JIB | dict(change), **TROLLEY)


def test_the_stayed_jib_of_the_cranes_book_at_its_corrected_values():
    solution = jib()
    values = solution.key.values
    for joint in "45":
        bars = CASES[f"stayed-jib-unit-load-at-{joint}"]["expect"]["members"]
        for bar, name in (("4-5", "N_4_5"), ("4-9", "N_4_9"), ("9-10", "N_10_9")):
            assert values[f"{name}_at_{joint}"] == approx(bars[bar]["N"][0])
    assert (values["N_B_S_at_B"], values["N_4_5_at_B"]) == approx((2, -(3**0.5)))
    assert "The moment point is joint 9" in prose(solution)


def test_the_trolley_on_the_bottom_chords_triangle():
    values = jib().key.values
    assert values["x_N_10_9_max"] == approx(8)
    assert values["N_10_9_max"] == approx(12 / 7 * (30 + 20 * 5 / 6))


def test_a_post_over_a_support_carries_only_the_force_above_it():
    scheme = {
        "nodes": {"A": [0, 0], "B": [4, 0], "1": [0, 2], "2": [2, 2], "3": [4, 2]},
        "bars": ["A-1-2-3-B-A-2-B"],
        "supports": {"A": "pin", "B": {"restrain": ["y"], "angle": 20}},
        "chord": "1-2-3",
        "spread": [{"from": "1", "to": "3", "q": 6}],
        "find": ["A-1"],
    }
    solution = solved("truss-influence-lines", scheme)
    assert solution.key.values == approx(
        {"N_A_1_at_1": -1, "N_A_1_at_2": 0, "N_A_1_area": -1, "N_A_1": -6}
    )
    assert "cut out joint 1" in prose(solution)
    assert "counter-clockwise by 20°" in prose(solution)


@pytest.mark.parametrize("scheme", range(10))
def test_the_lines_give_what_the_loaded_truss_itself_has(scheme):
    problem = load_problem("truss-influence-lines")
    solution = solve(problem, problem.variant_at(scheme, scheme))
    members = solved_structure(solution.structure)["members"]
    forces = {frozenset(name.split("-")): member["N"][0] for name, member in members.items()}
    for bar in problem.schemes[scheme]["find"]:
        found = solution.key.values["N_" + bar.replace("-", "_")]
        assert found == approx(forces[frozenset(bar.split("-"))])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"chord": "B-6-5"}, "chord: .* left to right"),
        ({"chord": "A-Z"}, "chord: Unknown node"),
        ({"loads": [{"node": "9", "fy": -1}]}, "on the load's path"),
        ({"spread": [{"from": "A", "to": "9", "q": 1}]}, "spread #1: Unknown node"),
        ({"largest": ["1-2"]}, "also be listed"),
        ({"largest": ["4-5"]}, "value of this sign"),
        ({"chord": "A-B", "largest": []}, "zero wherever the load stands"),
    ],
)
def test_a_scheme_with_no_single_right_answer_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        jib(change)
