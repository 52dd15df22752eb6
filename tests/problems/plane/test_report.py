import re

import pytest

from problems.language import Language
from problems.plane.report import structure_report
from problems.plane.terms import other_terms
from problems.typeset.blocks import Figures, Paragraph, Table
from problems.typeset.markup import plain
from problems.typeset.pages import paginate
from solver.expressions import evaluate
from solver.plane.analysis import analyse
from solver.plane.reading import read_structure
from tests.solver.support import CASES, beam, random_structure


def report(file):
    return structure_report(Language(), analyse(read_structure(file)), "file", {}, {})


def lines(file):
    document = report(file)
    assert paginate(document)
    found = []
    for block in document.blocks:
        if isinstance(block, Paragraph):
            found.append(plain(block.text))
        elif isinstance(block, Table):
            found += [" | ".join(map(plain, row)) for row in block.rows]
    return found


SOLVABLE = {name: case["structure"] for name, case in CASES.items() if "expect" in case}


@pytest.mark.parametrize("name", [*SOLVABLE, *range(12)])
def test_every_check_in_a_report_comes_to_zero(name):
    text = lines(SOLVABLE.get(name) or random_structure(name))
    checks = [line for line in text if re.match("Σ|Δ\\d =", line)]
    assert len(checks) >= 3
    assert all(line.endswith(("≈ 0", "= 0")) for line in checks), checks


@pytest.mark.parametrize("seed", range(25))
def test_written_terms_have_the_value_that_stands_beside_them(seed):
    solved = analyse(read_structure(random_structure(seed)))
    for unit in solved.primary.unit_states:
        for term in other_terms(Language(), unit, solved.final):
            written = re.sub("10([⁻⁰-⁹¹²³]+)", r"10^(\1)", plain(f"${term.written}$"))
            written = written.translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))
            assert evaluate(written, {}) == pytest.approx(term.value, rel=3e-3)


def test_a_settled_prop_is_worked_out():
    text = lines(SOLVABLE["settled-prop"])
    assert "0.005208X1 + 0.02 = 0" in text  # l³/3EI and the settlement
    assert "X1 | the reaction at B along y | −3.84" in text


def test_tiny_coefficients_are_not_lost():
    loads = [{"member": "AB", "qy": -8}]
    text = lines(beam({"A": "fixed", "B": "roller"}, loads, length=3, EI=9e12))
    assert "1·10⁻¹²X1 − 9·10⁻¹² = 0" in text


def test_a_hinge_gives_its_equation():
    file = {
        "nodes": {"A": [0, 0], "B": [2, 0], "C": [6, 0]},
        "members": {
            "AB": {"from": "A", "to": "B"},
            "BC": {"from": "B", "to": "C", "hinges": ["from"]},
        },
        "supports": {"A": "fixed", "C": "roller"},
        "loads": [{"member": "BC", "qy": -3}],
    }
    assert "ΣMB = 4RCy − 24 = 0" in lines(file)


def test_a_singular_system_says_which_limit_is_taken():
    assert any("the limit for" in line for line in lines(SOLVABLE["axial-load-between-two-pins"]))


def test_names_are_printed_as_they_are_written():
    file = {
        "nodes": {"a_1$": [0, 0], "}\\": [4, 0]},
        "members": {"x^2": {"from": "a_1$", "to": "}\\"}},
        "supports": {"a_1$": "fixed", "}\\": "roller"},
        "loads": [{"member": "x^2", "qy": -2}],
    }
    assert "R}\\y = X1 = 3" in lines(file)


def test_a_large_structure_gets_tables():
    file = {
        "nodes": {f"n{i}": [i, 0] for i in range(51)},
        "members": {f"m{i}": {"from": f"n{i}", "to": f"n{i + 1}"} for i in range(50)},
        "supports": {f"n{i}": "roller" for i in range(50)} | {"n50": "pin"},
        "loads": [{"member": f"m{i}", "qy": -12} for i in range(50)],
    }
    assert sum(isinstance(block, Figures) for block in report(file).blocks) == 1
    # Far from the ends each span is as if clamped: ql²/12 and ql²/24.
    assert "m25 | 0 … 1 | −1 … 0.5 … −1 | 6 … −6" in lines(file)
