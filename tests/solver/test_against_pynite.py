import pytest
from Pynite import FEModel3D

from tests.solver.support import random_structure, solved

PYNITE = {"x": "DX", "y": "DY", "rot": "RZ"}


def pynite_model(file):
    model = FEModel3D()
    model.add_material("unit", 1, 1, 0.3, 0)
    turning = set()
    for name, (x, y) in file["nodes"].items():
        model.add_node(name, x, y, 0)
    for name, member in file["members"].items():
        model.add_section(name, member["EA"], member["EI"], member["EI"], 1)
        model.add_member(name, member["from"], member["to"], "unit", name)
        model.def_releases(name, Rzi="from" in member["hinges"], Rzj="to" in member["hinges"])
        turning |= {member[end] for end in ("from", "to") if end not in member["hinges"]}
    for name in file["nodes"]:
        support = file["supports"].get(name, {})
        held = set(support.get("restrain", [])) - set(support.get("spring", {}))
        pinned = name not in turning and "rot" not in support.get("restrain", [])
        model.def_support(name, "x" in held, "y" in held, True, True, True, "rot" in held or pinned)
        for direction, stiffness in support.get("spring", {}).items():
            model.def_support_spring(name, PYNITE[direction], stiffness)
        for direction, move in support.get("move", {}).items():
            model.def_node_disp(name, PYNITE[direction], move)
    for load in file["loads"]:
        if "node" in load:
            model.add_node_load(load["node"], "FX", load["fx"])
            model.add_node_load(load["node"], "FY", load["fy"])
        elif "at" in load:
            for key, direction in (("fx", "FX"), ("fy", "FY"), ("m", "MZ")):
                model.add_member_pt_load(load["member"], direction, load[key], load["at"])
        else:
            model.add_member_dist_load(load["member"], "FX", *load["qx"], *load["span"])
            model.add_member_dist_load(load["member"], "FY", load["qy"], load["qy"], *load["span"])
    return model


@pytest.mark.parametrize("seed", range(40))
def test_reactions_and_displacements_match_pynite(seed):
    file = random_structure(seed, plain=True)
    # PyNite joins a member to any node that lies on it, so none may.
    for index, point in enumerate(file["nodes"].values()):
        point[0], point[1] = point[0] * 1.01 + index**2 / 500, point[1] * 1.01 + index**3 / 5000
    for load in file["loads"]:
        if "at" in load:
            load["at"] *= 0.9
        if "span" in load:
            load["span"] = [end * 0.9 for end in load["span"]]
    ours, model = solved(file), pynite_model(file)
    model.analyze_linear(sparse=False)
    for name, node in model.nodes.items():
        moved = {key: getattr(node, own)["Combo 1"] for key, own in PYNITE.items()}
        assert ours["displacements"][name] == pytest.approx(moved, rel=1e-5, abs=1e-8)
        if name in file["supports"]:
            theirs = [node.RxnFX["Combo 1"], node.RxnFY["Combo 1"], node.RxnMZ["Combo 1"]]
            assert list(ours["reactions"][name].values()) == pytest.approx(
                theirs, rel=1e-5, abs=1e-6
            )
