import unicodedata
from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth import forms as auth_forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from grading.accounts.models import CODE_DIGITS, User
from grading.accounts.throttle import throttled
from solver.errors import InputError

PASSWORD_HELP = _("At least 8 characters, not only digits, and not a common password.")


def user_with_code(request: HttpRequest, typed: str) -> User:
    """Takes a code however it is spaced, or a whole personal link."""
    last_part = typed.strip().rstrip("/").rpartition("/")[2]
    code = "".join(str(unicodedata.decimal(sign)) for sign in last_part if sign.isdecimal())
    if len(code) != CODE_DIGITS:
        raise InputError(
            "A personal code has 16 digits and is printed on your slip. It is not your student ID."
        )
    holder = User.objects.filter(code=code, is_active=True)
    if user := throttled(request, f"code {code[:4]}", holder.first):
        return user
    raise InputError(
        "This code or link is not valid. Check it, or ask your instructor for a new one."
    )


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Personal code"),
        help_text=_("The 16 digits on the slip from your instructor."),
        max_length=300,
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "off"}),
    )

    def user(self, request: HttpRequest) -> User:
        return user_with_code(request, self.cleaned_data["code"])


class PasswordForm(forms.Form):
    username = auth_forms.UsernameField(label=_("Username"), max_length=150)
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def user(self, request: HttpRequest) -> User:
        target = "user " + User.normalize_username(self.cleaned_data["username"])
        if user := throttled(request, target, lambda: authenticate(request, **self.cleaned_data)):
            return user
        raise InputError("The username or the password is wrong.")


class InstructorForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ("name", "username")


class _ShortPasswordHelp(forms.BaseForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.help_text = PASSWORD_HELP if name.endswith("password1") else ""
            if name.endswith("password2"):
                field.label = _("The same password again")


class FirstInstructorForm(_ShortPasswordHelp, auth_forms.BaseUserCreationForm[User]):
    class Meta:
        model = User
        fields = ("name", "username")


class NewPasswordForm(_ShortPasswordHelp, auth_forms.SetPasswordForm):  # type: ignore[type-arg]
    pass


class ChangePasswordForm(_ShortPasswordHelp, auth_forms.PasswordChangeForm):
    pass
