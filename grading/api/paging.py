"""Lists go by id, so that rows which come or go meanwhile make a reader miss no other."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Generic, TypeVar

from django.db.models import QuerySet
from django.http import HttpRequest
from pydantic import BaseModel, Field

from grading.api.errors import ApiError
from grading.api.shapes import Output
from grading.pages.http import public_address

Item = TypeVar("Item")
# The bound is the largest that every JSON reader keeps exact.
Id = Annotated[int, Field(ge=1, le=2**53 - 1)]


class Paging(BaseModel):
    limit: int = Field(100, ge=1, le=500, description="The most items on a page.")
    cursor: str = Field(
        default_factory=str, pattern="^[0-9]{1,18}$", description="As `next` gives it."
    )


class Page(Output, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="The address of the next page; null on the last.")


def _start(request: HttpRequest, paging: Paging) -> int:
    # Ignoring a mistyped filter would pass everyone's rows off as one student's.
    if unknown := sorted(request.GET.keys() - type(paging).model_fields.keys()):
        raise ApiError("invalid", details=[(f"query.{n}", "No such parameter") for n in unknown])
    return int(paging.cursor or 0)


def _address(request: HttpRequest, cursor: int) -> str:
    query = request.GET.copy()
    query["cursor"] = str(cursor)
    return public_address(request, f"{request.path}?{query.urlencode()}")


def page_of(
    request: HttpRequest, paging: Paging, rows: QuerySet[Any], shape: Callable[[Any], Output]
) -> dict[str, Any]:
    found = list(rows.filter(pk__gte=_start(request, paging)).order_by("pk")[: paging.limit + 1])
    following = _address(request, found.pop().pk) if len(found) > paging.limit else None
    return {"items": [shape(row) for row in found], "next": following}


def slice_of(
    request: HttpRequest, paging: Paging, rows: Sequence[Any], shape: Callable[[Any], Output]
) -> dict[str, Any]:
    """For what has no ids."""
    start = _start(request, paging)
    end = start + paging.limit
    following = _address(request, end) if end < len(rows) else None
    return {"items": [shape(row) for row in rows[start:end]], "next": following}


def narrowed(rows: QuerySet[Any], **filters: object) -> QuerySet[Any]:
    return rows.filter(**{name: value for name, value in filters.items() if value is not None})
