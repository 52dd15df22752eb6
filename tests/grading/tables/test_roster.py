from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from grading.tables.roster import Student, read_roster
from grading.tables.writing import saved
from tests.grading.tables.workbooks import xlsx

CASES = Path(__file__).parent / "cases"
TWO = [("0407", "Ann Sample"), ("0512", "Bo Sample")]


def people(data, **options):
    roster = read_roster(data, **options)
    assert not roster.errors
    return [(student.id, student.name) for student in roster.students]


def errors(data, **options):
    roster = read_roster(data, **options)
    assert not roster.students
    return [str(error) for error in roster.errors]


def notices(data):
    return [notice.en for notice in read_roster(data).notices]


def test_the_deans_list():
    roster = read_roster((CASES / "dean_cp1251.csv").read_bytes())
    assert roster.students == (
        Student("250407", "Ґудзь Євгенія", "", "", 4, 1),
        Student("КВ 13579246", "Мар'яненко Ілля", "", "", 5, 2),
        Student("25-0090", "Їжак Остап", "", "", 7, 3),
    )
    assert [column.role for column in roster.columns] == ["number", "name", "id"]
    assert roster.columns[0].heading == "№ з/п"
    assert roster.columns[0].samples == ("1", "2", "3")


def test_moodles_participants():
    assert read_roster((CASES / "moodle_uk.csv").read_bytes()).students == (
        Student("0407", "Ґудзь Євгенія", "М-1-25", "a@example.edu", 2),
        Student("7", "Їжак Остап", "М-1-25", "b@example.edu", 3),
    )


def test_canvas_gradebook():
    data = (CASES / "canvas.csv").read_bytes()
    expected = [("880142", "Sample, Ann"), ("880163", "Sample, Bo")]
    assert people(data) == expected
    data = data.replace(b"    Points", b",,,,,Manual Posting\n    Points")
    assert people(data + b'"Student, Test",5999,,ab12,A,\n') == expected


def test_canvas_own_id_never_stands_in_for_a_missing_one():
    text = 'Student,ID,SIS User ID,Section\n"Sample, Ann",5011,,A\n'
    assert errors(text) == ["Line 2: the student ID is missing."]


def test_a_repeated_id_refuses_the_whole_list():
    assert errors((CASES / "duplicate_id.csv").read_bytes(), filename="a.csv") == [
        "a.csv: Lines 2 and 4 have the same student ID, 0407."
    ]


@pytest.mark.parametrize("name", ["formats.xlsx", "formats.xls", "formats.ods"])
def test_numeric_ids_read_as_the_spreadsheet_shows_them(name):
    """The XLS and ODS files are the XLSX one as LibreOffice saved it."""
    data = (CASES / name).read_bytes()
    assert people(data) == [
        ("0407", "Ґудзь Євгенія"),
        ("КВ 13579246", "Мар'яненко Ілля"),
        ("25-0090", "Їжак Остап"),
        ("260123456789", "Білик Ніна"),
        ("0012", "Сова Лев"),
    ]
    assert notices(data) == []


@pytest.mark.parametrize(
    "text",
    [
        "0407 Ann Sample\n0512 Bo Sample",
        "Ann Sample, 0407\nBo Sample, 0512",
        "0407\tAnn Sample\r\n0512\tBo Sample\r\n",
        "1\tAnn\tSample\t0407\n2\tBo\tSample\t0512",
        "1. Ann Sample - 0407\n\n2) Bo Sample (0512)",
        "1 Ann Sample 0407\n2 Bo Sample 0512",
        "0407 Ann Sample\nBo Sample, 0512",
        "0407\tAnn Sample\n0512 Bo Sample",
        "id    name\n0407  Ann Sample\n0512  Bo Sample",
        "Group M-1-25\n0407 Ann Sample\n0512 Bo Sample",
        "Ann Sample;M-1;0407\nBo Sample;M-2;0512",
        "Who;Card\nAnn Sample;0407\nBo Sample;0512",
        "First name,Surname,ID number\nAnn,Sample,0407\nBo,Sample,0512",
        "Name,Surname,Student No.\nAnn,Sample,0407\nBo,Sample,0512",
        "LastName,FirstName,ID,SIS User ID\nSample,Ann,71,0407\nSample,Bo,75,0512",
        "ID,Student ID,Name\n1,0407,Ann Sample\n2,0512,Bo Sample",
        "Group;A;Course;2;Date;1.9.25\nid;name\n0407;Ann Sample\n0512;Bo Sample",
        "№;ПIБ;Шифр\n1;2;3\n1;Ann Sample;0407\n2;Bo Sample;0512\n3;;\nВсього: 2",
        "ФИО;Зачётка\nAnn Sample;0407\nГруппа М-2\nФИО;Зачётка\nBo Sample;0512\nДекан;Иванов",
        "№,Name\n0407,Ann Sample\n0512,Bo Sample",
        "id,name\n0407.0,Ann Sample\n0512.0,Bo Sample",
        "| id | name |\n|---|---|\n| 0407 | Ann Sample |\n| 0512 | Bo Sample |",
    ],
)
def test_lists_as_people_type_and_paste_them(text):
    assert people(text) == TWO


@pytest.mark.parametrize(
    "heading",
    [
        *("ID", "Student number", "Індивідуальний номер", "Индивидуальный номер", "№ ЗК"),
        *("Номер зачетной книжки", "№ зач. кн.", "Залікова книжка", "№ залік. книжки", "Шифр"),
        *("№ студ. квитка", "Номер студенческого билета", "ID студента", "Заліковка"),
    ],
)
def test_headings_of_the_id(heading):
    text = f"№ п/п;Фамилия;Имя;Отчество;Кімната;{heading}\n1;Сова;Лев;Ильич;512;0407"
    assert people(text) == [("0407", "Сова Лев Ильич")]


