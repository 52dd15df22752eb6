import pytest

from problems.decoding import decode_text
from solver.errors import InputError

UKRAINIAN = "№;П.І.Б.\n1;Ґудзь Євгенія\n2;Мар’яненко Ілля — кН·м, кПа\n"
RUSSIAN = "id;ФИО\n1;Иванова Наталья\n2;Петров Сергей\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"]
)
def test_usual_encodings_and_line_breaks_give_one_text(encoding, newline):
    assert decode_text(UKRAINIAN.replace("\n", newline).encode(encoding)) == UKRAINIAN


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Їжак", "utf-16-le"),  # Valid as UTF-8 too.
        ("id,name", "utf-16-be"),
        ("beam;24а", "cp1251"),
        ("beam;70х5", "cp1251"),
        ("Лiсовий Iлля", "cp1251"),  # With Latin i.
        ("beam,70×5", "cp1252"),
        ("d11,kN·m³\nA,cm²", "cp1252"),
        ("0407,José Müller", "cp1252"),
        ("", "utf-8"),
    ],
)
def test_short_texts_are_not_misjudged(text, encoding):
    assert decode_text(text.encode(encoding)) == text


@pytest.mark.parametrize(
    "data",
    [
        RUSSIAN.encode("cp866"),
        RUSSIAN.encode("koi8-r"),
        RUSSIAN.encode("mac-cyrillic"),
        "1,Michał Dvořák".encode("cp1250"),
        "1,框缠共口框缠共口框缠".encode("gbk"),
        RUSSIAN.encode("utf-16")[:-1],
    ],
)
def test_other_encodings_are_refused_not_garbled(data):
    with pytest.raises(InputError, match="UTF-8"):
        decode_text(data)


def test_a_foreign_piece_in_utf8_is_located():
    with pytest.raises(InputError, match="Line 4"):
        decode_text(RUSSIAN.encode() + "3;Ли".encode("cp1251"))


def test_binary_data_is_not_text():
    with pytest.raises(InputError, match="not a text file"):
        decode_text(bytes(range(256)))
