"""The examples are from Hrebennikov, Miroshnikov and Pekelnyi's book on strength theories."""

import math

import numpy as np
import pytest

from solver.errors import InputError
from solver.stress.state import StressState, cubic_roots
from solver.stress.theories import THEORIES, Material, equivalent, safety_factor

STEEL, IRON = Material(240, 240, 0.3), Material(200, 750, 0.25)


@pytest.mark.parametrize(
    ("state", "principal", "results"),
    [
        (StressState(sy=60, sz=-20, tyz=30), (70, 0, -30), {"IV": 88.88}),
        (StressState(sz=-20, txy=50), (50, -20, -50), {"IV": 88.88}),
        # Example 1.2 prints 41.46 for the first principal stress, and all after it is wrong.
        (
            StressState(40, -20, -60, 30),
            (52.43, -32.43, -60),
            {"I": 52.43, "II": 75.53, "III": 112.43, "IV": 101.49, "Mohr": 68.43},
        ),
        (StressState(-30, -15, 45, tyz=40), (65, -30, -35), {"III": 100}),
    ],
    ids=["1.1 a", "1.1 b", "1.2", "4.2"],
)
def test_the_books_examples(state, principal, results):
    assert state.principal == pytest.approx(principal, abs=0.005)
    found = {theory: equivalent(state, theory, IRON) for theory in results}
    assert found == pytest.approx(results, abs=0.005)


def test_the_safety_factor_of_example_4_2():
    assert safety_factor(StressState(-30, -15, 45, tyz=40), "III", STEEL) == pytest.approx(2.4)


@pytest.mark.parametrize(
    "principal", [(90, 20, -45), (70, 70, -10), (70, -10, -10), (30, 30, 30), (5, 0, 0), (0, 0, 0)]
)
def test_turning_the_element_keeps_its_principal_stresses_even_repeated_ones(principal):
    for seed in range(10):
        turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
        t = turn @ np.diag(principal) @ turn.T
        state = StressState(t[0, 0], t[1, 1], t[2, 2], t[0, 1], t[1, 2], t[2, 0])
        assert state.principal == pytest.approx(principal, abs=1e-9)
        assert cubic_roots(*state.invariants) == pytest.approx(principal, abs=1e-4)
        normals = np.array(state.directions)
        assert normals @ t @ normals.T == pytest.approx(np.diag(principal), abs=1e-9)


@pytest.mark.parametrize("theory", THEORIES)
def test_every_theory_agrees_with_the_tensile_test(theory):
    assert safety_factor(StressState(sy=50), theory, IRON) == pytest.approx(4)


@pytest.mark.parametrize("theory", ["I", "II", "Mohr"])
def test_theories_for_brittle_materials_agree_with_the_compression_test(theory):
    assert safety_factor(StressState(sy=-75), theory, IRON) == pytest.approx(10)


def test_equal_pressure_from_all_sides_never_yields():
    assert safety_factor(StressState(-90, -90, -90), "IV", STEEL) == math.inf


@pytest.mark.parametrize("values", [(0, 100, 0.3), (100, -100, 0.3), (100, 100, 0.6)])
def test_an_impossible_material_is_refused(values):
    with pytest.raises(InputError):
        Material(*values)
