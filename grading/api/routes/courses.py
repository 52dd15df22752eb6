from typing import Any

from ninja import Query, Router
from pydantic import Field

from grading.api import gate
from grading.api.models import ApiRequest
from grading.api.paging import Page, Paging, page_of, slice_of
from grading.api.shapes import LanguageCode, Output, Wording
from grading.authoring.library import Entry, problems_for
from grading.courses import access

router = Router(tags=["Courses and problems"])


class Course(Output):
    id: int
    title: str
    term: str
    language: LanguageCode = Field(description="That of the PDFs.")
    time_zone: str = Field(description="Late days are counted by its clocks.")
    is_archived: bool = Field(description="An archived course can only be read.")


class Problem(Output):
    name: str = Field(description="What an assignment calls it by.")
    title: Wording


def _problem(entry: Entry) -> Problem:
    return Problem(name=entry.name, title=Wording.of(entry.title))


@router.get("/courses", response=Page[Course])
def list_courses(request: ApiRequest, paging: Query[Paging]) -> Any:
    """The one course that the token belongs to."""
    courses = access.courses_of(request.user).filter(pk=request.auth.course_id)
    return page_of(request, paging, courses, Course.model_validate)


@router.get("/courses/{int:course_id}", response=Course)
def get_course(request: ApiRequest, course_id: int) -> Any:
    return gate.course_for(request, course_id)


@router.get("/problems", response=Page[Problem])
def list_problems(request: ApiRequest, paging: Query[Paging]) -> Any:
    """Those that the token's maker may assign: instructors' own, then the bundled ones."""
    return slice_of(request, paging, problems_for(request.user), _problem)
