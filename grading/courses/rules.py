"""What an assignment's rules mean for one student at one moment."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from django.db.models import Count, QuerySet

from grading.courses.models import Assignment, Extension, FeedbackTime, SolutionTime, Student
from grading.site.queries import prepared


@dataclass(frozen=True)
class Terms:
    assignment: Assignment
    extension: Extension | None = None

    @property
    def deadline(self) -> datetime | None:
        common = self.assignment.deadline
        personal = self.extension.deadline if self.extension else None
        return max(common, personal) if common and personal else common

    @property
    def closes_at(self) -> datetime | None:
        """The end of the days for late work."""
        return self.deadline and self._days_after(self.deadline, self.assignment.late_days)

    @property
    def attempts(self) -> int | None:
        """For each of the assignment's problems; None where there is no limit."""
        limit = self.assignment.attempts
        return limit and limit + (self.extension.extra_attempts if self.extension else 0)

    def _days_after(self, start: datetime, days: int) -> datetime:
        """By the course's wall clock, on which a day may have 23 or 25 hours."""
        if not days:
            return start
        local = start.astimezone(ZoneInfo(self.assignment.course.time_zone))
        return (local + timedelta(days=days)).astimezone(UTC)

    def has_run_out(self, now: datetime) -> bool:
        return self.closes_at is not None and now > self.closes_at

    def is_closed(self, now: datetime) -> bool:
        return self.assignment.course.is_archived or self.has_run_out(now)

    def has_attempts_left(self, used: int) -> bool:
        return self.attempts is None or used < self.attempts

    def can_submit(self, used: int, now: datetime) -> bool:
        return self.has_attempts_left(used) and not self.is_closed(now)

    def penalty(self, submitted_at: datetime) -> float:
        """The share of the score lost, for each day begun after the deadline."""
        if self.deadline is None:
            return 0.0
        days = 0
        while days < self.assignment.late_days and submitted_at > self._days_after(
            self.deadline, days
        ):
            days += 1
        return min(days * self.assignment.late_penalty, 100) / 100

    def shows_results(self, used: int, now: datetime) -> bool:
        if self.assignment.feedback_time == FeedbackTime.FINISHED:
            return not self.can_submit(used, now)
        return self.assignment.feedback_time == FeedbackTime.AT_ONCE or self.is_closed(now)


@prepared
def extensions_of(assignment_id: int, *student_ids: int) -> QuerySet[Extension]:
    return Extension.objects.filter(assignment=assignment_id, student__in=student_ids)


def terms_for(assignment: Assignment, student: Student) -> Terms:
    return Terms(assignment, *extensions_of(assignment.pk, student.pk))


def shows_grade(terms: Terms, student: Student, now: datetime) -> bool:
    """The grade would give away the score of any problem whose results are still withheld."""
    sheets = student.sheets.filter(part__assignment=terms.assignment)
    counts = sheets.annotate(used=Count("submissions")).values_list("used", flat=True)
    return all(terms.shows_results(used, now) for used in list(counts) or [0])


def has_opened(assignment: Assignment, now: datetime) -> bool:
    return assignment.published_at is not None and (assignment.opens_at or now) <= now


def _is_over_for_all(assignment: Assignment, now: datetime) -> bool:
    if not Terms(assignment).has_run_out(now):
        return False
    extended = assignment.extensions.filter(student__is_active=True, deadline__isnull=False)
    return Terms(assignment, extended.order_by("deadline").last()).has_run_out(now)


def solution_released(assignment: Assignment, now: datetime) -> bool:
    """Students share schemes and variants, so one's solution waits for the last extension.

    It also waits for a resit or any other assignment that sets the class the same problem.
    """
    if assignment.solution_time != SolutionTime.CLOSED:
        return assignment.solution_time == SolutionTime.NOW
    if not _is_over_for_all(assignment, now):
        return False
    alike = assignment.course.assignments.filter(
        published_at__isnull=False,
        parts__revision__name__in=assignment.parts.values("revision__name"),
    )
    others = alike.exclude(pk=assignment.pk).exclude(solution_time=SolutionTime.NOW)
    return all(_is_over_for_all(other, now) for other in others.distinct())
