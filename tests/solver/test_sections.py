"""Numbered examples are from Hrebennikov, Miroshnikov and Pekelnyi's book on combined loading."""

import math

import numpy as np
import pytest

from solver.errors import InputError
from solver.piecewise import Piece
from solver.sections import sizing
from solver.sections.edges import heading
from solver.sections.moments import Moments
from solver.sections.parts import channel, circle, polygon, quarter_circle, rectangle, semicircle
from solver.sections.section import CrossSection


def section(*parts):
    return CrossSection({str(number): part for number, part in enumerate(parts, 1)})


def centred(width, height):
    return section(rectangle(width, height).placed(-complex(width, height) / 2))


def peak(own, stress):
    return stress(own.extremes(stress)[0])


def test_example_3_7_corner_stresses_and_neutral_line():
    stress = centred(80, 40).under_force(-40e3, 40 - 10j)
    corners = [-40 + 20j, -40 - 20j, 40 - 20j, 40 + 20j]
    assert [stress(corner) for corner in corners] == pytest.approx([43.75, 6.25, -68.75, -31.25])
    assert [stress(-40 / 3), stress(40j / 3)] == pytest.approx([0, 0], abs=1e-9)


def test_example_3_8_a_second_notch_relieves_the_strip():
    strip, notch = rectangle(50, 8), rectangle(5, 8).cut()
    notched = section(strip, notch), section(strip, notch, notch.placed(45))
    peaks = [peak(own, own.under_force(40e3, 25 + 4j)) for own in notched]
    assert peaks == pytest.approx([148.15, 125], abs=0.005)


def test_example_3_9_the_clamps_depth_gives_the_allowed_stress():
    clamp = section(rectangle(14, 74.56))
    assert peak(clamp, clamp.under_force(10e3, 7 - 80j)) == pytest.approx(100, abs=0.012)


def test_example_3_10_the_core_of_a_circle_is_a_quarter_as_wide():
    own = section(circle(8).placed(3 + 1j, 17))
    assert own.core() == []
    for degrees in range(0, 360, 25):
        assert own.core_point(heading(degrees)) == pytest.approx(3 + 1j - heading(degrees))


def test_example_3_11_the_core_of_a_rectangle_is_a_rhombus():
    assert centred(12, 30).core() == pytest.approx([5j, -2, -5j, 2])


def test_example_3_12_the_core_of_a_channel_from_its_tabulated_radii():
    own = section(channel(10, 4.6, 0.45, 0.76, Moments(10.9, 1.44, 10.9 * 3.99**2, 10.9 * 1.37**2)))
    found = [point - 1.44 for point in own.core()]
    assert found == pytest.approx([3.184j, -0.594, -3.184j, 1.303], abs=5e-4)


def test_example_4_12_the_forces_give_the_measured_stresses():
    # The book prints the three forces a thousand times too small.
    stress = centred(120, 240).stress(259.2e3, 6.912e6, -1.728e6)
    assert [stress(p) for p in (30 + 30j, 30 - 30j, -30 + 30j)] == pytest.approx([9, 6, 12])


def test_the_core_of_a_ring_and_of_a_triangle():
    ring = section(circle(10), circle(6).cut())
    assert ring.core_point(1j) == pytest.approx(-1j * (100 + 36) / 80)
    corners = [0, 9 + 1j, 2 + 8j]
    centroid = sum(corners) / 3
    quarter_size = [centroid + (corner - centroid) / 4 for corner in (2 + 8j, 0, 9 + 1j)]
    assert section(polygon(corners)).core() == pytest.approx(quarter_size)


def test_the_hull_follows_cut_corners_and_common_tangents():
    bitten = section(rectangle(6, 6), quarter_circle(2).cut())
    assert bitten.hull.sides() == pytest.approx([-1j, 1, 1j, -1, heading(225)])
    pair = section(circle(6), circle(2).placed(4))
    assert pair.hull.sides() == pytest.approx([heading(-60), heading(60)])
    mushroom = section(semicircle(8), rectangle(2, 3).placed(-1 - 3j))
    assert mushroom.hull.sides() == pytest.approx([-1j, heading(-45), heading(225)])


