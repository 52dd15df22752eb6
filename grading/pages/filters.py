"""Filters that every template has."""

from collections.abc import Mapping
from datetime import datetime
from zoneinfo import ZoneInfo

from django import template
from django.utils import dateformat
from django.utils.safestring import SafeString, mark_safe

from grading.pages.wording import key_value, language
from problems.language import Text
from problems.steps import Step
from problems.typeset.html import inline_html

register = template.Library()


@register.filter
def local(text: Text | Mapping[str, str]) -> str:
    return text[language().code]


@register.filter
def markup(text: str) -> SafeString:
    return mark_safe(inline_html(text))


@register.filter
def formula(text: str) -> SafeString:
    return markup(f"${text}$")


@register.filter
def unit(name: str) -> str:
    return language().unit(name)


@register.filter
def expected(step: Step) -> str:
    return key_value(step, language())


@register.filter
def percent(share: float | None) -> str:
    return "—" if share is None else language().number(round(100 * share, 1)) + "%"


@register.filter
def moment(when: datetime, zone: str) -> str:
    return dateformat.format(when.astimezone(ZoneInfo(zone)), "j\xa0E Y, H:i\xa0T")


@register.filter
def exact_moment(when: datetime, zone: str) -> str:
    return dateformat.format(when.astimezone(ZoneInfo(zone)), "j\xa0E Y, H:i:s\xa0T")
