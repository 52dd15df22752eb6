from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grading.accounts.models import User
from grading.courses.models import Revision


class Audience(models.TextChoices):
    AUTHOR = "author", _("Only me")
    COLLEAGUES = "colleagues", _("Me and the instructors with whom I share a course")
    EVERYONE = "everyone", _("Every instructor on this site")


class OwnProblem(models.Model):
    """Only its author changes it. Its audience may see, assign and copy what is published."""

    author = models.ForeignKey(User, models.PROTECT, related_name="problems")
    audience = models.CharField(
        _("Who may see, assign and copy it"),
        max_length=12,
        choices=Audience,
        default=Audience.COLLEAGUES,
    )
    published = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="+")
    is_archived = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("problem", args=[self.name])

    @property
    def name(self) -> str:
        """Every revision of the problem bears it, as a bundled problem's bear the file's name."""
        return f"own-{self.pk}"

    def lock(self) -> None:
        self.refresh_from_db(from_queryset=OwnProblem.objects.select_for_update(no_key=True))


class Edition(models.Model):
    """A revision that passed its check and was published."""

    problem = models.ForeignKey(OwnProblem, models.CASCADE, related_name="editions")
    revision = models.OneToOneField(Revision, models.PROTECT, related_name="edition")
    number = models.PositiveIntegerField()

    class Meta:
        ordering = ("-number",)
        constraints = (models.UniqueConstraint(fields=["problem", "number"], name="one_edition"),)

    def __str__(self) -> str:
        return f"{self.problem} ({self.number})"
