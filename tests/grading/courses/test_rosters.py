import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import Http404

from grading.accounts.models import User
from grading.courses import rosters
from grading.courses.models import Student
from grading.jobs.queue import run_pending
from solver.errors import InputError
from tests.support.classroom import Classroom, browser_of, hand_in, pdf_pages


def preview(room, **fields):
    return browser_of(room.instructor).post(f"/courses/{room.course.pk}/students/add/", fields).text


def confirm(room, page):
    entries = re.search(r'name="entries" value="([^"]+)"', page)[1]
    address = f"/courses/{room.course.pk}/students/import/"
    browser_of(room.instructor).post(address, {"entries": entries})


def listed(room):
    return list(room.course.students.values_list("identifier", "name", "group", "number"))


def test_a_preview_saves_nothing_and_confirming_twice_saves_once(room):
    page = preview(room, text="Ann Archer-Cole\t240147\nCy Cole\t000731\n")
    assert "To add: 1. To update: 1. Unchanged: 0." in page
    assert len(listed(room)) == 2
    confirm(room, page)
    confirm(room, page)
    assert listed(room) == [
        ("000731", "Cy Cole", "", 1),
        ("240147", "Ann Archer-Cole", "A", 1),
        ("240112", "Bob Baker", "A", 2),
    ]


def test_a_windows_file_is_read(room):
    content = "ПІБ;Залікова книжка;Група\r\nЇжак Ілля;0055;A\r\n".encode("cp1251")
    confirm(room, preview(room, file=SimpleUploadedFile("група.csv", content)))
    assert listed(room)[-1] == ("0055", "Їжак Ілля", "A", 3)


def test_a_bad_line_is_named_and_the_text_is_kept(room):
    page = preview(room, text="Name;Student ID\nCy Cole;731\nDi Dale;2.6E+11\n")
    assert "Line 3" in page
    assert "Cy Cole;731" in page
    assert 'name="entries"' not in page


def test_a_namesake_under_another_id_is_pointed_out(room):
    assert "with the ID 240147" in preview(room, text="Ann Archer\t240174\n")


def test_the_same_id_in_another_course_is_another_account(room):
    assert Classroom("other").ann.user != room.ann.user


def test_late_joiners_get_sheets_and_leavers_are_not_printed(room):
    assignment = room.publish()
    [joiner] = room.enrol(("240183", "Cy Cole"))
    room.bob.is_active = False
    rosters.change_student(room.instructor, room.bob)
    run_pending()
    assert room.sheet(joiner).variant.code == "83"
    text = "".join(
        pdf_pages(browser_of(room.instructor).get(f"/assignments/{assignment.pk}/print.pdf"))
    )
    assert ("Ann Archer" in text, "Bob Baker" in text, "Cy Cole" in text) == (True, False, True)
    assert browser_of(room.bob.user).get(room.sheet(room.bob).get_absolute_url()).status_code == 404


def test_a_corrected_id_changes_the_variant_only_on_request_and_before_any_work(room):
    room.publish()
    hand_in(room.sheet(room.bob), {"n": "1"})
    client = browser_of(room.instructor)
    for student, identifier in [(room.ann, "240174"), (room.bob, "240121")]:
        fields = {"name": student.name, "identifier": identifier, "is_active": "on"}
        page = client.post(student.get_absolute_url(), fields, follow=True).text
        assert f"would give variant {identifier[-2:]}" in page
    run_pending()
    assert [room.sheet(one).variant.code for one in (room.ann, room.bob)] == ["47", "12"]
    assert "240174" in pdf_pages(client.get(f"/sheets/{room.sheet(room.ann).pk}/sheet.pdf"))[0]
    for student in (room.ann, room.bob):
        client.post(f"/sheets/{room.sheet(student).pk}/reissue/")
    assert [room.sheet(one).variant.code for one in (room.ann, room.bob)] == ["74", "12"]


def test_an_id_cannot_be_corrected_into_anothers(room):
    room.bob.identifier = "240 147"
    with pytest.raises(InputError, match="Ann Archer already has"):
        rosters.change_student(room.instructor, room.bob)
    assert Student.objects.get(pk=room.bob.pk).identifier == "240112"


