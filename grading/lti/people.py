"""Which account an LMS's user gets.

A learner is joined to a student already on the roster only on proof: an ID that the LMS keeps
locked, that student's personal code, or an instructor's word. Never by name or email.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from grading.accounts.models import User
from grading.courses import rosters
from grading.courses.access import require_staff
from grading.courses.issuing import catch_up
from grading.courses.models import Course, Role, Student
from grading.lti.deliveries import send_grades
from grading.lti.messages import Member, plain
from grading.lti.models import Learner, Link, Teacher
from grading.tables.ids import id_key
from solver.errors import InputError

# An LMS's administrator may launch as an instructor without being on the roster.
_UNLISTED_STAFF_STAY = timedelta(days=1)


def _account(name: str) -> User:
    """With neither a password nor a code: the LMS is the only way in."""
    user = User(name=name)
    user.set_unusable_password()
    user.save()
    return user


def _shown_name(member: Member) -> str:
    return member.full_name or member.number or f"#{member.sub[:8]}"


def students_by_id(course: Course) -> dict[str, Student]:
    students = course.students.exclude(identifier="").select_related("learner", "user")
    return {id_key(student.identifier): student for student in students}


def is_free(student: Student) -> bool:
    """Whether no one who is in the LMS's course has this student's account."""
    return not hasattr(student, "learner") or student.learner.has_left


@transaction.atomic
def admit_teacher(link: Link, member: Member, role: Role) -> User:
    link.course.lock()
    teacher = link.teachers.filter(sub=member.sub).first()
    teacher = teacher or Teacher(link=link, sub=member.sub, user=_account(_shown_name(member)))
    teacher.seen_at = timezone.now()
    teacher.save()
    link.course.staff.update_or_create(user=teacher.user, defaults={"role": role})
    return teacher.user


@transaction.atomic
def admit_learner(link: Link, member: Member) -> Learner | None:
    """An archived course takes no newcomers."""
    link.course.lock()
    link.course.staff.filter(user__in=link.teachers.filter(sub=member.sub).values("user")).delete()
    if not link.course.is_archived:
        _enrol(link, [member])
    return link.learners.select_related("student__user").filter(sub=member.sub).first()


def _enrol(link: Link, members: Sequence[Member]) -> None:
    """The caller holds the course's lock."""
    subs = [member.sub for member in members]
    present = link.learners.filter(sub__in=subs)
    present.update(seen_at=timezone.now())
    known = {learner.sub: learner for learner in present.select_related("student__user")}
    returned = [_set_left(learner, False) for learner in known.values() if learner.has_left]
    news = [
        member
        for member in members
        if member.sub not in known or member.number not in ("", known[member.sub].number)
    ]
    roster = students_by_id(link.course) if news else {}
    for member in news:
        _place(link, member, known.get(member.sub), roster)
    if news or returned:
        catch_up(link.course, returned)


def _place(link: Link, member: Member, learner: Learner | None, roster: dict[str, Student]) -> None:
    """Find the student for a newcomer, or for a learner whose ID the LMS has newly told."""
    learner = learner or Learner(link=link, sub=member.sub, name=_shown_name(member))
    learner.number = member.number
    holder = roster.get(id_key(member.number))
    if learner.pk and learner.student.identifier:
        learner.save()  # The ID in use stands; the instructor is shown that the LMS's differs.
    elif holder and link.platform.locks_numbers and not hasattr(holder, "learner"):
        _join(learner, holder)
    else:
        student = learner.student if learner.pk else _new_student(learner, member.email)
        if holder:
            learner.claim = member.number
        elif member.number:
            student.identifier = member.number
            student.save(update_fields=["identifier"])
            roster[id_key(member.number)] = student
        learner.student = student
        learner.save()


def _new_student(learner: Learner, email: str = "") -> Student:
    account = _account(learner.name)
    return learner.link.course.students.create(user=account, name=learner.name, email=email)


