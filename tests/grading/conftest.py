import pytest
from django.utils import timezone, translation

from tests.support.classroom import Classroom


@pytest.fixture
def room(db):
    yield Classroom()
    translation.deactivate()  # A request leaves its language active in the thread.


@pytest.fixture
def set_clock(monkeypatch):
    return lambda moment: monkeypatch.setattr(timezone, "now", lambda: moment)
