from typing import Any, NoReturn

from django.db import models
from django.urls import reverse
from django.utils import timezone

from grading.accounts.models import User
from grading.courses.models import Assignment, Sheet, Student, Variant


def _refuse() -> NoReturn:
    raise TypeError("History is append-only: add a row instead.")


class _History(models.QuerySet[Any]):
    def update(self, **kwargs: Any) -> NoReturn:
        _refuse()

    def delete(self) -> NoReturn:
        _refuse()


class AppendOnly(models.Model):
    objects = _History.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            _refuse()
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        _refuse()


class Draft(models.Model):
    sheet = models.OneToOneField(Sheet, models.CASCADE, related_name="draft")
    answers = models.JSONField()
    saved_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.sheet)


class Submission(AppendOnly):
    sheet = models.ForeignKey(Sheet, models.PROTECT, related_name="submissions")
    variant = models.ForeignKey(Variant, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField()  # The attempt, from 1.
    token = models.CharField(max_length=100)  # The same in every repeat of one request.
    receipt = models.CharField(max_length=20)
    answers = models.JSONField()  # The text as it was typed, by step name.
    language = models.CharField(max_length=2)  # It decides how "1,250" is read.
    submitted_at = models.DateTimeField()
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ("number",)
        constraints = (
            models.UniqueConstraint(fields=["sheet", "number"], name="one_attempt_a_number"),
            models.UniqueConstraint(fields=["sheet", "token"], name="one_attempt_a_token"),
        )

    def __str__(self) -> str:
        return self.receipt

    def get_absolute_url(self) -> str:
        return reverse("submission", args=[self.pk])


class Marking(AppendOnly):
    """A submission's newest marking is the one in force."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="markings")
    score = models.FloatField()  # From 0 to 1, before any penalty.
    result = models.JSONField()  # A `Marked`.
    marked_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.submission}: {self.score}"


class Cause(models.TextChoices):
    SUBMISSION = "submission"
    RULES = "rules"


class GradeChange(AppendOnly):
    """A student's newest change in an assignment is their grade."""

    assignment = models.ForeignKey(Assignment, models.PROTECT, related_name="grade_changes")
    student = models.ForeignKey(Student, models.PROTECT, related_name="grade_changes")
    score = models.FloatField()  # From 0 to 1.
    cause = models.CharField(max_length=20, choices=Cause)
    changed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    changed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.student}: {self.score}"
