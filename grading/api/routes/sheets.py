from collections.abc import Callable
from functools import partial
from typing import Any, Literal

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404
from django.utils import translation
from ninja import Query, Router
from pydantic import Field

from grading.api import gate
from grading.api.errors import ApiError
from grading.api.models import ApiRequest
from grading.api.paging import Id, Page, Paging, narrowed, page_of
from grading.api.shapes import PDF, Output, Wording
from grading.courses import access, issuing, models
from grading.courses.views import downloads
from grading.submissions.services import issued_key
from problems.steps import Step

router = Router(tags=["Sheets and variants"])

State = Literal["waiting", "ready", "failed"]


class Progress(Output):
    """Of the jobs that make an assignment's sheets, and then its files for printing."""

    is_busy: bool = Field(description="Ask again until this is false.")
    waiting: int
    ready: int
    failed: int
    print_state: State | None = Field(description="Null while there is nothing to print.")
    print_failure: Wording | None
    print_files: int = Field(description="A large course's sheets are in several.")


class Sheet(Output):
    """One student's variant of one part."""

    id: int
    assignment_id: int
    part_id: int
    student_id: int
    variant: str
    state: State
    failure: Wording | None


class Given(Output):
    value: float
    unit: str


class Answer(Output):
    label: Wording
    value: float | str
    unit: str
    weight: float
    options: dict[str, Wording] = Field(description="For a choice: what may be answered.")


class Variant(Output):
    code: str
    given: dict[str, Given]
    answers: dict[str, Answer] = Field(description="The key, in the order of the sheet.")


class SheetQuery(Paging):
    student_id: Id | None = None
    state: State | None = None


def _sheet(row: models.Sheet) -> Sheet:
    known = {"assignment_id": row.part.assignment_id, "variant": row.variant.code}
    return Sheet.model_validate({**vars(row), **known})


def _answer(step: Step) -> Answer:
    options = {name: Wording.of(text) for name, text in step.options.items()}
    label = Wording.of(step.label)
    return Answer(
        label=label, value=step.value, unit=step.unit, weight=step.weight, options=options
    )


def _progress(assignment: models.Assignment) -> Progress:
    found = issuing.progress_of(assignment)
    state: State | None = "waiting" if found.is_busy else None
    files = assignment.print_files.count()
    if not found.is_busy and (files or assignment.print_failure):
        state = "failed" if assignment.print_failure else "ready"
    return Progress(
        is_busy=found.is_busy,
        waiting=found.waiting,
        ready=found.ready,
        failed=found.failed,
        print_state=state,
        print_files=files,
        print_failure=assignment.print_failure,
    )


def _download(view: Callable[..., FileResponse], request: ApiRequest, pk: int) -> FileResponse:
    """The very file that the pages give."""
    try:
        with translation.override(request.auth.course.language):
            return view(request, pk)
    except Http404:
        raise ApiError("not_ready") from None


def solved_sheet(request: ApiRequest, pk: int) -> models.Sheet:
    sheet = gate.sheet_for(request, pk)
    if sheet.variant.key is None:
        raise ApiError("not_ready")
    return sheet


@router.get("/assignments/{int:assignment_id}/progress", response=Progress)
def get_progress(request: ApiRequest, assignment_id: int) -> Any:
    return _progress(gate.assignment_for(request, assignment_id))


@router.post("/assignments/{int:assignment_id}/retry", response=Progress)
def retry_failed(request: ApiRequest, assignment_id: int) -> Any:
    """Starts the failed sheets and the files for printing again."""
    issuing.retry_failed(request.user, gate.assignment_for(request, assignment_id))
    return _progress(gate.assignment_for(request, assignment_id))


@router.get("/assignments/{int:assignment_id}/print/{int:number}.pdf", openapi_extra=PDF)
def get_print_pdf(request: ApiRequest, assignment_id: int, number: int) -> FileResponse:
    """The sheets for printing. `number` counts from 1 to the progress's `print_files`."""
    assignment = gate.assignment_for(request, assignment_id)
    if (files := assignment.print_files.count()) and not 1 <= number <= files:
        raise Http404
    return _download(partial(downloads.print_file, position=number), request, assignment.pk)


@router.get("/assignments/{int:assignment_id}/sheets", response=Page[Sheet])
def list_sheets(request: ApiRequest, assignment_id: int, query: Query[SheetQuery]) -> Any:
    assignment = gate.assignment_for(request, assignment_id)
    sheets = models.Sheet.objects.select_related("part", "variant").defer("variant__key")
    rows = narrowed(
        sheets, part__assignment=assignment, student=query.student_id, state=query.state
    )
    return page_of(request, query, rows, _sheet)


@router.get("/sheets/{int:sheet_id}", response=Sheet)
def get_sheet(request: ApiRequest, sheet_id: int) -> Any:
    return _sheet(gate.sheet_for(request, sheet_id))


@router.get("/sheets/{int:sheet_id}/variant", response=Variant)
def get_variant(request: ApiRequest, sheet_id: int) -> Any:
    """The sheet's data and its key."""
    sheet = solved_sheet(request, sheet_id)
    if not access.may_see_solution(request.user, sheet):
        raise PermissionDenied
    key, declared = issued_key(sheet.variant), sheet.variant.revision.problem.given
    return Variant(
        code=key.variant,
        given={name: Given(value=v, unit=declared[name].unit) for name, v in key.given.items()},
        answers={step.name: _answer(step) for step in key.asked},
    )


@router.get("/sheets/{int:sheet_id}/sheet.pdf", openapi_extra=PDF)
def get_sheet_pdf(request: ApiRequest, sheet_id: int) -> FileResponse:
    """The task, as it is printed."""
    return _download(downloads.sheet, request, gate.sheet_for(request, sheet_id).pk)


@router.get("/sheets/{int:sheet_id}/solution.pdf", openapi_extra=PDF)
def get_solution_pdf(request: ApiRequest, sheet_id: int) -> FileResponse:
    """The worked solution, whether or not students may see it yet."""
    return _download(downloads.solution, request, gate.sheet_for(request, sheet_id).pk)
