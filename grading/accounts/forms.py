import unicodedata
from functools import partial
from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth import forms as auth_forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from grading.accounts import throttle
from grading.accounts.models import CODE_DIGITS, SignedInRequest, User
from grading.pages.wording import explain
from grading.tables.ids import id_key
from solver.errors import InputError

PASSWORD_HELP = _("At least 8 characters, not only digits, and not a common password.")


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Personal code"),
        help_text=_("The 16 digits on the slip from your instructor."),
        max_length=300,
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "off"}),
    )
    student_id = forms.CharField(
        label=_("Student ID"), max_length=64, required=False, widget=forms.HiddenInput
    )

    def user(self, request: HttpRequest) -> User:
        """Takes a code however it is spaced, or a whole personal link."""
        last_part = self.cleaned_data["code"].rstrip("/").rpartition("/")[2]
        code = "".join(str(unicodedata.decimal(sign)) for sign in last_part if sign.isdecimal())
        if len(code) != CODE_DIGITS:
            raise InputError(
                "A personal code has 16 digits and is printed on your slip. It is not your "
                "student ID."
            )
        student_id = self._student_id() if throttle.needs_student_id(request) else ""

        def holder() -> User | None:
            user = User.objects.filter(code=code, is_active=True).first()
            if user and student_id:
                own = {id_key(student.identifier) for student in user.enrolments.all()}
                return user if student_id in own else None
            return user

        if user := throttle.try_code(request, holder, student_id):
            return user
        if student_id:
            raise InputError("The code or the student ID is wrong.")
        raise InputError(
            "This code or link is not valid. Check it, or ask your instructor for a new one."
        )

    def _student_id(self) -> str:
        self.fields["student_id"].widget = forms.TextInput()
        if typed := id_key(self.cleaned_data["student_id"]):
            return typed
        raise InputError("Many wrong codes have come from your network. Give your student ID too.")


class PasswordForm(forms.Form):
    username = auth_forms.UsernameField(label=_("Username"), max_length=150)
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def user(self, request: HttpRequest) -> User:
        username = User.normalize_username(self.cleaned_data["username"])
        find = partial(authenticate, request, **self.cleaned_data)
        if user := throttle.try_password(request, username, find):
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
    def __init__(self, request: SignedInRequest) -> None:
        super().__init__(request.user, request.POST or None)
        self.request = request

    def clean_old_password(self) -> str:
        """Throttled, or a session left open would be a way to guess the password."""
        user, typed = self.request.user, self.cleaned_data["old_password"]
        try:
            if throttle.try_password(
                self.request,
                user.get_username(),
                lambda: user if user.check_password(typed) else None,
            ):
                return str(typed)
        except InputError as error:
            raise forms.ValidationError(explain(error)) from None
        raise forms.ValidationError(self.error_messages["password_incorrect"])
