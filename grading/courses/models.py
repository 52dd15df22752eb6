from datetime import datetime
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grading.accounts.models import User
from problems.files import parse_problem
from problems.problem import Problem


def validate_time_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        raise ValidationError(_("Name a time zone such as Europe/Kyiv.")) from None


def validate_year(moment: datetime) -> None:
    if not 2000 <= moment.year <= 2200:
        raise ValidationError(_("Check the year."))


def this_term() -> str:
    """Such as 2026/27-1, which runs from August to January."""
    today = timezone.localdate()
    start = today.year - (today.month < 8)
    return f"{start}/{(start + 1) % 100:02}-{2 if 2 <= today.month < 8 else 1}"


class Course(models.Model):
    title = models.CharField(_("Title"), max_length=200)
    # It seeds the values that are drawn from ranges.
    term = models.CharField(_("Term"), max_length=50, blank=True, default=this_term)
    language = models.CharField(_("Language of printed sheets"), max_length=2)
    time_zone = models.CharField(_("Time zone"), max_length=64, validators=[validate_time_zone])
    created_at = models.DateTimeField(default=timezone.now)
    is_archived = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ("-created_at",)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("course", args=[self.pk])

    def clean(self) -> None:
        # Not `choices`, with which a new language would need a migration.
        if self.language and self.language not in dict(settings.LANGUAGES):
            raise ValidationError({"language": _("Choose one of the listed languages.")})

    def lock(self) -> None:
        """Hold off other changes to the roster and assignments until the transaction ends."""
        Course.objects.select_for_update(no_key=True).get(pk=self.pk)


class Role(models.TextChoices):
    INSTRUCTOR = "instructor", _("Instructor")
    ASSISTANT = "assistant", _("Assistant")  # Marks work, and does not change the course.


class Staff(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="staff")
    user = models.ForeignKey(User, models.PROTECT, related_name="posts")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["course", "user"], name="one_role"),)

    def __str__(self) -> str:
        return f"{self.user} ({self.role})"


