"""A student's pages: their assignments, the answer form and the receipt."""

import secrets
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts import rate
from grading.accounts.models import SignedInRequest, User
from grading.courses import access, rules
from grading.courses.models import Extension, Sheet
from grading.pages.wording import explain, language
from grading.submissions import attachments, choices, grades, services
from grading.submissions.answer_form import AnswerForm
from grading.submissions.models import Draft, GradeChange, Submission
from grading.submissions.results import attempt_rows, result_for
from problems.language import LANGUAGES
from solver.errors import InputError

# Pages that the form's buttons lead to, once the draft is saved.
_ELSEWHERE = {"upload": "upload-answers", "attach": "handwritten"}


def _coursework(user: User) -> list[dict[str, Any]]:
    now = timezone.now()
    sheets = (
        Sheet.objects.filter(student__user=user, student__is_active=True)
        .select_related("part__assignment__course", "part__revision")
        .annotate(used=Count("submissions"))
        .order_by("-part__assignment", "part__position")
    )
    extensions = {e.assignment_id: e for e in Extension.objects.filter(student__user=user)}
    standing = {c.assignment_id: c for c in grades.latest_changes(student__user=user)}
    cards = []
    for assignment, group in groupby(sheets, lambda sheet: sheet.part.assignment):
        own, terms = list(group), rules.Terms(assignment, extensions.get(assignment.pk))
        shows_grade = all(terms.shows_results(sheet.used, now) for sheet in own)
        grade = standing.get(assignment.pk) if shows_grade else None
        cards.append(
            {
                "assignment": assignment,
                "terms": terms,
                "sheets": own,
                "grade": grade,
                "has_opened": rules.has_opened(assignment, now),
                "is_closed": terms.is_closed(now),
            }
        )
    return cards


def home(request: SignedInRequest) -> HttpResponse:
    courses = access.courses_of(request.user).annotate(
        size=Count("students", filter=Q(students__is_active=True), distinct=True),
        work=Count("assignments", distinct=True),
    )
    context = {
        "courses": courses.filter(is_archived=False).order_by("-pk"),
        "archived": access.courses_of(request.user).filter(is_archived=True),
        "cards": _coursework(request.user),
    }
    return render(request, "submissions/home.html", context)


def _typed(request: SignedInRequest) -> dict[str, str]:
    names = [name for name in request.POST if name.startswith("answer-")]
    typed = {name.removeprefix("answer-"): request.POST.get(name, "") for name in names}
    return services.storable(typed)


def _save_draft(request: SignedInRequest, sheet: Sheet) -> Draft:
    steps = sheet.variant.key["steps"] if sheet.variant.key else ()
    asked = {step["name"] for step in steps if step["asked"]}
    typed = {name: text for name, text in _typed(request).items() if name in asked}
    return services.save_draft(request.user, sheet, typed, request.POST.getlist("release"))


def _units_were_shown(request: SignedInRequest, releases: list[str]) -> bool:
    """Whether the page that sent the answers had the fields of this primary system."""
    return choices.tidied(request.POST.getlist("shown-release")) == releases


def _submit(request: SignedInRequest, sheet: Sheet, draft: Draft) -> Submission:
    if request.POST.get("variant") != sheet.variant.code:
        raise InputError("Your variant has been changed. Check your answers against the new task.")
    if not _units_were_shown(request, draft.releases):
        if draft.releases:
            choices.own_key(sheet, draft.releases)  # A faulty choice is the better explanation.
        raise InputError(
            "The primary system has changed, and the units may have too. Check your answers and "
            "submit again. No attempt was used."
        )
    token = request.POST.get("token", "")
    if not (token.isalnum() and len(token) <= 64):
        token = secrets.token_hex(16)
    # The language of the page that showed the readings, though another tab may have changed it.
    code = request.POST.get("language", "")
    code = code if code in LANGUAGES else language().code
    submission = services.submit(
        request.user, sheet, draft.answers, language=code, token=token, releases=draft.releases
    )
    if submission.token != token:
        messages.info(request, _("You had already submitted these answers. No attempt was used."))
    return submission


