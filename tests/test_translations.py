import gettext
import re

import pytest
from babel.messages.pofile import read_po

from problems.language import LOCALE, translations
from tools.translations import TRANSLATED, parts, untranslated, updated

PLACEHOLDER = re.compile(r"\{\w+\}|%\(\w+\)[sd]")


def forms(strings):
    return [strings] if isinstance(strings, str) else list(strings)


@pytest.mark.parametrize("code", TRANSLATED)
@pytest.mark.parametrize("part", list(parts()), ids=lambda part: part.name)
def test_every_message_is_translated_with_its_placeholders(part, code):
    catalogue = updated(part, code)
    assert untranslated(catalogue) == []
    for message in catalogue:
        if message.id:
            expected = set(PLACEHOLDER.findall(" ".join(forms(message.id))))
            for translation in forms(message.string):
                assert set(PLACEHOLDER.findall(translation)) == expected, message.id


@pytest.mark.parametrize("code", TRANSLATED)
def test_parts_agree_on_a_message_that_they_share(code):
    for path in (LOCALE / code).glob("*.po"):
        with path.open("rb") as file:
            own = {message.id: message.string for message in read_po(file) if message.id}
        assert own == {message: translations(code).get(message) for message in own}, path.name


@pytest.mark.parametrize("code", TRANSLATED)
def test_apps_agree_on_a_message_that_they_share(code):
    """Django merges their catalogues, so one app's wording would show on another's page."""
    seen = {}
    for part in parts():
        if part.django_locale:
            with part.path(code).open("rb") as file:
                for message in filter(lambda message: message.id, read_po(file)):
                    first = seen.setdefault((message.id, message.context), message.string)
                    assert message.string == first, (part.name, message.id)


@pytest.mark.parametrize("code", TRANSLATED)
def test_compiled_catalogues_are_fresh(code):
    for part in parts():
        if part.django_locale:
            with part.path(code).with_suffix(".mo").open("rb") as file:
                compiled = gettext.GNUTranslations(file)
            for message in updated(part, code):
                if message.id and not message.pluralizable and not message.context:
                    assert compiled.gettext(message.id) == message.string
