"""The staff's view of the work: an assignment, one student's attempts, and the grades."""

from itertools import groupby
from statistics import fmean

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from grading.accounts.models import SignedInRequest
from grading.courses import access, rules, services
from grading.courses.forms import ExtensionForm
from grading.courses.issuing import variant_code
from grading.courses.models import Extension, Sheet
from grading.courses.tasks import sheets_of
from grading.courses.views.assignments import progress_context
from grading.submissions import grades
from grading.submissions.results import attempt_rows


def assignment_page(request: SignedInRequest, pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk)
    parts = {part.pk: part for part in assignment.parts.select_related("revision")}
    sheets = sheets_of(pk).select_related("student", "variant").defer("variant__key")
    in_order = sheets.annotate(used=Count("submissions")).order_by(*Sheet._meta.ordering or ())
    scores = grades.current_grades(assignment=assignment, student__is_active=True)
    extended = set(assignment.extensions.values_list("student", flat=True))
    rows = []
    for student, group in groupby(in_order, lambda sheet: sheet.student):
        own = list(group)
        rows.append(
            {
                "student": student,
                "sheets": own,
                "grade": scores.get((pk, student.pk)),
                "is_extended": student.pk in extended,
                "id_differs": any(
                    variant_code(parts[sheet.part_id], student) != sheet.variant.code
                    for sheet in own
                ),
            }
        )
    context = progress_context(request.user, assignment) | {
        "course": assignment.course,
        "parts": parts.values(),
        "terms": rules.Terms(assignment),
        "solution_released": rules.solution_released(assignment, timezone.now()),
        "rows": rows,
        "submitted": len(scores),
        "mean": fmean(scores.values()) if scores else None,
    }
    return render(request, "submissions/assignment.html", context)


def student_work(request: SignedInRequest, pk: int, student_pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk, change=request.method == "POST")
    course = assignment.course
    student = get_object_or_404(course.students, pk=student_pk)
    terms = rules.terms_for(assignment, student)
    with timezone.override(course.time_zone):
        extension = assignment.extensions.filter(student=student).first()
        form = ExtensionForm(
            request.POST or None,
            instance=extension or Extension(assignment=assignment, student=student),
        )
        if form.is_valid():
            services.grant_extension(request.user, form.instance)
            messages.success(request, _("The extension is saved."))
            return redirect("student-work", pk, student_pk)
        sheets = student.sheets.filter(part__assignment=assignment)
        context = {
            "course": course,
            "assignment": assignment,
            "student": student,
            "terms": terms,
            "form": form,
            "can_change": access.can_change(request.user, course),
            "solution_released": rules.solution_released(assignment, timezone.now()),
            "grade": grades.current_grades(student=student).get((pk, student_pk)),
            "work": [
                {
                    "sheet": sheet,
                    "attempts": attempt_rows(
                        list(grades.attempts(sheet=sheet)), terms, scored=True
                    ),
                    "code_by_id": variant_code(sheet.part, student),
                }
                for sheet in sheets.select_related("part__revision", "variant")
            ],
        }
        return render(request, "submissions/student_work.html", context)


def gradebook(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk)
    assignments = list(course.assignments.filter(published_at__isnull=False))
    scores = grades.current_grades(assignment__course=course)
    rows = [
        (student, [(column, scores.get((column.pk, student.pk))) for column in assignments])
        for student in course.students.filter(is_active=True)
    ]
    context = {
        "course": course,
        "can_change": access.can_change(request.user, course),
        "assignments": assignments,
        "rows": rows,
    }
    return render(request, "submissions/gradebook.html", context)
