import json

import pytest

from grading.marking import mark
from problems.files import parse_problem
from problems.kinds import solve
from problems.language import Language
from problems.typeset.blocks import Paragraph
from problems.typeset.markup import plain
from solver.errors import InputError
from tests.solver.support import CASES


def book(case, pin, body, rods, load, **changes):
    """A rods book example, with its load as the given value."""
    structure = CASES[case]["structure"]
    scheme = {
        "nodes": structure["nodes"],
        "pin": pin,
        "body": [body],
        "rods": [{"ends": rod, "area": 2} if isinstance(rod, str) else rod for rod in rods],
        "loads": [load],
    }
    size = max(abs(structure["loads"][0].get(key, 0)) for key in ("fx", "fy"))
    file = {
        "format": 1,
        "kind": "rigid-bar",
        "title": "Rods",
        "given": {"F": {"unit": "kN", "value": size}},
        "schemes": [scheme | changes],
    }
    problem = parse_problem(json.dumps(file))
    return solve(problem, problem.variant_at(0, 0))


def two_rods(rods=("B-D", "E-C"), body="A-K-C-B", **changes):
    return book("rigid-bar-two-rods", "A", body, rods, {"node": "K", "fy": "-F"}, **changes)


def test_the_books_bar_on_two_rods():
    values = two_rods().key.values
    assert [values[name] for name in ("n", "M_F", "r2")] == pytest.approx([1, -178, 4])
    assert [values["N1"], values["N2"]] == pytest.approx([-14.142, 32], rel=1e-4)
    assert values["sigma2"] == pytest.approx(160)
    assert values["allowed_load"] == pytest.approx(89)


def test_the_books_sloping_bar_on_three_rods():
    rods, load = ("C-P", "B-Q", "A-R"), {"node": "C", "fx": "F"}
    values = book("rigid-bar-three-rods", "O", "O-A-B-C", rods, load).key.values
    assert [values[f"N{i}"] for i in (1, 2, 3)] == pytest.approx([3.68, 0.2875, -0.6468], rel=1e-3)
    assert values["N2"] / values["N1"] == pytest.approx(0.078, abs=5e-4)  # Printed as 0.228.


def test_the_working_has_the_books_unit_force_and_both_methods_results():
    blocks = two_rods().working(Language())
    lines = [plain(block.text) for block in blocks if isinstance(block, Paragraph)]
    assert "N2,1 = (3.536)/4 = 0.8839" in lines
    assert {"N1 = −14.14\xa0kN", "N1 = X1 = −14.14\xa0kN"} <= set(lines)


def test_a_weaker_material_can_set_the_allowed_load():
    # Half the modulus on twice the area leaves the book's forces as they are.
    copper = {"ends": "B-D", "area": 4, "modulus": 100, "allowed_stress": 20}
    values = two_rods([copper, "C-E"]).key.values
    assert values["allowed_load"] == pytest.approx(89 * 20 / (141.42 / 4), rel=1e-4)


def test_a_wrong_moment_is_followed_through():
    key = two_rods().key
    doubled = {"M_F": 2, "N1": 2, "N2": 2, "sigma1": 2, "sigma2": 2, "allowed_load": 0.5}
    answers = {name: f"{value * doubled.get(name, 1):.4g}" for name, value in key.values.items()}
    marked = mark(key, answers, language="en")
    verdicts = [marked.steps[name].verdict for name in doubled]
    assert verdicts == ["wrong", *["follow-through"] * 5]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rods": ["B-D", "K-C"]}, "rods #2: A rod joins one point"),
        ({"rods": ["A-E", "B-D"]}, "rods #1: The rod's line passes through the pin"),
        ({"rods": ["B-D", "C-Z"]}, "Unknown node “Z”"),
        ({"rods": ["B-D", {"ends": "C-E", "area": "-2"}]}, "rods #2: area: "),
        ({"rods": ["B-D"]}, "rods"),
        ({"body": "A-K-C-B-A"}, "no closed contour"),
        ({"body": "K-C-B"}, "pin: "),
        ({"loads": [{"node": "K", "fx": "F"}]}, "no moment about the pin"),
        ({"loads": [{"node": "E", "fx": "F"}]}, "loads #1: Only forces and couples"),
        ({"loads": [{"member": "A-K", "misfit": 1}]}, "loads #1: Only forces and couples"),
        ({"loads": [{"node": "K", "fy": "F", "m": 5}]}, "every load a multiple"),
    ],
)
def test_schemes_that_it_cannot_solve_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        two_rods(**changes)
