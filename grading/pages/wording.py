"""The bridge between Django's current language and the Django-free wording of `problems`."""

from collections.abc import Callable
from copy import copy

from django.utils.translation import get_language, gettext, override

from problems.language import LANGUAGES, Language
from problems.steps import Step
from solver.errors import InputError


def language() -> Language:
    code = (get_language() or "")[:2]
    return Language(code if code in LANGUAGES else "en")


def explain(error: InputError) -> str:
    """An error in the reader's language, whichever catalogue has its template."""
    translated = copy(error)
    translated.template = gettext(error.template)
    return language().error(translated)


def in_every_language(word: Callable[[], str]) -> dict[str, str]:
    worded = {}
    for code in LANGUAGES:
        with override(code):
            worded[code] = word()
    return worded


def key_value(step: Step, language: Language) -> str:
    if isinstance(step.value, str):
        return step.options[step.value][language.code] if step.options else step.value
    return language.quantity(step.value, step.unit)
