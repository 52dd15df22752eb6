"""Numbered examples are from Hrebennikov, Miroshnikov and Pekelnyi's book on combined loading."""

from itertools import pairwise

import pytest

from problems.drawing.canvas import WRONG
from problems.files import load_problem
from problems.kinds import solve
from problems.kinds.oblique_bending.steps import profiles
from problems.language import Language
from problems.typeset.shapes import Label, Path
from solver.errors import InputError
from solver.sections.sizing import peak_stress
from tests.problems.kinds.strength_support import solved, values
from tools.contact import figures_in


def beam(places, supports, loads, settings=None, **keys):
    nodes = {name: [x, 0] for name, x in zip("ABCD", places, strict=False)}
    members = {a + b: {"from": a, "to": b} for a, b in pairwise(nodes)}
    scheme = {"nodes": nodes, "members": members, "supports": supports, "loads": loads}
    scheme |= {"section": "i_beam", "allowed": 160, **keys}
    return solved("oblique-bending", scheme, settings=settings or {})


def labels(figure):
    return {"".join(r.text for r in s.box.glyphs) for s in figure.shapes if isinstance(s, Label)}


def cantilever(force, angle, **keys):
    return beam([0, 1], {"B": "fixed"}, [{"node": "A", "fy": -force, "angle": angle}], **keys)


@pytest.mark.parametrize(("ratio", "width", "line"), [(2, 93.29, -55.52), (1.5, 108.90, -39.32)])
def test_example_3_3(ratio, width, line):
    # The book states a ratio of 1.5 and computes with 2.
    solution = cantilever(40, 20, section="rectangle", ratio=ratio, allowed=120)
    assert values(solution, "b_min", "beta") == pytest.approx([width, line], abs=0.005)


def test_example_3_4_a_tilt_of_one_degree():
    own = profiles()["20"]
    tilted = peak_stress(cantilever(1, 1).beam.bending, own.Wy, own.Wz)
    assert tilted * own.Wy == pytest.approx(1.139, abs=5e-4)


def test_example_3_5_the_stress_peaks_where_neither_moment_does():
    loads = [{"node": "A", "fy": 12, "angle": 20}, {"member": "AB", "qy": -14}]
    solution = beam([0, 1.5], {"B": "fixed"}, loads, section="rectangle", ratio=1.5, allowed=30)
    found = values(solution, "b", "x", "My", "Mz", "sigma_max")
    assert found == pytest.approx([100, 1.245, -3.188, -5.109, 28.94], abs=0.003)


def test_example_3_6_number_14_fails_and_16_holds():
    solution = cantilever(5, 15, settings={"overstress": 0.05})
    assert values(solution, "beam", "sigma_max") == ["16", pytest.approx(133.6, abs=0.05)]
    lenient = cantilever(5, 15, settings={"overstress": 0.08})
    assert values(lenient, "beam", "sigma_max") == ["14", pytest.approx(171.6, abs=0.05)]


def test_a_couple_makes_two_ordinates_and_reactions_follow_the_axes():
    loads = [{"node": "B", "m": 8}, {"node": "B", "fy": -4, "angle": 90}]
    solution = beam([0, 1, 4], {"A": "pin", "C": "roller"}, loads)
    found = values(solution, "Rz_A", "Ry_A", "My_BA", "My_BC", "Mz_BC", "x", "My")
    assert found == pytest.approx([2, 3, -2, 6, -3, 1, 6])


def test_no_bundled_neutral_line_is_near_the_end_of_its_range():
    problem = load_problem("oblique-bending")
    assert all(abs(solve(problem, v).key.values["beta"]) < 88 for v in problem.all_variants())


def test_the_sketch_shows_only_the_students_values():
    blocks = cantilever(5, 15).sketch(Language(), {"My_B": 77.0}, wrong={"My_B"})
    first, second = map(labels, figures_in(blocks))
    assert (first, second) == ({"A", "B", "77"}, {"A", "B"})
    assert any(isinstance(s, Path) and s.pen.colour == WRONG for s in figures_in(blocks)[0].shapes)


def test_equal_forces_in_different_planes_are_told_apart_on_the_sheet():
    loads = [{"node": "A", "fy": -5, "angle": 30}, {"node": "B", "fy": -5}]
    planes = figures_in(beam([0, 1, 2], {"C": "fixed"}, loads).task(Language()))[1]
    assert {"5\xa0kN (A)", "5\xa0kN (B)"} <= labels(planes)


TILTED = {"node": "B", "fy": -5, "angle": 20}
SPAN = {"A": "pin", "D": "roller"}


@pytest.mark.parametrize(
    ("supports", "loads", "message"),
    [
        (SPAN, [TILTED, {**TILTED, "node": "C"}], "almost equally dangerous"),
        (SPAN, [{**TILTED, "angle": 0}], "one plane only"),
        (SPAN, [], "one plane only"),
        (SPAN, [{**TILTED, "angle": 120}], "loads #1: angle: The angle must lie"),
        (SPAN, [{**TILTED, "fy": -5000}], "No rolled section"),
        (SPAN, [{**TILTED, "fx": 1}], "loads #1: A load here is"),
        (SPAN, [{"member": "AB", "qy": [0, -2], "angle": 20}], "loads #1: A load here is"),
        ({"A": "fixed", "D": "roller"}, [TILTED], "either one clamp"),
    ],
)
def test_what_the_kind_cannot_mark_is_refused(supports, loads, message):
    with pytest.raises(InputError, match=message):
        beam([0, 1, 2, 3], supports, loads)
