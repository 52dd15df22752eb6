"""The course's grades, as a page and as files."""

from base64 import b64encode
from io import BytesIO
from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.text import slugify
from django.utils.translation import gettext as _

from grading.accounts.models import SignedInRequest
from grading.courses import access
from grading.gradebook import canvas, exports
from grading.gradebook.forms import CanvasForm
from grading.gradebook.table import GradeTable, grade_table
from grading.pages.wording import explain, language
from grading.tables import writing
from grading.tables.cells import MAX_MEGABYTES
from solver.errors import InputError


def _table(request: SignedInRequest, pk: int) -> tuple[GradeTable, dict[str, Any]]:
    course = access.course_for(request.user, pk)
    choice = {name: request.GET.get(name, "") for name in ("group", "search", "sort")}
    table = grade_table(course, **choice)
    can_change = access.can_change(request.user, course)
    return table, {"course": course, "can_change": can_change, "table": table, **choice}


def gradebook(request: SignedInRequest, pk: int) -> HttpResponse:
    return render(request, "gradebook/gradebook.html", _table(request, pk)[1])


def _download(content: bytes, title: str, ending: str) -> FileResponse:
    name = slugify(title, allow_unicode=True)[:100] or "epura"
    return FileResponse(BytesIO(content), as_attachment=True, filename=f"{name}.{ending}")


def export_page(request: SignedInRequest, pk: int) -> HttpResponseBase:
    table, context = _table(request, pk)
    form = CanvasForm(request.POST, request.FILES) if request.method == "POST" else CanvasForm()
    if form.is_valid():
        try:
            upload = form.cleaned_data["export"].read(MAX_MEGABYTES * 2**20 + 1)
            filled = canvas.fill_export(table, upload)
        except InputError as error:
            form.add_error("export", explain(error))
        else:
            content = writing.to_csv(filled.rows)
            if not filled.missing:
                return _download(content, context["course"].title, "canvas.csv")
            # The file goes inside the page that names those left out, so nothing need be stored.
            context |= {"missing": filled.missing, "filled": b64encode(content).decode()}
    return render(request, "gradebook/export.html", context | {"form": form})


def grades_file(request: SignedInRequest, pk: int, ending: str) -> FileResponse:
    table, context = _table(request, pk)
    if ending == "xlsx":
        content = writing.to_xlsx(exports.grade_rows(table), _("Grades"))
    elif ending == "csv":
        content = writing.to_csv(exports.grade_rows(table), language().code)
    elif ending == "moodle.csv":
        content = writing.to_csv(exports.moodle_rows(table))
    elif ending == "canvas.csv":
        content = writing.to_csv(canvas.canvas_rows(table))
    else:
        raise Http404
    return _download(content, f"{context['course'].title} {context['group']}", ending)


def answers_file(request: SignedInRequest, pk: int, ending: str) -> FileResponse:
    assignment = access.assignment_for(request.user, pk)
    table, context = _table(request, assignment.course_id)
    typed, earned = exports.answer_rows(assignment, [row.student for row in table.rows])
    if ending == "xlsx":
        book = writing.new_workbook()
        writing.add_sheet(book, _("Answers"), typed)
        writing.add_sheet(book, _("Marks, %"), earned)
        content = writing.saved(book)
    elif ending == "csv":
        content = writing.to_csv(typed, language().code)
    else:
        raise Http404
    return _download(content, f"{assignment.title} {context['group']}", ending)
