"""The staff's view of an assignment."""

from itertools import groupby
from statistics import fmean

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from grading.accounts.models import SignedInRequest
from grading.courses import access, rules
from grading.courses.models import Sheet
from grading.courses.tasks import sheets_of
from grading.courses.variants import code_by_corrected_id
from grading.courses.views.assignments import progress_context
from grading.submissions import grades


def assignment_page(request: SignedInRequest, pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk)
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
                "id_differs": any(map(code_by_corrected_id, own)),
            }
        )
    context = progress_context(request.user, assignment) | {
        "course": assignment.course,
        "parts": assignment.parts.select_related("revision"),
        "terms": rules.Terms(assignment),
        "solution_released": rules.solution_released(assignment, timezone.now()),
        "rows": rows,
        "submitted": len({sheet.student_id for sheet in in_order if sheet.used}),
        "mean": fmean(scores.values()) if scores else None,
    }
    return render(request, "submissions/assignment.html", context)
