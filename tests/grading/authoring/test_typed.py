import tomllib

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from grading.authoring.cells import Quantity
from grading.authoring.pasted import DataTable
from grading.authoring.toml_text import document


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5),
        ("−2", -2),
        ("1 200,5", 1200.5),
        ("1,2e-5", 1.2e-5),
        ("1,250", 1.25),
        ("l/2", "l/2"),
        ("1,5*l + 0,5", "1.5*l + 0.5"),
        ("max(1,5; l)", "max(1.5, l)"),
        ("max(0,5*l)", "max(0,5*l)"),
        ("hypot(l1,2)", "hypot(l1,2)"),
        ("0; -q", [0, "-q"]),
        ("(0; 0); (a; 1,5)", [[0, 0], ["a", 1.5]]),
        ("(a+b)*(a-b)", "(a+b)*(a-b)"),
        ("1e999", "1e999"),
    ],
)
def test_a_cell_is_read_as_it_was_meant(text, value):
    with translation.override("uk"):
        assert Quantity().read(text) == value


def test_english_does_not_guess_whether_a_comma_parts_thousands():
    with translation.override("en"):
        assert Quantity().read("1,250") == "1,250"
        assert DataTable().read("F\tl\n1,250\t2")["rows"] == [["1,250", 2]]
        assert DataTable().read("F\tl\n1,250\t2,5")["rows"] == [[1.25, 2.5]]


@pytest.mark.parametrize(
    "text",
    [
        "F\tl\n1,5\t2\n30\t4\n",
        "F;l\n1,5;2\n30;4",
        "F,l\n1.5,2\n30,4",
        "F, l\n1.5, 2\n30, 4",
        "F  l\n 1,5 2\n30   4",
        "F\tl\n1,5\t2\n\n30 4",
        "Таблиця 1\t\nF, кН\tl (м)\n1,5\t2\n30\t4",
        "F, кН  l [м]\n1,5 2\n30 4",
        "№\tF\tl\n1\t1,5\t2\n2\t30\t4",
        "Варіант\tF\tl\n1\t30\t4\n0\t1,5\t2",
        "\tF\tl\n1\t1,5\t2\n2\t30\t4",
    ],
)
def test_a_table_reads_the_same_however_it_is_pasted(text):
    with translation.override("uk"):
        table = DataTable().read(text)
    assert (table["columns"], table["rows"]) == (["F", "l"], [[1.5, 2], [30, 4]])


@pytest.mark.parametrize("heading", ["l", "l, m"])
def test_one_column_is_not_split_at_its_decimal_commas(heading):
    assert DataTable().read(f"{heading}\n1,5\n2,5")["rows"] == [[1.5], [2.5]]


@pytest.mark.parametrize("cell", ["03.тра", "", "1,5,2"])
def test_a_date_or_a_gap_never_becomes_a_number(cell):
    assert DataTable().read(f"F\tl\n1\t2\n{cell}\t4")["rows"][1] == [cell, 4]


VALUES = st.recursive(
    st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text() | st.just("x\n" * 60),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=8,
)


@settings(max_examples=150, deadline=None)
@given(st.dictionaries(st.text(), st.dictionaries(st.text(), VALUES, max_size=4), max_size=2))
def test_toml_reads_back_with_every_key_in_its_place(tables):
    assert repr(tomllib.loads(document(tables))) == repr(tables)
