"""Everything stored about one student: to hand over, or to erase.

Their rows are found through the models' relations, so that no app has to be listed here.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from shutil import copyfileobj
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.files.storage import default_storage
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models, transaction
from django.db.models import ForeignObjectRel, Model, ProtectedError, QuerySet
from django.dispatch import Signal

from grading.accounts.models import User
from grading.courses.access import require_instructor
from grading.courses.issuing import catch_up
from grading.courses.models import Student
from grading.courses.tasks import discard_files

# Sent inside the transaction, with the `student`, for what mentions them with no relation.
erasing = Signal()

_SECRETS = {User: ("password", "code")}

Rows = dict[type[Model], set[Any]]


def dependants(model: type[Model]) -> Iterator[ForeignObjectRel]:
    """The relations by which other rows belong to a row of this model.

    A row that protects an account only names its author, and may be about anyone.
    """
    owning = (
        (models.CASCADE,) if model is User else (models.CASCADE, models.PROTECT, models.RESTRICT)
    )
    for field in model._meta.get_fields(include_hidden=True):
        if isinstance(field, ForeignObjectRel) and field.on_delete in owning:
            yield field


def _select(model: type[Model], **filters: Any) -> QuerySet[Any]:
    """Past the manager that keeps history append-only."""
    return model._base_manager.filter(**filters)


def _walk(model: type[Model], pks: set[Any], seen: Rows) -> Iterator[QuerySet[Any]]:
    """These rows and all that belong to them, each after the rows that refer to it."""
    pks = pks - seen.setdefault(model, set())
    if not pks:
        return
    seen[model] |= pks
    for relation in dependants(model):
        other = relation.field.model
        found = _select(other, **{f"{relation.field.name}__pk__in": pks})
        yield from _walk(other, set(found.values_list("pk", flat=True)), seen)
    yield _select(model, pk__in=pks)


def _files(rows: QuerySet[Any]) -> list[str]:
    fields = [one.name for one in rows.model._meta.fields if isinstance(one, models.FileField)]
    return [name for field in fields for name in rows.values_list(field, flat=True) if name]


def _account_rows(student: Student, seen: Rows) -> list[QuerySet[Any]]:
    """Empty if the account serves for more than this course."""
    user = student.user
    is_shared = user.enrolments.exclude(pk=student.pk).exists() or user.posts.exists()
    if is_shared or user.username or user.is_instructor:
        return []
    return list(_walk(User, {user.pk}, seen))


def export_student(by: User, student: Student, target: IO[bytes]) -> None:
    """A ZIP file of `data.json`, with the rows by table, and the stored files that they name."""
    require_instructor(by, student.course)
    seen: Rows = {}
    found = [*_walk(Student, {student.pk}, seen), *_account_rows(student, seen)]
    assignments = student.course.assignments.filter(published_at__isnull=False)
    tables: dict[str, list[Any]] = {
        "course": [{"title": student.course.title, "term": student.course.term}],
        "problems": list(assignments.values("id", "title", "parts", "parts__revision__name")),
    }
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        for rows in reversed(found):
            meta, hidden = rows.model._meta, _SECRETS.get(rows.model, ())
            fields = [field.attname for field in meta.fields if field.name not in hidden]
            tables.setdefault(meta.label_lower, []).extend(rows.values(*fields))
            for name in _files(rows):
                with (
                    suppress(FileNotFoundError),
                    default_storage.open(name) as file,
                    archive.open(name, "w") as copy,
                ):
                    copyfileobj(file, copy)
        text = json.dumps(tables, cls=DjangoJSONEncoder, ensure_ascii=False, indent=1)
        archive.writestr("data.json", text)


@transaction.atomic
def erase_student(by: User, student: Student) -> None:
    """The one way in which submissions and grades are ever deleted."""
    course = student.course
    require_instructor(by, course)
    course.lock()
    student.lock()
    erasing.send(Student, student=student)
    seen: Rows = {}
    own, account = list(_walk(Student, {student.pk}, seen)), _account_rows(student, seen)
    for rows in [*own, *account[:-1]]:
        discard_files(_files(rows))
        rows.delete()
    for user in account[-1:]:
        try:
            user.delete()
        except ProtectedError:  # A former assistant's marks need an author, though a nameless one.
            user.update(name="", code=None, is_active=False)
    catch_up(course, [])  # The files for printing hold their sheets.
