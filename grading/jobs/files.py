"""Stored files: whole on the disk before a row names them, and removed if none ever does."""

import os
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.apps import apps
from django.apps.registry import Apps
from django.core.files.base import File
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import models, transaction
from django.utils import timezone

from grading.jobs.models import NewFile

_TIME_TO_COMMIT = timedelta(days=1)


class Storage(FileSystemStorage):
    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        """Django asks this just before it creates a file, and again if it loses a race for it."""
        name = super().get_available_name(name, max_length)
        NewFile.objects.bulk_create(
            [NewFile(name=name.replace("\\", "/"))],
            update_conflicts=True,
            unique_fields=["name"],
            update_fields=["saved_at"],
        )
        return name

    def _save(self, name: str, content: "File[Any]") -> str:
        saved: str = super()._save(name, content)  # type: ignore[misc]
        flush(Path(self.path(saved)))
        return saved


def flush(path: Path) -> None:
    """A receipt must not be given for a file that a power cut would still take."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())
    with suppress(OSError):  # Windows, and some network disks, cannot do this for a folder.
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def names_in_use(registry: Apps = apps) -> Iterator[str]:
    for model in registry.get_models():
        for field in model._meta.local_fields:
            if isinstance(field, models.FileField):
                yield from filter(None, model._base_manager.values_list(field.name, flat=True))


def remove_orphans() -> None:
    """Only files saved through this database are judged, so a wrong DATABASE_URL deletes none."""
    old = NewFile.objects.filter(saved_at__lt=timezone.now() - _TIME_TO_COMMIT)
    if not old.exists():
        return
    in_use = set(names_in_use())
    # The lock holds up anyone who is about to save another file under one of these names.
    with transaction.atomic():
        for name in old.select_for_update().values_list("name", flat=True):
            if name not in in_use:
                default_storage.delete(name)
        old.delete()
