"""The editor's pages: a form that saves as one types, beside what the draft gives."""

import secrets
from contextlib import suppress
from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from grading.accounts.models import SignedInRequest
from grading.authoring import drafts, library
from grading.authoring.drawn import blocks_of
from grading.authoring.faults import address_of
from grading.authoring.layout import Reading, value_at, with_value
from grading.authoring.models import Draft, OwnProblem
from grading.authoring.preview import preview_of
from grading.authoring.sections import (
    SECTIONS,
    Scheme,
    SchemeText,
    Section,
    Tables,
    WholeText,
    editable,
    schemes_in,
)
from grading.authoring.toml_text import from_inline, inline
from grading.pages.http import refusal_as_message
from grading.pages.wording import explain, language
from problems.kinds import kind_named
from problems.language import LANGUAGES, Language
from problems.typeset.pictures import as_address
from solver.errors import InputError

_MAX_PICTURE_MEGABYTES = 30
_SCHEME_ACTIONS = ("add", "duplicate", "earlier", "delete")


def page(request: SignedInRequest, pk: int, slug: str, index: int = 0) -> HttpResponse:
    problem = library.written_by(request.user, pk)
    section = SECTIONS[slug](index)
    if request.method == "POST":
        return _save(request, problem, section)
    draft = drafts.current(problem)
    source = draft.source
    file = editable(source)
    if instead := _page_instead(section, file):
        return redirect(address_of(problem, instead))
    file, shown = file or {}, section.shown(source)
    context = _outcome(problem, section, draft, request.GET, None) | {
        "blocks": list(blocks_of(section.layout(file), shown, section.captions(file))),
        "was": inline(shown),
        "tab": secrets.token_hex(8),
        "schemes": range(max(1, len(schemes_in(file)))),
        "takes_picture": slug == "scheme"
        and "image" in kind_named(file["kind"]).Scheme.model_fields,
        "has_picture": bool(value_at(shown, ("image",))),
    }
    return render(request, "authoring/edit.html", context)


def _page_instead(section: Section, file: Tables | None) -> Section | None:
    if file is None:
        return None if section == WholeText() else WholeText()
    if isinstance(section, Scheme):
        schemes = schemes_in(file) or [{}]
        if section.index >= len(schemes):
            return Scheme(len(schemes) - 1)
        if type(section) is Scheme and not isinstance(schemes[section.index], dict):
            return SchemeText(section.index)
    return None


def _save(request: SignedInRequest, problem: OwnProblem, section: Section) -> HttpResponse:
    data = request.POST
    was = from_inline(data.get("was", ""))
    opening = drafts.Opening(data.get("tab", "")[:32], data.get("seen", ""))
    if was is None or not opening.tab:
        raise BadRequest
    reading = Reading(
        section.layout(editable(drafts.last_readable(problem).source) or {}), was, data
    )
    is_live = "HX-Request" in request.headers
    action = "" if is_live else data.get("action", "")
    value = reading.value
    if action == "remove-picture":
        value = with_value(value, ("image",), None)
    elif upload := request.FILES.get("picture"):
        with refusal_as_message(request):
            value = with_value(value, ("image",), _picture(problem, upload))
    draft = drafts.current(problem)
    # A page that only looks at another row has nothing to save, however old it is.
    is_touched = value != was or problem.drafts.filter(tab=opening.tab).exists()
    if is_touched:
        draft = drafts.save(problem, section, value, opening, insist=action == "insist")
    if is_live:
        context = _outcome(problem, section, draft, data, reading)
        if draft.is_set_aside or not is_touched:
            context["seen"] = opening.seen
        return render(request, "authoring/saved.html", context)
    if draft.is_set_aside:
        messages.error(request, _clash())
        return redirect("draft-history", problem.pk)
    for complaint in _complaints(section, reading):
        messages.warning(request, complaint[0])
    if action in _SCHEME_ACTIONS and isinstance(section, Scheme):
        if not is_touched and drafts.fingerprint(section.stored(draft.source)) != opening.seen:
            messages.error(request, _("The schemes were changed in another tab. Look again first."))
        else:
            change = partial(_rearranged, action, section.index)
            section = Scheme(drafts.rearrange_schemes(problem, change))
    return redirect(address_of(problem, section))


def _clash() -> str:
    return _(
        "This part was changed in another tab, so your version was not put in its place. It is "
        "kept in the history."
    )


def _picture(problem: OwnProblem, upload: Any) -> str:
    if upload.size > _MAX_PICTURE_MEGABYTES * 10**6:
        raise InputError("The file is larger than {limit} MB.", limit=_MAX_PICTURE_MEGABYTES)
    address = as_address(upload.read())
    drafts.require_room(address)
    return drafts.keep_picture(problem, address)


def _rearranged(action: str, index: int, schemes: list[Any]) -> int:
    shown = schemes[index : index + 1]
    if action in ("add", "duplicate"):
        schemes += shown if action == "duplicate" and shown else [{}]
        return len(schemes) - 1
    del schemes[index : index + 1]
    index = max(0, index - 1)
    if action == "earlier":
        schemes[index:index] = shown
    return index


def _complaints(section: Section, reading: Reading) -> list[tuple[str, str]]:
    found = [*reading.complaints, *((error, "") for error in section.cautions(reading.value))]
    return [(explain(error), element) for error, element in found]


def _whole_number(text: str | None) -> int:
    with suppress(ValueError):
        return max(0, int(text or 0))
    return 0


def _outcome(
    problem: OwnProblem, section: Section, draft: Draft, view: QueryDict, reading: Reading | None
) -> dict[str, Any]:
    """What the right-hand side shows."""
    code = view.get("words", "")
    words = Language(code) if code in LANGUAGES else language()
    scheme = section.index if isinstance(section, Scheme) else _whole_number(view.get("scheme"))
    source = drafts.whole(problem, draft.source)
    preview = preview_of(source, section, scheme, _whole_number(view.get("row")), words)
    context: dict[str, Any] = {
        "problem": problem,
        "standing": drafts.standing_of(problem),
        "section": section,
        "seen": drafts.fingerprint(section.stored(draft.source)),
        "clash": _clash() if draft.is_set_aside else "",
        "preview": preview,
        "words": words.code,
        "complaints": _complaints(section, reading) if reading else [],
    }
    if fault := preview.fault:
        place = section.within(fault.place)
        if place is None:
            context["fault_page"] = address_of(problem, fault.section)
        elif reading:
            context["fault_element"] = reading.element_at(place)
    return context
