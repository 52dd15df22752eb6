"""An LMS's roster and gradebook. The one place that uses pylti1p3next."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urljoin, urlsplit

from django.utils import timezone
from django.utils.translation import gettext_noop
from django.views.decorators.debug import sensitive_variables
from pylti1p3.exception import LtiException
from pylti1p3.registration import Registration
from pylti1p3.service_connector import ServiceConnector
from requests.utils import parse_header_links

from grading.courses.models import Assignment
from grading.lti import keys
from grading.lti.messages import LineItem, Member
from grading.lti.models import Platform
from grading.lti.transport import NO_ANSWER, REFUSAL, UNREADABLE, LmsError, Session

SCORE_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
COLUMN_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem"
ROSTER_SCOPE = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
FULL_MARKS = 100

_NOT_ALLOWED = gettext_noop(
    "The LMS does not give Epura access to this service. Check the tool’s settings there."
)
_MOST_PAGES = 400
_REST = timedelta(seconds=30)
# Tokens stay in the process's memory, and so out of the database and its backups.
_tokens: dict[str, tuple[str, datetime]] = {}


def resource_id(assignment: Assignment) -> str:
    return f"epura-assignment-{assignment.pk}"


def column_for(assignment: Assignment) -> dict[str, Any]:
    return {
        "label": assignment.title,
        "scoreMaximum": FULL_MARKS,
        "resourceId": resource_id(assignment),
    }


class _Connector(ServiceConnector):
    def __init__(self, platform: Platform, session: Session) -> None:
        registration = Registration().set_client_id(platform.client_id)
        registration.set_auth_token_url(platform.token_url)
        super().__init__(registration.set_tool_private_key("see encode_jwt"), session)
        self._owner = f"{platform.pk} {platform.client_id} {platform.token_url}"

    def encode_jwt(self, message: dict[str, Any], private_key: str, headers: dict[str, str]) -> str:
        return keys.sign(message)

    def _scope_key(self, scopes: Any) -> str:
        # The library's has the issuer alone, which all of hosted Canvas shares.
        return " ".join([self._owner, *scopes])

    def _get_cached_access_token(self, scope_key: str) -> str | None:
        token, expiry = _tokens.get(scope_key, (None, timezone.now()))
        return token if timezone.now() < expiry else None

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        life = timedelta(seconds=min(float(expires_in), 3600) - 60)
        _tokens[scope_key] = access_token, timezone.now() + life

    def get_access_token(self, scopes: Sequence[str]) -> str:
        try:
            return super().get_access_token(scopes)
        except LmsError as error:
            if error.reason != REFUSAL:
                raise
            # Without the answer's words, which may repeat our signed assertion.
            reason = _NOT_ALLOWED if 400 <= error.status < 500 else NO_ANSWER
            raise LmsError(reason, f"HTTP {error.status}") from None

    @sensitive_variables()
    def call(self, scope: str, url: str, **options: Any) -> Any:
        """A token may be withdrawn early, so a refused one is replaced once."""
        for _ in range(2):
            try:
                return self.make_service_request(
                    [scope], url, case_insensitive_headers=True, **options
                )
            except LmsError as error:
                if error.status != 401:
                    raise
                _tokens.pop(self._scope_key([scope]), None)
                detail = error.detail
        raise LmsError(_NOT_ALLOWED, detail)

    def post(self, scope: str, url: str, kind: str, body: dict[str, Any]) -> Any:
        options = {"is_post": True, "data": json.dumps(body), "content_type": kind}
        return self.call(scope, url, accept=f"{kind}, application/json", **options)["body"]

    def pages(self, scope: str, url: str, kind: str) -> Iterator[Any]:
        for _ in range(_MOST_PAGES):
            page = self.call(scope, url, accept=kind)
            yield page["body"]
            # The library sees rel="next" only in quotes, and would take a part for the whole.
            links = parse_header_links(page["headers"].get("Link", ""))
            following = [link["url"] for link in links if link.get("rel", "").lower() == "next"]
            if isinstance(page["body"], dict) and page["body"].get("next"):
                following.append(page["body"]["next"])
            if not following:
                return
            url = urljoin(url, following[0])
        raise LmsError(UNREADABLE)


@contextmanager
def _connected(platform: Platform) -> Iterator[_Connector]:
    if not platform.is_active:
        raise LmsError(gettext_noop("Epura’s administrator has switched this LMS off."))
    if platform.resting_until and timezone.now() < platform.resting_until:
        raise LmsError(NO_ANSWER)
    try:
        with Session(platform.origins) as session:
            yield _Connector(platform, session)
    except (LtiException, ValueError, LookupError, TypeError, RecursionError):
        raise LmsError(UNREADABLE) from None
    except LmsError as error:
        if error.reason == NO_ANSWER:
            Platform.objects.filter(pk=platform.pk).update(resting_until=timezone.now() + _REST)
        raise


def wake(platform: Platform) -> None:
    """Let the next call through, because someone has asked for it."""
    platform.resting_until = None
    platform.save(update_fields=["resting_until"])


def read_roster(platform: Platform, url: str) -> list[Member]:
    """Whole or not at all."""
    kind = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"
    with _connected(platform) as lms:
        pages = lms.pages(ROSTER_SCOPE, url, kind)
        return [Member.model_validate(member) for page in pages for member in page["members"]]


def read_columns(platform: Platform, url: str) -> list[LineItem]:
    kind = "application/vnd.ims.lis.v2.lineitemcontainer+json"
    with _connected(platform) as lms:
        pages = lms.pages(COLUMN_SCOPE, url, kind)
        lists = (page["content"] if isinstance(page, dict) else page for page in pages)
        return [LineItem.model_validate(item) for items in lists for item in items]


def add_column(platform: Platform, url: str, assignment: Assignment) -> LineItem:
    kind = "application/vnd.ims.lis.v2.lineitem+json"
    with _connected(platform) as lms:
        return LineItem.model_validate(lms.post(COLUMN_SCOPE, url, kind, column_for(assignment)))


def send_score(
    platform: Platform, column_url: str, sub: str, score: float | None, stamp: datetime
) -> None:
    """A score of None clears the cell."""
    body: dict[str, Any] = {
        "userId": sub,
        "timestamp": stamp.isoformat(timespec="milliseconds"),
        "activityProgress": "Initialized",
        "gradingProgress": "NotReady",
        # Else Canvas counts each post as an attempt, and takes its own late penalty on top of ours.
        "https://canvas.instructure.com/lti/submission": {"new_submission": False},
    }
    if score is not None:
        body |= {
            "activityProgress": "Completed",
            "gradingProgress": "FullyGraded",
            "scoreGiven": round(score * FULL_MARKS, 5),
            "scoreMaximum": FULL_MARKS,
        }
    with _connected(platform) as lms:
        parts = urlsplit(column_url)  # Moodle's has a query.
        url = parts._replace(path=parts.path.rstrip("/") + "/scores").geturl()
        lms.post(SCORE_SCOPE, url, "application/vnd.ims.lis.v1.score+json", body)
