import io

import pytest
from openpyxl import load_workbook

from grading.tables.group import read_group_table
from grading.tables.keys import Issued, write_group_table
from problems.language import LANGUAGES
from solver.errors import InputError
from tests.grading.tables.keys import ONCE, TWICE
from tests.grading.tables.workbooks import saved

KEYS = {"0407": ONCE, "КВ 12": TWICE}


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_empty_table_reads_back_once_filled(language):
    students = [Issued(known, "Ann", key) for known, key in KEYS.items()]
    book = load_workbook(io.BytesIO(write_group_table(students, language)))
    book.active["E2"], book.active["G3"] = 2.345, "5,3"
    table = read_group_table(saved(book), KEYS)
    assert [(row.id, row.name, row.answers) for row in table.rows] == [
        ("0407", "Ann", {"d11": "2.345"}),
        ("КВ 12", "Ann", {"X2": "5,3"}),
    ]
    assert table.notices == table.errors == ()


def test_ids_are_matched_without_lost_zeros_spaces_or_case():
    table = read_group_table("Group A\n\nN;id;X1\n1;407;1\n2;кв12;2", KEYS)
    assert [(row.line, row.id, row.answers) for row in table.rows] == [
        (4, "0407", {"X1": "1"}),
        (5, "КВ 12", {"X1": "2"}),
    ]


def test_a_capital_n_among_the_answers_is_an_answer():
    assert read_group_table("ID;N;D11\n0407;1;2", KEYS).rows[0].answers == {"n": "1", "d11": "2"}


def test_an_id_that_fits_two_students_fits_none():
    table = read_group_table("id;X1\n7;1", {"07": ONCE, "007": ONCE})
    assert not table.rows and len(table.errors) == 1


def test_every_line_is_read_or_named():
    table = read_group_table("id,X1,X2\n0407,1\n99,1\nabsent,1\n,1\n0407,37,5,\n0407,2", KEYS)
    assert [row.line for row in table.rows] == [2, 7]
    assert [str(error)[:41] for error in table.errors] == [
        "Line 3: No student with this assignment h",
        "Line 4: the student ID “absent” has no di",
        "Line 5: the student ID is missing.",
        "Line 6 has more cells than the header. Pu",
    ]
    assert table.notices[-1].en == "Lines 2 and 7 have the same student ID, 0407. Both are marked."


def test_every_value_is_read_or_named():
    text = "id;d11;X1;X2;baem;X7\n0407;05.мар;-;3;24\nКВ 12;2,345;;;;;8"
    table = read_group_table(text, KEYS)
    assert table.rows[1].answers == {"d11": "2.345"}
    assert [notice.en for notice in table.notices] == [
        "The column “baem” is not an answer of these variants and was not marked. "
        "Did you mean “beam”?",
        "Column 7 has no heading and was not marked.",
        "These empty columns are not answers of these variants: X7.",
        "These answers have no column and count as blank: n, beam.",
        "Line 2, d11: the spreadsheet turned the number into a date, “05.мар”. "
        "Format the cell as text and type the number again.",
        "Line 2: variant 07 does not ask for X2, so that was not marked.",
    ]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("name,X1\nAnn,1", "a column “id”"),
        ("id,X1", "no rows"),
        ("id,name,Z\n0407,Ann,1", r"None of the columns \(id, name, Z\) is an answer"),
        ("id,X1,x1\n0407,1,2", "Columns 2 and 3 both hold X1"),
    ],
)
def test_a_table_that_cannot_be_marked_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        read_group_table(text, KEYS)
