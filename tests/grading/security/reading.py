"""The words in a reply, whatever its format."""

import io
import re
from html import unescape

from openpyxl import load_workbook
from pypdf import PdfReader


def is_xlsx(reply):
    return "spreadsheetml" in reply["Content-Type"]


def cells_of(content):
    book = load_workbook(io.BytesIO(content))
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value]


def text_of(reply):
    """Hidden fields, attributes and hidden sheets too, but not a drawing's coordinates."""
    content = reply.getvalue()
    if content.startswith(b"%PDF") and b"/Root" in content:
        pdf = PdfReader(io.BytesIO(content))
        return " ".join([*(page.extract_text() for page in pdf.pages), *pdf.metadata.values()])
    if is_xlsx(reply):
        return " ".join(f"{cell.value} {cell.comment or ''}" for cell in cells_of(content))
    geometry = r' (?:d|[xyr]|c[xy]|viewBox|width|height|stroke-[\w-]+|font-size|textLength)="[^"]*"'
    return unescape(re.sub(geometry, "", content.decode(errors="replace")))
