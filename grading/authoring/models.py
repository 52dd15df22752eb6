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


class Draft(models.Model):
    """A state of the problem file, valid or not. The newest that is not set aside is current."""

    problem = models.ForeignKey(OwnProblem, models.CASCADE, related_name="drafts")
    source = models.TextField()  # TOML, with references in place of figures.
    part = models.CharField(max_length=30, blank=True)  # The editor's page that saved it.
    tab = models.CharField(max_length=32, blank=True)  # Tells one opening of that page from others.
    is_set_aside = models.BooleanField(default=False)  # It clashed with a change in another tab.
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.problem} at {self.saved_at}"


class Picture(models.Model):
    """A figure, stored once however many drafts refer to it."""

    problem = models.ForeignKey(OwnProblem, models.CASCADE, related_name="pictures")
    reference = models.CharField(max_length=40)
    address = models.TextField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["problem", "reference"], name="one_picture"),
        )

    def __str__(self) -> str:
        return self.reference


class Work(models.Model):
    """Something that the workers do with every variant of a problem file."""

    source = models.TextField()
    total = models.PositiveIntegerField()
    done = models.PositiveIntegerField(default=0)
    failure = models.JSONField(null=True)  # Why it stopped, by language.

    class Meta:
        abstract = True


class Trial(Work):
    """The check that comes before publishing."""

    problem = models.OneToOneField(OwnProblem, models.CASCADE, related_name="trial")
    findings = models.JSONField(default=list)  # See `checking.Finding`.

    def __str__(self) -> str:
        return f"{self.problem}: {self.done} of {self.total}"

    @property
    def is_running(self) -> bool:
        return self.done < self.total and not self.failure

    @property
    def has_passed(self) -> bool:
        return self.done == self.total and all(found["is_warning"] for found in self.findings)


class Export(Work):
    """A user's latest Moodle quiz file of one problem."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=200)
    language = models.CharField(max_length=2)
    file = models.FileField(upload_to="exports")

    def __str__(self) -> str:
        return self.name

    @property
    def is_running(self) -> bool:
        return not (self.file or self.failure)
