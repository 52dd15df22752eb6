import errno
import io
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile, TemporaryUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from PIL import Image

from grading.courses.services import delete_assignment
from grading.submissions import attachments
from grading.submissions.models import Attachment, Draft, Submission
from tests.support.classroom import browser_of, hand_in, hidden_fields, right_answers

PDF = b"%PDF-1.4\n%%EOF\n"


@pytest.fixture
def sheet(room):
    room.publish(deadline=timezone.now() + timedelta(days=1))
    return room.sheet(room.ann)


@pytest.fixture
def ann(room):
    return browser_of(room.ann.user)


def upload(client, sheet, content):
    file = SimpleUploadedFile("answers.csv", content)
    return client.post(reverse("upload-answers", args=[sheet.pk]), {"file": file})


def attach(client, sheet, **files):
    uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
    return client.post(reverse("handwritten", args=[sheet.pk]), {"files": uploads}, follow=True)


def picture(form, mode="RGB", colour="white", **options):
    saved = io.BytesIO()
    Image.new(mode, (60, 40), colour).save(saved, form, **options)
    return saved.getvalue()


def stored(settings):
    return [path for path in Path(settings.MEDIA_ROOT, "attachments").rglob("*") if path.is_file()]


def test_an_answer_file_is_submitted_only_once_confirmed(room, sheet, ann):
    blank = ann.get(reverse("answers-csv", args=[sheet.pk])).getvalue().decode()
    answers = right_answers(sheet)
    filled = "\n".join(line + answers.get(line.split(",")[0], "") for line in blank.splitlines())
    page = upload(ann, sheet, filled.encode())
    assert not Submission.objects.exists()
    assert not Draft.objects.exists()
    for _ in "ab":
        ann.post(sheet.get_absolute_url(), hidden_fields(page) | {"submit-attempt": ""})
    assert (Submission.objects.count(), room.grade(room.ann)) == (1, 1)


def test_a_date_in_the_file_is_named_and_cannot_be_submitted(sheet, ann):
    page = upload(ann, sheet, b"X1;12.05.2026\nX2;3,5")
    assert "turned the number into a date" in page.text
    assert "submit-attempt" not in page.text


def test_what_is_no_table_is_refused_and_the_draft_stays(sheet, ann):
    reply = ann.post(sheet.get_absolute_url(), {"answer-X1": "5", "go": "upload"})
    assert reply.url == reverse("upload-answers", args=[sheet.pk])
    assert upload(ann, sheet, PDF).status_code == 422
    assert Draft.objects.get().answers == {"X1": "5"}


def test_photos_of_every_form_become_upright_jpegs_with_no_metadata(room, sheet, ann):
    exif = Image.Exif()
    exif.update({0x0112: 6, 0x010F: "A phone"})  # Turned a quarter, and the maker.
    attach(
        ann,
        sheet,
        turned=picture("JPEG", exif=exif),
        # The maker's name under the tag of a number.
        odd=picture("JPEG", exif=exif.tobytes().replace(b"\x01\x0f", b"\x01\x1a")),
        clear=picture("PNG", "RGBA", (0, 0, 0, 0)),
        deep=picture("PNG", "I;16", 65535),
        webp=picture("WEBP"),
        heic=Path(__file__).with_name("white.heic").read_bytes(),
    )
    sizes = []
    for found in Attachment.objects.all():
        photo = Image.open(io.BytesIO(ann.get(found.get_absolute_url()).getvalue()))
        assert (photo.format, dict(photo.getexif())) == ("JPEG", {})
        assert min(photo.getpixel((5, 5))) > 250
        sizes.append(photo.size)
    assert sizes == [(40, 60)] * 2 + [(60, 40)] * 4


def test_files_are_judged_by_content_and_a_pdf_is_only_downloaded(sheet, ann):
    files = {
        "page.pdf": b"<html>A saved page</html>",
        "drawing.png": b"<svg/>",
        "cut.pdf": PDF[:9],
        "cut.jpg": picture("JPEG")[:300],
        "empty.jpg": b"",
        "work.html": PDF,
    }
    assert attach(ann, sheet, **files).text.count("was not attached") == 5
    reply = ann.get(Attachment.objects.get().get_absolute_url())
    assert reply.getvalue() == PDF
    assert reply["Content-Type"] == "application/pdf"
    assert reply["Content-Disposition"] == 'attachment; filename="240147-work.pdf"'
    assert "sandbox" in reply["Content-Security-Policy"]


def test_limits_are_kept_and_a_resent_file_adds_nothing(sheet, ann, settings, monkeypatch):
    monkeypatch.setattr(attachments, "MAX_MEGABYTES", 1)
    monkeypatch.setattr(attachments, "MAX_FILES", 1)
    page = attach(ann, sheet, large=PDF * 80_000, first=PDF, again=PDF, second=PDF * 2)
    assert "“large” was not attached. A file may be at most 1 MB" in page.text
    assert "“second” was not attached. One task takes at most" in page.text
    assert [found.name for found in Attachment.objects.all()] == ["first"]
    assert len(stored(settings)) == 1


@pytest.mark.parametrize("stage", ["receiving", "storing"])
def test_a_full_disk_is_explained_and_leaves_nothing(sheet, ann, settings, monkeypatch, stage):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def half_written(_):
        yield b"%PDF"
        full()

    if stage == "receiving":
        settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
        monkeypatch.setattr(TemporaryUploadedFile, "write", full)
    else:
        monkeypatch.setattr(ContentFile, "chunks", half_written)
    assert "its disk may be full" in attach(ann, sheet, work=PDF).text
    assert (Attachment.objects.count(), stored(settings)) == (0, [])


def test_an_upload_needs_its_forms_token(room, sheet):
    client = Client(enforce_csrf_checks=True)
    client.force_login(room.ann.user)
    assert attach(client, sheet, work=PDF).status_code == 403


def test_what_went_with_an_attempt_stays_and_is_shown_beside_its_marks(room, sheet, ann):
    attach(ann, sheet, early=PDF)
    submission = hand_in(sheet, {"X1": "1"})
    attach(ann, sheet, afterthought=PDF * 2)
    page = browser_of(room.instructor).get(submission.get_absolute_url()).text
    assert page.index(">early<") < page.index(">afterthought<") < page.index("Added after")
    for found in Attachment.objects.all():
        ann.post(reverse("remove-attachment", args=[found.pk]))
    assert Attachment.objects.get().name == "early"


def test_nothing_is_attached_once_time_is_up(sheet, ann, set_clock):
    set_clock(timezone.now() + timedelta(days=2))
    assert "was not attached. Time is up" in attach(ann, sheet, work=PDF).text


def test_a_deleted_assignment_takes_its_files_along(
    room, sheet, ann, settings, django_capture_on_commit_callbacks
):
    attach(ann, sheet, work=PDF)
    assert stored(settings)
    with django_capture_on_commit_callbacks(execute=True):
        delete_assignment(room.instructor, room.assignment)
    assert stored(settings) == []