def test_a_typed_line_may_have_a_series_a_group_and_an_address():
    assert read_roster("Їжак Остап КВ 13579246 М-1-25 <o@example.edu>").students == (
        Student("КВ 13579246", "Їжак Остап", "М-1-25", "o@example.edu", 1),
    )


def test_an_unquoted_comma_in_a_name_cuts_nothing_off():
    assert people("id,name\n0407,Sample, Ann") == [("0407", "Sample Ann")]
    assert "more cells than the header" in errors("id,name,group\n0407,Sample, Ann,A")[0]


@pytest.mark.parametrize(
    ("spoilt", "reason"),
    [
        ("2.6E+11", "digits that choose the variant are lost"),
        ("2,60123E+11", "digits that choose the variant are lost"),
        (260123000000, "digits that choose the variant are lost"),
        (2.60123456789012e17, "digits that choose the variant are lost"),
        (date(2025, 1, 25), "into the date"),
        ("25.янв", "into the date"),
        ("#DIV/0!", "no digit"),
    ],
)
def test_an_id_that_a_spreadsheet_spoilt_is_refused(spoilt, reason):
    (message,) = errors(xlsx([["id", "name"], [spoilt, "Ann"]]))
    assert message.startswith("Line 2") and reason in message


@pytest.mark.parametrize("text", ["2.6E+11 Ann", "Ann 2,6E+11", "Ann\t2,6E+11"])
def test_a_rounded_id_is_refused_in_pasted_text_too(text):
    assert "are lost" in errors(text)[0]


def test_all_faults_are_named_at_once():
    assert errors("id;name\n1;Ann\n;Bo\nnone;Cy\n44;\nкв 1;Di\nКВ1;Ed") == [
        "Line 3: the student ID is missing.",
        "Line 4: the student ID “none” has no digit to choose a variant by.",
        "Line 5: the name is missing.",
        "Lines 6 and 7 have the same student ID, КВ1.",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "First name,Last name,Email address,Groups\nAnn,Sample,a1@example.edu,M-1",
        "№;ПІБ\n1;Сова Лев\n2;Їжак Остап",
        "№;ПІБ;Телефон\n1;Сова Лев;0501234567",
        "Ann\t0407\t5011\nBo\t0512\t5012",
        "Ann 0407 5011",
    ],
)
def test_the_id_is_not_guessed_where_there_is_none_or_two(text):
    assert "not clear which" in errors(text)[0]


def test_the_instructor_can_correct_the_columns():
    text = "Ann Sample\t5011\t0407\nBo Sample\t5012\t0512"
    assert len(read_roster(text).columns) == 3
    assert people(text, columns=["name", "ignore", "id"]) == TWO
    assert "Exactly one" in errors(text, columns=["name", "id", "id"])[0]


def test_guesses_and_skipped_lines_are_announced():
    assert notices("ПІБ;Картка\nСова ?лля;0407\nДекан;") == [
        "The column “Картка” was taken for the student ID.",
        "Line 3 is not a student and was skipped: “Декан”.",
        "Line 2: the name “Сова ?лля” seems to have lost letters when the file was saved. "
        "XLSX and UTF-8 keep them.",
    ]


def test_the_sheet_with_the_list_is_found_and_the_others_are_named():
    data = xlsx([["Read me"]], [["id", "name"], *TWO], [["id", "name"], ["1", "Cy"]])
    assert people(data) == TWO
    assert notices(data) == ["Only the sheet “S2” was read, not “S1”, “S3”."]


PIECES = ["id", "name", "№", "Group", "Ann", "0407", "1", "a@b", *',;\t\n\n" .#-']


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_gives_either_students_or_errors(text):
    roster = read_roster(text)
    assert bool(roster.students) != bool(roster.errors)


def test_a_merged_group_cell_holds_for_the_rows_that_it_spans():
    book = Workbook()
    for row in [("Група", "ПІБ", "Шифр"), *((None, f"Їжак {c}", f"04{ord(c)}") for c in "abcde")]:
        book.active.append(row)
    for cells, group in [("A2:A4", "М-1"), ("A5:A6", "М-2")]:
        book.active[cells[:2]] = group
        book.active.merge_cells(cells)
    roster = read_roster(saved(book))
    assert [student.group for student in roster.students] == ["М-1"] * 3 + ["М-2"] * 2
    assert "named once" in roster.notices[0].en


@pytest.mark.parametrize(
    ("heading", "groups"),
    [("Groups", ["A", "", "", ""]), ("Group", ["A", "", "A", ""]), ("Group", ["", "A", "", ""])],
)
def test_students_who_have_no_group_are_given_none(heading, groups):
    lines = [f"Ann;040{n};{group}" for n, group in enumerate(groups)]
    roster = read_roster("\n".join([f"Name;ID;{heading}", *lines]))
    assert [student.group for student in roster.students] == groups


def test_a_typed_list_keeps_its_numbers():
    roster = read_roster("1. Ann Sample 0407\n4) Bo Sample, 0512\nCy Sample 0613")
    assert [student.number for student in roster.students] == [1, 4, None]


@pytest.mark.parametrize(("text", "number"), [("3.0", 3), ("３", 3), ("3E+00", 3), ("NaN", None)])
def test_a_row_number_is_read_however_it_is_spelled(text, number):
    assert read_roster(f"No;Name;ID\n{text};Ann;0407").students[0].number == number
