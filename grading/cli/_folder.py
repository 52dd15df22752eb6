"""A folder that a command fills again and again, and where the user keeps files too."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

_RECORD = ".epura-files.json"
_KEPT = "kept"
_MAX_STEM_BYTES = 120


def file_stems(labels: Iterable[str]) -> list[str]:
    """Names that any system allows, and that differ also where letter case does not count."""
    stems: dict[str, str] = {}
    for label in labels:
        safe = re.sub(r"[^\w-]+", "_", re.sub("['’ʼ]", "", label)).strip("_-")
        safe = safe.encode()[:_MAX_STEM_BYTES].decode(errors="ignore")
        if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)?", safe, re.IGNORECASE):
            safe += "_"
        spellings = (safe if n == 1 else f"{safe}_{n}" for n in count(1))
        stem = next(stem for stem in spellings if stem.casefold() not in stems)
        stems[stem.casefold()] = stem
    return list(stems.values())


def refill(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Put these files in place of the last run's.

    Only what that run wrote, unchanged since, is deleted. A file that was edited, or is not ours
    but is in the way, is moved aside; the new places of those are returned.
    """
    folder.mkdir(parents=True, exist_ok=True)
    earlier = _recorded(folder)
    moved = []
    for name in sorted({*earlier, *files}):
        path = folder / name
        if path.is_file() and _digest(path.read_bytes()) == earlier.get(name):
            path.unlink()
        elif path.exists() or path.is_symlink():
            moved.append(path.rename(_free_place(folder / _KEPT / name)))
    for inner in {(folder / name).parent for name in earlier} - {folder}:
        with suppress(OSError):  # It still has the user's files in it.
            inner.rmdir()
    # The record goes first, so that the next run can clear up after an interrupted one.
    record = {name: _digest(content) for name, content in files.items()}
    (folder / _RECORD).write_text(json.dumps(record, indent=0), encoding="utf-8")
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    return moved


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _recorded(folder: Path) -> dict[str, str]:
    try:
        record = dict(json.loads((folder / _RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
    inside = re.compile(r"(\w+/)?[\w-]+\.\w+")
    return {name: digest for name, digest in record.items() if inside.fullmatch(str(name))}


def _free_place(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    places = (path if n == 1 else path.with_stem(f"{path.stem}_{n}") for n in count(1))
    return next(place for place in places if not place.exists())
