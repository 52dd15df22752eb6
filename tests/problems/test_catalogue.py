"""The manual's catalogue keeps up with the library."""

from pathlib import Path

import pytest

from problems.files import bundled_names

CATALOGUE = Path(__file__).parents[2] / "docs" / "catalogue"


@pytest.mark.parametrize("name", bundled_names())
def test_every_bundled_problem_has_its_line_page_and_picture(name):
    assert f"]({name}.md)" in (CATALOGUE / "README.md").read_text(encoding="utf-8")
    assert f"]({name}.svg)" in (CATALOGUE / f"{name}.md").read_text(encoding="utf-8")
    assert "<svg" in (CATALOGUE / f"{name}.svg").read_text(encoding="utf-8")


def test_no_page_outlives_its_problem():
    assert {path.stem for path in CATALOGUE.iterdir()} == {"README", *bundled_names()}
