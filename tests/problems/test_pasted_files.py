import pytest

from problems.files import bundled_source, parse_problem
from solver.errors import InputError

SOURCE = bundled_source("force-method-frame")


@pytest.mark.parametrize("text", [f"```toml\n{SOURCE}```\n", SOURCE.replace(" = ", "\xa0=\xa0")])
def test_a_file_copied_from_a_web_page_reads_the_same(text):
    assert parse_problem(text) == parse_problem(SOURCE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SOURCE.replace("format = 1", 'format = "1"'), "format: Write 1 as a number"),
        ("format = 1\nstep = 0,5\n", "at line 2, “step = 0,5”"),
        ('format = 1\nkind = "formula"\ntitle = ""\n[[schemes]]', "“title” is missing"),
    ],
)
def test_a_refusal_names_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_problem(text)
