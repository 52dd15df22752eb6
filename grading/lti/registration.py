"""Dynamic registration: an administrator invites one LMS, which then tells its own settings."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

import pydantic
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_noop
from django.views.decorators.debug import sensitive_variables

from grading.lti import services
from grading.lti.addresses import is_loopback, origin
from grading.lti.messages import Address, Id, Message, plain
from grading.lti.models import Invitation, Platform
from grading.lti.transport import FOREIGN, UNREADABLE, LmsError, Session

_TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
_VALID_FOR = timedelta(hours=24)
# Hosted Canvas may answer for a school's site from these.
_CANVAS = {"https://canvas.instructure.com", "https://sso.canvaslms.com"}
CUSTOM_PARAMETERS = {"student_id": "$Canvas.user.sisSourceId"}


class _Configuration(Message):
    issuer: Id
    authorization_endpoint: Address
    token_endpoint: Address
    jwks_uri: Address
    registration_endpoint: Address


class _Registered(Message):
    client_id: Id
    deployment: Any = pydantic.Field(
        "", validation_alias=pydantic.AliasPath(_TOOL, "deployment_id")
    )


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def invite(invitation: Invitation) -> str:
    """Returns the secret of its address, which is not kept."""
    secret = secrets.token_urlsafe(24)
    Invitation.objects.filter(expires_at__lt=timezone.now()).delete()
    invitation.digest, invitation.expires_at = _digest(secret), timezone.now() + _VALID_FOR
    invitation.save()
    return secret


def invitation_for(secret: str) -> Invitation | None:
    return Invitation.objects.filter(digest=_digest(secret), expires_at__gt=timezone.now()).first()


def _tool(base: str) -> dict[str, Any]:
    launch_url = base + reverse("lti-launch")
    picker = {
        "type": "LtiDeepLinkingRequest",
        "target_link_uri": launch_url,
        "label": "Epura",
        "placements": ["assignment_selection", "link_selection"],
    }
    return {
        "application_type": "web",
        "client_name": "Epura",
        "response_types": ["id_token"],
        "grant_types": ["client_credentials", "implicit"],
        "token_endpoint_auth_method": "private_key_jwt",
        "initiate_login_uri": base + reverse("lti-login"),
        "redirect_uris": [launch_url],
        "jwks_uri": base + reverse("lti-jwks"),
        "scope": f"{services.SCORE_SCOPE} {services.COLUMN_SCOPE} {services.ROSTER_SCOPE}",
        _TOOL: {
            "domain": urlsplit(base).netloc,
            "target_link_uri": launch_url,
            "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
            "custom_parameters": CUSTOM_PARAMETERS,
            "messages": [picker],
            "https://canvas.instructure.com/lti/privacy_level": "public",
        },
    }


def _exchange(invitation: Invitation, configuration_url: str, token: str, base: str) -> Platform:
    is_trial = any(map(is_loopback, invitation.site_origins))
    headers = {"Accept": "application/json"}
    if token:
        headers["Authorization"] = f"Bearer {token}"
    with Session(invitation.site_origins | (set() if is_trial else _CANVAS)) as session:
        lms = _Configuration.model_validate(session.json("GET", configuration_url, headers=headers))
        for address in (lms.authorization_endpoint, lms.token_endpoint, lms.jwks_uri):
            if not origin(address) or (is_loopback(address) and not is_trial):
                raise LmsError(FOREIGN, address)
        answer = session.json("POST", lms.registration_endpoint, headers=headers, json=_tool(base))
    registered = _Registered.model_validate(answer)
    platform = Platform(
        name=invitation.name,
        sites=invitation.sites,
        locks_numbers=invitation.locks_numbers,
        issuer=lms.issuer,
        client_id=registered.client_id,
        deployments=plain(registered.deployment, 255),
        login_url=lms.authorization_endpoint,
        token_url=lms.token_endpoint,
        keys_url=lms.jwks_uri,
    )
    platform.validate_constraints()
    platform.save()
    return platform


@sensitive_variables()
def register(invitation: Invitation, configuration_url: str, token: str, base: str) -> bool:
    """False if the invitation was used. After an `LmsError` it can be tried again."""
    row = Invitation.objects.filter(pk=invitation.pk)
    if not row.filter(is_used=False).update(is_used=True):
        return False
    platform = None
    try:
        platform = _exchange(invitation, configuration_url, token, base)
    except pydantic.ValidationError:
        raise LmsError(UNREADABLE) from None
    except ValidationError:
        raise LmsError(gettext_noop("This client ID is already registered.")) from None
    finally:
        row.update(is_used=platform is not None)
    return True
