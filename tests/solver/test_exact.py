import pytest
import sympy

from solver.exact import Symbols, closed_form, in_field
from solver.plane.force_method import ForceMethod
from solver.plane.reading import read_structure
from solver.plane.summary import summary
from tests.solver.support import CASES, beam, flat


def exactly(file, spell=lambda number: str(closed_form(number)), samples=None):
    return summary(ForceMethod(in_field(read_structure(file, Symbols(samples)))), spell)


def test_the_frames_book_example_in_symbols():
    file = {
        "nodes": {"A": [0, 0], "B": [0, "l"], "C": ["l", "l"]},
        "members": {
            "AB": {"from": "A", "to": "B", "EI": "EI"},
            "BC": {"from": "B", "to": "C", "EI": "EI"},
        },
        "supports": {"A": "pin", "C": "pin"},
        "loads": [{"member": "BC", "at": "l/2", "fy": "-F"}],
        "redundants": [{"support": "A", "dof": "x"}],
    }
    method = exactly(file)["force_method"]
    assert method["delta"] == [["2*l**3/(3*EI)"]]
    assert method["load_terms"] == ["-F*l**3/(16*EI)"]
    assert method["X"] == ["3*F/32"]


def test_samples_order_the_positions():
    file = beam({"A": "fixed", "B": "fixed"}, [{"member": "AB", "at": "a", "fy": "-F"}], length="l")
    found = exactly(file, closed_form, samples={"a": 1, "l": 3})["reactions"]["B"]["m"]
    a, l, force = sympy.symbols("a l F", positive=True)
    assert sympy.simplify(found + force * a**2 * (l - a) / l**2) == 0


def test_roots_stay_exact():
    drop = exactly(CASES["bracket"]["structure"], closed_form)["displacements"]["C"]["y"]
    assert sympy.simplify(drop + 1 + 2 * sympy.sqrt(2)) == 0


@pytest.mark.parametrize(
    "name", [name for name, case in CASES.items() if "expect" in case and "jib" not in name]
)
def test_exact_arithmetic_gives_the_reference_values(name):
    found = flat(exactly(CASES[name]["structure"], lambda number: float(closed_form(number))))
    expected = {k: v for k, v in flat(CASES[name]["expect"]).items() if "M_abs_max" not in k}
    assert {path: found[path] for path in expected} == pytest.approx(expected, rel=1e-8, abs=1e-12)
