import os
import stat
from concurrent.futures import ThreadPoolExecutor
from runpy import run_module

import pytest
from django.db import connection

from grading.site import environment
from tests.support.databases import connected


@pytest.fixture
def load(tmp_path, monkeypatch):
    """The settings that an installation would get from these variables."""

    def load(**variables):
        for name, value in {"EPURA_DATA": tmp_path / "data", **variables}.items():
            monkeypatch.setenv(name, str(value))
        return run_module("grading.site.settings")

    return load


pytestmark = pytest.mark.filterwarnings("ignore:.*found in sys.modules")


def test_defaults_are_safe(load, tmp_path):
    settings = load()
    assert settings["DEBUG"] is False
    assert settings["ALLOWED_HOSTS"] == ["localhost", "127.0.0.1", "[::1]"]
    assert settings["MEDIA_ROOT"].parent == tmp_path / "data"


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_only_the_owner_can_read_the_data_and_the_secret(load, tmp_path):
    load()
    assert stat.S_IMODE((tmp_path / "data").stat().st_mode) == 0o700
    assert stat.S_IMODE((tmp_path / "data" / "secret-key").stat().st_mode) == 0o600


def test_each_installation_has_a_secret_of_its_own_that_lasts(load, tmp_path):
    first = load()["SECRET_KEY"]
    assert first == load()["SECRET_KEY"]
    assert first != load(EPURA_DATA=tmp_path / "other")["SECRET_KEY"]


def test_starting_together_gives_one_secret(tmp_path):
    with ThreadPoolExecutor(16) as pool:
        assert len(set(pool.map(environment.secret_key, [tmp_path] * 16))) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["secret-key"]


def test_a_given_secret_is_used_and_not_stored(load, tmp_path):
    assert load(EPURA_SECRET_KEY="s3" * 30)["SECRET_KEY"] == "s3" * 30
    assert list((tmp_path / "data").iterdir()) == []


def test_an_https_address_makes_cookies_secure(load):
    settings = load(EPURA_URL="https://Epura.example.edu/", EPURA_HOSTS="a.example, b.example")
    assert settings["PUBLIC_URL"] == "https://epura.example.edu"
    assert settings["ALLOWED_HOSTS"][3:] == ["a.example", "b.example", "epura.example.edu"]
    assert settings["SESSION_COOKIE_SECURE"] and settings["CSRF_COOKIE_SECURE"]


def test_a_database_address_keeps_its_options(load):
    url = "postgres://me:p%40ss@127.0.0.1:6432/epura?sslmode=require"
    database = load(DATABASE_URL=url)["DATABASES"]["default"]
    assert (database["PASSWORD"], database["PORT"], database["NAME"]) == ("p@ss", 6432, "epura")
    assert database["OPTIONS"] == {"connect_timeout": 10, "sslmode": "require"}


def test_sqlite_is_durable_and_waits_for_its_lock(tmp_path, django_db_blocker):
    with django_db_blocker.unblock(), connected(tmp_path), connection.cursor() as cursor:
        names = ["journal_mode", "synchronous", "busy_timeout"]
        values = [cursor.execute(f"PRAGMA {name}").fetchone()[0] for name in names]
    assert values == ["wal", 2, 30_000]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://me:hunter2@localhost/epura"),
        ("DATABASE_URL", "postgresql://me:hunter2@localhost:port/epura"),
        ("DATABASE_URL", "postgresql://me:hunter2@localhost"),
        ("DATABASE_URL", "postgresql://me:hunter2@[localhost/epura"),
        ("REDIS_URL", "localhost:6379"),
        ("REDIS_URL", "redis://:hunter2@localhost/first"),
        ("EPURA_URL", "epura.example.edu"),
        ("EPURA_URL", "https://example.edu/epura"),
        ("EPURA_URL", "https://me:hunter2@example.edu"),
        ("EPURA_PROXY", "nginx"),
        ("EPURA_SECRET_KEY", "hunter2"),
        ("EPURA_WORKERS", "many"),
        ("EPURA_WORKERS", "-1"),
        ("EPURA_LEASE_SECONDS", "0"),
        ("EPURA_TIME_ZONE", "Europe"),
        ("EPURA_TIME_ZONE", "Kyiv time"),
        ("EPURA_DEBUG", "maybe"),
        ("EPURA_LOG_LEVEL", "loud"),
    ],
)
def test_a_bad_setting_is_named_and_its_password_is_not(load, name, value):
    with pytest.raises(SystemExit, match=f"^{name} must") as refusal:
        load(**{name: value})
    assert "hunter2" not in str(refusal.value)


def test_a_file_cannot_be_the_data_folder(load, tmp_path):
    (tmp_path / "data").touch()
    with pytest.raises(SystemExit, match="data cannot be the data folder"):
        load()


def test_an_emptied_secret_file_is_named(load, tmp_path):
    (tmp_path / "secret-key").touch()
    with pytest.raises(SystemExit, match="secret-key must hold"):
        load(EPURA_DATA=tmp_path)
