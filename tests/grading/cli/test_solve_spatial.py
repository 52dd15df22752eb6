import json
import re
from pathlib import Path

import pytest

from grading.cli import main

MANUAL = (Path(__file__).parents[3] / "docs" / "structure-files.md").read_text("utf-8")
# The first two segments of example 2.2 in Hrebennikov, Miroshnikov and Pekelnyi's book.
BAR = re.search(r"## Broken bars.*?```toml\n(.*?)```", MANUAL, re.DOTALL)[1]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "bar.toml").write_text(BAR.replace("-15", '"-q"') + "values = { q = 15 }")
    return str(tmp_path / "bar.toml")


def test_the_manuals_bar_as_json(path, capsys):
    assert main(["solve", path, "--json"]) == 0
    results = json.loads(capsys.readouterr().out)
    assert list(results["reactions"]["C"].values()) == [0, 10, 10, -10, -40, -20]
    assert results["members"]["BC"]["Qz"] == [-20, 10]
    assert results["members"]["BC"]["Mx"] == [40, 40]


def test_the_text_names_a_peak_inside_a_member(path, capsys):
    assert main(["solve", path]) == 0
    assert re.search(r"My +0 +10 +13\.3333 +1\.33333\n", capsys.readouterr().out)


@pytest.mark.parametrize("options", [["--exact"], ["--report", "bar.pdf"]])
def test_options_for_plane_structures_are_refused(path, options, capsys):
    assert main(["solve", path, *options]) == 1
    assert "are for plane structures" in capsys.readouterr().err
