import json
import subprocess
import sys

import pytest

from grading.cli import main
from problems.files import bundled_source
from tests.solver.support import solved


def test_problems_lists_names_and_titles(capsys):
    assert main(["problems", "--json"]) == 0
    entry = {"name": "force-method-frame", "title": "A frame by the force method"}
    assert entry in json.loads(capsys.readouterr().out)


def test_key_prints_the_contracts_json_with_a_structure_that_solves_to_it(capsys):
    assert main(["key", "force-method-frame", "--id", "КВ-250447", "--json"]) == 0
    key = json.loads(capsys.readouterr().out)
    assert (key["variant"], key["given"]) == ("47", {"F": 20, "q": 10, "h": 6, "l": 5})
    [redundant] = solved(key["structure"])["force_method"]["X"]
    assert key["answers"]["X1"] == {"value": pytest.approx(redundant), "unit": "kN"}
    assert key["answers"]["W_req"]["unit"] == "cm^3"


def test_key_is_readable_without_json(capsys):
    assert main(["key", "force-method-frame", "--id", "47"]) == 0
    assert "Required section modulus" in capsys.readouterr().out


def test_check_passes_the_library_frame_with_no_warning(capsys):
    assert main(["check", "force-method-frame"]) == 0
    printed = capsys.readouterr()
    assert "All 100 variants" in printed.out
    assert "Warning" not in printed.err


def test_check_names_each_variant_that_cannot_be_issued(tmp_path, capsys):
    path = tmp_path / "heavy.toml"
    source = bundled_source("force-method-frame").replace("[80, 10, 3, 5]", "[8000, 10, 3, 5]")
    path.write_text(source, encoding="utf-8")
    assert main(["check", str(path)]) == 1
    report = capsys.readouterr().err
    assert "10 of 100 variants cannot be issued" in report
    assert "Variant 13: schemes #4: No rolled section is large enough" in report


def test_check_warns_of_a_variant_that_rounding_would_spoil(tmp_path, capsys):
    path = tmp_path / "cantilever.toml"
    hinged = '{ support = "A", dof = "rot" }, { hinge = "CD", at = 0 }'
    cantilever = '{ support = "D", dof = "x" }, { support = "D", dof = "y" }'
    path.write_text(bundled_source("force-method-frame").replace(hinged, cantilever, 1), "utf-8")
    assert main(["check", str(path)]) == 0
    assert "variant 42 is too ill-conditioned" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["key", "force-method-fram", "--id", "1"], "Did you mean “force-method-frame”?"),
        (["key", "force-method-frame", "--id", "abc"], "has no digit"),
        (["key", "force-method-frame"], "--id"),
        (["solve", "missing.toml"], "missing.toml"),
    ],
)
def test_an_error_is_one_plain_line_and_status_one(arguments, message):
    done = subprocess.run(
        [sys.executable, "-m", "grading", *arguments], capture_output=True, encoding="utf-8"
    )
    assert (done.returncode, done.stdout) == (1, "")
    [line] = done.stderr.splitlines()
    assert message in line


def test_a_key_needs_neither_django_nor_sympy():
    script = (
        "import sys; from grading.cli import main;"
        "main(['key', 'force-method-frame', '--id', '1']);"
        "sys.exit('django' in sys.modules or 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
