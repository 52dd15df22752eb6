"""Keeping secrets out of the log, whichever library writes the line."""

import logging
import re
from urllib.parse import unquote, urlsplit

from django.conf import settings
from django.urls import Resolver404, resolve

HIDDEN = "***"
# Each keeps its first group and hides the rest.
_SECRETS = [
    re.compile(pattern)
    for pattern in (
        r"(://[^/\s:@]*:)[^/\s]+(?=@)",  # The password in an address.
        r"(/[^\s?'\"]*\?)[^\s'\"]+",  # A query.
        r"(?i)(\bBearer )[\w.~+/=-]+",
        r"()(?<![0-9a-f])[0-9a-f]{32,}",  # An API token, or that of the setup link.
        r"()\beyJ[\w-]+\.[\w.-]+",  # A JSON web token.
        r"()(?<![\w.])\d{16}(?!\w)",  # A personal code.
        r"(?m)^(DETAIL: +(?:Key \(.*?\)=|Failing row contains )).*",  # PostgreSQL quotes the row.
    )
]
_PATH = re.compile(r"(?<= )/\S+")
_SHORTEST_PASSWORD = 8  # A shorter one, such as "epura", would blot out ordinary words.


def without_secrets(text: str) -> str:
    redis_password = unquote(urlsplit(settings.REDIS_URL).password or "")
    database_password = str(settings.DATABASES["default"].get("PASSWORD", ""))
    for secret in (settings.SECRET_KEY, database_password, redis_password):
        if len(secret) >= _SHORTEST_PASSWORD:
            text = text.replace(secret, HIDDEN)
    for pattern in _SECRETS:
        text = pattern.sub(rf"\g<1>{HIDDEN}", text)
    return text


def _is_id(value: str) -> bool:
    return value.isdecimal() and len(value) < 10


def _route(match: re.Match[str]) -> str:
    """A page's path with its numeric ids, but no other parameter: that is where links hide keys."""
    path = match[0]
    for candidate in (path, f"{path}/"):
        try:
            values = resolve(candidate).kwargs
        except Resolver404:
            continue
        secret = {
            value for value in values.values() if isinstance(value, str) and not _is_id(value)
        }
        return "/".join(HIDDEN if part in secret else part for part in path.split("/"))
    return path


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        if record.name.startswith(("django.request", "django.security", "waitress")):
            text = _PATH.sub(_route, text)
        return without_secrets(text)
