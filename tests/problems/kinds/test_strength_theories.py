"""Numbered examples are from Hrebennikov, Miroshnikov and Pekelnyi's book on strength theories."""

import pytest

from problems.kinds.strength_theories.figures import element_figure
from problems.typeset.shapes import Path
from solver.errors import InputError
from solver.stress.state import StressState
from tests.problems.kinds.strength_support import solved, values


def states(A, B=None, theory="Mohr", tension=200, compression=750, **keys):
    settings = {"theory": theory, "tension": tension, "compression": compression, "poisson": 0.25}
    return solved("strength-theories", {"A": A, "B": B or {"sx": 10}}, settings=settings, **keys)


def test_example_1_1_two_states_are_equally_dangerous():
    solution = states({"sy": 60, "sz": -20, "tyz": 30}, {"txy": 50, "sz": -20}, "IV")
    assert values(solution, "eqIV_A", "eqIV_B") == pytest.approx([88.88, 88.88], abs=0.005)
    assert values(solution, "dangerous") == ["equal"]


def test_example_1_2_by_every_theory():
    solution = states({"sx": 40, "sy": -20, "sz": -60, "txy": 30})
    found = values(solution, "s1_A", "s2_A", "s3_A", "eqII_A", "eqIII_A", "eqIV_A", "eqM_A")
    assert found == pytest.approx([52.43, -32.43, -60, 75.53, 112.43, 101.49, 68.43], abs=0.005)
    assert values(solution, "dangerous") == ["A"]


def test_example_4_2_the_safety_factor():
    solution = states({"sx": -30, "sy": -15, "sz": 45, "tyz": 40}, None, "III", 240, 240)
    assert values(solution, "eqIII_A", "n_A") == pytest.approx([100, 2.4])


def test_equal_shears_on_all_faces_give_a_repeated_root():
    solution = states({"txy": 10, "tyz": 10, "tzx": 10})
    assert values(solution, "s1_A", "s2_A", "s3_A") == pytest.approx([20, -10, -10])


@pytest.mark.parametrize(("theory", "factor"), [("I", 750 / 150), ("II", 200 / 47.5)])
def test_theories_one_and_two_take_the_worse_of_tension_and_compression(theory, factor):
    assert values(states({"sx": 10, "sy": -150}, None, theory), "n_A") == pytest.approx([factor])


@pytest.mark.parametrize("sign", [1, -1])
def test_arrows_show_the_signs(sign):
    def arrows(state):
        shapes = element_figure(state, {"sx": "", "txy": ""}, "").shapes
        shafts = [s.strokes[0] for s in shapes if isinstance(s, Path) and s.pen.width > 1]
        ways = [complex(*tip) - complex(*tail) for tail, tip in shafts]
        return [way / abs(way) for way in ways]

    assert arrows(StressState(sx=sign)) == pytest.approx([sign])
    assert arrows(StressState(txy=sign)) == pytest.approx([sign * 1j, sign])


def test_what_has_no_answer_is_refused():
    with pytest.raises(InputError, match="A: By the chosen theory this state never fails"):
        states({"sx": -50, "sy": -50, "sz": -50})
    with pytest.raises(InputError, match="“p” must be given in MPa"):
        states({"sx": "p"}, given={"p": {"unit": "kPa", "value": 5}})
