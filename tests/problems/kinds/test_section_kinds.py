"""Numbered examples are from Hrebennikov, Miroshnikov and Pekelnyi's book on combined loading."""

import pytest

from problems import rolled
from problems.files import load_problem
from problems.kinds import solve
from problems.sections.scheme_file import rolled_part
from solver.errors import InputError
from solver.sections.parts import polygon
from tests.problems.kinds.strength_support import solved, values


def core(*parts, **keys):
    return solved("section-core", {"parts": parts}, **keys)


def column(parts, force, at):
    limits = {"allowed_tension": 35, "allowed_compression": 110}
    return solved("eccentric-load", {"parts": parts, "force": force, "at": at, **limits})


def test_example_3_7():
    solution = column([{"rectangle": [8, 4], "at": [-4, -2]}], -40, [4, -1])
    found = values(solution, "a_y", "a_z", "sigma_max", "sigma_min", "F_allowed")
    assert found == pytest.approx([-4 / 3, 4 / 3, 43.75, -68.75, 32])


def test_example_3_8_a_force_on_an_axis_has_one_intercept():
    parts = [{"rectangle": [5, 0.8]}, {"rectangle": [0.5, 0.8], "hole": True}]
    solution = column(parts, 40, [2.5, 0.4])
    assert values(solution, "sigma_max") == pytest.approx([148.15], abs=0.005)
    assert "a_z" not in solution.key.values


def test_example_4_15_a_channel_welded_on_raises_the_stress():
    assert 10 * 200 / rolled_part("i_beams", "20")[0].moments.area == pytest.approx(
        74.63, abs=0.005
    )
    parts = [{"i_beam": 20}, {"channel": "10", "at": [0, "h_1/2"], "turn": 90}]
    assert values(column(parts, -200, [0, 0]), "sigma_min") == pytest.approx([-83.68], abs=0.005)


def test_inside_the_core_only_compression_limits_the_force():
    solution = column([{"circle": 8}], -100, [0.3, 0.4])
    mean = 1000 / (3.14159265 * 16)
    found = values(solution, "sigma_max", "sigma_min", "F_allowed")
    assert found == pytest.approx([-0.5 * mean, -1.5 * mean, 100 * 110 / (1.5 * mean)])


def test_example_3_10_a_circle_is_asked_at_four_tangents():
    assert values(core({"circle": 8}), "z1", "y2", "z3", "y4") == pytest.approx([1, -1, -1, 1])


def test_example_3_11():
    found = values(core({"rectangle": [30, 12]}), "z1", "y2", "z3", "y4")
    assert found == pytest.approx([2, -5, -2, 5])


def test_example_3_12():
    # The book squares the table's rounded radii; the key divides its moments by its area.
    found = values(core({"channel": 10}), "z1", "y2", "z3", "y4")
    assert found == pytest.approx([3.184, -0.594, -3.184, 1.303], rel=0.004)


def test_an_angles_principal_axes_are_those_of_its_table():
    assert values(core({"equal_angle": [100, 10]}), "alpha", "I_u", "I_v") == pytest.approx(
        [45, 283.83, 74.08], rel=1e-3
    )
    mirrored = core({"unequal_angle": "125x80x10", "mirror": True})
    assert values(mirrored, "alpha", "I_v") == pytest.approx([-22.0, 59.33], rel=5e-3)


@pytest.mark.parametrize("table", rolled.TABLES)
def test_every_rolled_shape_is_drawn_the_way_its_table_describes_it(table):
    for name in rolled.sections(table):
        part, sizes = rolled_part(table, name)
        drawn, listed = polygon([edge.start for edge in part.outline]).moments, part.moments
        assert abs(drawn.centroid - listed.centroid) < 0.05 * sizes["b"], name
        assert (drawn.area, drawn.Iy, drawn.Iyz) == pytest.approx(
            (listed.area, listed.Iy, listed.Iyz), rel=0.08
        ), name


@pytest.mark.parametrize("name", ["section-core", "eccentric-load"])
def test_no_bundled_principal_axis_is_near_the_end_of_its_range(name):
    problem = load_problem(name)
    for variant in problem.all_variants():
        assert abs(solve(problem, variant).key.values.get("alpha", 0)) < 85


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([{"polygon": [[0, 0], [4, 4], [4, 0], [0, 4]]}], "parts #1: polygon: The outline crosses"),
        ([{"circle": 4}, {"circle": 2, "at": [2, 0], "hole": True, "name": "bore"}], "“bore”"),
        ([{"i_beam": 20}, {"channel": 10}], "parts: The parts “1” and “2” overlap"),
        ([{"i_beam": 21}], "no rolled section “21”"),
        ([{"i_beam": 20, "hole": True}], "cannot be a hole"),
        ([{"circle": 4, "quarter": 2}], "exactly one of"),
        ([{"rectangle": [4, -1]}], "must be positive"),
        ([{"rectangle": 4}], "list of 2 numbers"),
        ([{"circle": 4, "name": "2"}, {"circle": 4, "at": [9, 0]}], "same name"),
        ([{"circle": "d"}], "“d” must be given in cm"),
    ],
)
def test_bad_sections_are_refused(parts, message):
    with pytest.raises(InputError, match=message):
        core(*parts, given={"d": {"unit": "mm", "value": 40}})


@pytest.mark.parametrize(
    ("force", "at", "message"), [(0, [1, 1], "must not be zero"), (5, [0, 0], "not eccentric")]
)
def test_a_force_that_bends_nothing_is_refused(force, at, message):
    with pytest.raises(InputError, match=message):
        column([{"circle": 8}], force, at)
