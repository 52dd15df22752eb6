import io
from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from grading.courses import rosters
from grading.submissions.models import Submission
from tests.support.classroom import browser_of, hand_in, hidden_fields, right_answers, share_of

DEADLINE = datetime(2030, 1, 10, 10, tzinfo=UTC)  # Noon in Kyiv.


class Desk:
    def __init__(self, room):
        self.client, self.part = browser_of(room.instructor), room.assignment.parts.get().pk

    def read(self, table, **fields):
        file = SimpleUploadedFile("table", table if isinstance(table, bytes) else table.encode())
        return self.client.post(reverse("paper", args=[self.part]), {"file": file, **fields})

    def confirm(self, page):
        address = reverse("record-paper", args=[self.part])
        return self.client.post(address, hidden_fields(page), follow=True)


@pytest.fixture
def desk(room, set_clock):
    set_clock(DEADLINE - timedelta(days=1))
    room.publish(deadline=DEADLINE, late_days=3, attempts=1)
    hand_in(room.sheet(room.ann), {"X1": "1"})
    set_clock(DEADLINE + timedelta(days=9))
    return Desk(room)


def test_the_blank_table_is_recorded_once_past_deadline_and_attempts(room, desk):
    blank = desk.client.get(reverse("paper-table", args=[desk.part])).getvalue()
    book, saved = load_workbook(io.BytesIO(blank)), io.BytesIO()
    header, *rows = book.active.rows
    for student, row in zip([room.ann, room.bob], rows, strict=True):
        answers = right_answers(room.sheet(student))
        for heading, cell in zip(header, row, strict=True):
            cell.value = cell.value or answers[heading.value]
    book.save(saved)
    page = desk.read(saved.getvalue())
    assert "notice warning" not in page.text
    assert room.grade(room.bob) is None
    assert "Attempts recorded: 2." in desk.confirm(page).text
    assert (room.grade(room.ann), room.grade(room.bob)) == (1, 1)
    entered = Submission.objects.filter(on_paper=True, submitted_by=room.instructor)
    assert [submission.number for submission in entered] == [1, 2]

    assert "Attempts recorded: 0." in desk.confirm(page).text
    assert desk.read(saved.getvalue()).text.count("Already recorded") == 2
    assert Submission.objects.count() == 3


def test_the_penalty_goes_by_when_the_work_was_handed_in(room, desk):
    sheet = room.sheet(room.bob)
    table = f"id,X1\n240112,{right_answers(sheet)['X1']}"
    assert "cannot be in the future" in desk.read(table, handed_in="2031-01-01T00:00").text
    desk.confirm(desk.read(table, handed_in="2030-01-11T12:01"))
    assert room.grade(room.bob) == pytest.approx(0.8 * share_of(sheet, "X1"))


def test_every_fault_is_named_and_nothing_can_be_confirmed(desk):
    page = desk.read("id,X1,Y7\n240147,lots,1\n999,1,1\n240112,,")
    for told in ("Line 2, X1: “lots”", "has the ID “999”", "column “Y7”", "No answers"):
        assert told in page.text
    assert "Nothing was recorded" in desk.confirm(page).text
    assert Submission.objects.count() == 1


def test_a_change_of_the_list_after_the_preview_records_nobody(room, desk):
    page = desk.read("id,X1\n240147,2\n240112,2")
    room.bob.is_active = False
    rosters.change_student(room.instructor, room.bob)
    assert "Nothing was recorded" in desk.confirm(page).text
    assert Submission.objects.count() == 1
