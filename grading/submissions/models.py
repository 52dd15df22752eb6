from typing import Any, NoReturn

from django.db import models
from django.urls import reverse
from django.utils import timezone

from grading.accounts.models import User
from grading.courses.models import Assignment, Sheet, Student, Variant
from problems.steps import Key
from solver.errors import InputError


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
    releases = models.JSONField(default=list)  # As ticked, even if they make no primary system.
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
    on_paper = models.BooleanField(default=False)  # Entered by staff, who say when it came in.
    releases = models.JSONField(default=list)  # The student's own primary system, if any.
    own_key = models.JSONField(null=True)  # The `Key` for `releases`, in place of the variant's.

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


class Attachment(models.Model):
    """Handwritten work. The next attempt takes it in, and from then on it stays."""

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="attachments")
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="+")
    file = models.FileField()
    name = models.CharField(max_length=100)  # As it was called on the student's device.
    digest = models.CharField(max_length=64)  # Of the upload, so that a resent one adds nothing.
    size = models.PositiveIntegerField()
    added_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("pk",)
        constraints = (models.UniqueConstraint(fields=["sheet", "digest"], name="one_copy"),)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])

    @property
    def is_photo(self) -> bool:
        return str(self.file).endswith(".jpg")


class Marking(AppendOnly):
    """A submission's newest marking is the one in force."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="markings")
    score = models.FloatField()  # From 0 to 1, before any penalty.
    result = models.JSONField()  # A `Marked`: the marker's own, without the overrides.
    marked_at = models.DateTimeField(default=timezone.now)
    marked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    overrides = models.JSONField(default=dict)  # By step name: a `credit` and a `comment`.
    step = models.TextField(blank=True)  # The one whose override this marking sets or takes back.
    # After a regrade, these stand in for the submission's.
    variant = models.ForeignKey(Variant, models.PROTECT, null=True, related_name="+")
    own_key = models.JSONField(null=True)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.submission}: {self.score}"

    @property
    def credits(self) -> dict[str, float]:
        """The share of its weight that each asked step earns."""
        steps = self.result["steps"]
        return {name: self.overrides.get(name, found)["credit"] for name, found in steps.items()}

    def followed_by(self, by: User, key: Key, **changes: Any) -> "Marking":
        """The next marking, unsaved: this one with `changes`, scored by `key`'s weights."""
        kept = ("submission", "result", "overrides", "variant", "own_key")
        fields = {name: getattr(self, name) for name in kept} | changes
        marking = Marking(marked_by=by, **fields)
        credits = marking.credits
        earned = sum(step.weight * credits[step.name] for step in key.asked)
        marking.score = earned / sum(step.weight for step in key.asked)
        return marking


class Cause(models.TextChoices):
    SUBMISSION = "submission"
    RULES = "rules"
    MARK = "mark"  # One answer's was set by hand, or given back to the marker.
    REGRADE = "regrade"
    OVERRIDE = "override"  # The whole grade was set by hand. Only the next cause undoes that.
    RESTORED = "restored"


def refuse_if_graded(*_: Any) -> NoReturn:
    """A grade set by hand needs no submission, so an assignment that has none may hold one."""
    raise InputError("An assignment that has grades cannot be deleted.")


class GradeChange(AppendOnly):
    """A student's newest change in an assignment is their grade."""

    assignment = models.ForeignKey(Assignment, refuse_if_graded, related_name="grade_changes")
    student = models.ForeignKey(Student, models.PROTECT, related_name="grade_changes")
    score = models.FloatField(null=True)  # From 0 to 1; None leaves the student with no grade.
    comment = models.TextField(blank=True)
    cause = models.CharField(max_length=20, choices=Cause)
    changed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    changed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.student}: {self.score}"

    @property
    def is_override(self) -> bool:
        return self.cause == Cause.OVERRIDE
