"""The OpenID Connect exchange that begins a launch, and the answer to a deep-linking request.

It is done on PyJWT directly. pylti1p3next's launch accepts a replay, lets the token choose its
algorithm and allows no difference of clocks, and its state needs a cookie on a cross-site POST.
"""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlencode

import jwt
import pydantic
from django.core import signing
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.views.decorators.debug import sensitive_variables

from grading.courses.models import Assignment, Student
from grading.lti import keys, services
from grading.lti.addresses import origin
from grading.lti.messages import CORE, DEEP_LINKING, Claims, plain
from grading.lti.models import Launch, Learner, Platform
from grading.lti.transport import UNREADABLE, LmsError, Session
from solver.errors import InputError

LIFETIME = timedelta(hours=2)  # Of the pages that follow a launch.
TO_ARRIVE = timedelta(minutes=10)
_CLOCK_SKEW = timedelta(minutes=1)
_KEYS_KEPT = timedelta(hours=1)
_KEYS_ASKED_AGAIN = timedelta(seconds=5)
_key_sets: dict[str, tuple[list[Any], datetime]] = {}


def expired() -> InputError:
    return InputError("This launch has expired or was already used. Open it again from the LMS.")


def platform_for(request: Mapping[str, str]) -> Platform:
    issuer, client = plain(request.get("iss"), 255), plain(request.get("client_id"), 255)
    known = Platform.objects.filter(is_active=True, issuer=issuer)
    found = list(known.filter(client_id=client) if client else known)
    if len(found) != 1:
        raise InputError("This LMS is not registered in Epura. Tell Epura’s administrator.")
    return found[0]


def authentication_url(
    platform: Platform, request: Mapping[str, str], browser: str, launch_url: str
) -> str:
    nonce = secrets.token_urlsafe(24)
    query = {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": platform.client_id,
        "redirect_uri": launch_url,
        "nonce": nonce,
        "state": signing.dumps([platform.pk, nonce, browser], salt="lti state"),
        **{name: request[name] for name in ("login_hint", "lti_message_hint") if name in request},
    }
    return platform.login_url + ("&" if "?" in platform.login_url else "?") + urlencode(query)


def _public_key(platform: Platform, kid: object) -> jwt.PyJWK:
    """An unknown key may be the LMS's new one, so the set is then fetched again."""
    known, fetched_at = _key_sets.get(platform.keys_url, ([], None))
    is_known = any(key.get("kid") == kid for key in known)
    patience = _KEYS_KEPT if is_known else _KEYS_ASKED_AGAIN
    if fetched_at is None or timezone.now() - fetched_at > patience:
        with Session(platform.origins) as session:
            answer = session.json("GET", platform.keys_url)
        if not (isinstance(answer, dict) and isinstance(answer.get("keys"), list)):
            raise LmsError(UNREADABLE)
        known = [key for key in answer["keys"] if isinstance(key, dict)]
        _key_sets[platform.keys_url] = known, timezone.now()
    for key in known:
        if key.get("kid") == kid:
            with suppress(ValueError, TypeError):
                return jwt.PyJWK(key, keys.ALGORITHM)
    raise jwt.InvalidKeyError


def _verified(platform: Platform, token: str) -> dict[str, Any]:
    try:
        claims = jwt.decode(
            token,
            _public_key(platform, jwt.get_unverified_header(token).get("kid")),
            algorithms=[keys.ALGORITHM],
            audience=platform.client_id,
            issuer=[platform.issuer],
            leeway=_CLOCK_SKEW,
            options={"require": ["exp", "iat", "nonce"]},
        )
        is_ours_alone = claims["aud"] in (platform.client_id, [platform.client_id])
        if claims.get("azp", platform.client_id if is_ours_alone else "") != platform.client_id:
            raise jwt.InvalidAudienceError
    except (jwt.ExpiredSignatureError, jwt.ImmatureSignatureError):
        raise InputError(
            "The launch is out of date. Open it again from the LMS. If this repeats, the clocks "
            "of the two servers differ."
        ) from None
    except (jwt.InvalidAudienceError, jwt.InvalidIssuerError):
        raise InputError("The launch names another LMS or another tool.") from None
    except jwt.MissingRequiredClaimError as error:
        raise _lacking(error.claim) from None
    except jwt.PyJWTError:
        raise InputError("The launch does not carry this LMS’s signature.") from None
    return claims


