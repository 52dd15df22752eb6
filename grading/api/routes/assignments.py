from datetime import datetime
from typing import Any, Literal

from django.db import transaction
from django.db.models import Prefetch, prefetch_related_objects
from ninja import Query, Router, Status
from pydantic import BaseModel, Field

from grading.api import gate
from grading.api.errors import ApiError
from grading.api.models import ApiRequest
from grading.api.paging import Page, Paging, page_of
from grading.api.shapes import Change, Input, Line, Moment, Output
from grading.authoring.library import problems_for
from grading.courses import models, services

router = Router(tags=["Assignments"])

_PARTS = Prefetch("parts", models.Part.objects.select_related("revision").defer("revision__source"))


class Rules(BaseModel):
    opens_at: Moment | None = Field(None, description="Null opens it on publishing.")
    deadline: Moment | None = None
    late_days: int = Field(0, ge=0, le=365, description="Days on which late work is accepted.")
    late_penalty: int = Field(10, ge=0, le=100, description="Per cent, for each late day begun.")
    attempts: int | None = Field(3, ge=1, le=1000, description="For each part. Null: no limit.")
    counted: Literal["best", "last"] = Field("best", description="The attempt that counts.")
    follow_through: int = Field(
        75, ge=0, le=100, description="Per cent, for a right step from a wrong value."
    )
    feedback: Literal["hints", "verdicts", "score"] = Field(
        "hints", description="How much students see of a marking."
    )
    feedback_time: Literal["at-once", "finished", "closed"] = Field(
        "at-once",
        description="When: after each attempt, once they can submit no more, or once time is up.",
    )
    solution_time: Literal["closed", "never", "now"] = Field(
        "closed", description="When students get the worked solution."
    )
    own_primary_system: bool = Field(
        False, description="Whether students may choose their own, in the force method."
    )


class Part(Output):
    """One problem of an assignment."""

    id: int
    problem: str
    weight: float


class Assignment(Rules, Output):
    id: int
    course_id: int
    title: str
    parts: list[Part]
    published_at: datetime | None


class NewPart(Input):
    problem: Line = Field(max_length=200, description="A `name` from the list of problems.")
    weight: float = Field(1, gt=0, le=services.MAX_WEIGHT, description="Relative to the others'.")


class NewAssignment(Rules, Input):
    title: Line = Field(min_length=1, max_length=200)
    parts: list[NewPart] = Field(min_length=1, max_length=20)


class AssignmentChange(Rules, Change):
    title: Line = Field("", min_length=1, max_length=200)


def _assignment(row: models.Assignment) -> Assignment:
    prefetch_related_objects([row], _PARTS)
    parts = [Part(id=p.pk, problem=p.revision.name, weight=p.weight) for p in row.parts.all()]
    fields = {name: getattr(row, name) for name in Assignment.model_fields}
    return Assignment.model_validate(fields | {"parts": parts})


@router.get("/courses/{int:course_id}/assignments", response=Page[Assignment])
def list_assignments(request: ApiRequest, course_id: int, paging: Query[Paging]) -> Any:
    assignments = gate.course_for(request, course_id).assignments.prefetch_related(_PARTS)
    return page_of(request, paging, assignments, _assignment)


@router.post("/courses/{int:course_id}/assignments", response={201: Assignment})
def create_assignment(request: ApiRequest, course_id: int, body: NewAssignment) -> Any:
    """Students see nothing of it until it is published."""
    course = gate.course_for(request, course_id)
    offered = {entry.name: entry.revision for entry in problems_for(request.user)}
    if unknown := [
        (f"body.parts.{place}.problem", f"There is no problem “{part.problem}”.")
        for place, part in enumerate(body.parts)
        if part.problem not in offered
    ]:
        raise ApiError("invalid", details=unknown)
    draft = models.Assignment(course=course, **body.model_dump(exclude={"parts"}))
    revisions = [offered[part.problem] for part in body.parts]
    weights = [part.weight for part in body.parts]
    return _assignment(services.create_assignment(request.user, draft, revisions, weights))


@router.get("/assignments/{int:assignment_id}", response=Assignment)
def get_assignment(request: ApiRequest, assignment_id: int) -> Any:
    return _assignment(gate.assignment_for(request, assignment_id))


@router.patch("/assignments/{int:assignment_id}", response=Assignment)
def change_assignment(request: ApiRequest, assignment_id: int, body: AssignmentChange) -> Any:
    """Changes the fields that are sent. Grades follow the new rules."""
    with transaction.atomic():
        request.auth.course.lock()  # Before reading, or two changes could undo each other.
        assignment = gate.assignment_for(request, assignment_id)
        body.apply(assignment)
        services.change_rules(request.user, assignment)
    return _assignment(assignment)


@router.delete("/assignments/{int:assignment_id}", response={204: None})
def delete_assignment(request: ApiRequest, assignment_id: int) -> Any:
    """Refused once it has submissions or grades."""
    services.delete_assignment(request.user, gate.assignment_for(request, assignment_id))
    return Status(204, None)


@router.post("/assignments/{int:assignment_id}/publish", response=Assignment)
def publish_assignment(request: ApiRequest, assignment_id: int) -> Any:
    """Gives each student a sheet for each part, made in the background. Safe to repeat.

    Refused, with nothing published, if a student's variant cannot be issued.
    """
    assignment = gate.assignment_for(request, assignment_id)
    services.publish(request.user, assignment)
    return _assignment(assignment)
