import json

import pytest

from grading.marking import mark
from problems.files import load_problem, parse_problem
from problems.kinds import solve
from problems.kinds.member_selection.angles import Demand, phi
from solver.errors import InputError

BOOK = Demand(force=100, length=300, stress=210, limit=150, steel="St3")


def bracket(role="web", settings=None, **changes):
    """Both bars are 3 m long and carry the cranes book's 100 kN."""
    scheme = {
        "nodes": {"A": [0, 0], "B": [0, 3], "C": ["3*cos(30)", 1.5]},
        "bars": ["A-C-B"],
        "supports": {"A": "pin", "B": "pin"},
        "loads": [{"node": "C", "fy": -100}],
        "stretched": {"bar": "B-C", "role": role},
        "compressed": {"bar": "C-A", "role": "web"},
    }
    file = {"format": 1, "kind": "member-selection", "title": "Bars", "settings": settings or {}}
    problem = parse_problem(json.dumps(file | {"schemes": [scheme | changes]}))
    return solve(problem, problem.variant_at(0, 0))


def verdicts(solution, **answers):
    marked = mark(solution.key, answers, language="en")
    return [marked.steps[name].verdict for name in answers]


@pytest.mark.parametrize(
    ("name", "slenderness", "factor", "stress"),
    [("63x4", 153.8, 0.308, 326.8), ("70x4.5", 138.9, 0.364, 221.3), ("70x5", 138.9, 0.364, 200)],
)
def test_the_books_trials(name, slenderness, factor, stress):
    found = BOOK.slenderness(name), BOOK.phi(name), BOOK.stress_in(name)
    assert found == pytest.approx((slenderness, factor, stress), rel=2e-3)


def test_the_books_bars():
    values = bracket().key.values
    assert (values["angle_t"], values["angle_c"]) == ("50x3", "70x5")
    found = [values[name] for name in ("A_t", "lambda_t", "A_c", "sigma_c")]
    assert found == pytest.approx([4.76, 193.5, 9.52, 200], rel=1e-3)


def test_the_books_stretched_angle_is_too_slender_for_a_chord():
    assert bracket("chord").key.values["angle_t"] == "70x4.5"
    assert verdicts(bracket("chord"), angle_t="50x3") == ["wrong"]


def test_the_books_compressed_angle_needs_its_overstress_allowed():
    assert verdicts(bracket(), angle_c="70x4.5") == ["wrong"]
    assert verdicts(bracket(settings={"overstress": 0.06}), angle_c="70x4.5") == ["right"]


def test_another_accepted_angle_earns_full_marks_with_its_own_values():
    # 75x5 has 7.39 cm² and 2.31 cm; 50x4 passes, but with 31% more area than 50x3.
    own = {"angle_c": "75x5", "lambda_c": "129.9", "phi": "0.401", "sigma_c": "169"}
    assert verdicts(bracket(), N_A_C="-100", **own) == ["right"] * 5
    assert verdicts(bracket(), angle_t="50x4") == ["wrong"]


def test_an_angle_that_is_too_heavy_is_followed_through():
    own = {"angle_c": "100x8", "lambda_c": "97.7", "phi": "0.621", "sigma_c": "51.6"}
    assert verdicts(bracket(), N_A_C="-100", **own) == ["right", "wrong", *["follow-through"] * 3]


def test_phi_is_interpolated_across_the_tables_empty_cells():
    assert phi("10KhSND", 50) == pytest.approx((0.88 + 0.77) / 2)


def test_an_iteration_that_ends_on_a_safe_angle_is_never_too_heavy():
    problem = load_problem("member-selection")
    for variant in list(problem.all_variants())[::3]:
        solution = solve(problem, variant)
        bar = solution.bars[1]
        *_, last = bar.demand.trials(bar.resistance)
        accepted = bar.demand.accepts(last.name, solution.settings.margin)
        assert accepted == bar.demand.passes(last.name), variant.code


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads": [{"node": "C", "fy": 100}]}, "stretched: Bar B-C is not loaded that way"),
        ({"loads": []}, "not loaded that way"),
        ({"loads": [{"node": "C", "fy": -1e5}]}, "No pair of equal angles can carry"),
        ({"compressed": {"bar": "A-B", "role": "web"}}, "compressed: Unknown member"),
        ({"bars": ["A-C-B-A"]}, "determinate"),
        ({"supports": {"A": "pin"}}, "unstable"),
    ],
)
def test_schemes_that_it_cannot_solve_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        bracket(**changes)