def _lacking(claim: object) -> InputError:
    name = str(claim).rpartition("/")[2]
    return InputError("The launch lacks “{name}”, or Epura cannot use its value.", name=name)


def _read(platform: Platform, verified: dict[str, Any]) -> Claims:
    try:
        claims = Claims.model_validate(verified, by_name=False)
    except pydantic.ValidationError as error:
        raise _lacking(error.errors()[0]["loc"][0]) from None
    if not (claims.is_deep_linking or claims.resource_link):
        raise _lacking("resource_link")
    if claims.is_deep_linking and origin(claims.return_url) not in platform.origins:
        raise _lacking("deep_link_return_url")
    if not claims.context_id:
        raise InputError("Open Epura from inside a course.")
    return claims


def _check_deployment(platform: Platform, deployment: str) -> None:
    # Canvas makes the deployment after the registration, so the first launch may tell it.
    if not platform.deployments:
        Platform.objects.filter(pk=platform.pk, deployments="").update(deployments=deployment)
        platform.refresh_from_db(fields=["deployments"])
    if deployment not in map(str.strip, platform.deployments.splitlines()):
        raise InputError(
            "The deployment “{deployment}” is not registered. Epura’s administrator can add it.",
            deployment=deployment,
        )


@sensitive_variables()
def accept(state: str, token: str) -> Launch:
    """Verify what the LMS posted. Nobody is signed in before the browser is checked too."""
    try:
        pk, nonce, browser = signing.loads(state, salt="lti state", max_age=TO_ARRIVE)
        platform = Platform.objects.get(pk=pk, is_active=True)
    except (signing.BadSignature, Platform.DoesNotExist):
        raise expired() from None
    verified = _verified(platform, token)
    if verified["nonce"] != nonce:
        raise expired()
    claims = _read(platform, verified)
    _check_deployment(platform, claims.deployment)
    forget_old()
    try:
        with transaction.atomic():
            return Launch.objects.create(
                platform=platform, nonce=nonce, browser=browser, claims=claims.model_dump()
            )
    except IntegrityError:
        raise expired() from None


def forget_old() -> None:
    Launch.objects.filter(created_at__lt=timezone.now() - LIFETIME).delete()


def forget_student(student: Student, **_: Any) -> None:
    for learner in Learner.objects.filter(student=student):
        # Emptied, not deleted: its nonce still guards against a replay.
        own = Launch.objects.filter(platform=learner.link.platform_id)
        pks = [launch.pk for launch in own if launch.claims.get("sub") == learner.sub]
        own.filter(pk__in=pks).update(claims={}, browser="")


def claims_of(launch: Launch) -> Claims:
    return Claims.model_construct(**launch.claims)


def deep_link(launch: Launch, assignment: Assignment, launch_url: str) -> str:
    """The signed answer that has the LMS make an activity and its grade column."""
    claims = claims_of(launch)
    item = {
        "type": "ltiResourceLink",
        "title": assignment.title,
        "url": launch_url,
        "custom": {"assignment": str(assignment.pk)},
        "lineItem": services.column_for(assignment),
    }
    answer = {
        "iss": launch.platform.client_id,
        "aud": launch.platform.issuer,
        "nonce": secrets.token_urlsafe(24),
        CORE + "message_type": "LtiDeepLinkingResponse",
        CORE + "version": claims.version,
        CORE + "deployment_id": claims.deployment,
        DEEP_LINKING + "content_items": [item],
    }
    if claims.return_data is not None:
        answer[DEEP_LINKING + "data"] = claims.return_data
    return keys.sign(answer)
