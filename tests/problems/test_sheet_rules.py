"""What a sheet must say, since a careful student could otherwise defend another answer."""

import pytest

from problems import rolled
from problems.files import load_problem
from problems.kinds import solve
from problems.language import Language
from problems.typeset.blocks import Paragraph


def notes(name, code):
    problem = load_problem(name)
    blocks = solve(problem, problem.variant(code)).task(Language())
    return " ".join(block.text for block in blocks if isinstance(block, Paragraph))


@pytest.mark.parametrize("name", ["force-method-frame", "oblique-bending"])
def test_the_lettered_i_beams_are_named_since_newer_tables_lack_them(name):
    first, *_, last = (number for number in rolled.sections("i_beams") if number.endswith("a"))
    assert f"{first} to {last} included" in notes(name, "04")


@pytest.mark.parametrize(
    ("name", "with_end_couple", "without"),
    [
        ("beam-diagrams", "04", "00"),
        ("frame-diagrams", "03", "04"),
        ("mohr-displacements", "04", "00"),
        ("oblique-bending", "08", "04"),
    ],
)
def test_the_section_at_an_end_couple_is_named(name, with_end_couple, without):
    assert "just inside the member" in notes(name, with_end_couple)
    assert "just inside the member" not in notes(name, without)
