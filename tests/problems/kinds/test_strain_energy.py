import pytest

from problems.language import Language
from solver.errors import InputError
from tests.problems.kinds.displacements import book_case, solution_of, text_of
from tests.solver.support import beam

# EI = 1000 kN·m², EA = 400 MN, GA = 160 MN, EA0 = 1 MN.
SECTION = {
    "E": (200_000, "MPa"),
    "G": (80, "GPa"),
    "I": (500, "cm^4"),
    "A": (20, "cm^2"),
    "k": (1.2, ""),
    "A0": (5, "mm^2"),
}


def energy(scheme, find, **given):
    return solution_of("strain-energy", scheme, find, **SECTION | given)


def test_the_books_cantilever_with_a_real_force_a_dummy_force_and_a_dummy_couple():
    """Sections 2.2 and 2.3: U = F²l³/6EI, and 1/3, 5/48 and 3/8."""
    solution = energy(book_case("cantilever-midpoint"), [{"y": "B"}, {"y": "C"}, {"rot": "C"}])
    found = [solution.key.values[name] for name in ("U_M", "v_B", "v_C", "phi_C")]
    assert found == pytest.approx([1 / 6, -1 / 3, -5 / 48, -3 / 8])
    working = text_of(solution.working(Language()))
    assert working.count("Add a dummy load") == 2
    assert "put P = −1\xa0kN" in working


def test_the_books_bracket():
    solution = energy(book_case("bracket"), [{"y": "C"}])
    assert solution.key.values["U"] == pytest.approx((1 + 2 * 2**0.5) / 2)
    assert solution.key.values["v_C"] == pytest.approx(-1 - 2 * 2**0.5)
    assert list(solution.given) == ["E", "A0"]


def test_the_shares_of_a_pulled_beam_under_a_uniform_load():
    loads = [{"member": "AB", "qy": "-q"}, {"node": "B", "fx": 50}]
    span = beam({"A": "pin", "B": "roller"}, loads, length="l")
    solution = energy(span, [{"rot": "B"}], q=(4, "kN/m"), l=(3, "m"))
    shares = 16 * 3**5 / 240, 50**2 * 3 / (2 * 400), 1.2 * 16 * 3**3 / (24 * 160)
    found = [solution.key.values[name] for name in ("U_M", "U_N", "U_Q", "U", "eta_Q")]
    assert found == pytest.approx([*shares, sum(shares), 100 * shares[2] / sum(shares)])
    assert "(q^2l^5)/120" in text_of(solution.working(Language()))


def test_a_force_inside_a_member_strains_only_the_part_before_it():
    loads = [{"member": "AB", "at": 2, "fx": 30, "fy": -5}]
    values = energy(beam({"A": "fixed"}, loads), [{"y": "B"}]).key.values
    assert [values[f"U_{force}"] for force in "MNQ"] == pytest.approx(
        [25 * 8 / 6, 900 * 2 / (2 * 400), 1.2 * 25 * 2 / (2 * 160)]
    )


@pytest.mark.parametrize(
    ("scheme", "given", "message"),
    [
        (beam({"A": "fixed"}, [{"node": "B", "fy": 1}], EI=2), {}, "one given section"),
        (beam({"A": "fixed"}, [{"node": "A", "fy": 1}]), {}, "strain nothing"),
        (beam({"A": "fixed"}, [{"node": "B", "fy": 1}]), {"I": (5, "cm^2")}, "“I” with unit"),
        (
            beam({"A": "pin", "B": "roller"}, [{"member": "AB", "qy": 1}], bar=True),
            {},
            "nodes only",
        ),
    ],
)
def test_a_scheme_outside_the_kind_is_refused(scheme, given, message):
    with pytest.raises(InputError, match=message):
        energy(scheme, [{"y": "B"}], **given)
