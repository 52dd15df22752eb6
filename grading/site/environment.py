"""Reading settings from the environment, with a plain message for each bad one."""

import os
import secrets
import tempfile
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit
from zoneinfo import ZoneInfo

import dj_database_url
from tzlocal import get_localzone_name

_SHORTEST_SECRET = 50


class SettingError(SystemExit):
    """Ends whatever loaded the settings with one line and status 1, and no traceback.

    The message never repeats an address, which may hold a password.
    """

    def __init__(self, name: str, complaint: str) -> None:
        super().__init__(f"{name} {complaint}")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def choice(name: str, options: list[str], default: str) -> str:
    value = text(name, default).lower()
    if value not in options:
        raise SettingError(name, f"must be one of: {', '.join(options)}.")
    return value


def whole_number(name: str, default: int, least: int, most: int) -> int:
    with suppress(ValueError):
        if least <= (value := int(text(name, str(default)))) <= most:
            return value
    raise SettingError(name, f"must be a whole number from {least} to {most}.")


def _address(value: str) -> SplitResult:
    """The parts of an address; all empty if it is malformed."""
    try:
        parts = urlsplit(value)
        _ = parts.port
    except ValueError:
        return urlsplit("")
    return parts


def public_url() -> str:
    value = text("EPURA_URL").rstrip("/").lower()
    url = _address(value)
    is_origin = url.hostname and not url.username and value == f"{url.scheme}://{url.netloc}"
    if value and not (is_origin and url.scheme in ("http", "https")):
        raise SettingError("EPURA_URL", "must look like https://epura.example.edu, with no path.")
    return value


def proxy() -> str:
    value = text("EPURA_PROXY")
    try:
        return value if value in ("", "*") else str(ip_address(value))
    except ValueError:
        raise SettingError("EPURA_PROXY", "must be the proxy's IP address, or *.") from None


def redis_url() -> str:
    value = text("REDIS_URL")
    url = _address(value)
    number = url.path.strip("/") or "0"
    if value and not (url.scheme in ("redis", "rediss") and url.hostname and number.isdecimal()):
        raise SettingError("REDIS_URL", "must look like redis://host:6379/0.")
    return value


def time_zone() -> str:
    if name := text("EPURA_TIME_ZONE"):
        try:
            return ZoneInfo(name).key
        except (LookupError, ValueError, OSError):
            raise SettingError("EPURA_TIME_ZONE", "must be a name such as Europe/Kyiv.") from None
    try:
        return ZoneInfo(get_localzone_name() or "UTC").key
    except (LookupError, ValueError, OSError):
        return "UTC"


def data_folder() -> Path:
    folder = Path(text("EPURA_DATA", "epura-data")).expanduser().absolute()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise SettingError(str(folder), f"cannot be the data folder: {error.strerror}.") from None
    return folder


def secret_key(folder: Path) -> str:
    source, value = "EPURA_SECRET_KEY", text("EPURA_SECRET_KEY")
    if not value:
        path = folder / "secret-key"
        try:
            if not path.exists():
                _create_secret(path)
            source, value = str(path), path.read_text(encoding="utf-8", errors="replace").strip()
        except OSError as error:
            raise SettingError(str(path), f"cannot hold the secret: {error.strerror}.") from None
    if len(value) < _SHORTEST_SECRET:
        raise SettingError(source, f"must hold at least {_SHORTEST_SECRET} random characters.")
    return value


def _create_secret(path: Path) -> None:
    """Of processes that start together the first wins, and none sees a half-written file."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent)  # Readable by its owner only.
    try:
        with os.fdopen(descriptor, "w") as file:
            file.write(secrets.token_urlsafe(48) + "\n")
            file.flush()
            os.fsync(descriptor)
        try:
            os.link(draft, path)
        except OSError:
            # Either another process won, or the disk has no hard links, as on a flash drive.
            if not path.exists():
                Path(draft).rename(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def database(folder: Path) -> dict[str, Any]:
    lasting = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
    url = text("DATABASE_URL")
    if not url:
        options = {
            # A deferred transaction that starts to write fails at once, ignoring the timeout.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        }
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folder / "epura.sqlite3",
            "OPTIONS": options,
            **lasting,
        }
    with suppress(ValueError):
        parsed = dj_database_url.parse(url)
        if parsed["ENGINE"] == "django.db.backends.postgresql" and parsed["NAME"]:
            options = {"connect_timeout": 10, **parsed.get("OPTIONS", {})}
            return {**parsed, "OPTIONS": options, **lasting}
    raise SettingError("DATABASE_URL", "must look like postgresql://user:password@host:5432/name.")
