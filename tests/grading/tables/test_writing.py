import io

from openpyxl import load_workbook

from grading.tables.keys import Issued, write_key
from grading.tables.reading import read_table
from grading.tables.writing import to_csv, to_xlsx
from tests.grading.tables.keys import ONCE, TWICE

RISKY = ["=1+1", "+1", "-1", "@A1", "#N/A", "0407"]


def test_text_stays_text_in_a_workbook():
    sheet = load_workbook(io.BytesIO(to_xlsx([RISKY, ["a\x00b", -1.5]], "A/B: " * 9))).active
    assert [(cell.value, cell.data_type) for cell in sheet[1]] == [(t, "s") for t in RISKY]
    assert [cell.value for cell in sheet[2][:2]] == ["ab", -1.5]


def test_text_is_guarded_in_csv_and_reads_back_as_it_was():
    data = to_csv([RISKY])
    assert data == b"'=1+1,'+1,'-1,'@A1,#N/A,0407\r\n"
    assert read_table(data).rows[0].filled == RISKY


def test_csv_follows_the_languages_spreadsheets():
    assert to_csv([["Ї", -1.5, None]], "uk") == "\ufeffЇ;-1,5;\r\n".encode()
    assert to_csv([["Ї", -1.5, None]], "en") == "\ufeffЇ,-1.5,\r\n".encode()


def test_the_key_has_each_students_asked_values():
    data = write_key([Issued("0407", "=Ann", ONCE), Issued("12", "Bo", TWICE)], "en")
    by_student, group = (list(sheet.values) for sheet in load_workbook(io.BytesIO(data)))
    assert by_student[1][0] == "0407 · =Ann · Variant 07"
    assert by_student[4] == ("X1", -37.5, "kN", "The value of X1")
    assert len(by_student) == 1 + (1 + 4) + (1 + 5)
    assert group == [
        ("Student ID", "Full name", "Variant", "n", "d11, m³", "X1, kN", "X2, kN", "beam"),
        ("0407", "=Ann", "07", 1, 2.345, -37.5, None, "24"),
        ("12", "Bo", "12", 1, 2.345, -37.5, 5.3, "24"),
    ]
