"""A course's instructors and assistants."""

from django.db import transaction

from grading.accounts.models import User
from grading.courses.access import require_staff
from grading.courses.models import Course, Role
from solver.errors import InputError


@transaction.atomic
def set_role(by: User, course: Course, user: User, role: Role | None) -> None:
    """None takes them off the staff; their marks stay. A new account is saved here."""
    require_staff(by, course, change=True)
    course.lock()
    if user.pk is None:
        user.set_unusable_password()
        user.full_clean()
        user.save()
    if role is None:
        course.staff.filter(user=user).delete()
    elif course.students.filter(user=user).exists():
        raise InputError("A student of the course cannot be on its staff.")
    else:
        course.staff.update_or_create(user=user, defaults={"role": role})
    if not course.staff.filter(role=Role.INSTRUCTOR).exists():
        raise InputError("A course needs at least one instructor.")
