import pytest


@pytest.fixture(autouse=True)
def _own_file_storage(request):
    """A test with a database of its own gets stored files of its own too."""
    uses_database = {"db", "transactional_db", "live_server"} & set(request.fixturenames)
    if uses_database or request.node.get_closest_marker("django_db"):
        folder = request.getfixturevalue("tmp_path_factory").mktemp("files")
        request.getfixturevalue("settings").MEDIA_ROOT = folder
