import json
import re
import shlex
from pathlib import Path

import pytest
import sympy
from pypdf import PdfReader

from grading.cli import main, solve
from tests.solver.support import CASES, beam

MANUAL = (Path(__file__).parents[3] / "docs" / "structure-files.md").read_text("utf-8")
KNEE = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
TWO_LOADS = beam(
    {"A": "fixed", "B": "roller"},
    [{"member": "AB", "at": "a", "fy": "-F"}, {"member": "AB", "span": [0, "l/2"], "qy": "-q"}],
    length="l",
)


@pytest.fixture
def epura(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(content, *options, status=0):
        text = content if isinstance(content, str) else json.dumps(content)
        Path("knee.toml").write_text(text, encoding="utf-8")
        assert main(["solve", "knee.toml", *options]) == status
        printed = capsys.readouterr()
        assert not (printed.out if status else printed.err)
        return printed.err if status else printed.out

    return run


def test_the_manuals_example_prints_what_the_manual_shows(epura):
    console = re.search(r"```console\n(.*?)```", MANUAL, re.DOTALL)[1]
    runs = [run.splitlines() for run in console.split("$ epura solve knee.toml")[1:]]
    assert len(runs) == 2
    for options, *lines in runs:
        assert set(lines) - {"..."} <= set(epura(KNEE, *shlex.split(options)).splitlines())


def test_json_has_the_books_values(epura):
    case = CASES["rigid-bar-two-rods"]
    members = json.loads(epura(case["structure"], "--json"))["members"]
    assert members["CE"]["N"] == pytest.approx([32, 32])


def test_exact_json_needs_no_values(epura):
    file = beam({"A": "fixed", "B": "roller"}, [{"member": "AB", "qy": "-q"}], length="l", EI="E*I")
    results = json.loads(epura(file, "--exact", "--json"))
    assert results["reactions"]["B"]["fy"] == "3*l*q/8"
    assert results["displacements"]["B"]["rot"] == "l**3*q/(48*E*I)"


def test_values_order_the_positions(epura):
    file = TWO_LOADS | {"values": {"l": 4, "a": "3*l/4"}}
    found = json.loads(epura(file, "--exact", "--json"))["reactions"]["B"]["fy"]
    assert sympy.simplify(f"{found} - F*a**2*(3*l - a)/(2*l**3) - 7*q*l/128") == 0


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (KNEE.split("[values]")[0], [], "knee.toml: nodes: B: “l” has no value.*--exact"),
        (KNEE.split("[values]")[0], ["--exact", "--report", "a.pdf"], "“l” has no value"),
        (KNEE.replace("F = 64", "f = 64"), [], "Did you mean “f”"),
        (KNEE.replace("l = 4", 'l = "4 m"'), [], "values: l: Cannot read"),
        (KNEE, ["--report", "knee.toml"], "would overwrite"),
        (KNEE, ["--report", "absent/a.pdf"], "a.pdf: No such"),
        (KNEE.replace('C = "pin"', 'C = "pun"'), ["--exact"], "knee.toml: supports: C: .*“pin”"),
        (TWO_LOADS | {"values": {"l": 4, "a": 2}}, ["--exact"], "places coincide"),
        (TWO_LOADS | {"values": {"l": 0.5}}, ["--exact"], "outside member AB.*taken as a = 1"),
        (TWO_LOADS | {"values": {"l": 4, "a": 0}}, ["--exact"], "places coincide"),
        (KNEE.replace('"-F"', '"F*tan(90)"'), ["--exact"], "fy: .* has no finite value"),
        (CASES["three-hinges-in-line"]["structure"], ["--exact"], "unstable"),
        (KNEE.replace('"-F"', '"(F + l)^99"'), ["--exact"], "power must be"),
    ],
)
def test_refusals_name_the_cause(epura, content, options, message):
    assert re.search(message, epura(content, *options, status=1))


def test_long_algebra_is_stopped(epura, monkeypatch):
    monkeypatch.setattr(solve, "EXACT_SECONDS", 0)
    assert "No closed forms were found" in epura(KNEE, "--exact", status=1)


def test_the_report_is_in_the_chosen_language(epura):
    assert "X1" in epura(KNEE, "--report", "knee.pdf", "--lang", "uk")
    text = "".join(page.extract_text() for page in PdfReader("knee.pdf").pages)
    assert "Ступінь статичної невизначеності" in text
    assert "У загальному вигляді" in text
