import csv
import io
from datetime import date

import pytest
from openpyxl import load_workbook

from grading.marking import mark, read_answer
from grading.tables.answer_file import read_answer_file, write_answer_file
from problems.language import LANGUAGES
from solver.errors import InputError
from tests.grading.tables.keys import ONCE, TWICE
from tests.grading.tables.workbooks import saved, xlsx


def filled_xlsx(values, language="en"):
    book = load_workbook(io.BytesIO(write_answer_file(ONCE, language)))
    for line, value in enumerate(values, 3):
        book.active.cell(line, 4, value)
    return saved(book)


def filled_csv(values, language):
    lines = write_answer_file(ONCE, language, "csv").decode("utf-8-sig").splitlines()
    return "\r\n".join(line + value for line, value in zip(lines, ["", "", *values], strict=True))


def assert_all_right(data):
    found = read_answer_file(data, ONCE)
    assert found.notices == ()
    for language in LANGUAGES:
        assert mark(ONCE, found.answers, language=language).score == 1


def test_the_file_has_empty_text_cells_for_the_asked_steps_only():
    sheet = load_workbook(io.BytesIO(write_answer_file(ONCE, "uk"))).active
    assert [cell.value for cell in sheet["A"]][2:] == ["n", "d11", "X1", "beam"]
    assert {(cell.value, cell.number_format) for cell in sheet["D"][2:]} == {(None, "@")}
    assert sheet["C5"].value == "кН"


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("values", [(1, 2.345, -37.5, 24), ("1", "2,345", "−37,5", "24")])
def test_a_filled_workbook_reads_alike_in_every_language(values, language):
    assert_all_right(filled_xlsx(values, language))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251", "cp1252"])
@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("decimal", ".,")
def test_a_filled_csv_survives_any_code_page(decimal, language, encoding):
    values = ["1", "2.345", "-37.5", "24"]
    text = filled_csv([value.replace(".", decimal) for value in values], language)
    if (language, decimal) == ("en", ","):
        text = text.replace("2,345", "2,3450")  # In English, 2,345 could be 2345.
    assert_all_right(text.encode(encoding, "replace"))


@pytest.mark.parametrize(
    "text",
    [
        "n;1\nd11;2,345\nX1;-37,5\nbeam;24",
        "N,1\nδ11,2.345\nХ1,-37.5\nBeam,24",
        "n,1\nd11,2.345\nX1,(37.5)\nbeam,24",
        "n,d11,X1,beam\n1,2.345,-37.5,24",
        "id;n;d11;X1 (kN);beam\n0407;1;2,345;-37,5;24",
        "name,value,unit\nn,1,\nd11,2.345,m^3\nX1,-37.5,kN\nbeam,24,",
        "Що;Моє;Од. виміру\nn;1\nd11;2,345;м³\nX1;-37,5;кН\nbeam;24",
        "n = 1\nd11 = 2.345\nX1 = -37,5\nbeam: 24",
        'n,1\nd11,"2,345"\nX1,"-37,5"\nbeam,24',
    ],
)
def test_a_students_own_layout(text):
    assert_all_right(text)


@pytest.mark.parametrize("text", ["X1 [N];n\n-37500;1", "name,value,unit\nX1,-37500,N"])
def test_another_unit_in_the_table_goes_with_the_number(text):
    assert read_answer_file(text, ONCE).answers["X1"] == "-37500 N"


@pytest.mark.parametrize(("language", "separator", "decimal"), [("en", ";", ","), ("uk", ",", ".")])
def test_a_csv_that_another_locale_left_in_one_column(language, separator, decimal):
    lines = filled_csv([""] * 4, language).replace(" d11", " d11, times EI").splitlines()
    values = ["", "", "1", f"2{decimal}345", f"-37{decimal}5", "24"]
    rows = [
        [*[*line.split(separator), ""][:2], value]
        for line, value in zip(lines, values, strict=True)
    ]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    assert_all_right(text.getvalue())
    assert_all_right(xlsx(rows))


def test_a_comma_that_could_group_thousands_is_left_for_the_marker():
    assert read_answer_file('d11,"2,345"\nX1,-37.5', ONCE).answers["d11"] == "2,345"


@pytest.mark.parametrize(
    "spoilt",
    [date(2026, 3, 5), "05.мар", "5-Mar", "05.бер", "Mar-53", "сен.53", "05.03.2026", "3/5/26"],
)
def test_a_number_turned_into_a_date_is_named_and_unreadable(spoilt):
    found = read_answer_file(filled_xlsx([1, spoilt]), ONCE)
    (notice,) = found.notices
    assert notice.en.startswith("Line 4, d11: the spreadsheet turned the number into a date")
    assert read_answer(ONCE.steps[1], found.answers["d11"], "en").status == "unreadable"


def test_another_variants_file_and_unknown_names_are_announced():
    found = read_answer_file(filled_csv(["1", "", "", ""], "en") + "\r\nX9,,,4", TWICE)
    assert found.answers == {"n": "1"}
    assert [notice.en for notice in found.notices] == [
        "This file was made for variant 07, but yours is 12.",
        "Line 7: “X9” is not asked in this variant, so “4” was not read.",
    ]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (write_answer_file(ONCE, "en"), "no answers"),
        (xlsx([["id", "name"], ["1", "Ann"]]), "no answers"),
        ("X1;1\nX1;2", "two different answers, in lines 1 and 2"),
        ("name,answer,unit\nX1,37,5", "more cells than the header"),
        ("d11,X1\n2,345,37,5", "more cells than the header"),
    ],
    ids=["not filled", "another table", "twice", "split", "split in a row"],
)
def test_what_cannot_be_read_surely_is_refused(data, reason):
    with pytest.raises(InputError, match=reason):
        read_answer_file(data, ONCE)
