"""The books' examples at their corrected values, the known traps, and closed forms."""

import pytest

from solver.errors import UnstableError
from tests.solver.support import CASES, beam, flat, solved


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "expect" in case])
def test_reference_values(name):
    found, expected = flat(solved(CASES[name]["structure"])), flat(CASES[name]["expect"])
    assert {path: found[path] for path in expected} == pytest.approx(expected, rel=1e-8, abs=1e-12)


@pytest.mark.parametrize("scale", [1e-6, 1e-3, 1, 1e3, 1e6])
@pytest.mark.parametrize("name", CASES)
def test_the_verdict_on_stability_does_not_depend_on_units(name, scale):
    file = CASES[name]["structure"]
    nodes = {node: [x * scale, y * scale] for node, (x, y) in file["nodes"].items()}
    scaled = {**file, "nodes": nodes, "loads": []}
    if CASES[name].get("unstable"):
        with pytest.raises(UnstableError, match="unstable"):
            solved(scaled)
    else:
        assert solved(scaled)["indeterminacy"] == solved(file)["indeterminacy"]


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("hinged-beam-under-axial-load", "H (y) can"),
        ("three-hinges-in-line", "H (x, y) can"),
        ("three-parallel-links", "A (x), B (x), C (x) can"),
    ],
)
def test_a_mechanism_names_what_can_move(name, parts):
    with pytest.raises(UnstableError) as refusal:
        solved(CASES[name]["structure"])
    assert f"unstable: {parts}" in str(refusal.value)


def test_a_spring_prop_takes_its_share():
    # R = (3ql/8) / (1 + 3EI/(k l^3))
    file = beam({"A": "fixed", "B": {"spring": {"y": 50}}}, [{"member": "AB", "qy": -4}], EI=3600)
    result = solved(file)
    assert result["reactions"]["B"]["fy"] == pytest.approx(9 / 2)
    assert result["displacements"]["B"]["y"] == pytest.approx(-4.5 / 50)


def test_a_clamped_beam_under_a_triangle():
    # The end moments are ql²/30 and ql²/20.
    result = solved(beam({"A": "fixed", "B": "fixed"}, [{"member": "AB", "qy": [0, -10]}]))
    assert result["members"]["AB"]["M"] == pytest.approx([-12, -18])
    assert result["indeterminacy"] == 3


def test_a_held_bar_is_compressed_by_heat():
    heat = {"member": "AB", "alpha": 1e-5, "t_left": 40, "t_right": 40}
    result = solved(beam({"A": "pin", "B": "pin"}, [heat], EA=2e5))
    assert result["members"]["AB"]["N"] == pytest.approx([-80, -80])


def test_a_rigid_beam_shares_its_load_linearly_among_inextensible_posts():
    nodes = {f"{row}{i}": [2 * i, y] for i in range(3) for row, y in (("T", 3), ("G", 0))}
    members = {
        f"P{i}": {"from": f"G{i}", "to": f"T{i}", "hinges": ["from", "to"]} for i in range(3)
    }
    members |= {f"B{i}": {"from": f"T{i}", "to": f"T{i + 1}", "rigid": True} for i in range(2)}
    supports = {f"G{i}": "pin" for i in range(3)} | {"T0": {"restrain": ["x"]}}
    loads = [{"node": "T0", "fy": -12}]
    result = solved({"nodes": nodes, "members": members, "supports": supports, "loads": loads})
    # P/3 ± P·2·2/(2·2²)
    assert [result["reactions"][f"G{i}"]["fy"] for i in range(3)] == pytest.approx([10, 4, -2])


def test_forces_undetermined_in_a_rigid_member_are_those_of_a_uniform_one():
    file = beam({"A": "fixed", "B": "roller"}, [{"member": "AB", "qy": -8}], rigid=True)
    assert solved(file)["reactions"]["B"]["fy"] == pytest.approx(3 * 8 * 6 / 8)


@pytest.mark.parametrize("stiffness", [1e6, 1e12, 1e18])
def test_a_huge_axial_stiffness_tends_to_an_inextensible_member(stiffness):
    file = CASES["force-method-once"]["structure"]
    members = {name: {**member, "EA": stiffness} for name, member in file["members"].items()}
    assert solved({**file, "members": members})["force_method"]["X"] == pytest.approx(
        [3 / 32], 1e-4
    )


def test_a_hinge_as_the_redundant_gives_the_moment_there():
    file = beam({"A": "fixed", "B": "roller"}, [{"member": "AB", "qy": -8}])
    result = solved({**file, "redundants": [{"hinge": "AB", "at": 3}]})
    assert result["force_method"]["X"] == pytest.approx([8 * 6**2 / 16])


def test_end_values_are_those_inside_a_load_at_the_very_end():
    file = beam({"A": "fixed"}, [{"member": "AB", "at": 6, "fy": -5, "m": 7}])
    assert flat(solved(file)["members"]["AB"]) == pytest.approx(
        flat({"N": [0, 0], "Q": [5, 5], "M": [-23, 7], "M_abs_max": 23})
    )