class Student(models.Model):
    """A line of a course's roster.

    An imported student gets an account for this course alone. Were accounts matched by ID, any
    instructor could obtain the code to a student's work in another course.
    """

    course = models.ForeignKey(Course, models.CASCADE, related_name="students")
    user = models.ForeignKey(User, models.PROTECT, related_name="enrolments")
    identifier = models.CharField(
        _("Student ID"),
        max_length=64,
        blank=True,  # An LMS may hide it. The student gets no sheets until it is set.
        validators=[RegexValidator(r"\d", _("An ID needs a digit to choose a variant by."))],
    )
    name = models.CharField(_("Full name"), max_length=200)
    group = models.CharField(_("Group"), max_length=200, blank=True)
    number = models.PositiveIntegerField(_("Number in the list"), null=True, blank=True)
    email = models.CharField(_("Email"), max_length=254, blank=True)
    is_active = models.BooleanField(_("Takes the course"), default=True)

    class Meta:
        ordering = ("group", "number", "pk")
        constraints = (
            models.UniqueConstraint(
                fields=["course", "identifier"],
                condition=~models.Q(identifier=""),
                name="one_student_an_id",
            ),
            models.UniqueConstraint(fields=["course", "user"], name="one_enrolment"),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("student", args=[self.pk])

    def lock(self) -> None:
        """Hold off this student's other submissions and grade changes, and read the row afresh."""
        self.refresh_from_db(from_queryset=Student.objects.select_for_update(no_key=True))


class Revision(models.Model):
    """A problem file as it stood when it was assigned. An edit makes a new one."""

    name = models.CharField(max_length=200)
    source = models.TextField()
    # The revision that was picked, where this one is an assignment's own copy of it.
    origin = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    @property
    def problem(self) -> Problem:
        return parse_problem(self.source)

    def amended(self, source: str) -> "Revision":
        """Not saved yet."""
        return Revision(name=self.name, source=source, origin_id=self.origin_id or self.pk)


class Variant(models.Model):
    revision = models.ForeignKey(Revision, models.CASCADE, related_name="variants")
    code = models.CharField(max_length=100)
    key = models.JSONField(null=True)  # A `Key`, written once, when it is first solved.

    class Meta:
        constraints = (models.UniqueConstraint(fields=["revision", "code"], name="one_variant"),)

    def __str__(self) -> str:
        return self.code


class Counted(models.TextChoices):
    BEST = "best", _("The best attempt")
    LAST = "last", _("The last attempt")


class Feedback(models.TextChoices):
    HINTS = "hints", _("A verdict on each answer, with hints at slips")
    VERDICTS = "verdicts", _("A verdict on each answer")
    SCORE = "score", _("The score only")


class FeedbackTime(models.TextChoices):
    AT_ONCE = "at-once", _("After each attempt")
    FINISHED = "finished", _("Once the student can submit no more")
    CLOSED = "closed", _("Once the student’s time is up")


class SolutionTime(models.TextChoices):
    CLOSED = "closed", _("Once time is up for everyone")
    NEVER = "never", _("Never")
    NOW = "now", _("Now, even to those who can still submit")


class Assignment(models.Model):
    """`grading.courses.rules` says what the rules mean for one student at one moment."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="assignments")
    title = models.CharField(_("Title"), max_length=200)
    published_at = models.DateTimeField(null=True, editable=False)
    print_failure = models.JSONField(null=True, editable=False)  # The reason, by language.

    opens_at = models.DateTimeField(_("Opens"), null=True, blank=True, validators=[validate_year])
    deadline = models.DateTimeField(
        _("Deadline"), null=True, blank=True, validators=[validate_year]
    )
    late_days = models.PositiveSmallIntegerField(
        _("Days for late work"), default=0, validators=[MaxValueValidator(365)]
    )
    late_penalty = models.PositiveSmallIntegerField(
        _("Penalty for each late day, %"), default=10, validators=[MaxValueValidator(100)]
    )
    attempts = models.PositiveSmallIntegerField(
        _("Attempts"),
        default=3,
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(1000)],
    )
    counted = models.CharField(_("What counts"), max_length=10, choices=Counted, default="best")
    follow_through = models.PositiveSmallIntegerField(
        _("Credit for follow-through, %"), default=75, validators=[MaxValueValidator(100)]
    )
    feedback = models.CharField(_("Students see"), max_length=10, choices=Feedback, default="hints")
    feedback_time = models.CharField(
        _("Results are shown"), max_length=10, choices=FeedbackTime, default="at-once"
    )
    solution_time = models.CharField(
        _("The worked solution is shown"), max_length=10, choices=SolutionTime, default="closed"
    )
    own_primary_system = models.BooleanField(
        _("Students may choose their own primary system"), default=False
    )

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("assignment", args=[self.pk])

    def clean(self) -> None:
        if self.opens_at and self.deadline and self.deadline <= self.opens_at:
            raise ValidationError({"deadline": _("The deadline must come after the opening.")})
        waits_for_deadline = self.feedback_time == FeedbackTime.CLOSED or (
            self.feedback_time == FeedbackTime.FINISHED and self.attempts is None
        )
        if waits_for_deadline and not self.deadline:
            complaint = _("With no deadline, students would never see their results.")
            raise ValidationError({"feedback_time": complaint})


class PrintFile(models.Model):
    """A stack of an assignment's sheets. A large course has several."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="print_files")
    position = models.PositiveSmallIntegerField()
    groups = models.TextField()  # The first and the last that it holds.
    size = models.PositiveIntegerField()  # In sheets.
    file = models.FileField()

    class Meta:
        ordering = ("position",)

    def __str__(self) -> str:
        return f"{self.assignment} ({self.position})"


class Part(models.Model):
    """One problem of an assignment."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="parts")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="parts")
    position = models.PositiveSmallIntegerField()
    weight = models.FloatField(default=1)

    class Meta:
        ordering = ("position",)

    def __str__(self) -> str:
        return f"{self.position}. {self.revision}"

    @property
    def share(self) -> float:
        """Of the assignment's grade."""
        return self.weight / sum(part.weight for part in self.assignment.parts.all())


class ChosenVariant(models.Model):
    """An instructor's choice for one student, which no rule overrides."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="chosen")
    student = models.ForeignKey(Student, models.CASCADE, related_name="chosen_variants")
    code = models.CharField(max_length=100)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["part", "student"], name="one_choice"),)

    def __str__(self) -> str:
        return f"{self.student}: {self.code}"


class SheetState(models.TextChoices):
    WAITING = "waiting"
    READY = "ready"
    FAILED = "failed"


class Sheet(models.Model):
    """One student's variant of one part. `state` is that of its PDF; marking needs only the key."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="sheets")
    student = models.ForeignKey(Student, models.CASCADE, related_name="sheets")
    variant = models.ForeignKey(Variant, models.PROTECT, related_name="sheets")
    # The student ID that chose the variant; empty where an instructor did.
    chosen_by = models.CharField(max_length=64, blank=True)
    state = models.CharField(max_length=10, choices=SheetState, default=SheetState.WAITING)
    failure = models.JSONField(null=True)  # The reason, by language.
    pdf = models.FileField(upload_to="sheets")

    class Meta:
        ordering = ("student__group", "student__number", "student_id", "part__position")
        constraints = (models.UniqueConstraint(fields=["part", "student"], name="one_sheet"),)
        indexes = (models.Index(fields=["part", "state"], name="sheet_progress"),)

    def __str__(self) -> str:
        return f"{self.student}: {self.part}"

    def get_absolute_url(self) -> str:
        return reverse("sheet", args=[self.pk])


class Extension(models.Model):
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="extensions")
    student = models.ForeignKey(Student, models.CASCADE, related_name="extensions")
    deadline = models.DateTimeField(
        _("Personal deadline"), null=True, blank=True, validators=[validate_year]
    )
    extra_attempts = models.PositiveSmallIntegerField(
        _("Extra attempts"), default=0, validators=[MaxValueValidator(1000)]
    )

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["assignment", "student"], name="one_extension"),
        )

    def __str__(self) -> str:
        return f"{self.student}: {self.assignment}"

    def clean(self) -> None:
        common = self.assignment.deadline
        if self.deadline and not (common and self.deadline > common):
            complaint = _("A personal deadline must come after the assignment’s own.")
            raise ValidationError({"deadline": complaint})
