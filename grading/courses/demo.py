"""The sample course of `epura demo`. Its people are invented."""

from collections.abc import Collection
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from grading.accounts.models import User
from grading.courses import rosters, services
from grading.courses.models import Assignment, Course, Sheet, Student
from grading.courses.tasks import freeze_key
from grading.submissions.services import submit
from grading.tables.roster import read_roster
from problems.functions import compute
from problems.steps import Key, Value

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
"""
# Each attempt: who made it, the steps in which they slipped, and the share of the form filled in.
_ATTEMPTS = (
    ("240112", (), 1.0),
    ("240123", ("d11",), 1.0),
    ("240138", ("X1",), 1.0),
    ("240138", (), 1.0),
    ("240154", (), 0.5),
    ("240271", ("D1F",), 0.8),
    ("240290", ("M_max",), 1.0),
)


def _answers(key: Key, slips: Collection[str], filled: float) -> dict[str, str]:
    """The work of a student who carries each slip onward."""
    values: dict[str, Value] = {}
    for step in key.steps:
        value = compute(step.routes[0], values) if step.routes else step.value
        values[step.name] = 0.8 * float(value) if step.name in slips else value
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
