"""The one place where a user's text file becomes text."""

import codecs
import re

from solver.errors import InputError

# UTF-32 comes first, since its mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_CYRILLIC = "А-Яа-яЁёЄєІіЇїҐґ"
_WORD = re.compile(f"[A-Za-z{_CYRILLIC}]+")
# What DOS, Mac and KOI8 Cyrillic look like when they are taken for Windows-1251.
_GARBLED = re.compile(rf"[ЂЃѓ‚†‡€‰‹›ЉЊЌЋЏђљњќћџЎ¤¦¬®ЈЅѕј][{_CYRILLIC}]|[а-я]Я\b|\b[а-яё][А-Я]{{4}}")
_CHANGE_OF_CASE = re.compile("[а-яёєіїґ][А-ЯЁЄІЇҐ]")


def decode_text(data: bytes) -> str:
    """UTF-8, UTF-16 or a Windows code page, with `\\n` for every line break.

    A file whose encoding cannot be told is refused, not guessed at.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        legacy = None if encoding else _from_code_page(data)
        if legacy is None:
            _refuse_binary(data.decode(encoding or "utf-8", "ignore"))
            raise InputError(
                "Line {line} has letters in an encoding that cannot be recognised. "
                "Save the file as UTF-8.",
                line=_tidied(data[: error.start].decode(error.encoding, "ignore")).count("\n") + 1,
            ) from None
        text = legacy
    text = _tidied(text)
    _refuse_binary(text)
    return text


def _tidied(text: str) -> str:
    # DOS programs end a file with Ctrl-Z.
    return re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a\x00")


def _refuse_binary(text: str) -> None:
    if _CONTROL.search(text):
        raise InputError("This is not a text file.")


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16 every other byte of Latin, Greek or Cyrillic text is below 5."""
    for encoding, high in (("utf-16-le", data[1:4000:2]), ("utf-16-be", data[0:4000:2])):
        if sum(byte < 5 for byte in high) > 0.7 * len(high):
            return encoding
    return None


def _from_code_page(data: bytes) -> str | None:
    as_utf8 = data.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) > 2 * damaged or re.search("[а-я]{4}", as_utf8):
        return None  # UTF-8 with a foreign piece in it.
    cyrillic, western, central = (
        data.decode(page, "replace") for page in ("cp1251", "cp1252", "cp1250")
    )
    if _reads_as_cyrillic(cyrillic):
        return cyrillic
    # Excel in English saves Windows-1252. Believe it where the neighbouring code page agrees.
    if "\ufffd" not in western and not re.search(r"[^\x00-\x7f]{4}", western):
        plain_powers = re.sub("(?<=m)˛", "²", re.sub(r"(?<=m)ł\b", "³", central))
        if western == plain_powers:
            return western
    return None


def _reads_as_cyrillic(text: str) -> bool:
    """Accents of another code page come out as single Cyrillic letters inside Latin words."""
    if "\ufffd" in text or _GARBLED.search(text):
        return False
    in_own_words, strays = 0, len(re.findall(r"\d ?Ч ?\d", text)) * 2  # That was a × sign.
    for word in _WORD.findall(text):
        count = sum(not letter.isascii() for letter in word)
        if 2 * count > len(word) and len(_CHANGE_OF_CASE.findall(word)) < 2:
            in_own_words += count
        else:
            strays += count
    return in_own_words >= 3 * strays
