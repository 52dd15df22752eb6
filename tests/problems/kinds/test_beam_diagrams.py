import pytest

from grading.marking import mark
from problems.files import load_problem
from problems.kinds import solve
from problems.language import Language
from solver.errors import InputError
from tests.problems.kinds.own import members, solved_as, wording
from tests.solver.support import CASES, beam
from tools.contact import figures_in

SIMPLE = {"A": "pin", "B": "roller"}


def own(scheme):
    return solved_as("beam-diagrams", scheme)


def assert_values(solution, **expected):
    assert {name: solution.key.values[name] for name in expected} == pytest.approx(expected)


def verdicts(key, **typed):
    marked = mark(key, {name: str(value) for name, value in typed.items()}, language="en")
    return [marked.steps[name].verdict for name in typed]


def test_the_cranes_books_simple_beam():
    solution = own(CASES["simple-beam"]["structure"])
    assert_values(solution, R_Ay=50, R_By=100, Q_AK=50, M_K=100, M_max=200)
    assert "R_Ax" not in solution.key.values
    assert solution.key.given == {}


def test_any_place_on_a_level_stretch_of_the_largest_moment_is_right():
    key = own(CASES["simple-beam"]["structure"]).key  # 200 kN·m from 4 m to 6 m.
    found = [verdicts(key, x_max=x)[0] for x in (3.5, 4, 5.2, 6, 6.5)]
    assert found == ["wrong", "right", "right", "right", "wrong"]


def test_either_of_two_equal_peaks_is_right_and_the_dip_between_them_is_not():
    key = own(beam(SIMPLE, [{"node": "A", "m": 5}, {"node": "B", "m": 5}])).key
    assert [verdicts(key, x_max=x)[0] for x in (0, 3, 6)] == ["right", "wrong", "right"]


def test_a_section_near_a_flat_peak_is_not_its_place():
    nodes = {"A": [0, 0], "K": [2.85, 0], "B": [6, 0]}
    loads = [{"member": name, "qy": -8} for name in ("AK", "KB")]
    solution = own(
        {"nodes": nodes, "members": members("AK KB"), "supports": SIMPLE, "loads": loads}
    )
    assert_values(solution, M_max=8 * 6**2 / 8, x_max=3)
    assert verdicts(solution.key, x_max=2.85) == ["wrong"]


@pytest.mark.parametrize(("load", "place"), [([0, -9], 6 / 3**0.5), ([-9, 0], 6 - 6 / 3**0.5)])
def test_a_triangular_load_peaks_at_the_closed_form(load, place):
    solution = own(beam(SIMPLE, [{"member": "AB", "qy": load}]))
    assert_values(solution, M_max=9 * 6**2 / (9 * 3**0.5), x_max=place)


def test_a_hinged_beam_agrees_with_the_storeys_solved_by_hand():
    # The span CD hangs 50 kN on each hinge; with F, 80 kN stand on the overhang.
    problem = load_problem("beam-diagrams")
    solution = solve(problem, problem.variant("19"))
    assert_values(solution, R_Ay=-24, R_By=104, R_Ey=50, MR_E=-60, M_B=-96, M_max=96, x_max=3)
    assert "62.5" in wording(solution)


def test_a_lengthwise_force_brings_in_the_axial_diagram():
    solution = own(beam(SIMPLE, [{"member": "AB", "at": 2, "fx": 7, "fy": -9}]))
    assert_values(solution, R_Ax=-7, N_AB=7, N_BA=0, M_max=12, x_max=2)


def test_a_wrong_reaction_is_followed_through_to_the_peak():
    key = own(beam(SIMPLE, [{"member": "AB", "qy": -10}, {"node": "B", "m": -12}])).key
    found = verdicts(key, R_Ay=32, Q_AB=32, M_max=51.2, x_max=3.2)  # The couple's sign is lost.
    assert found == ["wrong", *["follow-through"] * 3]


def test_the_sketch_draws_only_what_was_entered():
    solution = own(beam(SIMPLE, [{"member": "AB", "qy": -10}]))
    empty, filled = (
        figures_in(solution.sketch(Language(), entered)) for entered in ({}, solution.key.values)
    )
    assert len(filled) == 2
    assert len(empty[0].shapes) < len(filled[0].shapes)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"nodes": {"A": [0, 0], "B": [6, 1]}}, "A beam is level"),
        ({"nodes": {"A": [6, 0], "B": [0, 0]}}, "A beam is level"),
        ({"supports": {"A": "fixed", "B": "roller"}}, "indeterminacy is 1"),
        ({"supports": {"A": "roller", "B": "roller"}}, "unstable"),
        ({"loads": [{"node": "A", "fy": -1}]}, "bend nothing"),
    ],
)
def test_a_bad_scheme_is_refused(change, complaint):
    with pytest.raises(InputError, match=complaint):
        own(beam(SIMPLE, [{"member": "AB", "qy": -10}]) | change)
