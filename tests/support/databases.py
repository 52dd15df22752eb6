"""Looking into the database of a running Epura with Django's own models."""

import os
from contextlib import contextmanager
from unittest.mock import patch

from django.apps import apps
from django.db import connections
from django.test import override_settings

from grading.site import environment


@contextmanager
def connected(folder, url=""):
    """Point this process at `url`, or at the SQLite file in the data folder.

    The test must not use Django's test database, and needs `django_db_blocker.unblock()`.
    """
    with patch.dict(os.environ, DATABASE_URL=url):
        settings = connections.configure_settings({"default": environment.database(folder)})
    usual = connections["default"]
    with patch.dict(connections.settings, settings):
        del connections["default"]
        try:
            yield
        finally:
            connections.close_all()
            connections["default"] = usual


@contextmanager
def installation(folder, url=""):
    """`connected`, and with that data folder's stored files too."""
    with override_settings(DATA_DIR=folder, MEDIA_ROOT=folder / "files"), connected(folder, url):
        folder.mkdir(exist_ok=True)
        try:
            yield
        finally:
            apps.get_model("contenttypes.ContentType").objects.clear_cache()
