"""What has become of each grade and each LMS account, for the instructor."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from django.utils.translation import gettext_noop

from grading.courses.models import Assignment, Student
from grading.lti.models import Delivery, Learner, Link, State
from grading.lti.people import is_free, students_by_id
from grading.submissions.grades import latest_changes
from grading.tables.ids import id_key

_NO_COLUMN = gettext_noop("The assignment has no column in the LMS yet.")
_NO_ACCOUNT = gettext_noop("The student is not joined to an LMS account yet.")
_WITHHELD = gettext_noop("The assignment’s rules do not show the student this grade yet.")
_NO_ID = gettext_noop("No ID yet: the student will be asked for it.")
_TAKEN_ID = gettext_noop("Gave an ID that another LMS account has.")
_OTHER_ID = gettext_noop("The LMS has another ID for this student.")


@dataclass(frozen=True)
class Line:
    student: Student
    score: float | None
    state: State
    reason: str = ""
    detail: str = ""
    delivery: Delivery | None = None


@dataclass
class Summary:
    assignment: Assignment
    has_column: bool
    lines: list[Line] = field(default_factory=list)

    @property
    def counts(self) -> list[tuple[State, int]]:
        counts = Counter(line.state for line in self.lines)
        return [(state, counts[state]) for state in State if counts[state]]


def _line(student: Student, score: float | None, delivery: Delivery) -> Line:
    state = State(delivery.state)
    why = {"reason": _WITHHELD} if state == State.WITHHELD else delivery.failure or {}
    return Line(student, score, state, delivery=delivery, **why)


def summaries(link: Link, assignments: list[Assignment]) -> list[Summary]:
    """What needs attention comes first in each."""
    with_column = set(link.columns.values_list("assignment", flat=True))
    found = {one.pk: Summary(one, one.pk in with_column) for one in assignments}
    cells = defaultdict(list)
    deliveries = Delivery.objects.filter(column__assignment__in=assignments)
    for cell in deliveries.select_related("column", "learner"):
        cells[cell.column.assignment_id, cell.learner.student_id].append(cell)
    for change in latest_changes(assignment__in=assignments).select_related("student"):
        summary, student, score = found[change.assignment_id], change.student, change.score
        if own := cells[change.assignment_id, student.pk]:
            summary.lines += [_line(student, score, cell) for cell in own]
        elif score is not None and student.is_active:
            reason = _NO_ACCOUNT if summary.has_column else _NO_COLUMN
            summary.lines.append(Line(student, score, State.WAITING, reason))
    for summary in found.values():
        summary.lines.sort(key=lambda line: (list(State).index(line.state), line.student.name))
    return list(found.values())


@dataclass
class Accounts:
    matches: list[tuple[Learner, Student]] = field(default_factory=list)  # To be confirmed.
    others: list[tuple[Learner, str]] = field(default_factory=list)  # With what is amiss.


def accounts(link: Link) -> Accounts:
    found, roster = Accounts(), students_by_id(link.course)
    for learner in link.learners.select_related("student").order_by("name"):
        identifier, holder = learner.student.identifier, roster.get(id_key(learner.claim))
        if learner.has_left:
            found.others.append((learner, ""))
        elif identifier:
            agrees = id_key(learner.number) in ("", id_key(identifier))
            found.others.append((learner, "" if agrees else _OTHER_ID))
        elif holder and is_free(holder):
            found.matches.append((learner, holder))
        else:
            found.others.append((learner, _TAKEN_ID if holder else _NO_ID))
    found.others.sort(key=lambda pair: not pair[1])
    return found
