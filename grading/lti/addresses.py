"""Which addresses may stand for an LMS."""

import re
from urllib.parse import urlsplit

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
# Stricter than any parser, so that all of them read one host, and it is safe in a header.
_ADDRESS = re.compile(
    r"(https?)://([a-z0-9.-]+|\[::1\])(?::([0-9]{1,5}))?(?:[/?][!-~]*)?", re.IGNORECASE | re.ASCII
)


def is_loopback(address: str) -> bool:
    return urlsplit(address).hostname in _LOOPBACK


def origin(address: str) -> str:
    """The scheme, host and port. Empty unless the address is https, or http on this computer."""
    if not (match := _ADDRESS.fullmatch(address)):
        return ""
    scheme, host, port = match[1].lower(), match[2].lower(), match[3]
    is_usual = port in (None, "443" if scheme == "https" else "80")
    found = f"{scheme}://{host}" if is_usual else f"{scheme}://{host}:{port}"
    return found if scheme == "https" or is_loopback(found) else ""


def validate_address(address: str) -> None:
    if not origin(address):
        raise ValidationError(_("Give a whole address that begins with https://."))


def validate_addresses(text: str) -> None:
    for address in text.split():
        validate_address(address)
