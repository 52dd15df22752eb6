import sys

from grading.cli._progress import progress


def test_a_terminal_sees_a_bar_that_is_wiped_at_the_end(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert list(progress("ab", "Sheets")) == ["a", "b"]
    out, err = capsys.readouterr()
    *_, last, wiped, _ = err.split("\r")
    assert (out, last, wiped) == ("", f"Sheets [{'#' * 12:24}] 1/2", " " * len(last))


def test_a_log_gets_a_line_only_now_and_then(capsys, monkeypatch):
    clock = iter([0, 1, 3, 3, 4])
    with monkeypatch.context() as patch:
        patch.setattr("time.monotonic", lambda: next(clock))
        assert list(progress("abc", "Sheets")) == ["a", "b", "c"]
    assert capsys.readouterr().err == "Sheets: 1/3\n"
