import logging

import pytest
from django.conf import settings as current

from grading.site.logs import Formatter

CODE = "0149967708083873"


def logged(text, name="django.request"):
    return Formatter().format(logging.makeLogRecord({"name": name, "msg": text}))


@pytest.mark.parametrize(
    ("path", "shown"),
    [
        (f"/s/{CODE}/", "/s/***/"),
        (f"/s/{CODE[1:]}", "/s/***"),
        (f"/s/{CODE}/more", "/s/***/more"),
        ("/setup/anything/", "/setup/***/"),
        ("/password/7/cz1a2b-opaque/", "/password/7/***/"),
        (f"/sign-in/?next=/s/{CODE}/", "/sign-in/?***"),
        ("/sheets/12/handwritten/", "/sheets/12/handwritten/"),
    ],
)
@pytest.mark.parametrize("logger", ["django.request", "django.security.csrf", "waitress"])
def test_a_path_keeps_its_ids_and_loses_its_keys(path, shown, logger):
    assert logged(f"Error: {path}", logger) == f"Error: {shown}"


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("to redis://:hunter2@cache:6379/0: refused", "to redis://:***@cache:6379/0: refused"),
        ("postgresql://me:p@ss@db/epura", "postgresql://me:***@db/epura"),
        ("{'Authorization': 'Bearer a.B-c'}", "{'Authorization': 'Bearer ***'}"),
        (f"token epura_{'a1' * 32} refused", "token epura_*** refused"),
        ("id_token eyJhbGci.eyJpc3M.c2ln.", "id_token ***"),
        ("for https://lms.example/token?code=7 then", "for https://lms.example/token?*** then"),
        ("DETAIL:  Key (code)=(12) already exists.\nnext", "DETAIL:  Key (code)=***\nnext"),
        ("DETAIL:  Failing row contains (1, md5$x).", "DETAIL:  Failing row contains ***"),
        ("0.1234567890123456 in courses.make_sheet[4]",) * 2,
    ],
)
def test_any_librarys_line_loses_its_secrets(text, shown):
    assert logged(text, "celery") == shown


def test_the_installations_own_secrets_go_from_a_traceback_too(settings):
    settings.REDIS_URL = "redis://:open%20sesame@127.0.0.1/0"
    error = ValueError(f"{current.SECRET_KEY}, open sesame")
    record = logging.makeLogRecord({"name": "grading", "exc_info": (ValueError, error, None)})
    assert Formatter().format(record).endswith("ValueError: ***, ***")
