from datetime import timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grading.accounts.models import User
from grading.courses.models import Assignment, Course, Student
from grading.lti.addresses import origin, validate_address, validate_addresses

LONGEST_ADDRESS = 1000
_IDLE_AFTER = timedelta(days=60)


class SigningKey(models.Model):
    kid = models.CharField(max_length=64, unique=True)
    private_pem = models.TextField()
    public_jwk = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.kid


class Site(models.Model):
    """What an administrator says of an LMS, however it is then registered."""

    name = models.CharField(_("Name of the LMS"), max_length=200)
    sites = models.TextField(_("Address of the LMS"), validators=[validate_addresses])
    locks_numbers = models.BooleanField(
        _("Students cannot edit their own ID number in this LMS"), default=False
    )

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @property
    def site_origins(self) -> set[str]:
        """Those that may show Epura in a frame."""
        return {origin(address) for address in self.sites.split()} - {""}


class Invitation(Site):
    """Leave for one dynamic registration."""

    digest = models.CharField(max_length=64, unique=True)  # Of the secret in its address.
    expires_at = models.DateTimeField()
    is_used = models.BooleanField(default=False)


class Platform(Site):
    """One registration. All of hosted Canvas has one issuer, so that alone names no LMS."""

    issuer = models.CharField(_("Platform ID (issuer)"), max_length=255)
    client_id = models.CharField(_("Client ID"), max_length=255)
    deployments = models.TextField(_("Deployment IDs"), blank=True)
    login_url = models.CharField(
        _("Authentication request URL"), max_length=LONGEST_ADDRESS, validators=[validate_address]
    )
    token_url = models.CharField(
        _("Access token URL"), max_length=LONGEST_ADDRESS, validators=[validate_address]
    )
    keys_url = models.CharField(
        _("Public keyset URL"), max_length=LONGEST_ADDRESS, validators=[validate_address]
    )
    is_active = models.BooleanField(_("Switched on"), default=True)
    # Calls to an LMS that has just failed would keep the workers waiting, one time-out each.
    resting_until = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ("name", "pk")
        constraints = (
            models.UniqueConstraint(fields=["issuer", "client_id"], name="one_registration"),
        )

    @property
    def origins(self) -> set[str]:
        """All that Epura may call, or send a browser to, for this LMS."""
        return self.site_origins | set(map(origin, [self.login_url, self.token_url, self.keys_url]))


class Launch(models.Model):
    """A verified launch. It is kept a short while: against a replay, and for its next pages."""

    platform = models.ForeignKey(Platform, models.CASCADE, related_name="+")
    nonce = models.CharField(max_length=64, unique=True)
    browser = models.CharField(max_length=64)  # The mark of the one that began it, until it enters.
    claims = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"{self.platform}: {self.created_at}"


class Link(models.Model):
    """A course of an LMS, and the course here that serves it."""

    platform = models.ForeignKey(Platform, models.PROTECT, related_name="links")
    context_id = models.CharField(max_length=255)
    course = models.OneToOneField(Course, models.CASCADE, related_name="lms")
    title = models.CharField(max_length=200)
    roster_url = models.CharField(max_length=LONGEST_ADDRESS, blank=True)
    columns_url = models.CharField(max_length=LONGEST_ADDRESS, blank=True)
    used_at = models.DateTimeField(default=timezone.now)
    roster_at = models.DateTimeField(null=True)
    roster_failure = models.JSONField(null=True)  # An `LmsError`'s record.

    class Meta:
        constraints = (models.UniqueConstraint(fields=["platform", "context_id"], name="one_link"),)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("lms", args=[self.course_id])

    @property
    def is_in_use(self) -> bool:
        return not self.course.is_archived and timezone.now() - self.used_at < _IDLE_AFTER


class Person(models.Model):
    """An LMS's user in one course. Their account here reaches that course alone."""

    link = models.ForeignKey(Link, models.CASCADE, related_name="%(class)ss")
    sub = models.CharField(max_length=255)
    seen_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        constraints = (models.UniqueConstraint(fields=["link", "sub"], name="one_%(class)s"),)

    def __str__(self) -> str:
        return self.sub


class Teacher(Person):
    user = models.OneToOneField(User, models.CASCADE, related_name="+")


class Learner(Person):
    student = models.OneToOneField(Student, models.CASCADE, related_name="learner")
    name = models.CharField(max_length=200)  # As the LMS has it.
    number = models.CharField(max_length=64, blank=True)  # The student ID, as the LMS has it.
    claim = models.CharField(max_length=64, blank=True)  # An ID on the roster, said to be theirs.
    has_left = models.BooleanField(default=False)


class Column(models.Model):
    """A line item: a column of the LMS's gradebook."""

    link = models.ForeignKey(Link, models.CASCADE, related_name="columns")
    url = models.CharField(max_length=LONGEST_ADDRESS)
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="lms_columns")
    found_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["link", "url"], name="one_column"),)

    def __str__(self) -> str:
        return self.url


class State(models.TextChoices):
    REFUSED = "refused", _("Refused")
    WAITING = "waiting", _("Waiting")
    WITHHELD = "withheld", _("Held back")
    DELIVERED = "delivered", _("Delivered")


class Delivery(models.Model):
    """One cell of the LMS's gradebook. It holds no score: the one in force is read when sending."""

    column = models.ForeignKey(Column, models.CASCADE, related_name="deliveries")
    learner = models.ForeignKey(Learner, models.CASCADE, related_name="deliveries")
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    failure = models.JSONField(null=True)  # An `LmsError`'s record.
    failures = models.PositiveIntegerField(default=0)  # In a row.
    stamp = models.DateTimeField(null=True)  # The timestamp of the last score sent.

    class Meta:
        constraints = (models.UniqueConstraint(fields=["column", "learner"], name="one_cell"),)

    def __str__(self) -> str:
        return f"{self.learner}: {self.state}"
