from problems.files import load_problem
from problems.kinds import solve
from problems.language import Language
from problems.plane.closed_forms import closed_forms
from problems.plane.scheme_file import PlaneScheme
from problems.typeset.blocks import Paragraph
from problems.typeset.markup import plain
from solver.plane.force_method import ForceMethod


def at_the_tip(structure):
    solved = ForceMethod(structure)
    return {"drop": solved.displacements["B"][1], "moment": solved.final.reactions["A"][2]}


def moment_under_the_first_load(structure):
    return {"M": ForceMethod(structure).final.members["AB"].M.after(structure.loads[0].at)}


def printed(supports, loads, given, calculate=at_the_tip):
    scheme = PlaneScheme(
        nodes={"A": [0, 0], "B": ["l", 0]},
        members={"AB": {"from": "A", "to": "B", "EI": "EI"}},
        supports=supports,
        loads=loads,
    )
    forms = closed_forms(Language(), scheme, {"EI": 3.0, "l": 5.0, **given}, calculate)
    return {key: plain(f"${markup}$") for key, markup in forms.items()}


def test_a_cantilever_is_written_as_in_the_books():
    forms = printed({"A": "fixed"}, [{"member": "AB", "qy": "-q"}], {"q": 2.0})
    assert forms == {"drop": "−(ql^4)/8EI", "moment": "(ql^2)/2"}


def test_a_minus_stands_before_the_whole_fraction():
    loads = [{"member": "AB", "at": "a", "fy": "-F"}]
    assert printed({"A": "fixed"}, loads, {"F": 2.0, "a": 1.0})["drop"] == "−(Fa^2(3l − a))/6EI"


def test_each_order_of_the_loads_has_its_own_formula():
    loads = [{"member": "AB", "at": "a", "fy": 0}, {"member": "AB", "at": "b", "fy": "-F"}]
    found = [
        printed({"A": "pin", "B": "roller"}, loads, {"F": 7.0, **at}, moment_under_the_first_load)
        for at in ({"a": 1.0, "b": 2.0}, {"a": 3.0, "b": 2.0})
    ]
    assert found == [{"M": "(Fa(l − b))/l"}, {"M": "(Fb(l − a))/l"}]


def test_long_results_are_left_out():
    loads = [{"member": "AB", "at": at, "fy": f"-F{at}"} for at in "abc"]
    given = {"a": 1.0, "b": 2.0, "c": 3.0, "Fa": 1.0, "Fb": 2.0, "Fc": 3.0}
    assert list(printed({"A": "fixed"}, loads, given)) == ["moment"]


def test_a_function_that_has_no_exact_form_costs_only_the_formulas():
    assert printed({"A": "fixed"}, [{"node": "B", "fy": "max(F, 1)"}], {"F": 2.0}) == {}


def test_the_frame_shows_closed_forms_on_the_students_own_primary_system_too():
    problem = load_problem("force-method-frame")
    frame = solve(problem, problem.variant("01"))
    for solution, expected in (
        (frame, "= (h^2(2h + 3l))/3 ="),
        (frame.with_releases(["M_B"]), "= (2h + 3l)/3 ="),
    ):
        texts = [plain(b.text) for b in solution.working(Language()) if isinstance(b, Paragraph)]
        assert any(text.startswith("EIδ11") and expected in text for text in texts), texts
        assert "In closed form:" in texts
