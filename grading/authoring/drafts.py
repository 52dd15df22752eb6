"""Making and changing an instructor's problem. Nothing here refuses a draft for being invalid."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext

from grading.accounts.models import User
from grading.authoring.layout import value_at
from grading.authoring.models import Draft, OwnProblem
from grading.authoring.sections import Section, WholeText, editable, schemes_in
from grading.authoring.toml_text import document
from grading.pages.wording import language
from problems.files import MAX_BYTES, parse_tables
from problems.language import LANGUAGES
from solver.errors import InputError

_ADDRESS = re.compile(r"""(?<=["'])data:image/\w+;base64,[A-Za-z0-9+/=]+(?=["'])""")
_REFERENCE = re.compile(r"picture:[0-9a-f]{24}")
# A page's saves within this time are one entry of the history.
_SITTING = timedelta(minutes=2)


def fingerprint(value: Any) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:24]


def current(problem: OwnProblem) -> Draft:
    return problem.drafts.filter(is_set_aside=False)[0]


def last_readable(problem: OwnProblem) -> Draft:
    """There always is one, since a problem starts from a readable file."""
    kept = problem.drafts.filter(is_set_aside=False).iterator(chunk_size=5)
    return next(draft for draft in kept if editable(draft.source))


def whole(problem: OwnProblem, source: str) -> str:
    """A draft as a file that stands alone, with its figures in it."""
    wanted = problem.pictures.filter(reference__in=_REFERENCE.findall(source))
    addresses = dict(wanted.values_list("reference", "address"))
    return _REFERENCE.sub(lambda found: addresses.get(found[0], found[0]), source)


def require_room(source: str) -> None:
    """A larger file could be exported but never imported again."""
    if len(source.encode()) > MAX_BYTES:
        raise InputError(
            "With its figures the problem would be larger than {limit} MB. A JPEG or a smaller "
            "image takes less room.",
            limit=MAX_BYTES // 10**6,
        )


def keep_picture(problem: OwnProblem, address: str) -> str:
    reference = f"picture:{fingerprint(address)}"
    problem.pictures.get_or_create(reference=reference, defaults={"address": address})
    return reference


def _light(problem: OwnProblem, source: str) -> str:
    return _ADDRESS.sub(lambda found: keep_picture(problem, found[0]), source)


@transaction.atomic
def create(author: User, source: str) -> OwnProblem:
    problem = OwnProblem.objects.create(author=author)
    problem.drafts.create(source=_light(problem, source))
    return problem


@dataclass(frozen=True)
class Opening:
    """One opening of one of the editor's pages."""

    tab: str
    seen: str  # The fingerprint of its part of the file, when it last looked.


@transaction.atomic
def save(
    problem: OwnProblem, section: Section, value: Any, opening: Opening, *, insist: bool = False
) -> Draft:
    """Write one page's part. If another tab has changed that part, this version is set aside."""
    problem.lock()
    latest = current(problem)
    moved_on = fingerprint(section.stored(latest.source)) != opening.seen
    # The tab's own last save may not have been answered yet.
    clashes = moved_on and latest.tab != opening.tab
    # Another tab may have left the text unreadable, and then no form can write into it.
    base = latest if isinstance(section, WholeText) else last_readable(problem)
    source = section.written(base.source, value)
    if source == latest.source:
        return latest
    draft = Draft(problem=problem, part=section.slug, tab=opening.tab)
    draft.is_set_aside = (clashes or base != latest) and not insist
    newest = problem.drafts.all()[0]
    is_own = (newest.tab, newest.is_set_aside) == (draft.tab, draft.is_set_aside)
    if is_own and timezone.now() - newest.saved_at < _SITTING:
        draft = newest
    draft.source = _light(problem, source)
    draft.save()
    return draft


@transaction.atomic
def rearrange_schemes(problem: OwnProblem, change: Callable[[list[Any]], int]) -> int:
    """`change` alters the list in place, and gives the scheme to show next."""
    problem.lock()
    file = parse_tables(current(problem).source)
    schemes = schemes_in(file)
    index = change(schemes)
    problem.drafts.create(source=document(file | {"schemes": schemes or [{}]}), part="scheme")
    return index


@transaction.atomic
def restore(problem: OwnProblem, source: str) -> None:
    problem.lock()
    problem.drafts.create(source=_light(problem, source), part="history")


@dataclass(frozen=True)
class Standing:
    """What lists and headings say of a problem, however broken its draft is."""

    problem: OwnProblem
    draft: Draft
    title: str
    is_changed: bool  # Since it was last published.


def standing_of(problem: OwnProblem) -> Standing:
    draft = current(problem)
    file = editable(draft.source)
    titles = (value_at(file, ("title", code)) for code in (language().code, *LANGUAGES))
    title = next((one for one in titles if one and isinstance(one, str)), gettext("Untitled"))
    is_published = problem.published and problem.published.source == whole(problem, draft.source)
    return Standing(problem, draft, title, not is_published)
