import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from Pynite import FEModel3D

from solver.errors import InputError, UnconfirmedError, UnstableError
from solver.piecewise import Diagram
from solver.spatial.equilibrium import confirm
from solver.spatial.reading import is_spatial, read_bar
from solver.spatial.statics import PARTS, analyse
from tests.solver.spatial.bars import ACTIONS, chain, length_of, random_bar, results

CASES = {
    case["id"]: case
    for case in json.loads(
        (Path(__file__).parents[1] / "cases/textbook_broken_bars.json").read_bytes()
    )
}
KNEE = chain((0, 0, 0), (2, 0, 0), (2, 3, 0), loads=[{"node": "A", "fz": -1}])


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_books_examples(case):
    members = results(case["structure"])["members"]
    for name, expected in case["expect"]["members"].items():
        for part in PARTS:
            assert members[name][part] == pytest.approx(expected[part], abs=1e-9), (name, part)


@pytest.mark.parametrize(
    ("case", "member", "part", "at", "value"),
    [
        ("spread-load", "BC", "My", 4 / 3, 40 / 3),
        ("couple-and-triangle", "AB", "Mz", 1.5, -22.5),
        ("couple-and-triangle", "CD", "My", 1.414, -5.286),  # The book prints -9.998.
    ],
)
def test_the_books_peaks_inside_segments(case, member, part, at, value):
    diagram = analyse(read_bar(CASES[case]["structure"])).members[member][part]
    assert diagram.landmarks()[1] == pytest.approx((at, value), abs=5e-4)


def test_a_peak_is_placed_from_the_members_written_start():
    file = CASES["spread-load"]["structure"]
    file = file | {"members": file["members"] | {"BC": {"from": "C", "to": "B"}}}
    peak = results(file)["members"]["BC"]["peaks"]["My"]
    assert peak == pytest.approx({"at": 2 / 3, "value": 40 / 3})


@pytest.mark.parametrize(
    ("points", "member", "y", "z"),
    [
        # The neighbour on the free side decides, then that toward the clamp, then the x axis.
        ([(0, 0, 0), (0, 1, 0), (0, 1, -1), (1, 1, -1)], "BC", [1, 0, 0], [0, -1, 0]),
        ([(0, 0, 0), (0, 0, 1), (0, 0, 2), (0, 1, 2)], "AB", [1, 0, 0], [0, 1, 0]),
        ([(0, 0, 0), (0, 0, -1)], "AB", [0, -1, 0], [-1, 0, 0]),
        ([(0, 0, 0), (3, 0, 4)], "AB", [0, -1, 0], [0.8, 0, -0.6]),
    ],
)
def test_axes_of_plumb_and_inclined_segments(points, member, y, z):
    axes = results(chain(*points))["members"][member]["axes"]
    assert (axes["y"], axes["z"]) == (y, z)


@pytest.mark.parametrize(("at", "node"), [(0, "A"), (1.414214, "B"), (1.414213, "B")])
def test_a_load_at_a_members_end_acts_on_the_node(at, node):
    points = (0, 0, 0), (1, 1, 0), (1, 3, 0)
    inside = chain(*points, loads=[{"member": "AB", "at": at, "fz": 2, "mx": 1}])
    assert results(inside) == results(chain(*points, loads=[{"node": node, "fz": 2, "mx": 1}]))


