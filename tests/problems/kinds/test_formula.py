import io
from pathlib import Path

import pytest
from PIL import Image
from pypdf import PdfReader

from grading.marking import mark
from problems.files import load_problem, parse_problem
from problems.kinds import solve
from problems.language import Language
from problems.sheets import task_sheet, worked_solution
from problems.typeset.html import to_html
from problems.typeset.pdf import to_pdf
from problems.typeset.pictures import as_address
from solver.errors import InputError

LIBRARY = load_problem("formula-problems")
PAGE = Path(__file__).parents[3] / "docs" / "catalogue" / "formula-problems.md"
MANUAL = PAGE.read_text(encoding="utf-8").split("```toml")[1].split("```")[0]
ROD = MANUAL.replace("range = [20, 80], step = 5", "value = 50").replace(
    "range = [16, 30], step = 2", "value = 20"
)


def solved(source):
    problem = parse_problem(source)
    return solve(problem, problem.variant_for("1"))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("00", {"sigma_max": 148.15, "sigma_2": 125}),  # The combined-loading book, example 3.8.
        ("07", {"h": 74.56}),  # Its example 3.9.
        ("08", {"sigma_3": -125, "sigma_2": -37.5, "e_3": -568.75}),  # σ(1 - μ²)/E
        ("09", {"B_min": 3 * (10 / 22) ** 0.5}),  # H·√(γw/γ)
    ],
)
def test_reference_values(code, expected):
    values = solve(LIBRARY, LIBRARY.variant(code)).key.values
    assert {name: values[name] for name in expected} == pytest.approx(expected, abs=0.005)


def test_every_library_scheme_has_a_second_route_and_ribs_can_go_either_way():
    assert all(scheme["checks"] for scheme in LIBRARY.schemes)
    effects = {solve(LIBRARY, LIBRARY.variant_at(row, 5)).key.values["effect"] for row in range(10)}
    assert effects == {"weaker", "stronger"}


def test_the_manuals_example_draws_its_values_and_follows_a_slip_through():
    assert 20 <= solved(MANUAL).key.given["F"] <= 80
    key = solved(ROD).key
    assert key.values["sigma"] == pytest.approx(159.155, abs=1e-3)
    marked = mark(key, {"A": "400", "sigma": "125"}, language="en")
    assert [step.verdict for step in marked.steps.values()] == ["wrong", "follow-through"]


def test_a_negative_given_value_keeps_its_sign_under_a_power():
    assert solved(ROD.replace("value = 20", "value = -20")).key.values["A"] == pytest.approx(
        314.159, abs=1e-3
    )


def test_a_section_can_be_chosen_and_looked_up():
    steps = """
    { name = "beam", label = "Beam", type = "section", table = "i_beams", formula = "lightest('i_beams', 'Wx_cm3', sigma)" },
    { name = "W", label = "Modulus", formula = "tabulated('i_beams', beam, 'Wx_cm3')" },
]"""  # noqa: E501
    solution = solved(ROD.replace("\n]", steps))
    assert (solution.key.values["beam"], solution.key.values["W"]) == ("20", 184)
    assert "184" in to_html(worked_solution(solution, Language()).blocks)


def test_an_uploaded_figure_reaches_the_pdf_and_the_page():
    upload = io.BytesIO()
    Image.new("RGBA", (3000, 1500), (200, 0, 0, 128)).save(upload, "PNG")
    sheet = task_sheet(solved(ROD + f'image = "{as_address(upload.getvalue())}"'), Language())
    [image] = PdfReader(io.BytesIO(to_pdf([sheet]))).pages[0].images
    assert image.image.size == (1400, 700)
    assert 'href="data:image/png;base64,' in to_html(sheet.blocks)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1000*F/A", "100*F/A", "checks #1: The check fails: 5.0"),
        ("1000*F/A", "1000*F/B", "steps: sigma: Unknown quantity “B”"),
        ("1000*F/A", "1000*F/(d - 20)", "divides by zero"),
        ("1000*F/A", "1000*F/", "steps #2: formula: Cannot read"),
        ("1000*F/A", "F > A", "A number is needed here"),
        ('name = "A"', 'name = "d"', "already has this name"),
        ('name = "A"', 'name = "a b"', "cannot be the name"),
        ('unit = "MPa"', 'type = "choice"', "not among the options"),
        ("checks =", 'requires = ["sigma < 100"]\nchecks =', "break the condition “sigma < 100”"),
        ("checks =", 'image = "data:image/svg+xml;base64,PHN2Zy8+"\nchecks =', "PNG or JPEG"),
        ("checks =", 'figure = [{ shape = "circle", at = [1] }]\nchecks =', "A list of 3 numbers"),
    ],
)
def test_a_faulty_problem_names_the_place_and_the_cause(old, new, message):
    with pytest.raises(InputError) as refusal:
        solved(ROD.replace(old, new))
    assert message in str(refusal.value)
