"""The bridge between Django's current language and the Django-free wording of `problems`."""

from copy import copy

from django.utils.translation import get_language, gettext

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


def key_value(step: Step, language: Language) -> str:
    if isinstance(step.value, str):
        return step.options[step.value][language.code] if step.options else step.value
    return language.quantity(step.value, step.unit)
