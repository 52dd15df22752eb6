from django.db import models
from django.utils import timezone


class Priority(models.IntegerChoices):
    """A free worker takes the due job that stands highest here."""

    URGENT = 0
    NORMAL = 1
    BULK = 2


class State(models.TextChoices):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class Job(models.Model):
    """One row for each task and key, so that the same work never runs in two places at once.

    A job enqueued while it runs is waiting and leased at the same time. It can be claimed again
    when the lease ends.
    """

    task = models.CharField(max_length=100)
    key = models.CharField(max_length=200)
    ids = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    priority = models.PositiveSmallIntegerField(choices=Priority, default=Priority.NORMAL)
    # The place in its batch. Going by it lets a small batch pass a large one that came earlier.
    turn = models.PositiveIntegerField(default=0)
    run_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    reason = models.TextField(blank=True)
    finished_at = models.DateTimeField(null=True)
    lease = models.UUIDField(null=True)
    leased_until = models.DateTimeField(null=True, db_index=True)
    worker = models.CharField(max_length=100, blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["task", "key"], name="one_job_a_key"),)
        indexes = (models.Index(fields=["state", "priority", "turn", "run_at"], name="job_order"),)

    def __str__(self) -> str:
        return f"{self.task}[{self.key}]"


class NewFile(models.Model):
    """Noted before a file is saved, in case its process dies before a row comes to name it."""

    name = models.CharField(max_length=255, primary_key=True)
    saved_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name
