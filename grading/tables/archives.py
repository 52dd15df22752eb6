"""Unpacking an XLSX or ODS file within limits, before any library reads it.

A few kilobytes can stand for gigabytes: by sizes that the archive misstates, by XML entities, by
millions of empty tags, or by many sheets that all name one part.
"""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from grading.tables.cells import MAX_UNPACKED_MEGABYTES, too_many_cells
from solver.errors import InputError

MAX_TAGS = 1_000_000
_MAX_PARTS = 2000


class _Metered(BytesIO):
    """Can be read through only a few times."""

    _taken = 0

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        self._taken += len(data)
        if self._taken > 3 * self.getbuffer().nbytes + 2**20:
            raise too_many_cells()
        return data


def unpacked(data: bytes) -> BytesIO:
    """The same archive with no compression, so that its sizes are true."""
    copy, tags = _Metered(), 0
    with ZipFile(BytesIO(data)) as archive, ZipFile(copy, "w") as plain:
        entries = {entry.filename: entry for entry in archive.infolist()}.values()
        size = sum(entry.file_size for entry in entries)
        if size > MAX_UNPACKED_MEGABYTES * 2**20 or len(entries) > _MAX_PARTS:
            raise InputError(
                "The workbook unpacks to more than {limit} MB. "
                "Copy the part that is needed to a new file.",
                limit=MAX_UNPACKED_MEGABYTES,
            )
        for entry in entries:
            # Python puts no bound on what the other methods unpack at one go.
            if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise BadZipFile
            with archive.open(entry) as part:
                content = part.read(entry.file_size)
            text = content.replace(b"\0", b"")  # Which finds the tags of UTF-16 too.
            if b"<!ENTITY" in text or b"<!ATTLIST" in text:
                content = b""  # Only a drawing has these, and none is read.
            tags += text.count(b"<") - text.count(b"</")
            if tags > MAX_TAGS:
                raise too_many_cells()
            plain.writestr(entry.filename, content)
    return copy
