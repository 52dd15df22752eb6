import io
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from problems.drawing.canvas import Canvas
from problems.language import Language
from problems.typeset.blocks import Document, Paragraph, Table
from problems.typeset.boxes import lines
from problems.typeset.formulas import formula_of
from problems.typeset.html import inline_html
from problems.typeset.markup import escape, plain
from problems.typeset.pdf import to_pdf
from problems.typeset.svg import to_svg

AWKWARD = st.text('$\\{}_^ <>&"aЯ1', max_size=30) | st.text(st.characters(categories="LPSN"))


@pytest.mark.parametrize(
    ("value", "english", "ukrainian"),
    [
        (37.5, "37.5", "37,5"),
        (-2.3445, "−2.345", "−2,345"),
        (123456.7, "123457", "123457"),
        (99.996, "100", "100"),
        (-0.0, "0", "0"),
        (1.2e-5, "1.2·10⁻⁵", "1,2·10⁻⁵"),
    ],
)
def test_numbers_round_as_by_hand_with_the_languages_separator(value, english, ukrainian):
    assert (Language("en").number(value), Language("uk").number(value)) == (english, ukrainian)


def test_units_are_spelled_in_the_language():
    assert [Language(code).unit("kN*m^3") for code in ("en", "ru")] == ["kN·m³", "кН·м³"]


def test_formulas_become_html():
    assert inline_html(r"a<b: $X_1 = \frac{3F}{32}$") == (
        "a&lt;b: <var>X</var><sub>1</sub> = "
        '<span class="ts-fraction"><span>3<var>F</var></span><span>32</span></span>'
    )


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("q*l^2/8", "(ql^2)/8"),
        ("a - (b + c)", "a − (b + c)"),
        ("a*-b", "a·(−b)"),
        ("(a*b)^2", "(ab)^2"),
    ],
)
def test_expressions_keep_the_brackets_that_matter(expression, printed):
    assert plain(f"${formula_of(Language(), expression)}$") == printed


@settings(derandomize=True, deadline=None)
@given(AWKWARD)
def test_a_users_text_stays_text(text):
    assert plain(escape(text)) == plain(f"$\\text{{{escape(text)}}}$") == text
    canvas = Canvas()
    canvas.label(escape(text), 0)
    svg = ElementTree.fromstring(to_svg(canvas.figure(escape(text))))
    assert "".join(svg.itertext()) == text
    assert "<" not in inline_html(escape(text))


@settings(derandomize=True, deadline=None)
@given(AWKWARD)
def test_any_markup_can_be_set(text):
    assert all(box.width >= 0 for box in lines(f"${text}$ {text}", 10.0, 100.0))


def test_a_long_table_runs_on_with_its_header_and_loses_no_row():
    rows = [["Name", "Value"], *([f"row{number}.", "1"] for number in range(120))]
    pages = PdfReader(io.BytesIO(to_pdf([Document("T", [Table(rows)])]))).pages
    texts = [page.extract_text() for page in pages]
    assert len(pages) > 1
    assert all("Name" in text for text in texts)
    assert all("".join(texts).count(f"row{number}.") == 1 for number in range(120))


def test_pdfs_are_reproducible_also_from_several_threads():
    document = Document("Рама", [Paragraph("Згинальний момент $M_{max}$ " * 200)])
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda _: to_pdf([document]), range(8)))) == 1
