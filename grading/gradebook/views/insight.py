from statistics import fmean, median

from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import render

from grading.accounts.models import SignedInRequest
from grading.courses import access
from grading.gradebook.insight import hints, tallies
from grading.gradebook.insight.work import work_on
from grading.gradebook.table import groups_of
from grading.submissions.grades import current_grades
from grading.submissions.models import Draft, Submission


def insight(request: SignedInRequest, pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk)
    course, group = assignment.course, request.GET.get("group", "")
    own = {"sheet__student": OuterRef("pk"), "sheet__part__assignment": assignment}
    enrolled = course.students.filter(is_active=True).annotate(
        has_work=Exists(Submission.objects.filter(**own)),
        has_draft=Exists(Draft.objects.filter(**own).exclude(answers={})),
    )
    everyone = {student.pk: student for student in enrolled.select_related("user")}
    chosen = {pk: student for pk, student in everyone.items() if group in ("", student.group)}
    graded = current_grades(assignment=assignment)
    scores = [score for (_, student), score in graded.items() if student in chosen]
    problems = []
    for part in assignment.parts.select_related("revision"):
        # A key is judged, and classmates are sought, in the whole course whatever the group.
        work = work_on(part, everyone)
        shown = [own for own in work if own.student.pk in chosen]
        problems.append(
            {
                "part": part,
                "first_errors": tallies.first_errors(shown),
                "slips": tallies.slips(shown),
                "hard": hints.hard_variants(work),
                "disputed": hints.disputed_keys(work),
                "resemblances": [r for r in hints.resemblances(work) if r.student.pk in chosen],
            }
        )
    idle = [student for student in chosen.values() if not student.has_work]
    context = {
        "course": course,
        "assignment": assignment,
        "groups": groups_of(course),
        "group": group,
        "size": len(chosen),
        "submitted": len(chosen) - len(idle),
        "mean": fmean(scores) if scores else None,
        "median": median(scores) if scores else None,
        "spread": tallies.spread(scores) if scores else [],
        "problems": problems,
        "not_started": [student for student in idle if not student.has_draft],
        "drafting": [student for student in idle if student.has_draft],
    }
    return render(request, "gradebook/insight.html", context)
