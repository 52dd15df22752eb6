import pytest
from pytest import approx

from problems.files import load_problem
from problems.functions import compute
from problems.kinds import solve
from problems.language import Language
from problems.typeset.markup import plain
from problems.typeset.shapes import Label
from solver.errors import InputError
from tests.problems.kinds.own_schemes import prose, solved
from tests.solver.support import solved as solved_structure

TROLLEY = {"left_wheel": 30, "right_wheel": 20, "wheelbase": 1}
# The example of the cranes book's chapter 4.
OVERHANG = {
    "points": {"O": 0, "A": 2, "E": 3, "K": 4, "B": 6},
    "supports": {"A": "pin", "B": "roller"},
    "spread": [{"from": "O", "to": "E", "q": 5}],
    "find": ["R_Ay", "Q_K", "M_K"],
    "largest": ["M_K"],
    "smallest": ["Q_K"],
}


def beam(change=(), **settings):
    return solved("beam-influence-lines", OVERHANG | dict(change), **TROLLEY | settings)


def test_the_overhanging_beam_of_the_cranes_book():
    expected = {"M_K": -3.75, "Q_K": 1.875, "M_K_area": -3 / 4, "Q_K_area": 3 / 8}
    expected |= {"M_K_at_O": -1, "M_K_at_K": 1, "Q_K_left": -0.5, "Q_K_right": 0.5}
    values = beam().key.values
    assert {name: values[name] for name in expected} == approx(expected)


def test_the_trolley_stands_with_a_wheel_on_the_peak_or_beside_the_jump():
    values = beam().key.values
    assert (values["x_M_K_max"], values["M_K_max"]) == approx((4, 30 * 1 + 20 * 0.5))
    assert (values["x_Q_K_min"], values["Q_K_min"]) == approx((3, -30 * 0.25 - 20 * 0.5))


def test_every_place_that_is_equally_bad_is_accepted():
    steps = {step.name: step for step in beam(right_wheel=30).key.steps}
    accepted = [compute(steps["x_M_K_max"].accepts, {"answer": x}) for x in (2.8, 3, 3.5, 4, 4.2)]
    assert accepted == [False, True, True, True, False]


def test_the_effect_at_a_students_own_place_is_followed():
    key = beam().key
    own = key.values | {"x_M_K_max": 3}
    step = next(step for step in key.steps if step.name == "M_K_max")
    assert approx(30 * 0.5 + 20 * 1) in [compute(route, own) for route in step.routes]


def test_a_span_hung_between_two_beams_passes_its_load_to_both():
    scheme = {
        "points": {"A": 0, "B": 4, "C": 5, "K": 6, "D": 9, "E": 11},
        "hinges": ["C", "D"],
        "supports": {"A": "roller", "B": "roller", "E": "fixed"},
        "loads": [{"node": "K", "fy": -8}],
        "spread": [{"from": "D", "to": "E", "q": -1}, {"from": "A", "to": "B", "q": 3}],
        "find": ["R_By", "MR_E", "M_K"],
        "smallest": ["MR_E"],
    }
    solution = beam(scheme)
    values = solution.key.values
    assert [values[name] for name in ("R_By", "MR_E", "M_K")] == approx([6 + 7.5, -4 + 2, 6])
    assert (values["R_By_area1"], values["R_By_area2"]) == approx((2, 0))
    assert "positive counter-clockwise" in prose(solution)


@pytest.mark.parametrize("scheme", range(10))
def test_the_lines_give_what_the_loaded_beam_itself_has(scheme):
    problem = load_problem("beam-influence-lines")
    solution = solve(problem, problem.variant_at(scheme, scheme))
    members = solved_structure(solution.structure)["members"]
    [after] = (forces for name, forces in members.items() if name.startswith("K-"))
    assert solution.key.values["M_K"] == approx(after["M"][0])


def test_the_sketch_shows_only_what_the_student_entered():
    assert beam().sketch(Language(), {}) == []
    [block] = beam().sketch(Language(), {"M_K_at_K": 7.5}, ["M_K_at_K"])
    labels = [shape.box for shape in block.figures[0].shapes if isinstance(shape, Label)]
    texts = {"".join(run.text for run in box.glyphs) for box in labels}
    assert texts == {"7.5", plain("$M_K$, m"), *OVERHANG["points"]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"supports": {"A": "fixed", "B": "roller"}}, "statically determinate"),
        ({"hinges": ["E"]}, "unstable"),
        ({"hinges": ["B"]}, "hinges: “B” is not one of"),
        ({"points": {"O": 0, "A": 2, "E": 5, "K": 4, "B": 6}}, "points: .* left to right"),
        ({"points": OVERHANG["points"] | {"B": "l"}}, "points: B: Unknown quantity"),
        ({"find": ["Q_A"]}, "find: “Q_A” is not one of"),
        ({"find": ["M_K"]}, "smallest: .* also be listed"),
        ({"loads": [{"node": "K", "fy": -1}]}, "two values"),
        ({"loads": [{"node": "E", "fx": 1}]}, "only of vertical forces"),
        ({"loads": [{"node": "E", "m": 1}]}, "Only forces at nodes"),
        ({"spread": [{"from": "A", "to": "A", "q": 1}]}, "spread #1: The span must end"),
        ({"smallest": ["R_Ay"]}, "value of this sign"),
    ],
)
def test_a_scheme_with_no_single_right_answer_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        beam(change)


@pytest.mark.parametrize(("base", "message"), [(6, "shorter than"), (0, "greater than zero")])
def test_an_impossible_trolley_is_refused(base, message):
    with pytest.raises(InputError, match=message):
        beam(wheelbase=base)
