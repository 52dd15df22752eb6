import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from solver.errors import InputError, UnconfirmedError, UnstableError
from solver.plane import influence
from solver.plane.influence import Track, influence_lines
from solver.plane.model import Cut, SupportLink
from solver.plane.reading import read_structure
from solver.plane.trolley import Wheel, extremes
from tests.solver.support import CASES, beam

SIMPLE = {"A": "pin", "B": "roller"}
TWO_SPANS = {
    "nodes": {"A": [0, 0], "B": [5, 0], "C": [10, 0]},
    "members": {"AB": {"from": "A", "to": "B"}, "BC": {"from": "B", "to": "C"}},
    "supports": {"A": "pin", "B": "roller", "C": "roller"},
}


def lines(file, nodes, *effects, through_joints=False):
    return influence_lines(read_structure(file), Track(list(nodes), through_joints), effects)


def test_a_simple_beam_has_the_textbook_lines_and_shear_jumps_by_one():
    effects = SupportLink("A", "y"), Cut("AB", 2, "Q"), Cut("AB", 2, "M")
    reaction, shear, moment = lines(beam(SIMPLE), "AB", *effects)
    assert reaction.ends == approx((1, 0))
    assert (shear.before(2), shear.after(2)) == approx((-1 / 3, 2 / 3), abs=1e-15)
    assert moment.peak() == approx((2, 2 * 4 / 6))
    assert moment.integral() == approx(2 * 4 / 2)


def test_a_propped_cantilever_has_the_cubic_lines_whatever_its_loads_and_settlement():
    supports = {"A": "fixed", "B": {"restrain": ["y"], "move": {"y": -3}}}
    file = beam(supports, [{"member": "AB", "qy": -7}])
    prop, clamp = lines(file, "AB", SupportLink("B", "y"), SupportLink("A", "rot"))
    for x in (0.7, 3, 5.9):
        assert prop.after(x) == approx(x**2 * (18 - x) / (2 * 6**3))
        assert clamp.after(x) == approx(x * (6 - x) * (12 - x) / (2 * 6**2))


def test_the_support_moment_of_two_spans_peaks_at_the_root_of_its_cubic():
    [moment] = lines(TWO_SPANS, "ABC", Cut("AB", 5, "M"))
    assert moment.pieces[0].landmarks()[1] == approx((5 / math.sqrt(3), -5 / (6 * math.sqrt(3))))
    assert moment.integral() == approx(-(5**2) / 8)


def test_a_sloping_member_drawn_backward_jumps_by_its_sine_and_cosine():
    file = beam({"A": "fixed", "B": "pin"}, EA=3) | {"nodes": {"A": [4, 3], "B": [0, 0]}}
    axial, shear = lines(file, "BA", Cut("AB", 1, "N"), Cut("AB", 1, "Q"))
    assert axial.after(3.2) - axial.before(3.2) == approx(-0.6)
    assert shear.after(3.2) - shear.before(3.2) == approx(0.8)


def test_cross_beams_cut_the_peak_off():
    file = TWO_SPANS | {"supports": {"A": "pin", "C": "roller"}}
    [moment] = lines(file, "ABC", Cut("AB", 2, "M"), through_joints=True)
    assert [moment.after(x) for x in (2, 5)] == approx([0.4, 1.0])


def test_the_overhanging_beam_of_the_cranes_book():
    file = CASES["overhang-by-influence-lines"]["structure"]
    found = lines(file, "OAKB", Cut("KB", 0, "M"), Cut("KB", 0, "Q"))
    areas = [line.pieces[0].integral() + line.pieces[1].between(2, 3).integral() for line in found]
    assert [5 * area for area in areas] == approx([-3.75, 1.875])


@pytest.mark.parametrize("joint", [4, 5])
def test_the_stayed_jib_of_the_cranes_book(joint):
    case = CASES[f"stayed-jib-unit-load-at-{joint}"]
    bars = case["expect"]["members"]
    effects = [Cut(bar, 0, "N") for bar in bars]
    found = lines(case["structure"], "A123456B", *effects, through_joints=True)
    assert [line.after(2 * joint) for line in found] == approx([b["N"][0] for b in bars.values()])


def test_three_bars_share_the_force_as_the_closed_form_says():
    nodes = {"L": [-3, 4], "M": [0, 4], "R": [3, 4], "O": [0, 0]}
    members = {top: {"from": top, "to": "O", "bar": True} for top in "LMR"}
    file = {"nodes": nodes, "members": members, "supports": dict.fromkeys("LMR", "pin")}
    [middle] = lines(file, "LOR", Cut("M", 0, "N"), through_joints=True)
    assert middle.peak() == approx((3, 1 / (1 + 2 * 0.8**3)))


def test_one_call_of_the_displacement_method_confirms_or_refuses_the_lines(monkeypatch):
    calls, solve_cases = [], influence.solve_cases

    def spoiled(cases):
        calls.append(cases)
        results = solve_cases(cases)
        return replace(results, reactions=results.reactions * 1.001)

    monkeypatch.setattr(influence, "solve_cases", spoiled)
    with pytest.raises(UnconfirmedError, match="influence line of B y"):
        lines(TWO_SPANS, "ABC", Cut("AB", 2, "M"), SupportLink("B", "y"))
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("nodes", "message"),
    [("CBA", "left to right"), ("A", "two or more"), ("AC", "No member"), ("AZ", "Unknown node")],
)
def test_a_bad_track_is_refused(nodes, message):
    with pytest.raises(InputError, match=message):
        lines(TWO_SPANS, nodes, SupportLink("A", "y"))


def test_a_mechanism_has_no_lines():
    with pytest.raises(UnstableError):
        lines(beam({"A": "pin"}), "AB", SupportLink("A", "y"))


def test_the_heavy_wheel_stands_on_the_peak_or_beside_the_jump():
    shear, moment = lines(beam(SIMPLE), "AB", Cut("AB", 2, "Q"), Cut("AB", 2, "M"))
    wheels = [Wheel(0, 30), Wheel(1.5, 20)]
    assert extremes(moment, wheels)[1] == approx((2, 30 * 4 / 3 + 20 * 2.5 / 3))
    smallest, largest = extremes(shear, wheels)
    assert smallest == approx((0.5, -30 * 0.5 / 6 - 20 * 2 / 6))
    assert largest == approx((2, 30 * 4 / 6 + 20 * 2.5 / 6))


def test_a_wheel_that_only_just_reaches_the_section_counts_on_its_far_side():
    [shear] = lines(beam({"A": "fixed"}), "AB", Cut("AB", 4, "Q"))
    assert extremes(shear, [Wheel(0, 30), Wheel(2, 20)])[1] == approx((4, 50))


def test_on_a_curved_line_neither_wheel_stands_on_the_peak():
    [moment] = lines(TWO_SPANS, "ABC", Cut("AB", 5, "M"))
    # With y = -x(l² - x²)/4l², equal wheels have opposite slopes: x² + (x + d)² = 2l²/3.
    x = (math.sqrt(4 * 25 / 3 - 1) - 1) / 2
    smallest = extremes(moment, [Wheel(0, 10), Wheel(1, 10.000001)])[0]
    assert smallest.value == approx(-10 * sum(s * (25 - s * s) / 100 for s in (x, x + 1)))
    assert np.isclose(smallest.place, [x, 9 - x]).any()


def test_a_trolley_longer_than_its_track_is_refused():
    [reaction] = lines(beam(SIMPLE), "AB", SupportLink("A", "y"))
    with pytest.raises(InputError, match="shorter"):
        extremes(reaction, [Wheel(0, 1), Wheel(6, 1)])
