"""The sample course of `epura demo`. Its people are invented."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from grading.accounts.models import User
from grading.courses import rosters, services
from grading.courses.models import Assignment, Course, Sheet, Student
from grading.courses.tasks import freeze_key
from grading.gradebook import marks
from grading.submissions.services import save_draft, submit
from grading.tables.roster import read_roster
from problems.functions import compute
from problems.steps import Key, Value
from solver.errors import InputError

USERNAME = "demo"
_PROBLEM = "force-method-frame"
_ROSTER = """Name;Student ID;Group
Olena Bondar;240147;CE-21
Taras Hnatiuk;240112;CE-21
Iryna Koval;240123;CE-21
Maksym Lysenko;240138;CE-21
Sofiia Melnyk;240154;CE-21
Andrii Savchuk;240169;CE-21
Daria Shevchuk;240271;CE-22
Oleh Tkach;240285;CE-22
Nadiia Vovk;240290;CE-22
Yurii Zinchenko;240206;CE-22
Roman Danyliuk;240323;CE-22
Kateryna Franko;240358;CE-22
Bohdan Hrytsenko;240375;CE-22
Liliia Yarema;240475;CE-22
"""
# Each attempt: who made it, the factors by which they slipped, and the share of the form filled in.
_ATTEMPTS: tuple[tuple[str, dict[str, float], float], ...] = (
    ("240112", {}, 1.0),
    ("240123", {"d11": 0.8}, 1.0),
    ("240138", {"X1": -1}, 1.0),
    ("240138", {}, 1.0),
    ("240154", {}, 0.7),
    ("240271", {"D1F": -1}, 1.0),
    ("240285", {"W_req": 0.96}, 1.0),
    ("240290", {"W_req": 0.1}, 1.0),
    ("240323", {"D1F": 0.5}, 0.9),
    ("240375", {"D1F": -1}, 0.3),
    ("240475", {"D1F": 2}, 0.4),
)


def _answers(key: Key, slips: Mapping[str, float], filled: float) -> dict[str, str]:
    """The work of a student who carries each slip onward."""
    values: dict[str, Value] = {}
    for step in key.steps:
        value = step.value
        with suppress(InputError):  # A slip may lead past the end of a table of sections.
            value = compute(step.routes[0], values) if step.routes else value
        values[step.name] = slips[step.name] * float(value) if step.name in slips else value
    answered = key.asked[: round(filled * len(key.asked))]
    return {step.name: _typed(values[step.name]) for step in answered}


def _typed(value: Value) -> str:
    return value if isinstance(value, str) else f"{round(value, 6) + 0:.4g}"


def _password() -> str:
    """The same at every start, yet known only to someone who can read the console."""
    return salted_hmac("demo password", "").hexdigest()[:12]


@transaction.atomic
def _create_course() -> None:
    instructor = User(username=USERNAME, name="Demo Instructor", is_instructor=True)
    # In a folder that is in real use, the sample account must not rule over the real ones.
    instructor.is_admin = not User.objects.filter(is_admin=True).exists()
    instructor.set_password(_password())
    instructor.save()
    course = Course(title="Structural Mechanics", language="en", time_zone=settings.TIME_ZONE)
    services.create_course(instructor, course)
    rosters.import_students(instructor, course, read_roster(_ROSTER).students)
    deadline = timezone.localtime().replace(hour=23, minute=59, second=0, microsecond=0)
    assignment = Assignment(
        course=course,
        title="Frames by the force method",
        own_primary_system=True,
        deadline=deadline + timedelta(days=14),
    )
    services.create_assignment(instructor, assignment, [services.library_revision(_PROBLEM)])
    services.publish(instructor, assignment)
    issued = Sheet.objects.filter(part__assignment=assignment)
    sheets = {sheet.student.identifier: sheet for sheet in issued}
    # Not left to the workers, so that the printed link leads to a task from the first second.
    for sheet in sheets.values():
        freeze_key(sheet.variant)
    for number, (identifier, slips, filled) in enumerate(_ATTEMPTS):
        sheet = sheets[identifier]
        answers = _answers(Key.from_json(sheet.variant.key), slips, filled)
        submit(sheet.student.user, sheet, answers, language="en", token=f"sample{number}")
    _add_desk_work(instructor, sheets)


def _add_desk_work(instructor: User, sheets: Mapping[str, Sheet]) -> None:
    """A classmate's answers, a draft, a request for a review and a grade set by hand."""
    borrower, lender = sheets["240358"], sheets["240138"]
    answers = _answers(Key.from_json(lender.variant.key), {}, 1.0)
    submit(borrower.student.user, borrower, answers, language="en", token="borrowed")
    save_draft(sheets["240206"].student.user, sheets["240206"], {"n": "1"})
    asker = sheets["240123"]
    reason = "I took the other diagram’s ordinate under the centroid. Where is the mistake?"
    marks.ask_for_review(asker.student.user, asker.submissions.get(), "d11", reason)
    examined = sheets["240154"]
    comment = "Showed the rest of the solution in class."
    marks.override_grade(instructor, examined.part.assignment, examined.student, 0.9, comment)


def prepare_demo(base_url: str) -> list[str]:
    """Create the course unless it is there, and return the sign-ins as lines to print."""
    if not User.objects.filter(username=USERNAME).exists():
        _create_course()
    instructor, base_url = User.objects.get(username=USERNAME), base_url.rstrip("/")
    password = _password() if instructor.check_password(_password()) else "(as you changed it)"
    lines = [f"Instructor: {base_url}/sign-in/  username: {USERNAME}  password: {password}"]
    enrolled = Student.objects.filter(course__staff__user=instructor, is_active=True)
    if student := enrolled.filter(user__code__isnull=False).order_by("pk").first():
        lines += [
            f"Student:    {base_url}{student.user.link}  ({student.name})",
            "To be both at once, open the student's link in a private window.",
        ]
    return lines
