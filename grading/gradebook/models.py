from django.db import models
from django.urls import reverse
from django.utils import timezone

from grading.accounts.models import User
from grading.courses.models import Part, Revision
from grading.submissions.models import Submission


class Review(models.Model):
    """A student's request that the staff look at one answer again. It is answered once."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="reviews")
    step = models.TextField()
    reason = models.TextField()
    asked_at = models.DateTimeField(default=timezone.now)
    reply = models.TextField(blank=True)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("pk",)
        constraints = (models.UniqueConstraint(fields=["submission", "step"], name="one_review"),)

    def __str__(self) -> str:
        return f"{self.submission}: {self.step}"

    def get_absolute_url(self) -> str:
        return reverse("mark-answer", args=[self.submission_id, self.step])


class Stage(models.TextChoices):
    PREVIEWING = "previewing"
    PREVIEWED = "previewed"
    APPLYING = "applying"
    APPLIED = "applied"
    REFUSED = "refused"


class Regrade(models.Model):
    """A proposal to mark a problem anew. Once applied or refused, the row never changes."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="regrades")
    old_revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    old_follow_through = models.PositiveSmallIntegerField()
    follow_through = models.PositiveSmallIntegerField()
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.PREVIEWING)
    refusal = models.JSONField(null=True)  # The reason, by language.
    differences = models.JSONField(default=list)  # Between the keys: see `keys.differences`.
    moves = models.JSONField(default=list)  # Students' ids, with what their work earns: old, new.
    # Who asked and when; from the confirmation on, who confirmed and when it took effect.
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.part}: {self.stage}"

    def get_absolute_url(self) -> str:
        return reverse("regrade", args=[self.pk])

    @property
    def is_busy(self) -> bool:
        return self.stage in (Stage.PREVIEWING, Stage.APPLYING)
