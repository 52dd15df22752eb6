"""A group's work on paper, which the instructor enters as one table."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext

from grading.accounts.models import User
from grading.courses import access
from grading.courses.models import Assignment, Part, Sheet
from grading.marking import read_answer
from grading.submissions import services
from grading.submissions.grades import update_grades
from grading.submissions.models import Cause, Submission
from grading.tables.group import read_group_table
from grading.tables.writing import Rows
from problems.language import Text
from solver.errors import InputError


@dataclass(frozen=True)
class Entry:
    """What one row hands in. It is plain data, which the preview carries to the confirmation."""

    sheet: int
    variant: int
    answers: Mapping[str, str]

    @property
    def token(self) -> str:
        content = json.dumps(self.answers, sort_keys=True).encode()
        return f"paper-{hashlib.sha256(content).hexdigest()}"


@dataclass(frozen=True)
class Line:
    number: int
    sheet: Sheet
    entry: Entry
    score: float
    is_recorded: bool
    earlier_attempts: int


@dataclass(frozen=True)
class Preview:
    lines: list[Line]
    notices: Sequence[Text]
    errors: list[InputError]

    @property
    def entries(self) -> list[Entry]:
        return [line.entry for line in self.lines if line.entry.answers and not line.is_recorded]


def _sheets(part: Part) -> QuerySet[Sheet]:
    issued = part.sheets.filter(student__is_active=True, variant__key__isnull=False)
    return issued.select_related("student").prefetch_related("variant__revision", "submissions")


def blank_table(part: Part) -> Rows:
    """A dash stands where a student's variant does not ask for that answer."""
    sheets = list(_sheets(part))
    keys = {variant: services.issued_key(variant) for variant in {s.variant for s in sheets}}
    names: list[str] = []
    for variant in sorted(keys, key=lambda variant: variant.code):
        place = 0
        for step in keys[variant].asked:
            if step.name not in names:
                names.insert(place, step.name)
            place = names.index(step.name) + 1
    rows = [["id", gettext("Full name"), *names]]
    for sheet in sheets:
        asked = {step.name for step in keys[sheet.variant].asked}
        cells = ["" if name in asked else "—" for name in names]
        rows.append([sheet.student.identifier, sheet.student.name, *cells])
    return rows


def on_time(assignment: Assignment) -> datetime:
    """The moment put on work of which nobody said when it came in."""
    now = timezone.now()
    return min(now, assignment.deadline or now)


def unsaved(
    by: User, sheet: Sheet, answers: Mapping[str, str], language: str, when: datetime, token: str
) -> Submission:
    return Submission(
        sheet=sheet,
        variant=sheet.variant,
        token=token,
        receipt=services.new_receipt(),
        answers=services.storable(answers),
        language=language,
        submitted_at=when,
        submitted_by=by,
        on_paper=True,
    )


def preview(by: User, part: Part, data: bytes, language: str) -> Preview:
    """Every row of the table is among the `lines`, or is named by one of the `errors`."""
    access.require_staff(by, part.assignment.course, change=True)
    sheets = {sheet.student.identifier: sheet for sheet in _sheets(part)}
    keys = {identifier: services.issued_key(sheet.variant) for identifier, sheet in sheets.items()}
    table = read_group_table(data, keys)
    lines, errors = [], list(table.errors)
    seen = {(sheet.pk, s.token) for sheet in sheets.values() for s in sheet.submissions.all()}
    for row in table.rows:
        sheet = sheets[row.id]
        entry = Entry(sheet.pk, sheet.variant_id, services.storable(row.answers))
        work = unsaved(by, sheet, entry.answers, language, timezone.now(), entry.token)
        marked = services.mark_submission(work)
        errors += [
            InputError(
                "Line {line}, {name}: “{text}”. {reason}",
                line=row.line,
                name=step.name,
                text=entry.answers[step.name][:40],
                reason=read_answer(step, entry.answers[step.name], language).message,
            )
            for step in row.key.asked
            if marked.steps[step.name].verdict == "unreadable"
        ]
        is_recorded, earlier = (sheet.pk, entry.token) in seen, len(sheet.submissions.all())
        lines.append(Line(row.line, sheet, entry, marked.score, is_recorded, earlier))
        seen.add((sheet.pk, entry.token))
    return Preview(lines, table.notices, errors)


def record(
    by: User, part: Part, entries: Sequence[Entry], *, language: str, handed_in: datetime | None
) -> int:
    """Add an attempt for each new entry, all or none, and say how many.

    Neither the deadline nor the limit on attempts refuses one. The late penalty goes by
    `handed_in`; without it the work was on time.
    """
    assignment = part.assignment
    access.require_staff(by, assignment.course, change=True)
    when = handed_in or on_time(assignment)
    sheets = {sheet.pk: sheet for sheet in _sheets(part)}
    _require_unchanged(part, entries)
    work = [unsaved(by, sheets[e.sheet], e.answers, language, when, e.token) for e in entries]
    # Marking comes before the transaction, which on SQLite holds up every other writer.
    marks = [services.mark_if_readable(submission) for submission in work]
    with transaction.atomic():
        students = assignment.course.students.filter(sheets__in={e.sheet for e in entries})
        locked = list(students.order_by("pk").select_for_update(no_key=True, of=["self"]))
        _require_unchanged(part, entries)
        marked_with = assignment.follow_through
        assignment.refresh_from_db()
        if assignment.follow_through != marked_with:
            marks = [services.mark_submission(submission) for submission in work]
        added = 0
        for submission, marked in zip(work, marks, strict=True):
            earlier = Submission.objects.filter(sheet=submission.sheet)
            tokens = list(earlier.values_list("token", flat=True))
            if submission.token not in tokens:
                submission.number = len(tokens) + 1
                services.store(submission, marked)
                added += 1
        update_grades(assignment, locked, Cause.SUBMISSION, by)
    return added


def _require_unchanged(part: Part, entries: Sequence[Entry]) -> None:
    issued = set(part.sheets.filter(student__is_active=True).values_list("pk", "variant"))
    if not issued.issuperset((entry.sheet, entry.variant) for entry in entries):
        raise InputError(
            "The list of students or their variants have changed. Nothing was recorded: "
            "upload the table again."
        )
