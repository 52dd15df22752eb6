from pathlib import Path

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from grading.cli import main
from grading.cli._folder import file_stems
from problems import kinds
from solver.errors import InputError

CASES = Path(__file__).parents[1] / "tables" / "cases"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "term" / "out"


@pytest.fixture
def issue(tmp_path, out):
    def run(roster, *options):
        if isinstance(roster, str):
            (tmp_path / "roster.txt").write_text(roster, encoding="utf-8")
            roster = tmp_path / "roster.txt"
        arguments = ["--roster", str(roster), "--out", str(out), *options]
        return main(["issue", "force-method-frame", *arguments])

    return run


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_deans_list_becomes_sheets_a_print_file_and_a_key(issue, out):
    assert issue(CASES / "dean_cp1251.csv", "--lang", "uk") == 0
    assert (out / "variants.csv").read_text(encoding="utf-8").splitlines() == [
        "id,name,variant",
        "250407,Ґудзь Євгенія,07",
        "КВ 13579246,Мар'яненко Ілля,46",
        "25-0090,Їжак Остап,90",
    ]
    sheets = [PdfReader(path) for path in sorted((out / "sheets").iterdir())]
    assert len(sheets) == 3
    assert "Їжак Остап" in sheets[0].pages[0].extract_text()
    assert len(PdfReader(out / "print.pdf").pages) == sum(len(sheet.pages) for sheet in sheets)
    group = load_workbook(out / "key.xlsx").worksheets[1]
    assert [cell.value for cell in group["C"]] == ["Варіант", "07", "46", "90"]
    assert not (out / "solutions").exists()


def test_a_shared_variant_is_announced_and_solved_once(issue, capsys, monkeypatch):
    solved, solve = [], kinds.solve
    monkeypatch.setattr(kinds, "solve", lambda *given: solved.append(given) or solve(*given))
    assert issue(CASES / "moodle_uk.csv") == 0
    assert "share variant 07: Ґудзь Євгенія (0407); Їжак Остап (7)" in capsys.readouterr().err
    assert len(solved) == 1


def test_a_bad_roster_writes_nothing(issue, out, capsys):
    assert issue(CASES / "duplicate_id.csv") == 1
    assert "Lines 2 and 4" in capsys.readouterr().err
    assert not out.parent.exists()


def test_a_bad_variant_writes_nothing(issue, out, capsys, monkeypatch):
    def refuse(problem, variant):
        raise InputError("Unstable.")

    monkeypatch.setattr(kinds, "solve", refuse)
    assert issue("0407 Ann") == 1
    assert "Variant 07, for Ann (0407): Unstable." in capsys.readouterr().err
    assert not out.exists()


def test_a_second_run_drops_stale_sheets_and_keeps_the_users_files(issue, out, capsys):
    assert issue("0407 Ann", "--solutions", "--answer-table") == 0
    assert names_in(out / "solutions") == ["0407_Ann.pdf"]
    (out / "sheets" / "notes.pdf").write_text("mine")
    (out / "answers.xlsx").write_text("filled in")
    assert issue("0512 Bo", "--answer-table") == 0
    assert names_in(out / "sheets") == ["0512_Bo.pdf", "notes.pdf"]
    assert not (out / "solutions").exists()
    assert (out / "kept" / "answers.xlsx").read_text() == "filled in"
    assert "moved to" in capsys.readouterr().err


def test_file_names_are_safe_and_differ_on_any_system():
    labels = ["../1 A:b?", "1/a b", "1_A_B_2", "COM1", "..", "7 Мар'яненко", "1" + "я" * 200]
    assert file_stems(labels) == [
        *("1_A_b", "1_a_b_2", "1_A_B_2_2", "COM1_", "_", "7_Маряненко"),
        "1" + "я" * 59,
    ]
