from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connections
from django.db.models.sql.compiler import SQLCompiler

from grading.courses.models import Student
from grading.site.queries import prepared
from tests.support.classroom import browser_of, form_data, hand_in


@prepared
def active(course_id, *student_ids):
    found = Student.objects.filter(pk__in=student_ids, course=course_id, is_active=True)
    return found.select_related("course", "user")


def test_each_call_reads_the_rows_of_its_own_ids_afresh(room):
    course = room.course
    [ann], [bob] = active(course.pk, room.ann.pk), active(course.pk, room.bob.pk)
    assert (ann.user.name, bob.user.name) == ("Ann Archer", "Bob Baker")
    assert (ann.course.created_at, ann.is_active is True) == (course.created_at, True)
    assert active(course.pk + 1, ann.pk) == []
    Student.objects.filter(pk=ann.pk).update(is_active=False)
    assert active(course.pk, ann.pk) == []


def test_any_number_of_ids_will_do(room):
    assert active(room.course.pk) == []
    assert active(room.course.pk, room.bob.pk, room.ann.pk) == [room.ann, room.bob]


def test_the_queryset_is_built_once(room):
    built = []

    @prepared
    def student(pk):
        built.append(pk)
        return Student.objects.filter(pk=pk)

    assert student(room.ann.pk) + student(room.bob.pk) == [room.ann, room.bob]
    assert len(built) == 1


@pytest.mark.django_db(transaction=True)
def test_threads_do_not_get_each_others_rows(room):
    def read(student):
        try:
            return {row for _ in range(100) for row in active(room.course.pk, student.pk)}
        finally:
            connections.close_all()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(read, [room.ann, room.bob] * 2)) == [{room.ann}, {room.bob}] * 2


@pytest.mark.parametrize("pk", [0, 2**63 - 1, 2**63, 10**30])
def test_a_sheet_with_an_impossible_number_is_not_found(room, pk):
    assert browser_of(room.ann.user).get(f"/sheets/{pk}/").status_code == 404


def test_a_submission_builds_few_queries_of_its_own(room, monkeypatch):
    """Whatever an app adds to this path is paid for by the whole class before a deadline."""
    room.publish()
    hand_in(room.sheet(room.bob), {"X1": "1"})
    sheet, client, built = room.sheet(room.ann), browser_of(room.ann.user), []
    data, as_sql = form_data(sheet, {"X1": "1"}), SQLCompiler.as_sql
    monkeypatch.setattr(
        SQLCompiler, "as_sql", lambda self, **how: built.append(self) or as_sql(self, **how)
    )
    reply = client.post(sheet.get_absolute_url(), data, headers={"Sec-Fetch-Dest": "document"})
    assert reply.status_code == 302
    assert len(built) <= 4, [compiler.query.model for compiler in built]
