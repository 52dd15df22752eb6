from typing import Any

from django.db import models
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grading.accounts.models import SignedInRequest, User
from grading.courses.models import Course, Staff


class Scope(models.TextChoices):
    READ = "read", _("Reading only")
    WRITE = "write", _("Reading and writing")


class Token(models.Model):
    """It acts as its maker, in one course. Revoking it deletes it."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="tokens")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(_("What it is for"), max_length=100)
    scope = models.CharField(_("Access"), max_length=10, choices=Scope, default=Scope.READ)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now)
    # The latest minute in which it was used, and how often.
    used_at = models.DateTimeField(null=True, editable=False)
    requests = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.name


class ApiRequest(SignedInRequest):
    """What an operation gets. Its `user` is the token's maker."""

    auth: Token


@receiver(post_delete, sender=Staff)
def _revoke_on_leaving(instance: Staff, **_: Any) -> None:
    """Or the tokens would work again if their maker came back."""
    Token.objects.filter(course=instance.course_id, user=instance.user_id).delete()
