"""Publishing a draft, sharing the problem, and going back to an earlier state."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest, User
from grading.authoring import drafts, library, publishing
from grading.authoring.checking import summed_up
from grading.authoring.faults import Fault, address_of, fault_of
from grading.authoring.forms import SharingForm
from grading.authoring.models import Edition, OwnProblem, Trial
from grading.authoring.sections import SECTIONS
from grading.authoring.tasks import start_trial
from grading.authoring.views.library import toml_response
from grading.courses import access
from grading.courses.models import Part
from grading.pages.http import refusal_as_message
from problems.files import parse_problem
from solver.errors import InputError

_HISTORY_SHOWN = 200


def _number(text: str) -> int:
    if not (text.isdecimal() and len(text) < 18):
        raise Http404
    return int(text)


def page(request: SignedInRequest, pk: int) -> HttpResponse:
    problem = library.written_by(request.user, pk)
    if request.method == "POST":
        with refusal_as_message(request):
            if "trial" in request.POST:
                publishing.publish(problem, _number(request.POST["trial"]))
            else:
                start_trial(problem)
        return redirect("publish-problem", pk)
    # The trial first: it ends in the transaction that publishes.
    trial = Trial.objects.filter(problem=problem).first()
    problem.refresh_from_db()
    standing = drafts.standing_of(problem)
    source = drafts.whole(problem, standing.draft.source)
    context: dict[str, Any] = {
        "problem": problem,
        "standing": standing,
        "edition": problem.editions.first(),
        "form": SharingForm(instance=problem),
        **_uses(request.user, problem),
    }
    try:
        context["count"] = parse_problem(source).variant_count
    except InputError as error:
        context["fault"] = _linked(problem, fault_of(error))
    if trial and (trial.is_running or trial.source == source):
        context["trial"] = trial
        for name, warnings in (("failures", False), ("warnings", True)):
            context[name] = [
                {"codes": found.codes, **_linked(problem, found.fault, found.row)}
                for found in summed_up(trial.findings, warnings=warnings)
            ]
    return render(request, "authoring/publish.html", context)


def _linked(problem: OwnProblem, fault: Fault, row: int = 0) -> dict[str, Any]:
    return {"fault": fault, "address": f"{address_of(problem, fault.section)}?row={row}"}


def _uses(user: User, problem: OwnProblem) -> dict[str, Any]:
    """Others' courses are only counted."""
    parts = Part.objects.filter(revision__name=problem.name)
    seen = parts.filter(assignment__course__in=access.courses_of(user))
    editions = list(problem.editions.values_list("revision_id", "number"))
    uses = []
    for part in seen.select_related("assignment__course", "revision").order_by("-pk"):
        # A regrade or a variant rule makes a revision of its own.
        origin = part.revision.origin_id or part.revision_id
        number = next((number for pk, number in editions if pk <= origin), None)
        use: dict[str, Any] = {"assignment": part.assignment, "number": number}
        is_behind = editions and number != editions[0][1]
        if is_behind and access.can_change(user, part.assignment.course):
            use["regrade"] = reverse(
                "new-regrade", args=[part.pk], query={"revision": editions[0][0]}
            )
        uses.append(use)
    return {"uses": uses, "other_uses": parts.count() - len(uses)}


@require_POST
@transaction.atomic
def share(request: SignedInRequest, pk: int) -> HttpResponse:
    problem = library.written_by(request.user, pk)
    problem.lock()
    form = SharingForm(request.POST, instance=problem)
    if form.is_valid():
        form.save()
        messages.success(request, _("The changes are saved."))
    return redirect("publish-problem", pk)


def history(request: SignedInRequest, pk: int) -> HttpResponse:
    problem = library.written_by(request.user, pk)
    if request.method == "POST":
        if "edition" in request.POST:
            number = _number(request.POST["edition"])
            source = get_object_or_404(Edition, problem=problem, number=number).revision.source
        else:
            source = get_object_or_404(
                problem.drafts, pk=_number(request.POST.get("draft", ""))
            ).source
        drafts.restore(problem, source)
        messages.success(request, _("That version is the draft now. The one it replaced is below."))
        return redirect("draft-history", pk)
    titles = {slug: str(section.title) for slug, section in SECTIONS.items()}
    titles |= {"": _("First draft"), "history": _("Restored")}
    context = {
        "problem": problem,
        "standing": drafts.standing_of(problem),
        "zone": timezone.get_default_timezone_name(),
        "drafts": [(d, titles[d.part]) for d in problem.drafts.defer("source")[:_HISTORY_SHOWN]],
        "editions": problem.editions.select_related("revision").defer("revision__source"),
    }
    return render(request, "authoring/history.html", context)


def as_file(request: SignedInRequest, pk: int) -> FileResponse:
    problem = library.written_by(request.user, pk)
    standing = drafts.standing_of(problem)
    draft = standing.draft
    if "draft" in request.GET:
        draft = get_object_or_404(problem.drafts, pk=_number(request.GET["draft"]))
    return toml_response(drafts.whole(problem, draft.source), standing.title)
