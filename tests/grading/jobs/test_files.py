from datetime import timedelta

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils import timezone

from grading.courses import services
from grading.courses.models import Sheet
from grading.jobs.files import remove_orphans
from grading.jobs.models import NewFile


def test_only_a_file_that_we_saved_and_no_row_came_to_name_is_removed(room, settings, set_clock):
    def save(name):
        return default_storage.save(name, ContentFile(b"%PDF"))

    later = timezone.now() + timedelta(days=2)
    services.publish(room.instructor, room.draft())
    Sheet.objects.update(pdf=save("named.pdf"))
    save("orphan.pdf")
    save("about-to-be-named.pdf")
    NewFile.objects.filter(name="about-to-be-named.pdf").update(saved_at=later)
    (settings.MEDIA_ROOT / "of-another-database.pdf").touch()
    set_clock(later)
    remove_orphans()
    left = {path.stem for path in settings.MEDIA_ROOT.iterdir()}
    assert left == {"named", "about-to-be-named", "of-another-database"}
    assert NewFile.objects.count() == 1


def test_a_name_that_is_used_again_gets_its_full_time_again(db):
    name = default_storage.save("sheet.pdf", ContentFile(b"old"))
    NewFile.objects.update(saved_at=timezone.now() - timedelta(days=2))
    default_storage.delete(name)
    default_storage.save(name, ContentFile(b"new"))
    remove_orphans()
    assert default_storage.exists(name)
