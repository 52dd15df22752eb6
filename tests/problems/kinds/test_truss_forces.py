import math

import pytest
from pytest import approx

from problems.functions import compute
from solver.errors import InputError
from tests.problems.kinds.own_schemes import prose, solved

# The cranes book's triangular truss. Its figure is lost; this one has the arms of its equations.
TRIANGULAR = {
    "nodes": {
        **{"A": [0, 0], "B": [0, 4], "1": [2, 3], "9": [3, 0], "2": [3, 2.5], "8": [4, 0]},
        **{"10": [4, 2], "7": [5, 0], "11": [5, 1.5], "6": [6, 0], "12": [6, 1]},
        **{"5": [7, 0], "3": [7, 0.5], "4": [8, 0]},
    },
    "bars": ["A-9-8-7-6-5-4", "A-B-1-2-10-11-12-3-4", "A-1-9-2-8-10-7-11-6-12-5-3"],
    "supports": {"A": "pin", "B": {"restrain": ["x"]}},
    "loads": [{"node": n, "fy": -4} for n in ("2", "10", "11", "12", "3")]
    + [{"node": "4", "fy": -5}],
    "find": ["1-2", "1-9", "3-4", "4-5"],
}
KING_POST = {
    "nodes": {"A": [0, 0], "1": [4, 0], "B": [8, 0], "2": [4, 3]},
    "bars": ["A-1-B-2-A", "1-2"],
    "supports": {"A": "pin", "B": "roller"},
    "loads": [{"node": "2", "fy": -12}],
    "find": ["2-A", "1-B", "1-2"],
}


def test_the_triangular_truss_of_the_cranes_book_at_its_corrected_values():
    solution = solved("truss-forces", TRIANGULAR)
    values = solution.key.values
    assert [values["N_1_2"], values["N_3_4"], values["N_5_4"]] == approx(
        [29.07, 11.18, -10], abs=0.005
    )
    assert abs(values["N_1_9"]) == approx(12.63, abs=0.03)  # The book rounds the arm to 4.75 m.
    assert "The moment point is joint 9" in prose(solution)
    assert "The moment point is joint 4" in prose(solution)
    assert "cut out joint 4" in prose(solution)


def test_a_zero_bar_is_counted_and_may_be_asked():
    values = solved("truss-forces", KING_POST).key.values
    assert [values[name] for name in ("n0", "N_A_2", "N_1_B", "N_1_2")] == approx([1, -10, 8, 0])


def test_a_bar_that_only_symmetry_leaves_idle_is_found_by_its_section():
    scheme = KING_POST | {
        "nodes": {"A": [0, 0], "1": [2, 0], "2": [4, 0], "B": [6, 0], "3": [2, 2], "4": [4, 2]},
        "bars": ["A-1-2-B-4-3-A", "1-3-2-4"],
        "loads": [{"node": "1", "fy": -5}, {"node": "2", "fy": -5}],
        "find": ["3-4"],
    }
    solution = solved("truss-forces", scheme)
    assert solution.key.values["n0"] == 1
    assert "these carry nothing: 2–3" in prose(solution)


def test_a_wrong_reaction_is_carried_into_the_bars():
    steps = {step.name: step for step in solved("truss-forces", KING_POST).key.steps}
    assert compute(steps["N_A_2"].routes[0], {"R_Ay": 9, "R_By": 9}) == approx(-9 / 0.6)


def test_the_sheet_gives_the_angle_of_a_sloping_support():
    supports = {"A": "pin", "B": {"restrain": ["y"], "angle": 30}}
    solution = solved("truss-forces", KING_POST | {"supports": supports})
    assert solution.key.values["R_By"] == approx(6 / math.cos(math.pi / 6))
    assert "counter-clockwise by 30°" in prose(solution)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bars": ["A-1-B-2-A"]}, "unstable"),
        ({"bars": ["A-1-B-2-A", "1-2-1"]}, "bars: The bar 2-1 is listed twice"),
        ({"bars": ["A-1-B-2-Z"]}, "bars: Unknown node “Z”"),
        ({"bars": ["A"]}, "chain of joints"),
        ({"supports": {"A": "pin", "B": "pin"}}, "degree of indeterminacy is 1"),
        ({"supports": {"A": "fixed", "B": "roller"}}, "cannot be clamped"),
        ({"supports": {"A": "pin", "B": {"spring": {"y": 5}}}}, "no springs"),
        ({"loads": [{"member": "A-1", "qy": -1}]}, "loads #1: Only forces at nodes"),
        ({"loads": []}, "no load"),
        ({"find": ["A-B"]}, "find: Unknown member"),
        ({"nodes": KING_POST["nodes"] | {"a b": [1, 1]}}, "letters or digits"),
    ],
)
def test_a_scheme_that_is_not_a_plain_truss_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        solved("truss-forces", KING_POST | change)


def test_a_truss_that_needs_simultaneous_equations_is_refused():
    scheme = KING_POST | {
        "nodes": {"A": [0, 0], "B": [6, 0], "1": [8, 3], "2": [5, 7], "3": [1, 5], "4": [-1, 2]},
        "bars": ["A-B-1-2-3-4-A", "A-2", "B-3", "1-4"],
        "find": ["A-2"],
    }
    with pytest.raises(InputError, match="simultaneous"):
        solved("truss-forces", scheme)
