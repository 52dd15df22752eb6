"""The first draft of a problem: a copy, a new one, or an imported file."""

from typing import Any

from django.utils.translation import gettext, override

from grading.authoring.sections import editable
from grading.authoring.toml_text import document
from grading.pages.wording import language
from problems.decoding import decode_text
from problems.files import (
    FORMAT,
    MAX_BYTES,
    bundled_source,
    parse_tables,
    read_outline,
    require_known_format,
)
from problems.language import LANGUAGES
from solver.errors import InputError


def copy_of(source: str) -> str:
    """Under another title, or the two could not be told apart when one is assigned."""
    file = parse_tables(source)
    titles: dict[str, str] = {}
    known = file["title"] if isinstance(file["title"], dict) else {"en": file["title"]}
    for code in LANGUAGES:
        with override(code if len(known) > 1 else language().code):
            if known.get(code):
                titles[code] = gettext("%(title)s (copy)") % {"title": known[code]}
    return document(file | {"title": titles})


def started_like(name: str, title: str) -> str:
    """A bundled problem's wording and data with one empty scheme; for formulas, only a title."""
    model = parse_tables(bundled_source(name))
    file: dict[str, Any] = {"format": FORMAT, "kind": model["kind"]}
    if model["kind"] != "formula":
        file = model
    return document(file | {"title": {language().code: title}, "schemes": [{}]})


def imported(data: bytes) -> str:
    """A file with faults becomes a draft, as long as it is a problem file at all."""
    if len(data) > MAX_BYTES:
        raise InputError("The file is larger than {limit} MB.", limit=MAX_BYTES // 10**6)
    source = decode_text(data)
    file = parse_tables(source)
    require_known_format(file)
    if "format" not in file or "kind" not in file:
        raise InputError("This is not a problem file: it must have the keys “format” and “kind”.")
    if not editable(source):
        read_outline(file)
    return document(file) if source.lstrip().startswith("{") else source
