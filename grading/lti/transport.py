"""Every call to an LMS: only to its registered addresses, and limited in time and size."""

import re
import time
from collections.abc import Collection
from typing import Any

import requests
import urllib3
from django.utils.translation import gettext, gettext_noop

from grading.lti.addresses import is_loopback, origin
from grading.lti.messages import plain

TIMEOUT = 10  # Seconds: to connect, for the answer to begin, and for its body.
LARGEST_ANSWER = 10 * 2**20

NO_ANSWER = gettext_noop("The LMS does not answer.")
UNREADABLE = gettext_noop("The LMS’s answer cannot be read.")
REFUSAL = gettext_noop("The LMS refused the request.")
FOREIGN = gettext_noop("This address is not among those registered for the LMS.")
_SENTENCE = re.compile(r'"(?:message|error|reason)"\s*:\s*"([^"\\]+)"')


class LmsError(Exception):
    """`reason` is a sentence to translate; `detail` has the LMS's own words."""

    def __init__(self, reason: str, detail: str = "", status: int = 0) -> None:
        super().__init__(reason)
        self.reason, self.detail, self.status = reason, plain(detail, 300), status

    @property
    def record(self) -> dict[str, str]:
        return {"reason": self.reason, "detail": self.detail}

    def explain(self) -> str:
        return f"{gettext(self.reason)} {self.detail}".strip()


class Session(requests.Session):
    """Raises `LmsError` for anything but a success."""

    def __init__(self, origins: Collection[str]) -> None:
        super().__init__()
        self.origins = origins
        self.trust_env = not all(map(is_loopback, origins))  # A proxy has its own loopback.
        self.headers["User-Agent"] = "Epura"

    def get_redirect_target(self, resp: requests.Response) -> None:
        """None is followed: it could lead anywhere."""

    def send(self, request: requests.PreparedRequest, **kwargs: Any) -> requests.Response:
        if not (target := origin(request.url or "")) or target not in self.origins:
            raise LmsError(FOREIGN, target)
        try:
            with super().send(request, **kwargs | {"timeout": TIMEOUT, "stream": True}) as response:
                response._content = _body(response)
        except requests.exceptions.SSLError:
            raise LmsError(gettext_noop("The LMS’s certificate is not trusted."), target) from None
        except (OSError, urllib3.exceptions.HTTPError):
            raise LmsError(NO_ANSWER) from None
        if response.status_code >= 300:
            raise _failure(request, response)
        return response

    def json(self, method: str, url: str, **kwargs: Any) -> Any:
        try:
            return self.request(method, url, **kwargs).json()
        except (ValueError, RecursionError):
            raise LmsError(UNREADABLE) from None


def _body(response: requests.Response) -> bytes:
    deadline, body = time.monotonic() + TIMEOUT, bytearray()
    while piece := response.raw.read1(2**16, decode_content=True):
        body += piece
        if len(body) > LARGEST_ANSWER:
            raise LmsError(gettext_noop("The LMS’s answer is too long."))
        if time.monotonic() > deadline:
            raise TimeoutError
    return bytes(body)


def _failure(request: requests.PreparedRequest, response: requests.Response) -> LmsError:
    status = response.status_code
    text = response.content[:10_000].decode(errors="replace")
    if status in (429, 502, 503, 504) or (status == 403 and "Rate Limit Exceeded" in text):
        return LmsError(NO_ANSWER, f"HTTP {status}")
    is_wordless = text.strip() in ("", "[]", "null") or text.lstrip().startswith("<")
    sentence = _SENTENCE.search(text)
    words = response.reason or "" if is_wordless else sentence[1] if sentence else text
    # Some servers repeat the request in their complaint.
    if token := str(request.headers.get("Authorization", "")).removeprefix("Bearer "):
        words = words.replace(token, "…")
    return LmsError(REFUSAL, f"HTTP {status}: {words}", status)
