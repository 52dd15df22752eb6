import csv
import json

import pytest
import tomlkit
from openpyxl import load_workbook

from grading.cli import main
from grading.tables.writing import to_csv
from problems.files import bundled_source

ROSTER = "No;Name;Student ID;Group\n1;Ann;0107;A\n2;Bo;0207;A\n5;Cy;0312;A\n1;Di;0433;B\n"


@pytest.fixture
def issue(tmp_path):
    """Gives the variants, and the table of the key's own values."""

    def run(*options, ranges=False, **rule):
        document = tomlkit.parse(bundled_source("force-method-frame"))
        document["variants"].update(rule)
        if ranges:
            document["given"]["extra"] = {"range": [1, 9]}
        (tmp_path / "p.toml").write_text(tomlkit.dumps(document), encoding="utf-8")
        (tmp_path / "roster.csv").write_text(ROSTER)
        places = ["--roster", str(tmp_path / "roster.csv"), "--out", str(tmp_path)]
        assert main(["issue", str(tmp_path / "p.toml"), *places, *options]) == 0
        issued = csv.DictReader((tmp_path / "variants.csv").read_text().splitlines())
        key = load_workbook(tmp_path / "key.xlsx")["Whole group"]
        return [row["variant"] for row in issued], list(map(list, key.values))

    return run


@pytest.fixture
def mark(tmp_path, capsys):
    def run(rows, *options):
        (tmp_path / "answers.csv").write_bytes(to_csv(rows))
        capsys.readouterr()
        main(["mark", str(tmp_path / "p.toml"), str(tmp_path / "answers.csv"), "--json", *options])
        out, err = capsys.readouterr()
        return [row["score"] for row in json.loads(out)], err

    return run


def without_variants(rows):
    return [row[:2] + row[3:] for row in rows]


def test_distinct_variants_are_marked_from_the_column_or_the_issued_list_and_never_guessed(
    issue, mark, tmp_path
):
    codes, key = issue(distinct=True)
    assert (codes[0], codes[2:], len(set(codes))) == ("07", ["12", "33"], 4)
    key[1][2] = "7"  # As a spreadsheet leaves it.
    assert mark(key) == ([1] * 4, "")
    listed = "--variants", str(tmp_path / "variants.csv")
    assert mark(without_variants(key), *listed) == ([1] * 4, "")
    scores, err = mark(without_variants(key))
    assert (scores, "The ID alone does not tell" in err) == ([], True)
    key[3][2] = "33"
    scores, err = mark(key, *listed)
    assert (scores, "says variant 33, but this student was issued 12" in err) == ([1] * 3, True)


def test_the_list_rule_goes_by_the_rosters_own_numbers(issue, mark):
    codes, key = issue(by="list")
    assert codes == ["00", "11", "44", "00"]
    assert mark(key) == ([1] * 4, "")
    assert mark(without_variants(key))[0] == []


def test_drawn_values_need_the_term_that_issued_them(issue, mark):
    codes, key = issue("--term", "2030-1", ranges=True)
    assert not set(codes) & set(issue("--term", "2030-2", ranges=True)[0])
    assert mark(key) == mark(without_variants(key), "--term", "2030-1") == ([1] * 4, "")
    assert mark(without_variants(key))[0] == mark(key, "--term", "2030-2")[0] == []
