import json
import math
import random
from functools import cache
from itertools import combinations, permutations, product

import pytest

from grading.marking import mark
from problems.drawing.axonometry import CLEAR, clearest_view
from problems.drawing.canvas import DIAGRAM
from problems.files import load_problem, parse_problem
from problems.kinds import solve
from problems.kinds.broken_bar.settings import rectangle
from problems.language import Language
from problems.sheets import Recipient, task_sheet, worked_solution
from problems.typeset.blocks import Paragraph
from problems.typeset.pages import paginate
from problems.typeset.pdf import to_pdf
from problems.typeset.shapes import Pen
from solver.arithmetic import Arithmetic
from solver.errors import InputError
from solver.spatial.reading import read_bar
from tests.solver.spatial.bars import chain
from tests.solver.spatial.test_forces import CASES
from tools import students
from tools.contact import figures_in

LIBRARY = load_problem("broken-bar")
KNEE = (0, 0, 0), (1, 0, 0), (1, 2, 0)


def solved(structure, **settings):
    file = {"format": 1, "kind": "broken-bar", "title": "T", "statement": "S"}
    problem = parse_problem(json.dumps(file | {"settings": settings, "schemes": [structure]}))
    return solve(problem, problem.variant_at(0, 0))


def marked(key, values):
    return mark(key, {name: str(value) for name, value in values.items()}, language="en")


@cache
def library_bars():
    return [
        (variant, read_bar(LIBRARY.scheme_keys(variant.scheme), Arithmetic(variant.given)))
        for variant in LIBRARY.all_variants()
    ]


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_books_bars_give_the_books_forces_and_a_worked_solution(case):
    solution = solved(case["structure"])
    for member, forces in case["expect"]["members"].items():
        for part, (_, end) in forces.items():
            assert solution.key.values[f"{part}_{member}"] == pytest.approx(end)
    assert to_pdf([worked_solution(solution, Language("ru"))]).startswith(b"%PDF")


def test_the_model_homework():
    homework = CASES["branched-homework"]["structure"]
    values = solved(homework, allowed_stress=180, side_ratio=1.5).key.values
    assert values["section"] == "end_CD"
    found = [values[name] for name in ("M_red", "d_req", "b_A", "b_B", "b_C", "weight_ratio")]
    assert found == pytest.approx([18.055, 100.72, 62.53, 68.50, 70.73, 1.062], rel=5e-4)
    # 180·(100.72/100)³ = 183.9 and 180·(70.73/70)³ = 185.7 MPa are within 5%; N adds 0.2.
    assert (values["d_0"], values["b_0"]) == (100, 70)
    assert [values["sigma_round"], values["sigma_C"]] == pytest.approx([184.1, 185.9], abs=0.1)
    fourth = solved(homework, allowed_stress=180, theory="IV", overstress=0).key.values
    assert [fourth["d_req"], fourth["d_0"]] == pytest.approx([99.39, 100], abs=0.005)


def test_a_peak_inside_a_segment_is_asked():
    values = solved(CASES["spread-load"]["structure"]).key.values
    assert values["My_max_BC"] == pytest.approx(40 / 3)


def test_the_dangerous_section_can_lie_inside_a_segment():
    loads = [{"node": "A", "fz": 6}, {"member": "AB", "qz": -2}]
    solution = solved(chain((0, 0, 0), (5, 0, 0), loads=loads))
    assert [solution.key.values[name] for name in ("section", "M_red")] == ["inside_AB", 9]
    assert solution.working(Language())


def test_of_a_joints_two_sides_the_one_that_needs_the_larger_rectangle_is_dangerous():
    # Pure bending on one side of B is pure torsion on the other.
    key = solved(chain(*KNEE, loads=[{"node": "A", "fz": 10}, {"node": "B", "fz": -10}])).key
    assert key.values["section"] == "end_BC"
    assert key.values["b_B"] == pytest.approx(100 * math.cbrt(2 * 10 / (0.246 * 2 * 160)))
    verdicts = {
        option: marked(key, key.values | {"section": option}).steps["section"].verdict
        for option in ("end_AB", "start_BC")
    }
    assert verdicts == {"end_AB": "wrong", "start_BC": "right"}


def test_the_rectangle_must_also_hold_where_the_reduced_moment_is_smaller():
    # AB has a torque of 10 alone, and BC a bending moment of 11 alone.
    loads = [{"node": "A", "mx": 10}, {"node": "B", "mx": -10, "my": 11}]
    solution = solved(chain((0, 0, 0), (1, 0, 0), (2, 0, 0), loads=loads))
    values = solution.key.values
    assert values["M_red"] == 11
    assert values["b_A"] == pytest.approx(100 * math.cbrt(6 * 11 / (4 * 160)))  # 46.9 mm
    assert values["b_0"] == 65  # The torque needs 63.3 mm.
    assert any("AB needs more" in getattr(b, "text", "") for b in solution.working(Language()))


def test_a_wrong_dangerous_section_is_one_slip():
    key = solved(CASES["three-forces"]["structure"]).key
    step = next(step for step in key.steps if step.name == "section")
    values = students.slipping(key, step, random.Random(1))
    verdicts = {name: found.verdict for name, found in marked(key, values).steps.items()}
    assert [name for name, verdict in verdicts.items() if verdict == "wrong"] == ["section"]
    assert verdicts["d_req"] == verdicts["b_A"] == "follow-through"


@pytest.mark.parametrize(("moment", "right"), [(16, {100}), (16.45, {100, 105}), (17, {105})])
def test_at_the_very_limit_of_overstress_either_size_is_right(moment, right):
    # At 100 mm, 168 MPa is reached by 16.49 kN·m.
    key = solved(chain(*KNEE[:2], loads=[{"node": "A", "fz": moment}])).key
    scores = {size: marked(key, key.values | {"d_0": size}) for size in (95, 100, 102, 105, 110)}
    assert {size for size, found in scores.items() if found.steps["d_0"].credit} == right


