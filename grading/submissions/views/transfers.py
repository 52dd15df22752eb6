"""What views that send or receive files have in common."""

from collections.abc import Callable
from functools import wraps
from io import BytesIO
from typing import IO, Any

from django.contrib import messages
from django.core.exceptions import TooManyFilesSent
from django.core.files.base import File
from django.http import FileResponse, HttpResponse, UnreadablePostError
from django.shortcuts import redirect
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from grading.accounts.models import SignedInRequest
from grading.pages.wording import explain
from grading.submissions.attachments import no_room
from grading.tables.cells import MAX_MEGABYTES

View = Callable[[SignedInRequest, int], HttpResponse]

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "jpg": "image/jpeg",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download(content: bytes | IO[bytes], title: str, extension: str) -> FileResponse:
    """Only a photo, which Epura itself encoded, opens in the browser."""
    response = FileResponse(
        BytesIO(content) if isinstance(content, bytes) else content,
        as_attachment=extension != "jpg",
        filename=f"{slugify(title, allow_unicode=True)[:100] or 'epura'}.{extension}",
        content_type=_TYPES[extension],
    )
    response["Content-Security-Policy"] = "sandbox; script-src 'none'; frame-ancestors 'none'"
    return response


def table_bytes(upload: "File[Any]") -> bytes:
    """Enough for the readers of tables to tell that it is too large."""
    return bytes(upload.read(MAX_MEGABYTES * 2**20 + 1))


def receives_files(view: View) -> View:
    """Words a failure to take the upload in, which the CSRF middleware would meet first."""
    protected = csrf_protect(view)

    @csrf_exempt
    @wraps(view)
    def receive(request: SignedInRequest, pk: int) -> HttpResponse:
        try:
            request.FILES.keys()
        except (UnreadablePostError, TooManyFilesSent):
            messages.error(request, _("The upload did not come through. Try fewer files."))
        except OSError:
            messages.error(request, explain(no_room()))
        else:
            return protected(request, pk)
        return redirect(request.path)

    return receive
