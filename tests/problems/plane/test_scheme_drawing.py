"""Signs on a scheme that would tell a student something false."""

import pytest

from problems.drawing import symbols
from problems.drawing.canvas import LOAD
from problems.drawing.loads import draw_loads
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.typeset.shapes import Circle, Path
from solver.plane.model import Cut
from solver.plane.reading import read_structure

BEAM = {
    "nodes": {"A": [0, 0], "B": [4, 0], "C": [8, 0]},
    "members": {"AB": {"from": "A", "to": "B"}, "BC": {"from": "B", "to": "C"}},
    "supports": {"A": "fixed", "C": "roller"},
}


def drawn(file, released=()):
    structure = read_structure(file)
    scheme = Scheme(View(structure), released).frame()
    draw_loads(scheme, structure.loads, lambda *_: "1")
    scheme.letters()
    return scheme.view.nodes, scheme.canvas.figure().shapes


def hinges_near(point, shapes):
    circles = [complex(*shape.centre) for shape in shapes if isinstance(shape, Circle)]
    return {centre for centre in circles if abs(centre - point) < 4 * symbols.HINGE_RADIUS}


def has_tick(point, shapes):
    strokes = [stroke for shape in shapes if isinstance(shape, Path) for stroke in shape.strokes]
    return any(all(abs(complex(*end) - point) < 3 for end in stroke) for stroke in strokes)


def test_a_section_is_ticked_but_a_hinge_is_not():
    members = BEAM["members"] | {"AB": {"from": "A", "to": "B", "hinges": ["to"]}}
    for file, released, ticked in (
        (BEAM, (), True),
        (BEAM | {"members": members}, (), False),
        (BEAM, [Cut("AB", 4, "M")], False),
    ):
        nodes, shapes = drawn(file, released)
        assert has_tick(nodes["B"], shapes) == ticked


@pytest.mark.parametrize("ties", [["AC"], ["AC", "AD"]])
def test_ties_and_a_supported_end_share_one_hinge(ties):
    corners = {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]}
    members = {n: {"from": n[0], "to": n[1], "bar": n in ties} for n in ["AB", "BC", "CD", *ties]}
    nodes, shapes = drawn({"nodes": corners, "members": members, "supports": {"A": "pin"}})
    assert hinges_near(nodes["A"], shapes) == {nodes["A"]}


def test_a_support_stands_beside_a_continuous_beam_until_its_moment_is_released():
    file = BEAM | {"supports": {"A": "pin", "B": "roller", "C": "roller"}}
    nodes, shapes = drawn(file)
    [beside] = hinges_near(nodes["B"], shapes)
    assert beside.imag < -symbols.HINGE_RADIUS
    assert hinges_near(nodes["B"], drawn(file, [Cut("AB", 4, "M")])[1]) == {nodes["B"]}


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("supports", [{"A": "fixed"}, dict.fromkeys("ABC", "roller")])
@pytest.mark.parametrize("place", [{"node": "B"}, {"node": "C"}, {"member": "BC", "at": 2}])
def test_a_couple_keeps_out_of_a_spread_load(place, supports, sense):
    loads = [place | {"m": sense}, {"member": "BC", "qy": -1}]
    nodes, shapes = drawn(BEAM | {"supports": supports, "loads": loads})
    [arc] = [
        stroke
        for shape in shapes
        if isinstance(shape, Path) and shape.pen.colour == LOAD
        for stroke in shape.strokes
        if len(stroke) > 10
    ]
    assert not any(nodes["B"].real <= x <= nodes["C"].real and y > 0 for x, y in arc)
