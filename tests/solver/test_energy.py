"""Strain energy and mutual displacements against closed forms."""

import math
import random
from dataclasses import replace

import pytest

from solver.energy import Stiffness, strain_energy, virtual_work
from solver.errors import InputError, UnconfirmedError
from solver.piecewise import Diagram
from solver.plane import movements
from solver.plane.analysis import analyse
from solver.plane.displacement_method import solve_cases
from solver.plane.energy import confirmed_energies
from solver.plane.reading import read_structure
from tests.solver.support import CASES, beam, random_structure


def energies(file, stiffness):
    structure = read_structure(file)
    sections = dict.fromkeys(structure.members, stiffness)
    return confirmed_energies(analyse(structure).final, sections, solve_cases([structure]))


def moved(file, load, *places):
    structure = read_structure(file)
    unit_load = load(structure, *places)
    return movements.movement(analyse(structure), solve_cases([structure]), unit_load).value


def test_a_twisted_shaft_stores_and_turns_as_the_frames_book_says():
    """Section 2.2: U = M²l/2GIp and φ = Ml/GIp."""
    torque, unit, shaft = Diagram.line(3, 5, 5), Diagram.line(3, 1, 1), Stiffness(GJ=40)
    assert strain_energy({"T": torque}, shaft) == pytest.approx({"T": 5**2 * 3 / (2 * 40)})
    assert virtual_work({"T": unit}, {"T": torque}, shaft) == pytest.approx({"T": 5 * 3 / 40})


def test_a_bent_bar_loaded_out_of_its_plane_drops_by_bending_shear_and_torsion():
    force, a, b = 7, 2, 3
    section = Stiffness(EI=500, GA=9000, GJ=400, k=10 / 9)
    arms = [
        {"M": Diagram.line(a, 0, -a), "Q": Diagram.line(a, 1, 1)},
        {"M": Diagram.line(b, 0, -b), "Q": Diagram.line(b, 1, 1), "T": Diagram.line(b, a, a)},
    ]
    loaded = [{name: diagram.scaled(force) for name, diagram in arm.items()} for arm in arms]
    drop = force * ((a**3 + b**3) / (3 * 500) + a**2 * b / 400 + 10 / 9 * (a + b) / 9000)
    works = [virtual_work(*pair, section) for pair in zip(arms, loaded, strict=True)]
    assert sum(sum(work.values()) for work in works) == pytest.approx(drop)
    stored = sum(sum(strain_energy(arm, section).values()) for arm in loaded)
    assert stored == pytest.approx(force * drop / 2)


def test_a_cantilever_stores_bending_axial_and_shear_energy():
    file = beam({"A": "fixed"}, [{"node": "B", "fx": 8, "fy": -5}], length=2)
    assert energies(file, Stiffness(EA=700, EI=30, GA=200, k=1.2))["AB"] == pytest.approx(
        {"M": 25 * 8 / (6 * 30), "N": 64 * 2 / (2 * 700), "Q": 1.2 * 25 * 2 / (2 * 200)}
    )


def test_a_uniformly_loaded_beam_stores_the_tabulated_energy():
    file = beam({"A": "pin", "B": "roller"}, [{"member": "AB", "qy": -4}])
    assert energies(file, Stiffness(EI=30, GA=200))["AB"] == pytest.approx(
        {"M": 16 * 6**5 / (240 * 30), "Q": 16 * 6**3 / (24 * 200)}
    )


def test_the_bracket_of_the_frames_book_stores_its_printed_energy():
    found = energies(CASES["bracket"]["structure"], Stiffness(EA=1))
    assert sum(shares["N"] for shares in found.values()) == pytest.approx((1 + 2 * 2**0.5) / 2)


def test_an_energy_or_a_movement_that_the_second_method_does_not_share_is_refused():
    structure = read_structure(beam({"A": "fixed"}, [{"node": "B", "fy": -5}]))
    other = solve_cases([replace(structure, loads=(replace(structure.loads[0], fy=-5.001),))])
    with pytest.raises(UnconfirmedError, match="energy of AB"):
        confirmed_energies(analyse(structure).final, {"AB": Stiffness(EI=1)}, other)
    with pytest.raises(UnconfirmedError, match="displacement"):
        movements.movement(analyse(structure), other, movements.shift("B", "y"))


def test_the_ends_of_a_loaded_beam_turn_against_each_other():
    file = beam({"A": "pin", "B": "roller"}, [{"member": "AB", "qy": -4}])
    assert moved(file, movements.mutual_rotation, "A", "B") == pytest.approx(4 * 6**3 / 12)


def test_the_tips_of_a_pulled_fork_part():
    file = {
        "nodes": {"A": [0, 3], "B": [0, 0], "C": [4, 0], "D": [4, 3]},
        "members": {a + b: {"from": a, "to": b} for a, b in ("AB", "BC", "CD")},
        "supports": {"B": "pin", "C": "roller"},
        "loads": [{"node": "A", "fx": -5}, {"node": "D", "fx": 5}],
    }
    assert moved(file, movements.parting, "A", "D") == pytest.approx(5 * (2 * 27 / 3 + 9 * 4))
    assert moved(file, movements.parting, "B", "D") == pytest.approx(
        4 / math.hypot(4, 3) * 5 * (27 / 3 + 9 * 4 / 2)
    )


HINGED = {
    "nodes": {"A": [0, 0], "B": [2, 0], "C": [5, 0]},
    "members": {"AB": {"from": "A", "to": "B", "hinges": ["to"]}, "BC": {"from": "B", "to": "C"}},
    "supports": {"A": "fixed", "C": "roller"},
    "loads": [{"node": "B", "fy": -6}],
}


def test_a_hinge_kinks_by_the_cantilevers_slope_and_the_spans_tilt():
    assert moved(HINGED, movements.kink, "B") == pytest.approx(6 * 4 / 2 + 6 * 8 / 3 / 3)


@pytest.mark.parametrize(
    ("load", "places", "message"),
    [
        (movements.rotation, "B", "no single rotation"),
        (movements.mutual_rotation, "BC", "no single rotation"),
        (movements.kink, "C", "not a hinge"),
        (movements.parting, "AA", "two different points"),
        (movements.mutual_rotation, "AA", "two different points"),
    ],
)
def test_a_movement_with_no_meaning_is_refused(load, places, message):
    with pytest.raises(InputError, match=message):
        moved(HINGED, load, *places)


def test_both_methods_agree_on_energies_and_mutual_movements_of_random_structures():
    kinks = 0
    for seed in range(60):
        file = random_structure(seed)
        energies(file, Stiffness(EA=900, EI=70, GA=300))
        moved(file, movements.parting, *random.Random(seed).sample(sorted(file["nodes"]), 2))
        structure = read_structure(file)
        for node in structure.nodes:
            ends = movements.beam_ends(structure, node)
            if len(ends) == 2 and any(structure.members[m].hinges[end] for m, end in ends):
                kinks += bool(moved(file, movements.kink, node))
    assert kinks > 5