def _set_left(learner: Learner, has_left: bool) -> Student:
    """Only a move in the LMS changes the student, so the instructor's own choice stands."""
    learner.has_left, learner.student.is_active = has_left, not has_left
    learner.save(update_fields=["has_left"])
    learner.student.save(update_fields=["is_active"])
    return learner.student


def _join(learner: Learner, student: Student) -> None:
    student.lock()  # So that a grade being recorded now is either seen below, or sees the learner.
    former = learner.student if learner.pk else None
    if gone := Learner.objects.filter(student=student, has_left=True).first():
        _set_left(gone, False)
        gone.delete()
        _sign_out(student.user)
    learner.student, learner.claim = student, ""
    learner.save()
    if former:
        _release(former)
    send_grades(learner.link.columns.all(), Learner.objects.filter(pk=learner.pk))


def _sign_out(user: User) -> None:
    user.set_unusable_password()  # Sessions are tied to this field.
    user.save(update_fields=["password"])


def _release(student: Student) -> None:
    """A line that only stood in for a learner goes. One with an ID or a grade stays."""
    account = student.user
    if not (student.identifier or student.grade_changes.exists()):
        student.delete()
        account.delete()
        return
    _sign_out(account)
    if account.code is None:
        student.is_active = False
        student.save(update_fields=["is_active"])


def _lock(learner: Learner) -> Course:
    course = learner.link.course
    if course.is_archived:
        raise PermissionDenied
    course.lock()
    learner.refresh_from_db()
    return course


@transaction.atomic
def give_number(learner: Learner, typed: str) -> None:
    """A free ID becomes the learner's. One on the roster is only noted, for the instructor."""
    course = _lock(learner)
    if learner.student.identifier:
        return
    holder = students_by_id(course).get(id_key(plain(typed)))
    if not holder:
        rosters.set_identifier(learner.student.user, learner.student, typed)
    learner.claim = holder.identifier if holder else ""
    learner.save(update_fields=["claim"])


@transaction.atomic
def join_by_code(learner: Learner, owner: User) -> None:
    """`owner` is whoever has the personal code that the learner typed."""
    course = _lock(learner)
    student = course.students.filter(user=owner).first()
    if learner.student.identifier or not (student and is_free(student)):
        raise InputError("This code cannot be used here. Ask your instructor.")
    _join(learner, student)
    catch_up(course, [])


@transaction.atomic
def join(by: User, link: Link, choices: dict[int, int | None]) -> None:
    """Say which student each learner is, by their keys. None gives a line of their own."""
    require_staff(by, link.course, change=True)
    link.course.lock()
    for learner in link.learners.filter(pk__in=choices):
        if (pk := choices[learner.pk]) is None:
            student = _new_student(learner)
        elif pk == learner.student_id:
            continue
        elif (found := link.course.students.filter(pk=pk).first()) and is_free(found):
            student = found
            link.course.students.filter(pk=pk).update(is_active=True)
        else:
            raise InputError("This student is already joined to another LMS account.")
        _join(learner, student)
    catch_up(link.course, [])


@transaction.atomic
def follow_roster(link: Link, members: Sequence[Member], asked_at: datetime) -> None:
    """Whoever has launched since `asked_at` is newer than this list, and stays."""
    course = link.course
    course.lock()
    active = {member.sub: member for member in members if member.status == "Active"}
    _enrol(link, [member for member in active.values() if member.is_learner])
    gone = link.learners.filter(has_left=False, seen_at__lt=asked_at).select_related("student")
    if left := [_set_left(learner, True) for learner in gone]:
        catch_up(course, left)
    listed = {member.sub for member in members}
    for teacher in link.teachers.filter(seen_at__lt=asked_at):
        post = course.staff.filter(user=teacher.user_id)
        if teacher.sub in active and (role := active[teacher.sub].staff_role):
            post.update(role=role)
        elif teacher.sub in listed or asked_at - teacher.seen_at > _UNLISTED_STAFF_STAY:
            post.delete()
