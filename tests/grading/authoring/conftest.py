import pytest

from tests.grading.authoring.desk import Desk


@pytest.fixture
def desk(room):
    return Desk(room.instructor)
