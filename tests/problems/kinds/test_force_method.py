import csv
from itertools import combinations

import pytest

from problems.files import bundled_source, load_problem, parse_problem
from problems.kinds import solve
from problems.language import Language
from problems.rolled import DATA
from problems.sheets import worked_solution
from problems.typeset.html import to_html
from problems.typeset.shapes import Label
from solver.errors import InputError, UnstableError
from tests.solver.test_against_pynite import pynite_model
from tools.contact import figures_in

PROBLEM = load_problem("force-method-frame")
HEAD = bundled_source("force-method-frame").split("[[schemes]]")[0] + "[[schemes]]\n"
KNEE = """
nodes = { A = [0, 0], B = [0, "l"], C = ["l", "l"] }
members = { AB = { from = "A", to = "B" }, BC = { from = "B", to = "C" } }
loads = [{ member = "BC", at = "l/2", fy = "-F" }]
"""
PINS = 'supports = { A = "pin", C = "pin" }\nredundants = [{ support = "A", dof = "x" }]'


def own(scheme, head=HEAD):
    """A scheme of our own with the table's first row: F = 100, q = 20, h = 2, l = 4."""
    problem = parse_problem(head + scheme)
    return solve(problem, problem.variant("00"))


def test_the_frames_books_first_example():
    # Chapter 5: δ11 = 2l³/3, Δ1F = -Fl³/16, X1 = 3F/32, and 13Fl/64 under the force.
    values = own(KNEE + PINS).key.values
    expected = {"n": 1, "d11": 128 / 3, "D1F": -400, "X1": 300 / 32, "R_Ay": 1900 / 32}
    expected |= {"M_B": -37.5, "Q_BC": 1900 / 32, "Q_CB": -1300 / 32, "M_max": 81.25}
    assert {name: values[name] for name in expected} == pytest.approx(expected)
    assert values["W_req"] == pytest.approx(507.8125)
    assert values["beam"] == "30a"  # No. 30 has 472 cm³, No. 30a has 518.


def test_an_accepted_overstress_allows_a_lighter_beam():
    lenient = HEAD.replace("overstress = 0", "overstress = 0.08")
    assert own(KNEE + PINS, lenient).key.values["beam"] == "30"


def test_three_redundants_are_solved_and_written_out():
    solution = own(KNEE + 'supports = { A = "fixed", C = "fixed" }')
    # Moment distribution: the joint takes half of Fl/8 and carries a quarter to the far ends.
    assert [solution.key.values[f"M_{node}"] for node in "ABC"] == pytest.approx([12.5, -25, -62.5])
    assert "62.5" in to_html(worked_solution(solution, Language()).blocks)


def test_the_library_has_five_frames_of_each_degree():
    degrees = [
        solve(PROBLEM, PROBLEM.variant_at(0, scheme)).key.values["n"] for scheme in range(10)
    ]
    assert sorted(degrees) == [1] * 5 + [2] * 5


@pytest.mark.parametrize("scheme", range(10))
def test_every_key_matches_pynite_and_the_beam_table(scheme):
    with (DATA / "i_beams.csv").open(encoding="utf-8") as file:
        beams = sorted(csv.DictReader(file), key=lambda row: float(row["mass_kg_m"]))
    for row in range(10):
        solution = solve(PROBLEM, PROBLEM.variant_at(row, scheme))
        file, values = solution.structure, solution.key.values
        held = {"fixed": ["x", "y", "rot"], "pin": ["x", "y"], "roller": ["y"]}
        spans = {name: [0, member.length] for name, member in solution.frame.members.items()}
        model = pynite_model(
            {
                "nodes": file["nodes"],
                "members": {
                    n: {"EI": 1, "EA": 1e8, "hinges": []} | m for n, m in file["members"].items()
                },
                "supports": {node: {"restrain": held[s]} for node, s in file["supports"].items()},
                "loads": [
                    {"fx": 0, "fy": 0} | load
                    if "node" in load
                    else {
                        "qy": 0,
                        **load,
                        "qx": [load.get("qx", 0)] * 2,
                        "span": spans[load["member"]],
                    }
                    for load in file["loads"]
                ],
            }
        )
        model.analyze_linear(sparse=False, check_stability=False)
        for node in file["supports"]:
            theirs = [
                getattr(model.nodes[node], f"Rxn{part}")["Combo 1"] for part in ("FX", "FY", "MZ")
            ]
            ours = [values.get(name, 0) for name in (f"R_{node}x", f"R_{node}y", f"MR_{node}")]
            assert ours == pytest.approx(theirs, abs=1e-3)
        largest = max(max(m.max_moment("Mz"), -m.min_moment("Mz")) for m in model.members.values())
        assert values["M_max"] == pytest.approx(largest, abs=1e-3)
        fitting = next(b for b in beams if float(b["Wx_cm3"]) * 0.16 >= largest - 1e-3)
        assert values["beam"] == fitting["name"]


@pytest.mark.parametrize("scheme", range(10))
def test_on_a_students_own_primary_system_the_redundants_are_the_released_values(scheme):
    solution = solve(PROBLEM, PROBLEM.variant_at(3, scheme))
    expected, stable = solution.key.values, 0
    for names in combinations([release.name for release in solution.releases], int(expected["n"])):
        try:
            values = solution.with_releases(names).key.values
        except UnstableError:
            continue
        stable += 1
        redundants = [values[f"X{number}"] for number in range(1, len(names) + 1)]
        assert redundants == pytest.approx([expected[name] for name in names], abs=1e-8)
        assert values["M_max"] == pytest.approx(expected["M_max"])
    assert stable >= 3


def test_a_bad_choice_of_links_is_explained():
    solution = solve(PROBLEM, PROBLEM.variant("00"))
    with pytest.raises(UnstableError, match=r"A \(x\), B \(x\), C \(x\), D \(x\) can move"):
        solution.with_releases(["R_Ax"])
    with pytest.raises(InputError, match="indeterminacy is 1"):
        solution.with_releases(["R_Dy", "MR_A"])
    with pytest.raises(InputError, match="no link “R_Zz”"):
        solution.with_releases(["R_Zz"])


def test_the_sketch_shows_the_students_ordinates_and_none_of_the_keys():
    figures = figures_in(own(KNEE + PINS).sketch(Language(), {"M_B": -12.0}))
    texts = {
        g.text for f in figures for s in f.shapes if isinstance(s, Label) for g in s.box.glyphs
    }
    assert "12" in texts
    assert not texts & {"37.5", "81.25", "9.375"}


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        (KNEE + 'supports = { A = "fixed" }', "indeterminate, not 0"),
        (KNEE + 'supports = { A = "pin" }', "unstable"),
        (KNEE + 'supports = { A = "pin", B = "pin", C = "pin" }', "bend nothing"),
        (KNEE + 'supports = { A = "fixed", C = { spring = { y = 5 } } }', "bending only"),
        (KNEE.replace('"-F"', '"-9*F"') + PINS, "No rolled section is large enough"),
        (KNEE.replace('"-F"', '"-P"') + PINS, "schemes #1: loads #1: fy: Unknown quantity “P”"),
    ],
)
def test_a_scheme_that_cannot_be_issued_says_why(scheme, message):
    with pytest.raises(InputError) as refusal:
        own(scheme)
    assert message in str(refusal.value)
