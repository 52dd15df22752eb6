"""The examples are from Hrebennikov, Miroshnikov and Pekelnyi's book on combined loading."""

import math

import pytest

from solver.errors import InputError, UnconfirmedError
from solver.sizing import bars
from solver.sizing.bars import size_bar
from solver.sizing.putting_back import largest_stress
from solver.sizing.shapes import Criterion, Efforts, Rectangle, Round
from solver.spatial.reading import read_bar
from solver.spatial.statics import analyse
from tests.solver.spatial.bars import chain, random_bar

DOUBLE, ONE_AND_A_HALF = Rectangle(2, 0.246, 0.795), Rectangle(1.5, 0.231, 0.859)


def millimetres(theory, allowed, shape, efforts):
    sizes = Criterion(theory, 1000 * allowed).sizes(shape.turned_for(efforts), efforts)
    return [1000 * size for size in sizes.values()]


def beam(length, *loads):
    return analyse(read_bar(chain((0, 0, 0), (length, 0, 0), loads=loads))).members


@pytest.mark.parametrize(
    ("efforts", "allowed", "rectangle", "diameters", "widths", "weights"),
    [
        (Efforts(20, 45, 80, 30), 220, DOUBLE, [164.74, 163.22], [98.46, 97.49, 94.99], 1.099),
        (Efforts(20, 45, -30, 80), 220, DOUBLE, [164.74, 163.22], [98.46, 97.49, 94.99], 1.099),
        (
            Efforts(-2, -10, -15, -1),
            180,
            ONE_AND_A_HALF,
            [100.72, 99.39],
            [62.53, 68.5, 70.73],
            1.062,
        ),
    ],
    ids=["3.1", "3.1 on its side", "homework"],
)
def test_the_books_sizes(efforts, allowed, rectangle, diameters, widths, weights):
    found = [millimetres(theory, allowed, Round(), efforts)[0] for theory in ("III", "IV")]
    sides = millimetres("III", allowed, rectangle, efforts)
    assert found == pytest.approx(diameters, abs=0.005)
    assert sides == pytest.approx(widths, abs=0.005)
    ratio = Round.area * found[0] ** 2 / (rectangle.area * max(sides) ** 2)
    assert ratio == pytest.approx(weights, abs=5e-4)


def test_example_3_2_with_its_misprints_corrected():
    efforts, rectangle = Efforts(0, 20, 5, 0), Rectangle(1.75, 0.239, 0.82)
    assert millimetres("IV", 160, Round(), efforts) == pytest.approx([104.70], abs=0.005)
    assert millimetres("IV", 160, rectangle, efforts)[1:] == pytest.approx(
        [80.29, 75.41], abs=0.005
    )
    # The book prints 97.4 for the square, and theory III's 84.2 at B.
    square = max(millimetres("IV", 160, Rectangle(1, 0.208, 1), efforts))
    assert square == pytest.approx(101.89, abs=0.005)
    assert millimetres("III", 160, rectangle, efforts)[1] == pytest.approx(84.2, abs=0.05)


def test_the_homeworks_stresses_with_the_axial_force():
    efforts, criterion = Efforts(-2, -10, -15, -1), Criterion("III", 180e3)
    assert criterion.stresses(Round(), efforts, 0.1007)["A"] == pytest.approx(180.31e3, rel=1e-4)
    stresses = criterion.stresses(ONE_AND_A_HALF, efforts, 0.0707)
    assert [stresses["A"], stresses["C"]] == pytest.approx([124.66e3, 180.31e3], rel=1e-3)


def test_example_3_5_peaks_where_neither_moment_does():
    across, along = 12 * math.sin(math.radians(20)), 12 * math.cos(math.radians(20))
    members = beam(1.5, {"node": "A", "fy": across, "fz": along}, {"member": "AB", "qz": -14})
    at, stress = max(
        (
            (at, Criterion("III", 1).stresses(ONE_AND_A_HALF, efforts, 0.1)["A"])
            for _, at, efforts in bars.places(members, "AB", ONE_AND_A_HALF)
        ),
        key=lambda found: found[1],
    )
    assert (at, stress / 1000) == pytest.approx((1.245, 28.94), rel=3e-4)


def test_the_reduced_moment_peaks_where_neither_moment_does():
    # My = 6x - x² peaks at 3, Mz = x at the clamp, and My² + Mz² where 2x² - 18x + 37 = 0.
    members = beam(5, {"node": "A", "fy": 1, "fz": 6}, {"member": "AB", "qz": -2})
    sized = size_bar(members, Round(), Criterion("III", 160e3), 0.001)
    assert sized.governing.at == pytest.approx((9 - math.sqrt(7)) / 2)


@pytest.mark.parametrize(
    ("axial", "overstress", "size"),
    [(0, 0.05, 0.1), (0, 0, 0.105), (40, 0.05, 0.105), (4000, 0.05, 0.19)],
)
def test_a_size_is_enlarged_only_past_the_overstress(axial, overstress, size):
    # At 100 mm the moment alone gives 163 MPa, and 40 kN add 5.1 MPa.
    # With 4000 kN there are 148.8 + 25.7 MPa at 185 mm, and 141.1 + 23.8 at 190 mm.
    members = beam(1, {"node": "A", "fx": axial, "my": 16})
    sized = size_bar(members, Round(), Criterion("III", 160e3, overstress), 0.005)
    assert sized.size == pytest.approx(size)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("shape", [Round(), DOUBLE])
def test_the_adopted_size_holds_everywhere_and_the_next_smaller_does_not(seed, shape):
    members = analyse(read_bar(random_bar(seed))).members
    # So weak a material makes the bar stout, and the axial force matter.
    criterion = Criterion("IV" if seed % 2 else "III", 20, 0.05)
    sized = size_bar(members, shape, criterion, 0.05)

    def sampled(size):
        return max(
            largest_stress(sized.shapes[name], size, criterion.theory, *(p(at) for p in pieces))
            for name, forces in members.items()
            for pieces in zip(*(forces[part].pieces for part in Efforts._fields), strict=True)
            for at in (
                pieces[0].start + (pieces[0].end - pieces[0].start) * k / 40 for k in range(41)
            )
        )

    assert sized.stress * 0.999 < sampled(sized.size) < sized.stress * (1 + 1e-9) < 21.0001
    assert sampled(sized.size - 0.05) > 21 * 0.999


@pytest.mark.parametrize("shape", [Round(), DOUBLE])
def test_a_varying_axial_force_moves_the_peak(shape):
    members = beam(5, {"node": "A", "fz": 6}, {"member": "AB", "qz": -2, "qx": 8})
    # At size 1 the stress is 8x/A + (6x - x²)/W.
    modulus = Round.modulus if shape == Round() else DOUBLE.moduli[0]
    positions = [place.at for place in bars.places(members, "AB", shape, 1.0)]
    assert pytest.approx(3 + 4 * modulus / shape.area) in positions


def test_putting_back_catches_a_missed_section(monkeypatch):
    monkeypatch.setattr(bars, "_slopes", lambda *_: ())
    members = beam(5, {"node": "A", "fz": 6}, {"member": "AB", "qz": -2})
    with pytest.raises(UnconfirmedError):
        size_bar(members, Round(), Criterion("III", 160e3), 0.001)


def test_a_bar_without_moments_is_refused():
    with pytest.raises(InputError, match="Nothing bends"):
        size_bar(beam(1, {"node": "A", "fx": 1}), Round(), Criterion("III", 1), 0.1)