def test_a_force_on_the_cores_rim_just_stretches_nothing_at_any_angle():
    own = section(rectangle(6, 4), semicircle(4).placed(4 + 4j), circle(2).placed(2 + 2j).cut())
    rim = [edge.at(share) for edge in own.boundary for share in np.linspace(0, 1, 400)]
    for degrees in range(0, 360, 20):
        stress = own.under_force(-own.moments.area, own.core_point(heading(degrees)))
        assert max(map(stress, rim)) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("turn", [0, 20, 90, 133])
@pytest.mark.parametrize("size", [1e-3, 1, 1e4])
def test_turning_shifting_and_scaling_change_nothing_of_substance(turn, size):
    parts = [
        rectangle(4 * size, 2 * size),
        semicircle(4 * size).placed((2 + 2j) * size),
        # It touches the straight side and the arc.
        circle(4 * size).placed((2 + 2j) * size).cut(),
    ]
    own = section(*(part.placed((7 - 3j) * size, turn, mirror=True) for part in parts))
    assert own.moments.area == pytest.approx((8 - 2 * math.pi) * size**2)
    assert max(own.moments.principal) == pytest.approx((32 / 3 - 2 * math.pi) * size**4)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"web": rectangle(1, 9), "flange": rectangle(5, 1)}, "parts “web” and “flange” overlap"),
        ({"a": circle(4), "b": circle(4)}, "parts “a” and “b” overlap"),
        ({"a": circle(9), "b": rectangle(1, 1)}, "parts “a” and “b” overlap"),
        ({"a": circle(4), "b": circle(4).placed(3.999 * heading(31))}, "“a” and “b” overlap"),
        ({"a": rectangle(4, 4), "bore": circle(2).placed(9).cut()}, "“bore” reaches outside"),
        ({"a": rectangle(4, 4), "bore": circle(2).placed(3.01 + 2j).cut()}, "“bore” reaches out"),
        (
            {"a": circle(9), "b": circle(2).cut(), "c": circle(2).placed(1).cut()},
            "holes “b” and “c” overlap",
        ),
        ({"a": circle(4), "b": circle(4).cut()}, "no material"),
    ],
)
def test_parts_that_do_not_fit_are_refused_by_name(parts, message):
    with pytest.raises(InputError, match=message):
        CrossSection(parts)


@pytest.mark.parametrize(
    ("corners", "message"),
    [
        ([0, 4 + 4j, 4, 4j], "sides 1 and 3 meet"),
        ([0, 4, 4 + 4j, 2, 4j], "crosses itself"),
        ([0, 2, 4], "crosses itself"),
        ([0, 1, 1, 0], "three different corners"),
        ([], "three different corners"),
    ],
)
def test_an_outline_that_is_no_polygon_is_refused(corners, message):
    with pytest.raises(InputError, match=message):
        polygon(corners)


def test_a_polygon_may_run_clockwise_repeat_its_start_and_have_corners_in_line():
    own = section(polygon([0, 3j, 2 + 3j, 2, 1, 0]))
    assert (own.moments.area, own.modulus(0), own.modulus(90)) == pytest.approx((6, 3, 2))


def uniform(moment, degrees):
    way = moment * heading(degrees)
    return [(Piece(0, 1, [way.real]), Piece(0, 1, [way.imag]))]


@pytest.mark.parametrize(("ratio", "width"), [(2, 93.29), (1.5, 108.90)])
def test_example_3_3_the_width_of_a_rectangle(ratio, width):
    assert sizing.rectangle_width(uniform(40e6, 20), ratio, 120) == pytest.approx(width, abs=0.005)


def test_no_sampled_section_is_more_dangerous_than_the_one_found():
    chance, places = np.random.default_rng(1), np.linspace(0, 2, 2001)
    for _ in range(50):
        My, Mz = (Piece(0, 2, (chance.normal(size=4) * (1, 4, 2, 0.5)).tolist()) for _ in "yz")
        sampled = max(abs(My(places)) / 3 + abs(Mz(places)))
        assert sizing.peak_stress([(My, Mz)], 3, 1) == pytest.approx(sampled, rel=1e-5)
