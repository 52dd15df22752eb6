"""The backup file: a ZIP whose manifest has the checksum of every other member. No Django."""

import hashlib
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from io import BufferedIOBase
from pathlib import Path, PureWindowsPath
from typing import IO, cast

from pydantic import BaseModel, field_validator

from solver.errors import InputError

FORMAT = 1
ROWS = "rows.jsonl"  # A JSON list of values for each row, table after table.
SECRET = "secret-key"
_MANIFEST = "manifest.json"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


class Table(BaseModel):
    model: str
    columns: list[str]
    rows: int
    last_id: int  # The highest ever given out, though its row may be gone.


class Manifest(BaseModel):
    format: int = FORMAT
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: list[Table]
    files: dict[str, str]  # The member that holds each stored file.
    checksums: dict[str, str]

    @field_validator("files")
    @classmethod
    def _stay_in_their_folder(cls, files: dict[str, str]) -> dict[str, str]:
        # Windows reads both kinds of slash, and drives too.
        if any(path.anchor or ".." in path.parts for path in map(PureWindowsPath, files)):
            raise ValueError
        return files

    @property
    def summary(self) -> str:
        return f"{sum(table.rows for table in self.tables)} rows and {len(self.files)} files"


class _Header(BaseModel):
    format: int


def checksum(file: IO[bytes]) -> str:
    return hashlib.file_digest(cast(BufferedIOBase, file), "sha256").hexdigest()


class Writer:
    def __init__(self, members: zipfile.ZipFile) -> None:
        self._members = members
        self.checksums: dict[str, str] = {}

    def add(self, member: str, content: IO[bytes]) -> None:
        digest = hashlib.sha256()
        entry = zipfile.ZipInfo(member, datetime.now().timetuple()[:6])
        entry.compress_type = zipfile.ZIP_DEFLATED
        with self._members.open(entry, "w", force_zip64=True) as target:
            while chunk := content.read(2**20):
                digest.update(chunk)
                target.write(chunk)
        self.checksums[member] = digest.hexdigest()

    def finish(self, manifest: Manifest) -> None:
        self._members.writestr(_MANIFEST, manifest.model_dump_json(), zipfile.ZIP_DEFLATED)


@dataclass(frozen=True)
class Backup:
    members: zipfile.ZipFile
    manifest: Manifest

    @property
    def secret(self) -> str:
        return self.members.read(SECRET).decode()


@contextmanager
def open_backup(path: Path) -> Iterator[Backup]:
    """Read through and checked whole, before the caller can act on any of it."""
    with path.open("rb") as file:
        with _blaming(path, _MANIFEST):
            members = zipfile.ZipFile(file)
            text = members.read(_MANIFEST)
            is_newer = _Header.model_validate_json(text).format > FORMAT
        if is_newer:
            raise InputError("{path} was made by a newer Epura. Install that version.", path=path)
        with _blaming(path, _MANIFEST):
            manifest = Manifest.model_validate_json(text)
        for member in (ROWS, SECRET, *manifest.files.values()):
            with _blaming(path, member), members.open(member) as content:
                if checksum(content) != manifest.checksums[member]:
                    raise zipfile.BadZipFile
        yield Backup(members, manifest)


@contextmanager
def _blaming(path: Path, member: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise InputError(
            "{path} is damaged, or is not a backup of Epura: {member} in it is missing or altered.",
            path=path,
            member=member,
        ) from None