@pytest.mark.parametrize("seed", range(30))
def test_the_direction_in_which_members_are_written_changes_only_the_order_of_ends(seed):
    file, turned = random_bar(seed), random_bar(seed)
    for member in turned["members"].values():
        member["from"], member["to"] = member["to"], member["from"]
    for load in (load for load in turned["loads"] if "member" in load):
        length = length_of(file, load["member"])
        for key, value in load.items():
            if key == "at":
                load[key] = length - value
            elif isinstance(value, list):
                load[key] = [length - end if key == "span" else end for end in value[::-1]]
    ours, theirs = results(file)["members"], results(turned)["members"]
    for name in ours:
        for part in PARTS:
            assert ours[name][part] == pytest.approx(theirs[name][part][::-1], abs=1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_no_sampled_value_passes_a_peak(seed):
    for forces in analyse(read_bar(random_bar(seed))).members.values():
        for diagram in forces.values():
            samples = [abs(diagram.after(diagram.length * k / 60)) for k in range(61)]
            assert max(samples) <= abs(diagram.peak()[1]) + 1e-9


def pynite_model(file):
    model = FEModel3D()
    model.add_material("unit", 1, 1, 0.3, 0)
    model.add_section("unit", 1, 1, 1, 1)
    for name, point in file["nodes"].items():
        model.add_node(name, *point)
    for name, member in file["members"].items():
        model.add_member(name, member["from"], member["to"], "unit", "unit")
    model.def_support("n0", *[True] * 6)
    for load in file["loads"]:
        for key in (key for key in load if key in (*ACTIONS, "qx", "qy", "qz")):
            if "node" in load:
                model.add_node_load(load["node"], key.upper(), load[key])
            elif "at" in load:
                model.add_member_pt_load(load["member"], key.upper(), load[key], load["at"])
            else:
                way = "F" + key[1].upper()
                model.add_member_dist_load(load["member"], way, *load[key], *load.get("span", ()))
    model.analyze_linear(sparse=False, check_stability=False)
    return model


@pytest.mark.parametrize("seed", range(16))
def test_reactions_and_forces_match_pynite(seed):
    file = random_bar(seed)
    solved, ours, model = analyse(read_bar(file)), results(file), pynite_model(file)
    reaction = [getattr(model.nodes["n0"], f"Rxn{key.upper()}")["Combo 1"] for key in ACTIONS]
    assert list(ours["reactions"]["n0"].values()) == pytest.approx(reaction, abs=1e-5)
    for name, member in model.members.items():
        segment, forces = solved.bar.members[name], solved.members[name]
        # What the node on the free side puts on the member, in the book's axes and signs.
        force, couple = member.F().reshape(2, 2, 3)[int(segment.backward)] @ np.transpose(
            segment.axes
        )
        theirs = [-force[0], force[1], force[2], *-couple]
        assert [forces[part].ends[0] for part in PARTS] == pytest.approx(theirs, abs=1e-5)
        # PyNite's own axes are turned about the member, which leaves the whole moment as it is.
        at = 0.37 * segment.length
        bending = math.hypot(member.moment("My", at), member.moment("Mz", at))
        at = segment.length - at if segment.backward else at
        ours_inside = math.hypot(forces["My"].after(at), forces["Mz"].after(at))
        assert ours_inside == pytest.approx(bending, abs=1e-5)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("errors", [(0.01, 0), (0, 0.01)])
def test_equilibrium_catches_a_wrong_diagram(part, errors):
    solved = analyse(read_bar(KNEE))
    forces = solved.members["BC"] | {part: solved.members["BC"][part] + Diagram.line(3, *errors)}
    with pytest.raises(UnconfirmedError):
        confirm(replace(solved, members=solved.members | {"BC": forces}))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"supports": {}}, "as a whole"),
        ({"supports": {"C": "pin"}}, "turn about C"),
        ({"supports": {"A": "pin", "C": "pin"}}, "turn about A, C"),
        ({"members": {"BC": KNEE["members"]["BC"]}}, "can move: A"),
        ({"members": {"AB": {"from": "A", "to": "B", "hinges": ["to"]}}}, "AB: A hinge"),
    ],
)
def test_an_unstable_bar_is_refused_with_what_can_move(change, named):
    with pytest.raises(UnstableError, match="unstable") as refusal:
        read_bar(KNEE | change)
    assert named in str(refusal.value)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"supports": {"A": "roller", "C": "fixed"}}, "A, C, it would be statically indeterminate"),
        ({"members": KNEE["members"] | {"AC": {"from": "A", "to": "C"}}}, "closes a loop"),
        ({"members": KNEE["members"] | {"BA": {"from": "B", "to": "A"}}}, "closes a loop"),
        ({"supports": dict.fromkeys("ABC", "pin")}, "one “fixed” support alone"),
        ({"supports": {"C": {"restrain": ["x"]}}}, "supports: C: .* fixed"),
        ({"nodes": KNEE["nodes"] | {"A": [0, 0]}}, "nodes: A: A list of 3"),
        ({"nodes": KNEE["nodes"] | {"A": [2, 0, 0]}}, "zero length"),
        ({"loads": [{"node": "A", "m": 1}]}, "loads #1: Unknown key “m”"),
        ({"loads": [{"node": "A"}]}, "no value"),
        ({"loads": [{"node": "A", "qz": 1}]}, "does not go with"),
        ({"loads": [{"member": "AB", "fz": 1}]}, "“at” is missing"),
        ({"loads": [{"member": "AB", "at": 3, "fz": 1}]}, "outside member AB"),
        ({"loads": [{"member": "AB", "qz": 1, "span": [2, 1]}]}, "must end after"),
        ({"loads": [{"member": "AB", "qz": [1, math.nan]}]}, "qz: .* finite"),
    ],
)
def test_what_is_no_cantilever_or_no_valid_file_is_refused(change, message):
    assert is_spatial(KNEE | change)
    with pytest.raises(InputError, match=message):
        read_bar(KNEE | change)
