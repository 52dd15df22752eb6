import random
from contextlib import suppress
from pathlib import Path

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from grading.tables.cells import number_cell
from grading.tables.reading import read_table
from solver.errors import InputError
from tests.grading.tables.workbooks import ods, saved, xlsx, zipped

CASES = Path(__file__).parent / "cases"
ODS_CELL = "<table:table-cell {}><text:p>x</text:p></table:table-cell>"


def texts(data):
    return {row.line: [cell.text for cell in row.cells] for row in read_table(data).rows}


@pytest.mark.parametrize("separator", ",;\t|")
def test_separators_are_found(separator):
    text = 'a~b\n\n~\n1~ "x, y; z"\n'.replace("~", separator)
    assert texts(text) == {1: ["a", "b"], 4: ["1", "x, y; z"]}


def test_decimal_commas_do_not_hide_semicolons():
    assert texts("1,5;2,5\n3,5;4,5") == {1: ["1,5", "2,5"], 2: ["3,5", "4,5"]}


def test_a_sep_line_decides_and_is_counted():
    assert texts("sep=,\na;b,c;d") == {2: ["a;b", "c;d"]}


def test_lines_are_counted_through_a_cell_with_a_line_break():
    assert texts('a,"b\nc"\nd,e') == {1: ["a", "b c"], 3: ["d", "e"]}


def test_a_stray_quote_does_not_swallow_rows():
    with pytest.raises(InputError, match="Line 2 has a quotation mark"):
        read_table('id,name\n1,"Ann\n2,Bo\n3,Cy\n')


def test_invisible_characters_and_text_guards_go():
    assert texts('\u200b0407\xa0;\'0407;="0407";и\u0306') == {1: ["0407", "0407", "0407", "й"]}


def test_a_csv_saved_in_one_column_of_a_workbook_is_divided():
    assert texts(xlsx([["id;name"], [], ["07;Ann"]])) == {1: ["id", "name"], 3: ["07", "Ann"]}


@pytest.mark.parametrize(
    ("number", "mask", "shown"),
    [
        (407, "General", "407"),
        (407.0, "0000", "0407"),
        (250407, "0000", "250407"),
        (90, "00\\-0000", "00-0090"),
        (407, '"КВ "000000;@', "КВ 000407"),
        (250407, "#,##0.00", "250407"),
        (2.345, "0", "2.345"),
        (260123456789, "0.00E+00", "260123456789"),
    ],
)
def test_a_number_keeps_its_digits_and_its_padding(number, mask, shown):
    assert number_cell(number, mask).text == shown


@pytest.mark.parametrize("address", ["XFD1048576", "A10001", "SG1"])
def test_a_far_away_cell_is_refused_by_its_place(address):
    book = Workbook()
    book.active["A1"] = book.active[address] = "x"
    far = book.active[address]
    with pytest.raises(InputError, match=f"line {far.row}, column {far.column}"):
        read_table(saved(book))


def test_far_away_formatting_is_harmless():
    book = Workbook()
    book.active["A1"] = "x"
    book.active["XFD60000"].font = Font(bold=True)
    assert texts(saved(book)) == {1: ["x"]}


def test_repeats_in_ods_are_followed_but_never_unrolled_past_the_limits():
    def row(times, cells):
        return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'

    twice = ODS_CELL.format('table:number-columns-repeated="2"')
    assert texts(ods(row(2, "") + row(1, twice) + row(10**9, ""))) == {3: ["x", "x"]}
    with pytest.raises(InputError, match="line 10001"):
        read_table(ods(row(10**9, twice)))
    with pytest.raises(InputError, match="column 501"):
        read_table(ods(row(1, ODS_CELL.format('table:number-columns-repeated="999999999"'))))


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: b"", "empty"),
        (lambda: xlsx([]), "empty"),
        (lambda: b"x" * (5 * 2**20 + 1), "at most 5 MB"),
        (lambda: b"1,a\n" * 10_001, "line 10001"),
        (lambda: (b"x" + b"," * 499 + b"x\n") * 1001, "more than 500000 cells"),
        (lambda: zipped("content.xml", b" " * (21 * 2**20)), "unpacks to more than 20 MB"),
        (lambda: zipped("word/document.xml", b"<a/>"), "not a spreadsheet"),
        (lambda: xlsx([["a"]])[:-100], "damaged"),
        (lambda: b"%PDF-1.4\n", "not a table"),
        (lambda: b"<html><table>", "not a table"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(make, reason):
    with pytest.raises(InputError, match=reason):
        read_table(make())


@pytest.mark.parametrize("name", ["formats.xlsx", "formats.ods", "dean_cp1251.csv"])
def test_a_damaged_file_is_read_or_refused_but_never_crashes(name):
    chance = random.Random(1)
    for _ in range(20):
        data = bytearray((CASES / name).read_bytes())
        data[chance.randrange(len(data))] = chance.randrange(256)
        with suppress(InputError):
            assert read_table(bytes(data)).rows
