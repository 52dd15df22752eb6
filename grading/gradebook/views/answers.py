"""One answer: a student's request for a review, the queue of them, and the staff's mark."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from grading.accounts.models import SignedInRequest
from grading.courses import access
from grading.gradebook import marks
from grading.gradebook.forms import AnswerForm, ReviewForm
from grading.gradebook.models import Review
from grading.pages.http import refusal_as_message
from grading.pages.wording import language
from grading.submissions import attachments, grades
from grading.submissions.models import Submission
from grading.submissions.results import as_given, result_for
from grading.submissions.services import key_for

_ANSWERED_SHOWN = 30


def _answer(request: SignedInRequest, pk: int, step: str) -> dict[str, Any]:
    submission = get_object_or_404(Submission, pk=pk)
    sheet = submission.sheet = access.sheet_for(request.user, submission.sheet_id)
    lines = result_for(request.user, submission, language(), drawn=False).lines
    line = next((line for line in lines if line.name == step), None)
    if line is None:
        raise Http404
    assignment = sheet.part.assignment
    return {
        "submission": submission,
        "sheet": sheet,
        "assignment": assignment,
        "course": assignment.course,
        "line": line,
    }


def ask_review(request: SignedInRequest, pk: int, step: str) -> HttpResponse:
    context = _answer(request, pk, step)
    submission = context["submission"]
    if not access.is_own(request.user, submission.sheet):
        raise PermissionDenied
    if context["course"].is_archived or not context["line"].can_be_queried:
        return redirect(submission)
    form = ReviewForm(request.POST or None)
    if form.is_valid():
        with refusal_as_message(request):
            marks.ask_for_review(request.user, submission, step, form.cleaned_data["reason"])
            messages.success(
                request, _("Your request is sent. The reply will appear on this page.")
            )
            return redirect(submission)
    return render(request, "gradebook/ask_review.html", context | {"form": form})


def mark_answer(request: SignedInRequest, pk: int, step: str) -> HttpResponse:
    context = _answer(request, pk, step)
    submission, line, course = context["submission"], context["line"], context["course"]
    assignment, student = context["assignment"], submission.sheet.student
    access.require_staff(request.user, course)
    percent = 100 * line.credit if line.comment else 100
    form = AnswerForm(request.POST or None, initial={"percent": percent, "comment": line.comment})
    form.fields["percent"].required = "keep" not in request.POST
    if "take-back" in request.POST or form.is_valid():
        with refusal_as_message(request):
            if "take-back" in request.POST:
                marks.override_answer(request.user, submission, step, None)
            elif "keep" in request.POST:
                marks.keep_mark(request.user, submission, step, form.cleaned_data["comment"])
            else:
                comment = form.cleaned_data["comment"]
                marks.override_answer(request.user, submission, step, form.share, comment)
            messages.success(request, _("The mark is saved."))
            if line.review and not line.review.answered_at:
                return redirect("reviews", course.pk)
            return redirect("student-work", assignment.pk, student.pk)
    standing = grades.latest_changes(assignment=assignment, student=student).first()
    context |= {
        "form": form,
        "attachments": attachments.shown_with(submission),
        "grade": standing,
    }
    return render(request, "gradebook/mark_answer.html", context)


def reviews(request: SignedInRequest, pk: int) -> HttpResponse:
    course = access.course_for(request.user, pk)
    asked = Review.objects.filter(submission__sheet__student__course=course).select_related(
        "submission__sheet__student",
        "submission__sheet__part__assignment",
        "submission__variant",
        "answered_by",
    )
    waiting = list(asked.filter(answered_at=None))
    answered = list(asked.exclude(answered_at=None).order_by("-answered_at")[:_ANSWERED_SHOWN])
    newest = grades.newest_markings(submission__in={r.submission_id for r in waiting + answered})
    markings = {marking.submission_id: marking for marking in newest.select_related("variant")}

    def described(review: Review) -> dict[str, Any]:
        submission, marking = review.submission, markings[review.submission_id]
        # A regrade may have dropped the step since.
        steps = key_for(submission, marking).steps
        step = next((step for step in steps if step.name == review.step), None)
        typed = submission.answers.get(review.step, "")
        return {
            "review": review,
            "sheet": submission.sheet,
            "step": step,
            "typed": as_given(step, typed, submission.language) if step else typed,
            "credit": marking.credits.get(review.step),
        }

    context = {
        "course": course,
        "can_change": access.can_change(request.user, course),
        "waiting": list(map(described, waiting)),
        "answered": list(map(described, answered)),
    }
    return render(request, "gradebook/reviews.html", context)
