"""The library, and the page of each problem that can be assigned."""

from dataclasses import dataclass
from functools import lru_cache
from io import BytesIO
from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest
from grading.authoring import drafts, library, starters
from grading.authoring.forms import ImportForm, NewProblemForm
from grading.authoring.models import Export
from grading.authoring.tasks import start_export
from grading.courses.documents import solution_of, task_html
from grading.courses.forms import PreviewForm
from grading.courses.models import Revision
from grading.pages.http import pdf_response, refusal_as_message
from grading.pages.wording import explain, language
from problems.files import MAX_BYTES
from problems.language import Language
from problems.sheets import task_sheet, worked_solution
from problems.typeset.blocks import Figures
from problems.typeset.html import to_html
from problems.typeset.markup import plain
from problems.typeset.pdf import to_pdf
from problems.typeset.svg import to_svg
from solver.errors import InputError

_ASKED_AT_MOST = 6


@dataclass(frozen=True)
class Glimpse:
    picture: SafeString | None = None
    asked: tuple[str, ...] = ()  # Markup.


@lru_cache(maxsize=256)
def _glimpse(source: str, words: Language) -> Glimpse:
    revision = Revision(source=source)
    try:
        solution = solution_of(revision, revision.problem.variant_at(0, 0).code)
        shown = [block.figures[0] for block in solution.task(words) if isinstance(block, Figures)]
    except InputError:
        return Glimpse()
    steps = solution.key.asked
    groups = dict.fromkeys(step.group[words.code] for step in steps)
    asked = [*(groups if len(groups) > 1 else dict.fromkeys(s.label[words.code] for s in steps))]
    asked[_ASKED_AT_MOST:] = ["…"] * (len(asked) > _ASKED_AT_MOST)
    return Glimpse(mark_safe(to_svg(shown[0])) if shown else None, tuple(asked))


def shelves(request: SignedInRequest) -> HttpResponse:
    user = request.user
    library.require_staff(user)
    others = [
        (entry, _glimpse(entry.revision.source, language()))
        for entry in library.problems_for(user)
        if not entry.own or entry.own.author_id != user.pk
    ]
    context = {
        "may_write": library.may_write(user),
        "mine": [drafts.standing_of(own) for own in user.problems.order_by("is_archived", "-pk")],
        "shared": [(entry, glimpse) for entry, glimpse in others if entry.own],
        "bundled": [(entry, glimpse) for entry, glimpse in others if not entry.own],
    }
    return render(request, "authoring/library.html", context)


def page(request: SignedInRequest, name: str) -> HttpResponse:
    entry = library.entry_for(request.user, name)
    problem = entry.revision.problem
    codes = [variant.code for variant in problem.all_variants()]
    code = request.GET.get("variant") or codes[0]
    context = _export_context(request, entry) | {"may_write": library.may_write(request.user)}
    with refusal_as_message(request):
        if student_id := request.GET.get("id", "").strip():
            code = problem.variant_for(student_id).code
        solution = solution_of(entry.revision, code)
        context["key"] = solution.key
        context["task"] = task_html(entry.revision, code, language())
        context["working"] = mark_safe(to_html(solution.working(language())))
    context["form"] = PreviewForm(list(dict.fromkeys([*codes, code])), code)
    return render(request, "authoring/problem.html", context)


def pdf(request: SignedInRequest, name: str, code: str, worked: bool = False) -> FileResponse:
    entry = library.entry_for(request.user, name)
    try:
        solution = solution_of(entry.revision, code)
    except InputError:
        raise Http404 from None
    document = (worked_solution if worked else task_sheet)(solution, language())
    return pdf_response(BytesIO(to_pdf([document])), f"{plain(document.title)} {code}")


def _file_name(title: str, suffix: str) -> str:
    return (slugify(title, allow_unicode=True)[:100] or "problem") + suffix


def toml_response(source: str, title: str) -> FileResponse:
    return FileResponse(
        BytesIO(source.encode()),
        as_attachment=True,
        filename=_file_name(title, ".toml"),
        content_type="application/toml",
    )


def as_file(request: SignedInRequest, name: str) -> FileResponse:
    entry = library.entry_for(request.user, name)
    return toml_response(entry.revision.source, entry.title[language().code] if entry.own else name)


def _export_context(request: SignedInRequest, entry: library.Entry) -> dict[str, Any]:
    exports = Export.objects.filter(user=request.user, name=entry.name, language=language().code)
    return {"entry": entry, "export": exports.filter(source=entry.revision.source).first()}


def export(request: SignedInRequest, name: str) -> HttpResponse:
    entry = library.entry_for(request.user, name)
    if request.method == "POST":
        start_export(request.user, entry, language())
    if "HX-Request" not in request.headers:
        return redirect("problem", name)
    return render(request, "authoring/export.html", _export_context(request, entry))


def exported(request: SignedInRequest, name: str) -> FileResponse:
    entry = library.entry_for(request.user, name)
    ready = Export.objects.exclude(file="").filter(user=request.user, name=name).order_by("-pk")
    made = get_object_or_404(ready[:1])
    try:
        content = made.file.open()
    except FileNotFoundError:
        raise Http404 from None
    file_name = _file_name(entry.title[made.language], ".xml")
    return FileResponse(content, as_attachment=True, filename=file_name)


@require_POST
def copy(request: SignedInRequest, name: str) -> HttpResponse:
    entry = library.entry_for(request.user, name)
    library.require_staff(request.user, write=True)
    problem = drafts.create(request.user, starters.copy_of(entry.revision.source))
    return redirect("edit-wording", problem.pk)


def new(request: SignedInRequest) -> HttpResponse:
    library.require_staff(request.user, write=True)
    form = NewProblemForm(request.POST or None)
    if form.is_valid():
        source = starters.started_like(form.cleaned_data["like"], form.cleaned_data["title"])
        return redirect("edit-scheme", drafts.create(request.user, source).pk, 0)
    context = {"title": _("New problem"), "form": form, "button": _("Create the problem")}
    return render(request, "authoring/start.html", context)


def upload(request: SignedInRequest) -> HttpResponse:
    library.require_staff(request.user, write=True)
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if form.is_valid():
        try:
            source = starters.imported(form.cleaned_data["file"].read(MAX_BYTES + 1))
        except InputError as error:
            form.add_error("file", explain(error))
        else:
            return redirect("publish-problem", drafts.create(request.user, source).pk)
    context = {"title": _("Import a problem"), "form": form, "button": _("Import")}
    return render(request, "authoring/start.html", context)
