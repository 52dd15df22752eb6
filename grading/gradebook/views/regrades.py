from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from grading.accounts.models import SignedInRequest
from grading.authoring.library import offered_to
from grading.courses import access
from grading.courses.models import Part, Revision
from grading.gradebook import history, regrading
from grading.gradebook.forms import MarkingForm
from grading.gradebook.models import Regrade, Stage
from grading.pages.http import refusal_as_message
from grading.submissions.grades import latest_changes


def _named_revision(request: SignedInRequest, part: Part) -> Revision | None:
    if "revision" not in request.GET:
        return None
    names = [part.revision.name, *(problem.name for problem in offered_to(request.user))]
    try:
        return get_object_or_404(Revision, name__in=names, pk=request.GET["revision"])
    except ValueError:
        raise Http404 from None


def new_regrade(request: SignedInRequest, pk: int) -> HttpResponse:
    """With `?revision=ID` it offers that revision, in place of the form."""
    part = access.part_for(request.user, pk)
    assignment = part.assignment
    access.require_staff(request.user, assignment.course, change=True)
    revision = _named_revision(request, part)
    form = None if revision else MarkingForm(request.POST or None, part)
    with refusal_as_message(request):
        if revision and request.method == "POST":
            return redirect(regrading.regrade(request.user, part, revision))
        if form and form.is_valid():
            share = form.cleaned_data["follow_through"]
            new = form.new_revision()
            return redirect(regrading.regrade(request.user, part, new, follow_through=share))
    context = {"course": assignment.course, "assignment": assignment, "part": part, "form": form}
    return render(request, "gradebook/new_regrade.html", context)


def regrade_page(request: SignedInRequest, pk: int) -> HttpResponse:
    regrade = get_object_or_404(Regrade.objects.select_related("part__assignment__course"), pk=pk)
    assignment = regrade.part.assignment
    course = assignment.course
    access.require_staff(request.user, course)
    if request.method == "POST":
        regrading.confirm(request.user, regrade)
        return redirect(regrade)
    moves = {student: (old, new) for student, old, new in regrade.moves}
    changes = latest_changes(assignment=assignment, changed_at__lte=regrade.at)
    kept = {change.student_id: change for change in changes if change.is_override}
    rows = [
        (student, *moves[student.pk], kept.get(student.pk))
        for student in course.students.all()
        if student.pk in moves
    ]
    context = {
        "course": course,
        "assignment": assignment,
        "can_change": access.can_change(request.user, course),
        "regrade": regrade,
        "rows": rows,
        "up": sum(new > old for _, old, new, override in rows if not override),
        "down": sum(new < old for _, old, new, override in rows if not override),
    }
    return render(request, "gradebook/regrade.html", context)


def history_page(request: SignedInRequest, pk: int) -> HttpResponse:
    assignment = access.assignment_for(request.user, pk)
    applied = Regrade.objects.filter(part__assignment=assignment, stage=Stage.APPLIED)
    context = {
        "course": assignment.course,
        "assignment": assignment,
        "regrades": applied.select_related("by", "part__revision").order_by("-at"),
        "events": history.events(assignment),
    }
    return render(request, "gradebook/history.html", context)
