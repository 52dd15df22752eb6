from contextlib import ExitStack
from copy import copy
from tempfile import TemporaryFile
from urllib.parse import urlsplit

import segno
from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest
from grading.courses import access, personal_data, rosters
from grading.courses.forms import EraseForm, StudentForm
from grading.courses.variants import code_by_corrected_id
from grading.pages.http import public_address, refusal_as_message
from grading.pages.wording import explain
from solver.errors import InputError


def roster(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk)
    context = {
        "course": course,
        "can_change": access.can_change(request.user, course),
        "leads": access.leads(request.user, course),
        "students": course.students.select_related("user"),
    }
    return render(request, "courses/students.html", context)


def change(request: SignedInRequest, pk: int) -> HttpResponse:
    student = access.student_for(request.user, pk)
    access.require_instructor(request.user, student.course)
    form = StudentForm(request.POST or None, instance=copy(student))
    if form.is_valid():
        try:
            rosters.change_student(request.user, form.instance)
        except InputError as error:
            form.add_error("identifier", explain(error))
        else:
            messages.success(request, _("The changes are saved."))
            return redirect(student)
    sheets = student.sheets.select_related("part__assignment", "part__revision", "variant")
    context = {
        "course": student.course,
        "student": student,
        "can_change": not student.course.is_archived,
        "form": form,
        "link": student.user.code and public_address(request, student.user.link),
        "sheets": [
            (sheet, code_by_corrected_id(sheet))
            for sheet in sheets.order_by("part__assignment", "part__position").defer("variant__key")
        ],
    }
    return render(request, "courses/student.html", context)


@require_POST
def reset_code(request: SignedInRequest, pk: int) -> HttpResponse:
    student = access.student_for(request.user, pk)
    with refusal_as_message(request):
        rosters.reset_code(request.user, student)
        messages.success(request, _("This is the new code. The old one no longer works."))
    return redirect(student)


def export(request: SignedInRequest, pk: int) -> FileResponse:
    student = access.student_for(request.user, pk)
    with ExitStack() as stack:
        file = stack.enter_context(TemporaryFile())
        personal_data.export_student(request.user, student, file)
        stack.pop_all()  # The response closes it.
    file.seek(0)
    name = slugify(f"{student.identifier} {student.name}", allow_unicode=True)[:100] or "student"
    return FileResponse(file, as_attachment=True, filename=f"{name}.zip")


def erase(request: SignedInRequest, pk: int) -> HttpResponse:
    student = access.student_for(request.user, pk)
    access.require_instructor(request.user, student.course)
    form = EraseForm(request.POST or None, student)
    if form.is_valid():
        personal_data.erase_student(request.user, student)
        messages.success(request, _("The student’s data is erased."))
        return redirect("students", student.course_id)
    context = {"course": student.course, "student": student, "form": form}
    return render(request, "courses/erase.html", context)


def slips(request: SignedInRequest, pk: int) -> HttpResponse:
    """A code is the student's signature, so an assistant does not see it."""
    course = access.course_for(request.user, pk, change=True)
    students = course.students.filter(is_active=True, user__code__isnull=False)
    groups = sorted(set(students.values_list("group", flat=True)) - {""})
    if group := request.GET.get("group"):
        students = students.filter(group=group.replace("\0", ""))
    if (wanted := request.GET.get("student", "")).isdecimal():
        students = students.filter(pk=wanted[:18])

    address = public_address(request, "/")

    def picture(path: str) -> str:
        # A fixed mask skips the search for the best one, which takes most of the time.
        code = segno.make_qr(public_address(request, path), mask=2)
        return str(code.svg_inline(omitsize=True, border=2, svgclass="qr", lineclass=None))

    context = {
        "course": course,
        "groups": groups,
        "address": address,
        "is_local": urlsplit(address).hostname in ("localhost", "127.0.0.1", "::1"),
        "slips": [(one, picture(one.user.link)) for one in students.select_related("user")],
    }
    return render(request, "courses/slips.html", context)
