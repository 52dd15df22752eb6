import json

import pytest

from grading.cli import main
from grading.tables.writing import to_csv, to_xlsx
from problems.files import load_problem
from problems.kinds import solve

FRAME = "force-method-frame"


@pytest.fixture
def marked(tmp_path, capsys):
    def run(data, *options):
        (tmp_path / "answers").write_bytes(data)
        status = main(["mark", FRAME, str(tmp_path / "answers"), *options])
        return status, *capsys.readouterr()

    return run


def key_table(ids):
    problem = load_problem(FRAME)
    keys = [solve(problem, problem.variant_for(text)).key for text in ids]
    values = [{step.name: step.value for step in key.asked} for key in keys]
    names = sorted(set().union(*values))
    return [["id", *names], *([i, *map(v.get, names)] for i, v in zip(ids, values, strict=True))]


@pytest.mark.parametrize(
    "write",
    [to_csv, lambda rows: to_csv(rows, "uk"), lambda rows: to_xlsx(rows, "A")],
    ids=["commas", "semicolons", "xlsx"],
)
def test_the_keys_of_different_schemes_get_full_marks_from_one_table(marked, write):
    ids = ["0407", "КВ 40", "93"]
    status, out, err = marked(write(key_table(ids)), "--json")
    assert (status, err) == (0, "")
    rows = json.loads(out)
    assert [(row["id"], row["score"]) for row in rows] == [(text, 1) for text in ids]
    assert rows[0]["answers"]["X1"] == {"verdict": "right"}


def test_good_rows_are_marked_and_the_command_fails_naming_the_rest(marked):
    status, out, err = marked(b"id,n,X1,Z\n0407,9,abc,1\nabsent,1,1,1\n", "--json")
    assert status == 1
    (row,) = json.loads(out)
    verdicts = [row["answers"][name]["verdict"] for name in ("n", "X1", "beam")]
    assert (verdicts, row["score"]) == (["wrong", "unreadable", "blank"], 0)
    assert "“Z”" in err and "Line 2, X1: “abc”" in err and "Line 3: the student ID “absent”" in err


def test_the_report_is_for_people(marked):
    _, out, _ = marked(b"id,name,n\n0407,Ann,9\n0512,Bo,\n")
    lines = out.splitlines()
    assert lines[0].split() == ["0407", "Ann", "variant", "07", "0.0%"]
    assert (lines[1].strip(), lines[-1].strip()) == ("wrong: n", "blank: all")