def _keep_answers(request: SignedInRequest, pk: int) -> dict[str, Any]:
    """Saves the draft, with none of the reading, drawing and marking that cost time."""
    sheet = access.sheet_for(request.user, pk)
    if sheet.variant.key is None:
        raise Http404
    return {"sheet": sheet, "draft": _save_draft(request, sheet)}


def _submit_later(request: SignedInRequest, wait: int, pk: int) -> HttpResponse:
    return rate.refusal(request, wait, **_keep_answers(request, pk))


def _draft_unread(request: SignedInRequest, wait: int, pk: int) -> HttpResponse:
    return render(request, "submissions/readings.html", _keep_answers(request, pk))


@rate.past_the_limit(_submit_later)
def sheet_page(request: SignedInRequest, pk: int) -> HttpResponse:
    sheet = access.sheet_for(request.user, pk)
    assignment = sheet.part.assignment
    if request.method != "POST" and not access.is_own(request.user, sheet):
        return redirect("student-work", assignment.pk, sheet.student_id)
    context: dict[str, Any] = {"sheet": sheet, "assignment": assignment}
    if sheet.variant.key is None:
        return render(request, "submissions/sheet_waiting.html", context)
    refusal = ""
    draft: Draft | None
    if request.method == "POST":
        draft = _save_draft(request, sheet)
        if "submit-attempt" not in request.POST:
            return redirect(_ELSEWHERE.get(request.POST.get("go", ""), "sheet"), pk)
        try:
            return redirect(_submit(request, sheet, draft))
        except InputError as error:
            refusal = explain(error)
    else:
        draft = Draft.objects.filter(sheet=sheet).first()
    now, terms = timezone.now(), rules.terms_for(assignment, sheet.student)
    history = list(grades.attempts(sheet=sheet).defer("answers", "own_key"))
    context |= {
        "form": AnswerForm.of(sheet, draft),
        "attached": sheet.attachments.count(),
        "last": history[-1] if history else None,
        "draft": draft,
        "token": secrets.token_hex(16),
        "terms": terms,
        "used": len(history),
        "attempts": attempt_rows(history, terms, scored=terms.shows_results(len(history), now)),
        "can_submit": terms.can_submit(len(history), now),
        "is_closed": terms.is_closed(now),
        "refusal": refusal,
        "penalty": terms.penalty(now),
        "shows_solution": access.may_see_solution(request.user, sheet),
    }
    return render(request, "submissions/sheet.html", context, status=422 if refusal else 200)


@rate.past_the_limit(_draft_unread)
@require_POST
def draft(request: SignedInRequest, pk: int) -> HttpResponse:
    """Called as the student types; answers with how each field was read, and the diagrams."""
    sheet = access.sheet_for(request.user, pk)
    if sheet.variant.key is None:
        return HttpResponse(status=409)
    saved = _save_draft(request, sheet)
    form = AnswerForm.of(sheet, saved)
    is_new_system = not _units_were_shown(request, form.releases)
    context = {"sheet": sheet, "form": form, "draft": saved, "is_new_system": is_new_system}
    return render(request, "submissions/readings.html", context)


def _shown_grade(sheet: Sheet, terms: rules.Terms, *, is_own: bool) -> GradeChange | None:
    if is_own and not rules.shows_grade(terms, sheet.student, timezone.now()):
        return None
    return grades.latest_changes(assignment=terms.assignment, student=sheet.student).first()


def submission_page(request: SignedInRequest, pk: int) -> HttpResponse:
    submission = get_object_or_404(Submission, pk=pk)
    sheet = submission.sheet = access.sheet_for(request.user, submission.sheet_id)
    terms = rules.terms_for(sheet.part.assignment, sheet.student)
    is_own = access.is_own(request.user, sheet)
    context = {
        "submission": submission,
        "sheet": sheet,
        "assignment": sheet.part.assignment,
        "result": result_for(request.user, submission, language()),
        "attachments": attachments.shown_with(submission),
        "grade": _shown_grade(sheet, terms, is_own=is_own),
        "is_own": is_own,
        "can_attach": is_own and not terms.is_closed(timezone.now()),
        "can_submit": is_own and terms.can_submit(sheet.submissions.count(), timezone.now()),
        "shows_solution": access.may_see_solution(request.user, sheet),
    }
    return render(request, "submissions/submission.html", context)
