"""Who may reach what. Pages and services both ask here.

To a stranger a thing does not exist (404). An assistant who tries to change it is refused (403),
and so is anyone once its course is archived.
"""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone

from grading.accounts.models import User
from grading.courses import rules
from grading.courses.models import Assignment, Course, Part, Role, Sheet, Staff, Student
from grading.site.queries import prepared


def role_in(user: User, course: Course) -> str | None:
    return Staff.objects.filter(user=user, course=course).values_list("role", flat=True).first()


def leads(user: User, course: Course) -> bool:
    return role_in(user, course) == Role.INSTRUCTOR


def can_change(user: User, course: Course) -> bool:
    return not course.is_archived and leads(user, course)


def require_staff(user: User, course: Course, *, change: bool = False) -> None:
    role = role_in(user, course)
    if role is None:
        raise Http404
    if change and (role != Role.INSTRUCTOR or course.is_archived):
        raise PermissionDenied


def require_marker(user: User, course: Course) -> None:
    """Any of the staff, unless the course is archived."""
    require_staff(user, course)
    if course.is_archived:
        raise PermissionDenied


def require_instructor(user: User, course: Course) -> None:
    """For the few things that are done to an archived course too."""
    require_staff(user, course)
    if not leads(user, course):
        raise PermissionDenied


def courses_of(user: User) -> QuerySet[Course]:
    return Course.objects.filter(staff__user=user)


def course_for(user: User, pk: int, *, change: bool = False) -> Course:
    course = get_object_or_404(Course, pk=pk)
    require_staff(user, course, change=change)
    return course


def student_for(user: User, pk: int, *, change: bool = False) -> Student:
    student = get_object_or_404(Student.objects.select_related("course", "user"), pk=pk)
    require_staff(user, student.course, change=change)
    return student


def assignment_for(user: User, pk: int, *, change: bool = False) -> Assignment:
    assignment = get_object_or_404(Assignment.objects.select_related("course"), pk=pk)
    require_staff(user, assignment.course, change=change)
    return assignment


def part_for(user: User, pk: int, *, change: bool = False) -> Part:
    part = get_object_or_404(Part.objects.select_related("assignment__course", "revision"), pk=pk)
    require_staff(user, part.assignment.course, change=change)
    return part


def is_own(user: User, sheet: Sheet) -> bool:
    return sheet.student.user_id == user.pk


def require_reader(user: User, sheet: Sheet) -> None:
    """The course's staff, and the sheet's own student once the assignment has opened."""
    assignment = sheet.part.assignment
    if not is_own(user, sheet):
        require_staff(user, assignment.course)
    elif not (sheet.student.is_active and rules.has_opened(assignment, timezone.now())):
        raise Http404


@prepared
def _sheet(pk: int) -> QuerySet[Sheet]:
    related = ("part__assignment__course", "part__revision", "student", "variant__revision")
    return Sheet.objects.select_related(*related).filter(pk=pk).order_by()


def sheet_for(user: User, pk: int) -> Sheet:
    for sheet in _sheet(pk):
        require_reader(user, sheet)
        return sheet
    raise Http404


def may_see_solution(user: User, sheet: Sheet) -> bool:
    """For a sheet that `sheet_for` gave. It covers the key's values as well."""
    return not is_own(user, sheet) or rules.solution_released(sheet.part.assignment, timezone.now())
