"""PDFs. Stored files have no address of their own, so these views are the only way to them."""

from contextlib import suppress
from io import BytesIO
from typing import IO

from django.core.exceptions import PermissionDenied
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404

from grading.accounts.models import SignedInRequest
from grading.courses import access
from grading.courses.documents import sheet_document, solution_of
from grading.courses.models import Sheet, SheetState
from grading.pages.http import pdf_response
from grading.pages.wording import language
from problems.language import Language
from problems.sheets import task_sheet, worked_solution
from problems.typeset.pdf import to_pdf
from solver.errors import InputError


def _fresh_pdf(own: Sheet, *, worked: bool = False) -> IO[bytes]:
    return BytesIO(to_pdf([sheet_document(own, language(), worked=worked)]))


def _stored(file: FieldFile, title: str) -> FileResponse:
    with suppress(FileNotFoundError):
        if file:
            return pdf_response(file.open(), title)
    raise Http404


def print_file(request: SignedInRequest, pk: int, position: int = 1) -> FileResponse:
    assignment = access.assignment_for(request.user, pk)
    stack = get_object_or_404(assignment.print_files, position=position)
    return _stored(stack.file, f"{assignment.title[:70]} {position} {stack.groups}")


def sheet(request: SignedInRequest, pk: int) -> FileResponse:
    """A student reads it in their own language; staff get what is printed."""
    own = access.sheet_for(request.user, pk)
    assignment = own.part.assignment
    title = f"{assignment.title} {own.student.identifier}"
    as_printed = assignment.course.language == language().code or not access.is_own(
        request.user, own
    )
    if not (own.state == SheetState.READY and as_printed and own.pdf.storage.exists(str(own.pdf))):
        with suppress(InputError):
            return pdf_response(_fresh_pdf(own), title)
    return _stored(own.pdf, title)


def solution(request: SignedInRequest, pk: int) -> FileResponse:
    own = access.sheet_for(request.user, pk)
    if not access.may_see_solution(request.user, own):
        raise PermissionDenied
    with suppress(InputError):
        return pdf_response(_fresh_pdf(own, worked=True), f"solution {own.student.identifier}")
    raise Http404


def preview(request: SignedInRequest, pk: int, code: str, worked: bool = False) -> FileResponse:
    part = access.part_for(request.user, pk)
    try:
        solved = solution_of(part.revision, code)
    except InputError:
        raise Http404 from None
    make = worked_solution if worked else task_sheet
    document = make(solved, Language(part.assignment.course.language))
    return pdf_response(BytesIO(to_pdf([document])), f"{'solution' if worked else 'sheet'} {code}")
