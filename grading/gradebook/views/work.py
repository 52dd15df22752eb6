"""One student's work, as the staff see it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest, User
from grading.courses import access, rules, services
from grading.courses.forms import ExtensionForm
from grading.courses.models import Assignment, Extension, Student
from grading.courses.variants import code_by_corrected_id
from grading.gradebook import history, marks
from grading.gradebook.forms import GradeForm
from grading.pages.http import refusal_as_message
from grading.pages.wording import language
from grading.submissions import attachments, grades
from grading.submissions.results import attempt_rows, result_for


def _work(reader: User, assignment: Assignment, student: Student) -> dict[str, Any]:
    terms = rules.terms_for(assignment, student)
    sheets = student.sheets.filter(part__assignment=assignment)
    pieces = []
    for sheet in sheets.select_related("part__revision", "part__assignment__course", "variant"):
        attempts = []
        for row in attempt_rows(list(grades.attempts(sheet=sheet)), terms, scored=True):
            row.submission.sheet = sheet
            result = result_for(reader, row.submission, language(), drawn=False)
            attempts.append((row, result, attachments.shown_with(row.submission)))
        code = code_by_corrected_id(sheet)
        pieces.append({"sheet": sheet, "attempts": attempts, "code_by_id": code})
    return {
        "assignment": assignment,
        "terms": terms,
        "pieces": pieces,
        "grade": grades.latest_changes(assignment=assignment, student=student).first(),
    }


def record(request: SignedInRequest, pk: int) -> HttpResponse:
    student = access.student_for(request.user, pk)
    course = student.course
    published = course.assignments.filter(published_at__isnull=False)
    context = {
        "course": course,
        "student": student,
        "can_change": access.can_change(request.user, course),
        "works": [_work(request.user, assignment, student) for assignment in published],
    }
    return render(request, "gradebook/record.html", context)


def _page(
    request: SignedInRequest, assignment: Assignment, student: Student, **forms: Any
) -> HttpResponse:
    course = assignment.course
    context = _work(request.user, assignment, student)
    grade = context["grade"]
    standing = {}
    if grade and grade.is_override:
        standing = {"percent": 100 * grade.score, "comment": grade.comment}
    context |= {
        "course": course,
        "student": student,
        "can_change": access.can_change(request.user, course),
        "solution_released": rules.solution_released(assignment, timezone.now()),
        "earned": grades.derived_grades(assignment, [student]).get(student.pk),
        "events": history.events(assignment, student),
        "grade_form": GradeForm(initial=standing),
        "extension_form": ExtensionForm(instance=_extension(assignment, student)),
    }
    with timezone.override(course.time_zone):
        return render(request, "gradebook/student_work.html", context | forms)


def _extension(assignment: Assignment, student: Student) -> Extension:
    granted = assignment.extensions.filter(student=student).first()
    return granted or Extension(assignment=assignment, student=student)


def student_work(request: SignedInRequest, pk: int, student_pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk, change=request.method == "POST")
    student = get_object_or_404(assignment.course.students, pk=student_pk)
    if request.method != "POST":
        return _page(request, assignment, student)
    form = ExtensionForm(request.POST, instance=_extension(assignment, student))
    with timezone.override(assignment.course.time_zone):
        if not form.is_valid():
            return _page(request, assignment, student, extension_form=form)
    services.grant_extension(request.user, form.instance)
    messages.success(request, _("The extension is saved."))
    return redirect("student-work", pk, student_pk)


@require_POST
def override_grade(request: SignedInRequest, pk: int, student_pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk)
    student = get_object_or_404(assignment.course.students, pk=student_pk)
    form = GradeForm(request.POST)
    with refusal_as_message(request):
        if "take-back" in request.POST:
            marks.override_grade(request.user, assignment, student, None)
        elif form.is_valid():
            comment = form.cleaned_data["comment"]
            marks.override_grade(request.user, assignment, student, form.share, comment)
        else:
            return _page(request, assignment, student, grade_form=form)
        messages.success(request, _("The grade is saved."))
    return redirect("student-work", pk, student_pk)
