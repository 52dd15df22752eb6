"""Bring the translation catalogues up to date: `python -m tools.translations [PART ...]`.

Each part of the source has its own catalogue. Django's are compiled here too, so that an
installed Epura needs no gettext.
"""

import io
import sys
from collections.abc import Iterator
from contextlib import redirect_stderr
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from problems.language import LANGUAGES, LOCALE, translations

ROOT = Path(__file__).parent.parent
TRANSLATED = [code for code in LANGUAGES if code != "en"]
KEYWORDS = {
    **DEFAULT_KEYWORDS,
    **dict.fromkeys(["phrase", "InputError", "UnstableError", "UnconfirmedError"]),
    **dict.fromkeys(["gettext_lazy", "gettext_noop"]),
    "ngettext_lazy": DEFAULT_KEYWORDS["ngettext"],
    "pgettext_lazy": DEFAULT_KEYWORDS["pgettext"],
}
_HEADER = "# Epura's translations. They are model-written."
_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Part:
    name: str
    sources: list[Path]
    django_locale: Path | None = None

    def path(self, code: str) -> Path:
        if self.django_locale:
            return self.django_locale / code / "LC_MESSAGES" / "django.po"
        return LOCALE / code / f"{self.name}.po"


def _sources(place: Path) -> list[Path]:
    files = [place] if place.is_file() else sorted(place.rglob("*"))
    return [file for file in files if file.suffix in (".py", ".html")]


def parts() -> Iterator[Part]:
    """Each package of the source, and each kind of problem.

    A package with a `locale` folder of its own is translated by Django.
    """
    kinds = ROOT / "problems" / "kinds"
    for top in (ROOT / "solver", ROOT / "problems"):
        yield Part(top.name, sorted([*top.glob("*.py"), *top.glob("kinds/__init__.py")]))
        for package in sorted(file.parent for file in top.glob("*/__init__.py")):
            if package != kinds:
                yield Part(f"{top.name}_{package.name}", _sources(package))
    for place in sorted([*kinds.iterdir(), *(ROOT / "grading").iterdir()]):
        # The command line speaks English only.
        if not place.name.startswith("_") and place.name not in ("cli", "backup"):
            locale = place / "locale"
            yield Part(place.stem, _sources(place), locale if locale.is_dir() else None)


def _extracted(part: Part) -> Catalog:
    from django.conf import settings
    from django.utils.translation import templatize

    if not settings.configured:
        settings.configure()
    template = Catalog()
    for file in part.sources:
        source = file.read_text(encoding="utf-8")
        if file.suffix == ".html":
            # Django's rendering of a template is not valid Python until it is flush left.
            source = "\n".join(line.lstrip() for line in templatize(source).splitlines())
        # Babel warns on standard error of f-strings even among a message's values.
        with redirect_stderr(io.StringIO()):
            found = list(extract("python", io.BytesIO(source.encode()), KEYWORDS))
        for _, message, _, context in found:
            template.add(message, context=context)
    return template


def updated(part: Part, code: str) -> Catalog:
    """The part's catalogue with just the messages that its source has now."""
    old = Catalog(locale=code)
    if part.path(code).exists():
        with part.path(code).open("rb") as file:
            old = read_po(file)
    catalogue = Catalog(locale=code, header_comment=_HEADER, fuzzy=False, project="Epura")
    for message in _extracted(part):
        if message.id:
            known = old.get(
                message.id if isinstance(message.id, str) else message.id[0], message.context
            )
            blank = ("",) * catalogue.num_plurals if message.pluralizable else ""
            # Parts outside Django share one look-up, so a message has one translation in them all.
            shared = "" if part.django_locale else translations(code).get(str(message.id), "")
            string = (known.string if known else "") or shared or blank
            catalogue.add(message.id, string, context=message.context)
    return catalogue


def untranslated(catalogue: Catalog) -> list[str]:
    def is_blank(string: object) -> bool:
        return not all(string) if isinstance(string, list | tuple) else not string

    return [str(message.id) for message in catalogue if message.id and is_blank(message.string)]


def _write(part: Part, code: str, catalogue: Catalog) -> None:
    body = io.BytesIO()
    write_po(body, catalogue, width=100, no_location=True, omit_header=True, sort_output=True)
    # Babel's own header carries dates, which would change every file on every run.
    fields = [
        f"Language: {code}",
        "Content-Type: text/plain; charset=utf-8",
        f"Plural-Forms: {catalogue.plural_forms}",
    ]
    header = [_HEADER, 'msgid ""', 'msgstr ""', *(f'"{field}\\n"' for field in fields), "", ""]
    content = "\n".join(header).encode() + body.getvalue().rstrip() + b"\n"
    path = part.path(code)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    if part.django_locale:
        with path.with_suffix(".mo").open("wb") as file:
            catalogue.creation_date = catalogue.revision_date = _EPOCH
            write_mo(file, catalogue)


def main(names: list[str]) -> None:
    for part in parts():
        if names and part.name not in names:
            continue
        for code in TRANSLATED:
            catalogue = updated(part, code)
            if len(catalogue):
                _write(part, code, catalogue)
            if missing := untranslated(catalogue):
                print(f"{part.path(code).relative_to(ROOT)}: {len(missing)} to translate")


if __name__ == "__main__":
    main(sys.argv[1:])
