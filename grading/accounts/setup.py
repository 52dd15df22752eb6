"""Creating the first instructor. Only someone who can read the server's console may do it."""

from django.urls import reverse
from django.utils.crypto import salted_hmac

from grading.accounts.models import User


def needs_first_instructor() -> bool:
    return not User.objects.filter(is_instructor=True).exists()


def setup_token() -> str:
    return salted_hmac("first instructor", "", algorithm="sha256").hexdigest()[:32]


def first_run_lines(base_url: str) -> list[str]:
    if not needs_first_instructor():
        return []
    return [
        "Open this address to create the first instructor. It works once:",
        "  " + base_url.rstrip("/") + reverse("setup", args=[setup_token()]),
    ]
