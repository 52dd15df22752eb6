import pytest

from grading.marking import mark
from problems.files import load_problem
from problems.kinds import solve
from problems.language import Language
from problems.typeset.shapes import Label
from solver.errors import InputError
from tests.problems.kinds.displacements import book_case, solution_of, text_of
from tests.solver.support import beam, solved

STIFFNESS = {"EI": (100, "MN*m^2"), "EA": (200, "MN")}
CANTILEVER = beam({"A": "fixed"}, [{"node": "B", "fy": -5}])
TIP = [{"y": "B"}]


def mohr(scheme, find, **given):
    return solution_of("mohr-displacements", scheme, find, **STIFFNESS | given)


def found(scheme, find, *names):
    values = mohr(scheme, find).key.values
    return [values[name] for name in names]


@pytest.mark.parametrize(
    ("case", "expected"),
    [("gamma-frame", [-18, -64.125, -22.5]), ("l-frame-displacements", [130.5, -548 / 3, -98])],
)
def test_the_books_knee_frames(case, expected):
    """The lectures' example 1, where 19.5 and 20.5 are slips, and the frames book's chapter 4."""
    find = [{"x": "C"}, {"y": "C"}, {"rot": "C"}]
    assert found(book_case(case), find, "EIu_C", "EIv_C", "EIphi_C") == pytest.approx(expected)


def test_the_lectures_truss_drops_by_3_16_mm():
    truss = book_case("truss-deflection", EA=200_000)
    assert found(truss, [{"y": "6"}], "v_6", "N_13") == pytest.approx([-3.16, -30])


def test_the_lectures_three_hinged_frame_sways_and_turns():
    frame = book_case("three-hinged-frame", EI=100_000)
    assert found(frame, [{"x": "D"}, {"rot": "B"}], "u_D", "phi_B") == pytest.approx([12.8, -4])


def test_the_beam_tables_end_rotation_is_a_24th_and_the_closed_forms_are_printed():
    span = beam({"A": "pin", "B": "roller"}, [{"member": "AB", "qy": "-q"}], length="l")
    solution = mohr(span, [{"rot": "A"}, {"turn": ["A", "B"]}], q=(4, "kN/m"), l=(300, "cm"))
    assert solution.key.values["EIphi_A"] == pytest.approx(-4 * 27 / 24)
    assert solution.key.values["EItheta_AB"] == pytest.approx(4 * 27 / 12)
    assert "EIθAB = (ql^3)/12" in text_of(solution.working(Language()))
    assert list(solution.given) == ["EI", "q", "l"]


def test_loads_inside_a_member_and_at_its_very_end_count():
    loads = [
        {"member": "AB", "at": 2, "fy": -3},
        {"member": "AB", "qy": [-4, 0]},
        {"member": "AB", "at": 6, "m": 7},
    ]
    expected = -3 * 2**2 * (3 * 6 - 2) / 6 - 4 * 6**4 / 30 + 7 * 6**2 / 2
    assert found(beam({"A": "fixed"}, loads), TIP, "EIv_B") == pytest.approx([expected])


def test_three_hinges_on_uneven_supports_need_simultaneous_equations():
    arch = {
        "nodes": {"A": [0, 0], "C": [3, 4], "B": [7, 1]},
        "members": {
            "left": {"from": "A", "to": "C", "hinges": ["to"]},
            "right": {"from": "C", "to": "B", "rigid": True},
        },
        "supports": {"A": "pin", "B": "pin"},
        "loads": [{"member": "left", "at": 2.5, "fx": 8, "fy": -6}],
    }
    solution = mohr(arch, [{"hinge": "C"}, {"y": "C"}])
    assert solution.key.values["EItheta_C"] == pytest.approx(-10 * 5**2 / 16)
    assert solution.key.values["v_C"] == 0
    assert "solved together" in text_of(solution.working(Language()))


def test_the_keys_structure_file_has_the_real_stiffnesses():
    problem = load_problem("mohr-displacements")
    solution = solve(problem, problem.variant("37"))
    drop = solved(solution.structure)["displacements"]["C"]["y"]
    assert 1000 * drop == pytest.approx(solution.key.values["v_C"])


def test_a_slip_in_a_moment_is_followed_into_the_displacement():
    key = mohr(CANTILEVER, TIP).key
    typed = {"R_Ax": "0", "R_Ay": "5", "MR_A": "30", "M_A": "-25", "EIv_B": "-300", "v_B": "-3"}
    verdicts = {
        name: answer.verdict for name, answer in mark(key, typed, language="en").steps.items()
    }
    assert [verdicts[name] for name in ("M_A", "EIv_B", "v_B")] == [
        "wrong",
        *["follow-through"] * 2,
    ]


def test_the_sketch_draws_the_students_own_moment():
    [block] = mohr(CANTILEVER, TIP).sketch(Language(), {"M_A": -25.0})
    labels = [shape for shape in block.figures[0].shapes if isinstance(shape, Label)]
    assert {"".join(run.text for run in label.box.glyphs) for label in labels} == {"25", "A", "B"}


def member(**keys):
    return {"members": {"AB": {"from": "A", "to": "B", **keys}}}


@pytest.mark.parametrize(
    ("change", "find", "message"),
    [
        ({"supports": {"A": "fixed", "B": "roller"}}, TIP, "must be statically determinate"),
        ({"supports": {"A": "pin"}}, TIP, "unstable"),
        ({"supports": {"A": "pin", "B": {"spring": {"y": 5}}}}, TIP, "no springs"),
        ({"loads": []}, TIP, "Nothing acts"),
        ({"loads": [{"member": "AB", "misfit": 0.01}]}, TIP, "temperature-and-settlement"),
        (member(EA=2), TIP, "Only a bar takes EA"),
        (member(EI="2*EI"), TIP, "as a multiple"),
        (member(rigid=True), TIP, "Every member is rigid"),
        ({}, [], "find"),
        ({}, ["B"], "find #1"),
        ({}, [{"y": "Z"}], "find #1: y: Unknown node"),
        ({}, [{"x": "B", "y": "B"}], "just one"),
        ({}, [{"apart": "AB"}], "two nodes"),
        ({}, [{"hinge": "B"}], "not a hinge"),
        ({}, TIP * 2, "asked twice"),
    ],
)
def test_a_scheme_outside_the_kind_is_refused(change, find, message):
    with pytest.raises(InputError, match=message):
        mohr(CANTILEVER | change, find)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ((5, "kN"), "“EI” with unit"),
        ((0, "kN*m^2"), "positive"),
        ((5, "tf*m^2"), "“EI” must be given in"),
    ],
)
def test_a_stiffness_that_cannot_be_converted_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        mohr(CANTILEVER, TIP, EI=given)
