import pytest

from grading.marking import mark
from problems.language import Language
from solver.errors import InputError
from tests.problems.kinds.own import members, solved_as, wording
from tests.solver.support import CASES, random_structure

PORTAL = {"A": [0, 0], "B": [0, 4], "C": [3, 4], "D": [6, 4], "E": [6, 0]}
HINGE = {"hinges": ["to"]}
SPREAD = [{"member": name, "qy": -8} for name in ("BC", "CD")]


def own(scheme):
    return solved_as("frame-diagrams", scheme)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        # The frames book, chapter 1: N = -3qa, Q = -qa and 2qa, M = 1.5qa², with q = 10, a = 2.
        ("t-frame", {"N_AC": -60, "Q_CB": -20, "Q_CD": 40, "MR_A": 60, "M_CA": -60, "M_max": 80}),
        # Its second example: V = M0/2a, and M0/2 on each side of the couple.
        ("portal-with-couple", {"R_Dy": 3, "N_AB": 3, "N_CD": -3, "Q_BC": -3, "M_max": 6}),
        ("three-hinged-frame", {"R_Ax": -90, "R_By": 40, "M_D": 120, "M_max": 135}),
    ],
)
def test_the_books_examples(case, expected):
    values = own(CASES[case]["structure"]).key.values
    assert {name: values[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize("tie", [{"bar": True}, {"hinges": ["from", "to"]}])
def test_a_tie_takes_the_thrust(tie):
    bars = members("AB BC CD DE AE", BC=HINGE, AE=tie)
    supports = {"A": "pin", "E": "roller"}
    key = own({"nodes": PORTAL, "members": bars, "supports": supports, "loads": SPREAD}).key
    assert key.values["N_AE"] == pytest.approx(8 * 6**2 / (8 * 4))
    assert "Q_AE" not in {step.name for step in key.asked}


def test_supports_at_two_levels_need_two_equations_together():
    scheme = {"nodes": PORTAL | {"E": [6, 2]}, "members": members("AB BC CD DE", BC=HINGE)}
    loads = [{"node": "C", "fy": -30}]
    solution = own(scheme | {"supports": {"A": "pin", "E": "pin"}, "loads": loads})
    # Each reaction points at the hinge: slopes of 4/3 and 2/3 share 30 kN.
    values = solution.key.values
    assert [values[name] for name in ("R_Ax", "R_Ay", "R_Ey")] == pytest.approx([15, 20, 10])
    assert "Solved together" in wording(solution)


def test_a_clamp_behind_a_hinge_carries_no_moment():
    scheme = {"nodes": {"A": [0, 0], "B": [4, 3]}, "members": members("AB", AB=HINGE)}
    loads = [{"member": "AB", "qy": -2}]
    values = own(scheme | {"supports": {"A": "roller", "B": "fixed"}, "loads": loads}).key.values
    assert [values["MR_B"], values["M_max"]] == pytest.approx([0, 10 * 4 / 8])


def test_an_unbalanced_joint_is_pointed_out():
    key = own(CASES["t-frame"]["structure"]).key
    answers = {step.name: str(step.value) for step in key.asked} | {"M_CD": "80"}
    failed = mark(key, answers, language="en").failed_balances
    assert [key.balances[i].complaint.en for i in failed] == [
        "The moments on joint C do not balance."
    ]


def test_free_bodies_agree_with_the_solver_on_random_frames():
    solved = 0
    for seed in range(120):
        try:
            solution = own(random_structure(seed))
        except InputError as error:
            assert any(word in str(error) for word in ("determinate", "bend nothing", "a tie"))
        else:
            solved += bool(solution.working(Language()))
    assert solved >= 5


def test_a_contour_closed_by_three_hinges_is_refused():
    bars = members("AB BC CD DE AE", AB=HINGE, BC=HINGE, DE=HINGE)
    supports = {"A": "pin", "E": "roller"}
    with pytest.raises(InputError, match="only by a tie"):
        own({"nodes": PORTAL, "members": bars, "supports": supports, "loads": SPREAD})


def test_separate_structures_are_refused():
    supports = {"A": "fixed", "E": "fixed"}
    with pytest.raises(InputError, match="one structure"):
        own(
            {
                "nodes": PORTAL,
                "members": members("AB BC DE"),
                "supports": supports,
                "loads": SPREAD[:1],
            }
        )
