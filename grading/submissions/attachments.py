"""Handwritten work: PDFs and photos that a student attaches to a sheet."""

import hashlib
import logging
import secrets
from contextlib import suppress
from typing import Any

from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage
from django.db import OperationalError, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from grading.accounts.models import User
from grading.courses.models import Sheet
from grading.courses.rules import terms_for
from grading.courses.tasks import discard_files
from grading.submissions import photos
from grading.submissions.models import Attachment, Submission
from grading.submissions.services import require_author
from solver.errors import InputError

MAX_MEGABYTES = 20
MAX_MEGABYTES_AT_ONCE = 90  # The server turns a request of 100 MB away unread.
MAX_FILES, MAX_TOTAL_MEGABYTES = 30, 60  # For one sheet, as stored.

log = logging.getLogger(__name__)


def no_room() -> InputError:
    """For an `except` block: it also tells the administrator."""
    log.exception("An upload could not be stored.")
    return InputError(
        "The server could not store the file; its disk may be full. Your answers are not "
        "affected. Try again later, and tell your instructor."
    )


def _content(upload: "File[Any]") -> tuple[bytes, str, str]:
    """What to store, its extension, and the upload's digest. Name and claimed type are ignored."""
    data = upload.read(MAX_MEGABYTES * 2**20 + 1)
    if len(data) > MAX_MEGABYTES * 2**20:
        raise InputError("A file may be at most {limit} MB.", limit=MAX_MEGABYTES)
    digest = hashlib.sha256(data).hexdigest()
    if data.startswith(b"%PDF-") and b"%%EOF" in data.rstrip(b"\0")[-2048:]:
        return data, "pdf", digest
    if photo := photos.as_jpeg(data):
        return photo, "jpg", digest
    raise InputError(
        "This is not a whole PDF, or a JPEG, PNG, WebP or HEIC photo of up to {limit} megapixels.",
        limit=photos.MAX_MEGAPIXELS,
    )


def attach(by: User, sheet: Sheet, upload: "File[Any]") -> None:
    """Stored whole or not at all. The same file again adds nothing."""
    now = timezone.now()
    require_author(by, sheet)
    if terms_for(sheet.part.assignment, sheet.student).is_closed(now):
        raise InputError("Time is up, so files are no longer accepted.")
    data, extension, digest = _content(upload)
    name = "".join(filter(str.isprintable, upload.name or ""))[-100:] or extension
    path, is_kept = f"attachments/{sheet.pk}/{secrets.token_hex(16)}.{extension}", False
    try:
        # Before the transaction, which on SQLite holds up every other writer.
        default_storage.save(path, ContentFile(data))
        is_kept = _record(
            Attachment(
                sheet=sheet, file=path, name=name, digest=digest, size=len(data), added_at=now
            )
        )
    except OSError:
        raise no_room() from None
    except OperationalError:
        # The commit may have succeeded unheard. If it did not, the file is swept up as an orphan.
        is_kept = True
        raise no_room() from None
    finally:
        if not is_kept:
            with suppress(OSError):
                default_storage.delete(path)


@transaction.atomic
def _record(new: Attachment) -> bool:
    new.sheet.student.lock()
    others = list(Attachment.objects.filter(sheet=new.sheet))
    if any(other.digest == new.digest for other in others):
        return False
    total = new.size + sum(other.size for other in others)
    if len(others) >= MAX_FILES or total > MAX_TOTAL_MEGABYTES * 2**20:
        raise InputError(
            "One task takes at most {count} files and {limit} MB in all.",
            count=MAX_FILES,
            limit=MAX_TOTAL_MEGABYTES,
        )
    new.save()
    return True


@transaction.atomic
def remove(by: User, attachment: Attachment) -> None:
    sheet = attachment.sheet
    require_author(by, sheet)
    sheet.student.lock()
    if Attachment.objects.filter(pk=attachment.pk, submission__isnull=False).exists():
        raise InputError("This file is part of a submitted attempt, so it cannot be removed.")
    if terms_for(sheet.part.assignment, sheet.student).is_closed(timezone.now()):
        raise InputError("Time is up, so files can no longer be removed.")
    attachment.delete()


def discard_file(instance: Attachment, **_: Any) -> None:
    discard_files([instance.file.name])


def shown_with(submission: Submission) -> QuerySet[Attachment]:
    """Those handed in up to this attempt; with the last attempt, also those added since."""
    sheet, wanted = submission.sheet, Q(submission__number__lte=submission.number)
    if not sheet.submissions.filter(number__gt=submission.number).exists():
        wanted |= Q(submission=None)
    return sheet.attachments.filter(wanted)
