import secrets
from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

# Digits alone are typed the same on every keyboard, and 16 of them cannot be guessed.
CODE_DIGITS = 16


class Users(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=User.normalize_username(username or ""))


class User(AbstractBaseUser):
    """Staff have a username and a password. Students have a code, and neither of those."""

    username = models.CharField(  # noqa: DJ001 - many rows may have NULL, but only one ""
        _("Username"),
        max_length=150,
        unique=True,
        null=True,
        validators=[UnicodeUsernameValidator()],
        error_messages={"unique": _("This username is taken.")},
    )
    name = models.CharField(_("Full name"), max_length=200)
    # Kept readable, because a lost slip must be printable again without ending any session.
    code = models.CharField(max_length=CODE_DIGITS, unique=True, null=True, blank=True)
    is_instructor = models.BooleanField(default=False)  # May create courses.
    is_admin = models.BooleanField(default=False)  # May add instructors.
    is_active = models.BooleanField(default=True)

    objects: ClassVar[Users] = Users()
    USERNAME_FIELD = "username"

    def __str__(self) -> str:
        return self.name

    @classmethod
    def normalize_username(cls, username: str) -> str:
        # Phones capitalise the first letter of whatever is typed.
        return username and super().normalize_username(username).lower()

    def renew_code(self) -> None:
        """Sessions are tied to the password field, so replacing that as well ends them all."""
        self.code = f"{secrets.randbelow(10**CODE_DIGITS):0{CODE_DIGITS}}"
        self.set_unusable_password()

    @property
    def spaced_code(self) -> str:
        code = self.code or ""
        return " ".join(code[start : start + 4] for start in range(0, len(code), 4))

    @property
    def link(self) -> str:
        return reverse("personal-link", args=[self.code])


class SignedInRequest(HttpRequest):
    """What a view gets unless it is marked `login_not_required`."""

    user: User


class FailedSignIn(models.Model):
    key = models.CharField(max_length=64, db_index=True)
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.key


class Allowance(models.Model):
    """What `rate` has charged to one account."""

    name = models.CharField(max_length=64, unique=True)
    whole_at = models.FloatField()  # When all of it will have come back, as Unix time.

    def __str__(self) -> str:
        return self.name
