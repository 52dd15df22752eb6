from typing import Any, Literal

from django.db import transaction
from ninja import Query, Router
from pydantic import Field

from grading.api import gate
from grading.api.errors import ApiError
from grading.api.models import ApiRequest
from grading.api.paging import Page, Paging, page_of
from grading.api.shapes import Change, Input, Line, Output
from grading.courses import rosters
from grading.pages.wording import explain
from grading.tables.cells import MAX_ROWS
from grading.tables.ids import MAX_ID_LENGTH
from grading.tables.roster import checked_roster

router = Router(tags=["Students"])

_IDENTIFIER = "The student ID, whose digits choose the variant."


class Student(Output):
    id: int
    course_id: int
    identifier: str = Field(description=f"{_IDENTIFIER} Empty while an LMS hides it.")
    name: str
    group: str
    number: int | None = Field(description="The place in the group's list.")
    email: str
    is_active: bool = Field(description="False for one who has left. Their work stays.")


class NewStudent(Input):
    identifier: Line = Field(min_length=1, max_length=MAX_ID_LENGTH, description=_IDENTIFIER)
    name: Line = Field(min_length=1, max_length=200)
    group: Line = Field("", max_length=100)
    email: Line = Field("", max_length=254)


class Roster(Input):
    students: list[NewStudent] = Field(min_length=1, max_length=MAX_ROWS)


class ImportedStudent(Student):
    outcome: Literal["new", "updated", "same"]


class ImportedRoster(Output):
    students: list[ImportedStudent] = Field(description="In the order in which they were sent.")


class StudentChange(Change):
    identifier: Line = Field(
        "", min_length=1, max_length=MAX_ID_LENGTH, description="Issued variants stay."
    )
    name: Line = Field("", min_length=1, max_length=200)
    group: Line = Field("", max_length=100)
    number: int | None = Field(None, ge=1, le=MAX_ROWS)
    email: Line = Field("", max_length=254)
    is_active: bool = True


@router.get("/courses/{int:course_id}/students", response=Page[Student])
def list_students(request: ApiRequest, course_id: int, paging: Query[Paging]) -> Any:
    students = gate.course_for(request, course_id).students.all()
    return page_of(request, paging, students, Student.model_validate)


@router.post("/courses/{int:course_id}/students", response=ImportedRoster)
def import_students(request: ApiRequest, course_id: int, body: Roster) -> Any:
    """Adds or updates students by `identifier`, all or none, so it is safe to repeat.

    An empty value leaves what is known, and students who are not listed stay. Newcomers get
    sheets for what is already published.
    """
    course = gate.course_for(request, course_id)
    roster = checked_roster([(s.identifier, s.name, s.group, s.email) for s in body.students])
    if roster.errors:
        raise ApiError("invalid", details=[("body.students", explain(e)) for e in roster.errors])
    students = [
        dict(Student.model_validate(change.student), outcome=change.kind)
        for change in rosters.import_students(request.user, course, roster.students)
    ]
    return {"students": students}


@router.get("/students/{int:student_id}", response=Student)
def get_student(request: ApiRequest, student_id: int) -> Any:
    return gate.student_for(request, student_id)


@router.patch("/students/{int:student_id}", response=Student)
def change_student(request: ApiRequest, student_id: int, body: StudentChange) -> Any:
    """Changes the fields that are sent."""
    with transaction.atomic():
        request.auth.course.lock()  # Before reading, or two changes could undo each other.
        student = gate.student_for(request, student_id)
        body.apply(student)
        rosters.change_student(request.user, student)
    return student
