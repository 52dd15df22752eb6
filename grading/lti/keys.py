"""The keys with which Epura signs what it sends to an LMS."""

import secrets
from datetime import timedelta
from functools import lru_cache
from typing import Any

import jwt
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from django.db import transaction
from django.utils import timezone
from django.views.decorators.debug import sensitive_variables

from grading.lti.models import SigningKey

ALGORITHM = "RS256"
# An LMS may keep a copy of the key set, so a new key is published well before it signs.
_SIGNS_AFTER = timedelta(hours=24)
_REPLACES_AFTER = 2 * _SIGNS_AFTER


@sensitive_variables()
def _generate() -> SigningKey:
    key, kid = rsa.generate_private_key(65537, 2048), secrets.token_hex(8)
    pem = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    numbers = jwt.algorithms.RSAAlgorithm.to_jwk(key.public_key(), as_dict=True)
    public = {name: numbers[name] for name in ("kty", "n", "e")}
    public |= {"kid": kid, "alg": ALGORITHM, "use": "sig"}
    return SigningKey(kid=kid, private_pem=pem.decode(), public_jwk=public)


def published() -> list[SigningKey]:
    """Newest first. The first key is made when it is first needed."""
    keys = list(SigningKey.objects.all())
    if not keys:
        rotate()
        return published()
    for count, key in enumerate(keys[:-1], 1):
        if timezone.now() - key.created_at > _REPLACES_AFTER:
            SigningKey.objects.filter(pk__lt=key.pk).delete()
            return keys[:count]
    return keys


def signing_key() -> SigningKey:
    keys = published()
    return next((key for key in keys if timezone.now() - key.created_at > _SIGNS_AFTER), keys[-1])


def rotate(*, at_once: bool = False) -> None:
    """`at_once` withdraws the older keys now, as after a leak."""
    key = _generate()
    with transaction.atomic():
        if at_once:
            SigningKey.objects.all().delete()
        key.save()


@lru_cache(maxsize=2)
def _loaded(pem: str) -> Any:
    """Loading checks the key, which takes far longer than signing with it."""
    return serialization.load_pem_private_key(pem.encode(), None)


@sensitive_variables()
def sign(claims: dict[str, Any]) -> str:
    """Valid for minutes on either side of now, since the LMS's clock may differ."""
    key, now = signing_key(), int(timezone.now().timestamp())
    times = {"iat": now - 60, "exp": now + 300}
    return jwt.encode(claims | times, _loaded(key.private_pem), ALGORITHM, headers={"kid": key.kid})
