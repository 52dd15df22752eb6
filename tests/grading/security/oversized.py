"""Sends the service something past each limit, in a process whose memory and time are capped.

Prints, for each case, the processor seconds that the reply took and the words of the reply.
"""

import io
import json
import re
import struct
import sys
import time
import zlib
from pathlib import Path
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

from PIL import Image

from tests.grading.tables.workbooks import ods, xlsx, zipped

MEMORY, SECONDS = 1024 * 2**20, 120


def workbook(part, pieces, stated_size=None, method=ZIP_DEFLATED):
    """A sound XLSX file with one part replaced."""
    file = io.BytesIO()
    with (
        ZipFile(io.BytesIO(xlsx([["X1", 1]]))) as sound,
        ZipFile(file, "w", method, True, 1) as new,
    ):
        for name in set(sound.namelist()) - {part}:
            new.writestr(name, sound.read(name))
        with new.open(part, "w") as content:
            content.writelines(pieces)
        if stated_size:
            new.getinfo(part).file_size = stated_size
    return file.getvalue()


def png_claiming(side):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 6, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT") + chunk(b"IEND")


def progressive_jpeg_claiming(side):
    file = io.BytesIO()
    Image.new("RGB", (64, 64)).save(file, "JPEG", progressive=True, subsampling=0)
    before, marker, after = file.getvalue().partition(b"\xff\xc2")
    return before + marker + after[:3] + struct.pack(">HH", side, side) + after[7:]


def cases():
    """Each as its name, the words expected, and a function that sends it."""
    from django.core.files.uploadedfile import SimpleUploadedFile

    from grading.api import tokens
    from tests.grading.authoring.desk import PROPPED, Desk
    from tests.support.classroom import Classroom, browser_of, form_data

    room = Classroom()
    room.publish()
    sheet, ann, teacher = room.sheet(room.ann), *map(browser_of, (room.ann.user, room.instructor))

    def upload(client, address, field, *contents):
        files = [SimpleUploadedFile("file", content) for content in contents]
        return lambda: client.post(address, {field: files}, follow=True)

    def table(content):
        return upload(ann, f"/sheets/{sheet.pk}/upload/", "file", content)

    def photos(*contents):
        return upload(ann, f"/sheets/{sheet.pk}/handwritten/", "files", *contents)

    def answer(text):
        return lambda: ann.post(sheet.get_absolute_url(), form_data(sheet, {"X1": text}))

    def imported(source):
        return upload(teacher, "/problems/import/", "file", source.encode())

    def problem(old, new):
        desk = Desk(room.instructor, PROPPED.replace(old, new))
        return lambda: desk.open("text").page

    styles, cells = "xl/styles.xml", "xl/worksheets/sheet1.xml"
    entities = f'<!DOCTYPE a [<!ENTITY e "{"x" * 280}">]><a>{"&e;" * 6_000_000}</a>'
    filled = '<table:table-cell table:number-columns-repeated="400"><text:p>1</text:p>'
    rows = f'<table:table-row table:number-rows-repeated="9000">{filled}</table:table-cell>'
    yield "table", "at most 5 MB", table(b"1" * (5 * 2**20 + 1))
    yield "rows", "at most 10000 lines", table(b"X1,1\n" * 10_001)
    yield "columns", "500 columns", table(b"X1," * 501)
    yield "cells", "500000 cells", table(ods(rows + "</table:table-row>"))
    yield "unpacked", "more than 20 MB", table(workbook(styles, [bytes(2**20)] * 21))
    yield "misstated", "damaged", table(workbook(styles, [bytes(2**20)] * 200, stated_size=9))
    yield "bzip2", "damaged", table(workbook("other", [b"1"], method=ZIP_BZIP2))
    yield "tags", "500000 cells", table(workbook(cells, [b"<c/>" * 4_000_000]))
    yield "entities", "damaged", table(zipped("content.xml", entities))
    roster = f"/courses/{room.course.pk}/students/add/"
    yield "roster", "at most 10000 lines", upload(teacher, roster, "file", b"A B,1\n" * 10_001)

    yield "attachment", "at most 20 MB", photos(b"%PDF-" + bytes(20 * 2**20))
    yield "pixels", "65 megapixels", photos(png_claiming(9000))
    yield "progressive", "65 megapixels", photos(progressive_jpeg_claiming(13_000))
    yield "files", "Try fewer files", photos(*[b"1"] * 31)

    yield "form", "may be too large", answer("1" * 3_000_000)
    for name, text in {"long": "1+" * 300, "power": "9^9^9^9", "deep": "(" * 90 + "1"}.items():
        yield f"{name} answer", "No attempt was used", answer(text)

    nodes = ", ".join(f"N{number} = [{number}, 1]" for number in range(300))
    yield "problem file", "larger than 4 MB", imported(PROPPED + "#" * 4_000_000)
    yield "dotted key", "30 dotted parts", imported("a." * 100_000 + "a = 1")
    yield "nesting", "cannot be read", imported("a = " + "[" * 100_000)
    yield "wording", "20000 characters", problem("cantilever", f"${'1' * 1_000_000}$")
    yield "nodes", "the limit is 300", problem("A = [0, 0]", f"A = [0, 0], {nodes}")
    yield "expression", "4000 characters", problem("l/2", "l" + "+0" * 2000)
    yield "exponent", "no finite value", problem("l/2", "9^9^9^9")

    secret = tokens.create(room.instructor, room.course, "Script", "write")
    yield "API body", "too_large", lambda: teacher.post(
        f"/api/v1/courses/{room.course.pk}/students",
        b" " * (2 * 2**20 + 1),
        "application/json",
        headers={"Authorization": f"Bearer {secret}"},
    )  # fmt: skip


def complaints(reply):
    """Not the whole page, where a field's help may state the same limit."""
    if reply.status_code in (400, 413):
        return reply.text
    notices = re.findall(r'(?s)<(\w+) class="(?:notice error|errorlist)(.*?)</\1>', reply.text)
    return " ".join(text for _, text in notices)


def main():
    import resource

    import django
    from django.core.management import call_command
    from django.test.utils import setup_test_environment

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    django.setup()
    setup_test_environment()
    call_command("migrate", verbosity=0)
    found = {}
    for name, expected, send in cases():
        started = time.process_time()
        reply = send()
        seconds = time.process_time() - started
        found[name] = {"seconds": seconds, "expected": expected, "said": complaints(reply)}
    # Not getrusage, whose peak starts from that of the process which launched this one.
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    peak = int(status.partition("VmHWM:")[2].split()[0]) // 1024
    json.dump({"cases": found, "megabytes": peak}, sys.stdout)


if __name__ == "__main__":
    main()
