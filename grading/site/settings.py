"""Settings that depend on the installation. All come from the environment: see docs/running.md."""

import os
from urllib.parse import urlsplit

from grading.site import environment
from grading.site.web import *  # noqa: F403

DATA_DIR = environment.data_folder()
SECRET_KEY = environment.secret_key(DATA_DIR)
DEBUG = environment.choice("EPURA_DEBUG", ["0", "1"], "0") == "1"
TIME_ZONE = environment.time_zone()
USE_TZ = True

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# Django's default storage keeps files here. No URL leads to it: views decide who may read what.
MEDIA_ROOT = DATA_DIR / "files"
STORAGES = {
    "default": {"BACKEND": "grading.jobs.files.Storage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

REDIS_URL = environment.redis_url()
WORKERS = environment.whole_number("EPURA_WORKERS", min(os.cpu_count() or 1, 2), 0, 64)
JOB_LEASE_SECONDS = environment.whole_number("EPURA_LEASE_SECONDS", 30, 1, 3600)

# The address that people use, with no trailing slash; empty when it is not known.
PUBLIC_URL = environment.public_url()
TRUSTED_PROXY = environment.proxy()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("EPURA_HOSTS")]
if PUBLIC_URL:
    _host = urlsplit(PUBLIC_URL).hostname or ""
    ALLOWED_HOSTS.append(f"[{_host}]" if ":" in _host else _host)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https://"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_SECONDS = 180 * 24 * 3600
    # Browsers' preload list takes whole domains, and that is for the university to decide.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]

_level = environment.choice("EPURA_LOG_LEVEL", ["debug", "info", "warning", "error"], "warning")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "grading.site.logs.Formatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "grading": {"level": _level.upper()},
        # Django warns of each refused or mistyped address, which would bury the errors.
        "django": {"handlers": [], "level": "ERROR"},
        # Anyone can send a wrong Host header; it is refused, and needs no traceback.
        "django.security.DisallowedHost": {"level": "CRITICAL"},
        # It warns of every request that waits for a thread, which is any busy moment.
        "waitress.queue": {"level": "ERROR"},
    },
}
