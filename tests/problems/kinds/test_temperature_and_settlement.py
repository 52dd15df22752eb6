import pytest

from problems.drawing.canvas import LOAD
from problems.language import Language
from problems.typeset.shapes import Label, Path
from solver.errors import InputError
from tests.problems.kinds.displacements import book_case, solution_of
from tests.solver.support import beam
from tools.contact import figures_in

TIP = [{"y": "B"}]
HEAT = {"member": "AB", "alpha": 1e-5, "depth": 0.4, "t_left": -10, "t_right": 30}


def imposed(scheme, find, **given):
    return solution_of("temperature-and-settlement", scheme, find, **given)


def clamp(**move):
    return {"A": {"restrain": ["x", "y", "rot"], "move": move}}


def test_the_lectures_heated_frame_drops_by_1895_alpha():
    """Example 5. The printed 1985 is a slip."""
    assert imposed(book_case("temperature"), TIP).key.values["v_B"] == pytest.approx(-18.95)


def test_the_lectures_short_tie_lifts_the_crown_by_60_mm():
    assert imposed(book_case("short-tie"), [{"y": "C"}]).key.values["v_C"] == pytest.approx(60)


def test_a_heated_cantilever_on_a_moving_footing_adds_its_parts():
    """Section 7.7 has c1 + l·c3 for the footing; the beam curves by α·Δt/d."""
    scheme = beam(clamp(y="-c", rot="-phi"), [HEAT])
    values = imposed(scheme, [*TIP, {"x": "B"}], c=(2, "cm"), phi=(10, "mrad")).key.values
    names = "t0", "dt", "wM1", "v_B_t", "v_B_c", "v_B", "u_B"
    assert [values[name] for name in names] == pytest.approx([10, 40, 18, 18, -80, -62, 0.6])


def test_settlement_alone_moves_a_beam_as_a_rigid_body():
    supports = {"A": "pin", "B": {"restrain": ["y"], "move": {"y": -0.03}}}
    [step] = imposed(beam(supports), [{"rot": "A"}]).key.asked
    assert step.value == pytest.approx(-5)


@pytest.mark.parametrize(("move", "way"), [({"y": "-c"}, -1j), ({"y": "c"}, 1j), ({"x": "-c"}, -1)])
def test_a_settlement_is_drawn_in_its_direction_with_its_size(move, way):
    solution = imposed(beam(clamp(**move)), TIP, c=(20, "mm"))
    for blocks, text in ((solution.task, "c"), (solution.working, "20\xa0mm")):
        shapes = figures_in(blocks(Language()))[0].shapes
        [arrow] = [s for s in shapes if isinstance(s, Path) and s.pen.dash and s.pen.colour == LOAD]
        tail, tip = (complex(*point) for point in arrow.strokes[0])
        assert (tip - tail) / abs(tip - tail) == pytest.approx(way)
        [label] = [shape for shape in shapes if isinstance(shape, Label) and shape.colour == LOAD]
        assert "".join(run.text for run in label.box.glyphs) == text


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        (beam({"A": "fixed"}, [{"node": "B", "fy": 1}]), "mohr-displacements"),
        (beam({"A": "fixed", "B": "roller"}, [HEAT]), "statically determinate"),
        (beam({"A": "fixed"}, [HEAT, HEAT]), "heated twice"),
        (beam({"A": "pin", "B": "roller"}, [HEAT], bar=True), "evenly"),
        (beam(clamp(y=-20)), "of A is not small"),
        (beam(clamp(rot="tilt")), "of A is not small"),
        (beam({"A": "fixed"}, [{"member": "AB", "misfit": -12}]), "of AB is not small"),
    ],
)
def test_a_scheme_outside_the_kind_is_refused(scheme, message):
    with pytest.raises(InputError, match=message):
        imposed(scheme, TIP, tilt=(0.02, "deg"))