def test_equal_forces_on_segments_at_an_angle_are_drawn_each_on_its_own():
    solution = solved(chain(*KNEE, loads=[{"node": "A", "fz": -7}]))
    [shear] = [f for f in figures_in(solution.working(Language())) if "Q_z" in f.caption]
    outlines = [s for s in shear.shapes if getattr(s, "pen", None) == Pen(0.8, DIAGRAM)]
    assert len(outlines) == 2


@pytest.mark.parametrize(("fibre", "side"), [("stretched", 1), ("compressed", -1)])
@pytest.mark.parametrize(("load", "part"), [("fz", "M_y"), ("fy", "M_z")])
def test_moments_stand_on_the_chosen_fibre(fibre, side, load, part):
    # A push down stretches the top, and one toward the reader the far side: both are drawn above.
    solution = solved(chain(*KNEE[:2], loads=[{"node": "A", load: -7}]), moments_on=fibre)
    [figure] = [f for f in figures_in(solution.working(Language())) if part in f.caption]
    [outline] = [s for s in figure.shapes if getattr(s, "pen", None) == Pen(0.8, DIAGRAM)]
    assert side * sum(y for _, y in outline.strokes[0]) > 10


def test_torsion_coefficients_are_interpolated():
    assert (rectangle(2.2).alpha, rectangle(2.2).gamma) == (0.251, 0.783)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (chain((0, 0, 0), (1, 1, 0)), "members: AB: .* along x, y or z"),
        ({"loads": [{"member": "AB", "at": 0.5, "fz": 1}]}, "loads #1: .* Add a node"),
        ({"loads": [{"member": "AB", "qz": 1, "span": [0, 0.5]}]}, "Add a node"),
        ({"loads": [{"member": "AB", "qx": 1}]}, "across its segment"),
        ({"loads": []}, "Nothing bends"),
        ({"supports": {"C": "pin"}}, "unstable"),
        ({"members": {"A-B": {"from": "A", "to": "B"}, "BC": {"from": "B", "to": "C"}}}, "letters"),
    ],
)
def test_schemes_that_the_sheet_cannot_state_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        solved(chain(*KNEE, loads=[{"node": "A", "fz": 1}]) | change)


def test_each_table_has_seven_schemes_that_use_all_its_values():
    assert LIBRARY.variant_count == 1120
    tables = [scheme["table"] for scheme in LIBRARY.schemes]
    assert sorted(tables) == sorted("12345678" * 7)
    for scheme in range(56):
        given = solve(LIBRARY, LIBRARY.variant_at(0, scheme)).given
        assert list(given) == LIBRARY.table_of(scheme).columns


def test_no_two_schemes_have_one_shape_even_if_turned_or_mirrored():
    def shape(bar, order, signs, node):
        arriving = [bar.members[name] for name in bar.arriving(node)]
        return sorted(
            (
                [s * round(one.axes.x[i]) for i, s in zip(order, signs, strict=True)],
                shape(bar, order, signs, one.start),
            )
            for one in arriving
        )

    views = list(
        product([(*level, 2) for level in permutations((0, 1))], product((1, -1), (1, -1), (1,)))
    )
    bars = [bar for variant, bar in library_bars() if variant.row == 0]
    assert len({str(min(shape(bar, *view, bar.clamp) for view in views)) for bar in bars}) == 56


def test_in_no_variant_does_a_segment_or_a_load_hide_or_touch_another():
    for variant, bar in library_bars():
        assert clearest_view(bar).clearance >= CLEAR, variant.code
        for one, other in combinations(bar.members.values(), 2):
            ends = [[bar.nodes[s.start], bar.nodes[s.end]] for s in (one, other)]
            axes = zip(*(zip(*pair, strict=True) for pair in ends), strict=True)
            gap = max(max(min(a) - max(b), min(b) - max(a)) for a, b in axes)
            assert gap > 0.1 or {one.start, one.end} & {other.start, other.end}, variant.code


def test_the_view_turns_to_uncover_what_is_hidden_and_knows_when_it_cannot():
    def view(*points, loads=()):
        return clearest_view(read_bar(chain(*points, loads=loads)))

    # Seen from the front, the riser AB crosses CD.
    crossing = view((0, 0, 1), (0, 0, 0), (0, 0.3, 0), (-1, 0.3, 0), (-1, 0.3, 1))
    assert crossing.clearance >= CLEAR
    # With a segment on either side of B, a force along them has no place.
    assert view((0, 0, 0), (1, 0, 0), (2, 0, 0), loads=[{"node": "B", "fx": 1}]).clearance < 2


def test_the_tallest_schemes_leave_room_for_the_rule_on_one_page():
    # Schemes 30, 6 and 17, in the longest wording.
    for student_id in ("1038", "62", "1249"):
        solution = solve(LIBRARY, LIBRARY.variant_for(student_id))
        sheet = task_sheet(solution, Language("ru"), Recipient("Name", student_id, "G", "Course"))
        assert len(paginate(sheet)) == 1, solution.variant.code


def test_the_sheet_states_the_rule_that_picks_the_variant():
    variant = LIBRARY.variant_for("KB-251234")
    assert (variant.scheme, variant.row) == (1234 % 56, 23 % 20)
    sheet = task_sheet(solve(LIBRARY, variant), Language())
    rule = [block for block in sheet.blocks if isinstance(block, Paragraph)][-1].text
    assert "last 4 digits of the student ID divided by 56" in rule
    assert "digits 3, 2 from the end divided by 20" in rule
