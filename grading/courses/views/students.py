from collections import Counter
from copy import copy
from dataclasses import astuple
from typing import Any
from urllib.parse import urlsplit

import segno
from django.contrib import messages
from django.core import signing
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest
from grading.courses import access, rosters
from grading.courses.forms import RosterForm, StudentForm
from grading.courses.issuing import variant_code
from grading.pages.http import public_address, refusal_as_message
from grading.pages.wording import explain
from grading.tables.cells import MAX_MEGABYTES
from grading.tables.roster import ROLES, read_roster
from grading.tables.roster import Student as Entry
from solver.errors import InputError

_ERRORS_SHOWN = 30


def roster(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk)
    context = {
        "course": course,
        "can_change": access.can_change(request.user, course),
        "students": course.students.select_related("user"),
    }
    return render(request, "courses/students.html", context)


def add(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk, change=True)
    form = RosterForm(request.POST or None, request.FILES or None)
    context: dict[str, Any] = {"course": course, "can_change": True, "form": form}
    if form.is_valid():
        if file := form.cleaned_data["file"]:
            # One byte past the limit is enough for the reader to refuse it.
            found = read_roster(file.read(MAX_MEGABYTES * 2**20 + 1), file.name)
        else:
            found = read_roster(form.cleaned_data["text"])
        context |= {
            "columns": [(column, ROLES[column.role]) for column in found.columns],
            "notices": found.notices,
            "errors": [explain(error) for error in found.errors[:_ERRORS_SHOWN]],
            "further_errors": len(found.errors[_ERRORS_SHOWN:]),
        }
        if found.students:
            changes = rosters.plan_import(request.user, course, found.students)
            entries = [astuple(entry) for entry in found.students]
            context |= {
                "changes": changes,
                "counts": Counter(change.kind for change in changes),
                # Signed, so that what is imported is what the reader checked and the page showed.
                "entries": signing.dumps(entries, salt=f"roster {pk}", compress=True),
            }
    return render(request, "courses/add_students.html", context)


@require_POST
def confirm(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk, change=True)
    try:
        entries = signing.loads(request.POST.get("entries", ""), salt=f"roster {pk}")
    except signing.BadSignature:
        messages.error(request, _("The list did not arrive whole. Please give it again."))
        return redirect("add-students", pk)
    changes = rosters.import_students(request.user, course, [Entry(*entry) for entry in entries])
    counts: Counter[str] = Counter(change.kind for change in changes)
    messages.success(request, _("Students added: {new}. Updated: {updated}.").format_map(counts))
    return redirect("students" if course.assignments.exists() else "new-assignment", pk)


def change(request: SignedInRequest, pk: int) -> HttpResponse:
    student = access.student_for(request.user, pk, change=True)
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
        "form": form,
        "link": student.user.code and public_address(request, student.user.link),
        "sheets": [
            (sheet, variant_code(sheet.part, student))
            for sheet in sheets.order_by("part").defer("variant__key")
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


def slips(request: SignedInRequest, pk: int) -> HttpResponse:
    """A code is the student's signature, so an assistant does not see it."""
    course = access.course_for(request.user, pk, change=True)
    students = course.students.filter(is_active=True, user__code__isnull=False)
    groups = sorted(set(students.values_list("group", flat=True)) - {""})
    if group := request.GET.get("group"):
        students = students.filter(group=group.replace("\0", ""))
    if identifier := request.GET.get("id"):
        students = students.filter(identifier=identifier.replace("\0", ""))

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
