from contextlib import ExitStack

import pytest

from tests.support.processes import Service
from tests.support.servers import Postgres, Redis


@pytest.fixture(autouse=True)
def _own_file_storage(request):
    """A test with a database of its own gets stored files of its own too."""
    uses_database = {"db", "transactional_db", "live_server"} & set(request.fixturenames)
    if uses_database or request.node.get_closest_marker("django_db"):
        folder = request.getfixturevalue("tmp_path_factory").mktemp("files")
        request.getfixturevalue("settings").MEDIA_ROOT = folder


@pytest.fixture(scope="session")
def postgres():
    """A server for the whole run: take a `new_database()`, and leave the server running."""
    with Postgres() as server:
        yield server


@pytest.fixture
def redis_server():
    with Redis() as server:
        yield server


@pytest.fixture
def start_epura(tmp_path):
    """Starts a `Service` in `tmp_path`: `start_epura("demo", "--port", 0, REDIS_URL=...)`."""
    with ExitStack() as stack:
        yield lambda *arguments, **settings: stack.enter_context(
            Service(*arguments, folder=tmp_path, **settings)
        )


@pytest.fixture
def demo(start_epura):
    """A running `epura demo`. Its `url` is the address, and its `output` has the sign-ins."""
    return start_epura("demo", "--port", 0)
