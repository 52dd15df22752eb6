import base64
import csv
import io
import re

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from openpyxl import load_workbook

from grading.gradebook import marks
from grading.gradebook.canvas import fill_export
from grading.gradebook.exports import moodle_rows
from grading.gradebook.table import grade_table
from solver.errors import InputError
from tests.grading.gradebook.conftest import ANN, BOB
from tests.support.classroom import browser_of, hand_in

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),Rod (812),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,20.00,(read only)
"Baker, Bob",55,240112,bob,CE,4.00,12.50,80
"Archer, Ann",56,240147,ann,CE,5.00,,90
"Student, Test",57,,a1f3,CE,,,
"""


@pytest.fixture
def graded(room, set_rod):
    """Ann has 75% in Rod; Bob has 100% in the second assignment of that name."""
    set_rod()
    hand_in(room.sheet(room.ann), ANN | {"u": "-60"})
    set_rod()
    hand_in(room.sheet(room.bob), BOB)


def names(room, **choice):
    return [row.student.name for row in grade_table(room.course, **choice).rows]


def download(room, name, pk, ending, language="en", **query):
    address, headers = reverse(name, args=[pk, ending]), {"Accept-Language": language}
    return browser_of(room.instructor).get(address, query, headers=headers).getvalue()


def lines(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def test_names_sort_by_the_ukrainian_alphabet_and_are_found_in_any_case(room):
    in_order = ["Гнатюк", "Ґалаґан", "Дем’яненко", "Євтух", "Іванов", "Їжак", "Яценко"]
    room.enrol(*((str(n), name) for n, name in enumerate(sorted(in_order))), group="К-10")
    room.enrol(("99", "Zoe"), group="К-9")
    assert names(room, group="К-10", sort="name") == in_order
    assert names(room, search="ДЕМ'ЯН") == ["Дем’яненко"]
    assert names(room, search="0112 bak") == ["Bob Baker"]
    assert grade_table(room.course).groups == ["A", "К-9", "К-10"]


def test_grades_sort_and_average(room, graded):
    table = grade_table(room.course)
    assert [row.mean for row in table.rows] == [0.375, 0.5]
    assert [mean for _, mean in table.means] == [0.75, 1]
    assert names(room, sort="-mean") == names(room, sort="id") == ["Bob Baker", "Ann Archer"]
    first = table.assignments[0].pk
    assert names(room, sort=f"-{first}") == names(room, sort="?") == ["Ann Archer", "Bob Baker"]
    page = browser_of(room.instructor).get(f"/courses/{room.course.pk}/grades/?sort={first}").text
    assert f'aria-sort="ascending"><a href="?sort=-{first}"' in page


def test_exports_keep_formulas_and_leading_zeros_as_text(room, graded):
    room.enrol(("0071", "=1+1"), group="@x")
    sheet = load_workbook(io.BytesIO(download(room, "grades-file", room.course.pk, "xlsx"))).active
    assert list(sheet.values) == [
        ("Full name", "Student ID", "Group", "Rod, %", "Rod #2, %", "Mean, %"),
        ("=1+1", "0071", "@x", None, None, None),
        ("Ann Archer", "240147", "A", 75, None, 37.5),
        ("Bob Baker", "240112", "A", None, 100, 50),
    ]
    assert sheet["A2"].data_type == "s"
    text = download(room, "grades-file", room.course.pk, "csv", "uk").decode()
    assert "'=1+1;0071;'@x" in text and "Ann Archer;240147;A;75;;37,5" in text


def test_the_files_for_moodle_and_canvas_are_alike_in_every_language(room, graded):
    room.enrol(("1", "Of another group"), group="B")
    assert lines(download(room, "grades-file", room.course.pk, "moodle.csv", "uk", group="A")) == [
        ["ID number", "Full name", "Rod", "Rod #2"],
        ["240147", "Ann Archer", "75", ""],
        ["240112", "Bob Baker", "", "100"],
    ]
    assert lines(download(room, "grades-file", room.course.pk, "canvas.csv", "ru"))[:3] == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Rod", "Rod #2"],
        ["Points Possible", "", "", "", "", "100", "100"],
        ["Ann Archer", "", "240147", "", "A", "75", ""],
    ]


def test_moodle_gets_emails_only_when_nobody_lacks_one(room):
    students = room.course.students
    students.update(email="x@example.org")
    assert moodle_rows(grade_table(room.course))[1] == ["240147", "x@example.org", "Ann Archer"]
    students.filter(pk=room.bob.pk).update(email="")
    assert moodle_rows(grade_table(room.course))[1] == ["240147", "Ann Archer"]
    students.filter(pk=room.bob.pk).update(identifier="")
    assert len(moodle_rows(grade_table(room.course))) == 2


def test_answers_are_exported_as_typed_with_their_marks(room, set_rod):
    assignment = set_rod()
    attempt = hand_in(room.sheet(room.ann), {"A": "=100+100", "u": "-60"})
    hand_in(room.sheet(room.ann), {"A": "1"})
    marks.override_answer(room.instructor, attempt, "u", 0.5, "Only the sign")
    rows = lines(download(room, "answers-file", assignment.pk, "csv"))
    assert [row[7:] for row in rows] == [
        ["Score, %", "Late penalty, %", "Counts", "A", "N", "u", "L"],
        ["37.5", "0", "1", "'=100+100", "", "'-60", ""],
        ["0", "0", "0", "1", "", "", ""],
    ]
    book = load_workbook(io.BytesIO(download(room, "answers-file", assignment.pk, "xlsx")))
    assert (book["Answers"]["K2"].value, book["Answers"]["K2"].data_type) == ("=100+100", "s")
    assert list(book["Marks, %"].values)[1][10:] == (100, 0, 50, 0)


@pytest.mark.parametrize(
    "export",
    [
        CANVAS.encode(),
        CANVAS.encode("utf-16"),
        CANVAS.replace(",", ";").replace("; ", ", ").replace(".", ",").encode("utf-8-sig"),
    ],
)
def test_a_canvas_export_is_filled_in_at_its_own_points(room, graded, export):
    filled = fill_export(grade_table(room.course), export)
    assert filled.rows == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Rod (812)", "Rod #2"],
        ["Points Possible", "", "", "", "", 20, 100],
        ["Archer, Ann", "56", "240147", "ann", "CE", 15, None],
        ["Baker, Bob", "55", "240112", "bob", "CE", 12.5, 100],
    ]


def test_names_serve_only_where_canvas_hides_ids_and_nobody_shares_them(room, graded):
    table = grade_table(room.course)
    hidden = "LastName,FirstName,ID,Section\nArcher,Ann,56,CE\nBaker,Bob,55,CE\nBaker,Bob,58,CE"
    filled = fill_export(table, hidden.encode())
    assert (filled.rows[2][:5], filled.missing) == (
        ["Archer", "Ann", "56", "CE", 75],
        ["Bob Baker"],
    )
    assert fill_export(table, CANVAS.replace("240112", "999").encode()).missing == ["Bob Baker"]


@pytest.mark.parametrize(
    ("export", "words"),
    [
        ("Name,Student ID\nAnn,240147", "not a Canvas gradebook"),
        ("Student,ID,Section,x\nZed,1,CE,", "None of these students"),
        (CANVAS.replace("20.00", "0.00"), "worth some points"),
        (CANVAS.replace("Quiz", "Rod"), "just one assignment"),
    ],
)
def test_an_unfit_canvas_file_is_refused(room, graded, export, words):
    with pytest.raises(InputError, match=words):
        fill_export(grade_table(room.course), export.encode())


def test_the_page_names_those_whom_canvas_lacks_before_the_download(room, graded):
    def upload(text):
        sent = {"export": ContentFile(text.encode(), "grades.csv")}
        return browser_of(room.instructor).post(reverse("export", args=[room.course.pk]), sent)

    assert len(lines(upload(CANVAS).getvalue())) == 4
    page = upload(CANVAS.replace("240112", "999")).text
    assert "left out: Bob Baker" in page
    assert lines(base64.b64decode(re.search('base64,([^"]+)', page)[1]))[2][1] == "56"
    assert "not a Canvas gradebook" in upload("a,b\n1,2").text
