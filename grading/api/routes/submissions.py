from datetime import datetime
from typing import Annotated, Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Header, Query, Router, Status
from pydantic import BaseModel, Field

from grading.api import gate
from grading.api.models import ApiRequest
from grading.api.paging import Id, Page, Paging, narrowed, page_of
from grading.api.routes.sheets import solved_sheet
from grading.api.shapes import Input, LanguageCode, Moment, Output
from grading.marking.results import Verdict
from grading.submissions import grades, models
from grading.submissions.recording import record_once
from grading.submissions.services import LONGEST_ANSWER

router = Router(tags=["Submissions and grades"])


class Mark(Output):
    text: str = Field(description="As it was written; empty if it was left out.")
    verdict: Verdict = Field(description="Epura's own.")
    credit: float = Field(description="From 0 to 1. Staff may have set it by hand.")


class Submission(Output):
    """An attempt, with the marking now in force."""

    id: int
    assignment_id: int
    sheet_id: int
    student_id: int
    number: int = Field(description="The attempt on this sheet, from 1.")
    receipt: str
    submitted_at: datetime
    on_paper: bool = Field(description="Entered by staff, from a table or through this API.")
    language: LanguageCode
    releases: list[str] = Field(description="The links of the student's own primary system.")
    score: float = Field(description="From 0 to 1, before any late penalty.")
    answers: dict[str, Mark]


class NewSubmission(Input):
    answers: dict[str, Annotated[str, Field(max_length=LONGEST_ANSWER)]] = Field(
        min_length=1,
        examples=[{"X1": "12,5 kN"}],
        description="By the names in the variant's `answers`, as a student writes them: `12,5 kN`.",
    )
    language: LanguageCode | None = Field(
        None, description="It decides how `1,250` is read. Null: the course's."
    )
    submitted_at: Moment | None = Field(
        None, description="The late penalty goes by it. Null: the work was on time."
    )


class Grade(Output):
    assignment_id: int
    student_id: int
    score: float = Field(description="From 0 to 1, after weights and late penalties.")
    is_override: bool = Field(description="Set by hand, so that attempts do not move it.")
    changed_at: datetime


class Repeatable(BaseModel):
    key: str = Field(
        alias="Idempotency-Key",
        pattern="^[!-~]{1,200}$",
        description="Your own name for this attempt on this sheet, such as a UUID.",
    )


class SubmissionQuery(Paging):
    student_id: Id | None = None


class GradeQuery(SubmissionQuery):
    assignment_id: Id | None = None


def _submissions() -> QuerySet[models.Submission]:
    rows = models.Submission.objects.select_related("sheet__part").defer("own_key")
    return rows.prefetch_related("markings")


def _submission(row: models.Submission) -> Submission:
    marking = list(row.markings.all())[-1]
    verdicts = marking.result["steps"]
    answers = {
        name: Mark(text=row.answers.get(name, ""), verdict=verdicts[name]["verdict"], credit=credit)
        for name, credit in marking.credits.items()
    }
    owners = {"assignment_id": row.sheet.part.assignment_id, "student_id": row.sheet.student_id}
    return Submission(**{**vars(row), **owners, "score": marking.score, "answers": answers})


@router.post("/sheets/{int:sheet_id}/submissions", response={201: Submission, 200: Submission})
def record_submission(
    request: ApiRequest, sheet_id: int, body: NewSubmission, headers: Header[Repeatable]
) -> Any:
    """Marks a student's answers and records them as work on paper, entered by the token's maker.

    It counts as an attempt, but neither the deadline nor the limit on attempts refuses it. The
    same key with the same body gives the first submission back, with status 200.
    """
    submission, is_new = record_once(
        request.user,
        solved_sheet(request, sheet_id),
        body.answers,
        language=body.language,
        handed_in=body.submitted_at,
        idempotency_key=headers.key,
    )
    return Status(201 if is_new else 200, _submission(submission))


@router.get("/assignments/{int:assignment_id}/submissions", response=Page[Submission])
def list_submissions(request: ApiRequest, assignment_id: int, query: Query[SubmissionQuery]) -> Any:
    assignment = gate.assignment_for(request, assignment_id)
    rows = narrowed(
        _submissions(), sheet__part__assignment=assignment, sheet__student=query.student_id
    )
    return page_of(request, query, rows, _submission)


@router.get("/submissions/{int:submission_id}", response=Submission)
def get_submission(request: ApiRequest, submission_id: int) -> Any:
    submission = get_object_or_404(_submissions(), pk=submission_id)
    gate.sheet_for(request, submission.sheet_id)
    return _submission(submission)


@router.get("/courses/{int:course_id}/grades", response=Page[Grade])
def list_grades(request: ApiRequest, course_id: int, query: Query[GradeQuery]) -> Any:
    """A student with no grade in an assignment is not listed for it.

    The latest change comes last, so a grade that moves while you read may come twice.
    """
    changes = grades.latest_changes(assignment__course=gate.course_for(request, course_id))
    graded = changes.filter(score__isnull=False)
    rows = narrowed(graded, assignment=query.assignment_id, student=query.student_id)
    return page_of(request, query, rows, Grade.model_validate)