def test_slips_carry_each_students_code_and_the_public_address(room, settings):
    settings.PUBLIC_URL = "https://epura.example.edu"
    [other] = room.enrol(("7", "Cy Cole"), group="B")
    page = browser_of(room.instructor).get(f"/courses/{room.course.pk}/slips/?group=A").text
    assert [one.user.spaced_code in page for one in (room.ann, room.bob, other)] == [
        True,
        True,
        False,
    ]
    assert page.count("https://epura.example.edu/") == page.count('class="qr"') == 2


def test_too_large_a_file_is_refused_and_not_cut_short(room):
    upload = SimpleUploadedFile("list.csv", b"Cy Cole;731\n" + b" " * 6 * 2**20)
    assert "at most 5 MB" in preview(room, file=upload)


def without_id(room, name):
    return room.course.students.create(name=name, user=User.objects.create(name=name))


def test_students_with_no_id_get_sheets_once_it_is_set_and_cannot_change_it_themselves(room):
    cy, di = without_id(room, "Cy Cole"), without_id(room, "Di Dale")
    room.publish()
    assert not cy.sheets.exists()
    for bad, reason in [("240147", "Another student"), ("none", "at least one digit")]:
        with pytest.raises(InputError, match=reason):
            rosters.set_identifier(cy.user, cy, bad)
    rosters.set_identifier(cy.user, cy, " 0083 ")
    for student in (cy, di):
        with pytest.raises(Http404):
            rosters.set_identifier(cy.user, student, "0084")
    rosters.set_identifier(room.instructor, cy, "0085")
    assert (room.sheet(cy).student.identifier, room.sheet(cy).variant.code) == ("0085", "83")
    assert not di.sheets.exists()


def send(room, page, **fields):
    columns = re.findall(r'<option value="(\w+)" selected', page)
    hidden = dict(re.findall(r'name="(source|entries)" value="([^"]+)"', page))
    address = f"/courses/{room.course.pk}/students/import/"
    fields = {**hidden, "column": columns, **fields}
    return browser_of(room.instructor).post(address, fields, follow=True).text


def test_corrected_columns_are_shown_before_anything_is_saved(room):
    content = "ПІБ;Шифр;Квиток\nЇжак Ілля;111;0055\n".encode("cp1251")
    page = preview(room, file=SimpleUploadedFile("група.csv", content))
    page = send(room, page, column=["name", "ignore", "id"])
    assert len(listed(room)) == 2
    send(room, page)
    assert listed(room)[0] == ("0055", "Їжак Ілля", "", 1)


def test_an_import_corrects_an_id_when_told_to_and_the_variant_stays(room):
    room.publish()
    page = send(room, preview(room, text="Archer Ann\t240174\n"), same=room.ann.pk)
    assert "issued variants stay, for: Archer Ann" in page
    assert listed(room) == [("240174", "Archer Ann", "A", 1), ("240112", "Bob Baker", "A", 2)]
    assert room.sheet(room.ann).variant.code == "47"
    page = browser_of(room.instructor).get(room.ann.get_absolute_url()).text
    assert "would give variant 74" in page


def test_an_import_offers_ids_to_students_who_came_with_none(room):
    cy = without_id(room, "Cy Cole")
    room.publish()
    page = preview(room, text="Cole Cy\t0083\n")
    assert f'value="{cy.pk}" checked' in page
    send(room, page, same=cy.pk)
    assert room.sheet(cy).variant.code == "83"


def test_a_whole_groups_list_gives_its_numbers_and_a_partial_one_adds_to_the_end(room):
    header = "No;Name;Student ID;Group\n"
    send(room, preview(room, text=header + "1;Cy;731;A\n2;Bob;240112;A\n4;Ann;240147;A"))
    send(room, preview(room, text=header + "1;Di;732;A"))
    assert [row[1::2] for row in listed(room)] == [("Cy", 1), ("Bob", 2), ("Ann", 4), ("Di", 5)]
