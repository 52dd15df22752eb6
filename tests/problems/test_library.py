"""What every bundled problem must satisfy. A new one is found and tested with no change here."""

import io
import json
from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest
from pypdf import PdfReader

from problems.files import bundled_names, load_problem
from problems.kinds import kind_names, solve
from problems.language import LANGUAGES, Language
from problems.sheets import Recipient, task_sheet, worked_solution
from problems.steps import Key
from problems.typeset.boxes import font
from problems.typeset.html import to_html
from problems.typeset.pages import LEFT, WIDTH, paginate
from problems.typeset.pdf import to_pdf
from problems.typeset.shapes import Label
from tools.contact import figures_in

pytestmark = pytest.mark.parametrize("name", bundled_names())
STUDENT = Recipient("Ґудзь Євгенія Олександрівна", "250447", "М-1-25", "Будівельна механіка")


@cache
def solutions(name):
    problem = load_problem(name)
    return [solve(problem, variant) for variant in problem.all_variants()]


def one_of_each_scheme(name):
    by_scheme = {}
    for solution in solutions(name):
        by_scheme.setdefault(solution.variant.scheme, []).append(solution)
    return [own[scheme % len(own)] for scheme, own in by_scheme.items()]


def test_every_variant_is_confirmed_and_its_key_survives_storage(name):
    assert len(solutions(name)) >= 100
    for solution in solutions(name):
        stored = Key.from_json(json.loads(json.dumps(solution.key.to_json(), sort_keys=True)))
        assert stored == solution.key
        assert [list(s.options) for s in stored.steps] == [list(s.options) for s in solution.steps]


def test_its_kind_is_found_and_its_wording_is_in_every_language(name):
    problem = load_problem(name)
    assert problem.kind in kind_names()
    for text in (problem.title, problem.statement):
        assert len({getattr(text, code) for code in LANGUAGES} - {""}) == 3


@cache
def ids_by_variant(name):
    problem = load_problem(name)
    places = max(problem.variants.row + problem.variants.scheme)
    ids = (str(250000 + number) for number in range(10**places))
    return {problem.variant_for(student_id).code: student_id for student_id in ids}


def test_student_ids_reach_every_variant(name):
    assert set(ids_by_variant(name)) == {solution.variant.code for solution in solutions(name)}


def test_no_label_leaves_its_figure_or_covers_another(name):
    language = Language("uk")
    for solution in solutions(name):
        for figure in figures_in([*solution.task(language), *solution.working(language)]):
            where = solution.variant.code, figure.caption
            left, bottom, right, top = figure.bounds
            boxes = [shape.bounds for shape in figure.shapes if isinstance(shape, Label)]
            for box in boxes:
                assert left <= box[0] and bottom <= box[1] and box[2] <= right and box[3] <= top, (
                    where
                )
            for a, b in combinations(boxes, 2):
                assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], where


@pytest.mark.parametrize("code", LANGUAGES)
def test_sheets_take_one_page_and_all_text_is_printable_within_the_margins(name, code):
    for solution in one_of_each_scheme(name):
        # With the variant's own ID, the sheet also prints the rule that chose it.
        student = replace(STUDENT, student_id=ids_by_variant(name)[solution.variant.code])
        sheet, worked = (
            make(solution, Language(code), student) for make in (task_sheet, worked_solution)
        )
        assert len(paginate(sheet)) == 1, solution.variant.code
        assert to_html(worked.blocks).count("<svg") == len(figures_in(worked.blocks))
        for placed in (
            part for document in (sheet, worked) for page in paginate(document) for part in page
        ):
            for label in (shape for shape in placed.shapes if isinstance(shape, Label)):
                text = "".join(run.text for run in label.box.glyphs)
                assert placed.x + label.bounds[2] * placed.scale <= LEFT + WIDTH + 4, text
                assert not set(text) & set("\\$_"), text
                for run in label.box.glyphs:
                    assert set(map(ord, run.text)) <= font(run.face).face.charToGlyph.keys(), text


def test_the_pdf_has_searchable_text_in_embedded_fonts(name):
    solution = solutions(name)[-1]
    [page] = PdfReader(io.BytesIO(to_pdf([task_sheet(solution, Language("uk"), STUDENT)]))).pages
    assert STUDENT.name in page.extract_text()
    assert f"Варіант {solution.variant.code}" in page.extract_text()
    for used in page["/Resources"]["/Font"].values():
        assert "/FontFile2" in used.get_object()["/FontDescriptor"]
