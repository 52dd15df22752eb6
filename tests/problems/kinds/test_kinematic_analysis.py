import pytest

from grading.marking import mark
from problems.files import load_problem
from problems.kinds import solve
from problems.kinds.kinematic_analysis.formation import Formation
from problems.language import Language
from solver.errors import InputError
from tests.problems.kinds.own import members, solved_as, wording
from tests.solver.test_mobility import CASES, system
from tools.contact import figures_in

PROBLEM = load_problem("kinematic-analysis")


def own(scheme):
    return solved_as("kinematic-analysis", scheme)


def by_geometry(scheme, a, b, h, c, d):
    """Each bundled scheme's verdict, from the condition that it was designed around."""
    if scheme in (3, 4, 6) or (scheme == 2 and c == d) or (scheme == 7 and c == d and a == b):
        return "changeable"
    special = {0: c * b == d * a, 5: h * b == c * a, 2: True, 7: c == d, 8: c == d}
    return "instantaneous" if special[{1: 0, 9: 5}.get(scheme, scheme)] else "stable"


def test_the_cranes_books_truss():
    # Seven bars, and joints worth 1 + 3 + 1 + 2 + 2 simple hinges.
    nodes = {"1": [0, 0], "2": [4, 0], "3": [8, 0], "4": [6, 3], "5": [2, 3]}
    key = own(system(nodes, "12 23 34 45 15 25 24", pins="1", **{"3": "roller"})).key
    assert key.values == {"D": 7, "H": 9, "C0": 3, "W": 0, "verdict": "stable"}


def test_every_verdict_agrees_with_plain_geometry_and_with_the_rules_of_formation():
    for variant in PROBLEM.all_variants():
        solution = solve(PROBLEM, variant)
        verdict = solution.key.values["verdict"]
        assert verdict == by_geometry(variant.scheme, **variant.given), variant.code
        formation = Formation(solution.system, solution.discs, solution.found.motion)
        assert (len(formation.bodies) == 1) == (verdict == "stable"), variant.code
        assert formation.flaw or verdict != "instantaneous", variant.code


@pytest.mark.parametrize(
    ("case", "reason", "figures"),
    [
        ("three hinges", "misses that point by 1.46\xa0m", 1),  # 6/√17
        ("three hinges in line", "are in line", 2),
        ("concurrent links", "pass through the point (2\xa0m; 4\xa0m)", 2),
        ("unequal parallel links", "lengths: 2\xa0m; 2\xa0m; 3\xa0m", 2),
        ("one panel braced twice, one not at all", "The count misleads", 2),
        ("four-bar linkage", "Links are lacking", 2),
        ("hexagon on a circle", "The three hinges are in line", 2),  # Pascal's theorem.
    ],
)
def test_the_solution_gives_the_reason_and_draws_any_motion(case, reason, figures):
    solution = own(CASES[case][0])
    assert reason in wording(solution)
    assert len(figures_in(solution.working(Language()))) == figures


def test_the_sheet_says_in_words_which_bar_is_hinged_to_a_rigid_joint():
    notes = solve(PROBLEM, PROBLEM.variant("00")).task(Language())[1:]
    assert "Hinged to the rigid joint $D$: $DG$." in notes[0].text


def test_a_stable_system_beyond_the_simple_rules_is_said_to_be_so():
    nodes = {"A": [0, 0], "B": [4, 0], "C": [5, 3], "D": [2, 5], "E": [-1, 2]}
    rollers = {node: {"restrain": ["y"], "angle": 20 * k + 5} for k, node in enumerate(nodes)}
    solution = own(system(nodes, "AB BC CD DE EA", **rollers))
    assert solution.key.values["verdict"] == "stable"
    assert "The simple rules do not settle" in wording(solution)


@pytest.mark.parametrize(
    ("counts", "verdict"), [((2, 1, 3, 1), "follow-through"), ((5, 2, 1, 10), "wrong")]
)
def test_one_miscount_is_followed_to_its_verdict_but_invented_counts_are_not(counts, verdict):
    key = own(CASES["three hinges"][0]).key
    answers = dict(zip(("D", "H", "C0", "W"), map(str, counts), strict=True))
    marked = mark(key, answers | {"verdict": "змінювана"}, language="uk")
    assert marked.steps["verdict"].verdict == verdict


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"loads": [{"node": "B", "fy": -1}]}, "takes no loads"),
        ({"supports": {}}, "needs supports"),
        ({"supports": {"A": "fixed", "C": "pin"}}, "use a pin"),
        ({"members": members("AB")}, "No member reaches node C"),
        ({"members": members("AB BC CA", AB={"hinges": ["to"]})}, "joins a disc to itself"),
        (CASES["taut chain"][0], "two verdicts"),
    ],
)
def test_a_bad_scheme_is_refused(change, complaint):
    with pytest.raises(InputError, match=complaint):
        own(CASES["three hinges"][0] | change)
