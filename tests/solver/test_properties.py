"""Laws that hold for any structure. Making each random one already compares the two methods."""

import math
import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from solver.errors import InputError, UnconfirmedError, UnstableError
from solver.plane.analysis import analyse, confirm
from solver.plane.displacement_method import solve_cases
from solver.plane.force_method import ForceMethod
from solver.plane.model import NodeLoad
from solver.plane.mohr import mohr_integral, mohr_terms
from solver.plane.reading import read_structure
from tests.solver.support import CASES, flat, random_structure, solved

SEEDS = range(60)


def assert_same(found, expected):
    scale = max(map(abs, flat(expected).values()))
    assert flat(found) == pytest.approx(flat(expected), abs=1e-7 * scale + 1e-10)


@pytest.mark.parametrize("seed", SEEDS)
def test_reactions_balance_the_loads(seed):
    file = random_structure(seed)
    structure = read_structure(file)
    total = np.zeros(3)

    def add(point, fx=0, fy=0, m=0, **rest):
        total[:] += fx, fy, m + point[0] * fy - point[1] * fx

    for node, reaction in solved(file)["reactions"].items():
        add(file["nodes"][node], **reaction)
    for load in file["loads"]:
        if "node" in load:
            add(file["nodes"][load["node"]], **load)
        elif "at" in load:
            add(structure.point(load["member"], load["at"]), **load)
        elif "span" in load:
            a, b = load["span"]
            for share, simpson in ((0, 1), (0.5, 4), (1, 1)):
                weight, qx = simpson * (b - a) / 6, np.interp(share, [0, 1], load["qx"])
                point = structure.point(load["member"], a + share * (b - a))
                add(point, qx * weight, load["qy"] * weight)
    assert total == pytest.approx([0, 0, 0], abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_diagrams_pass_the_deformation_check_and_give_the_displacements(seed):
    result = analyse(read_structure(random_structure(seed)))
    for unit in result.primary.unit_states:
        terms = [term.value for term in mohr_terms(unit, result.final)]
        assert sum(terms) == pytest.approx(0, abs=1e-8 * sum(map(abs, terms)) + 1e-10)
    for node, (x, y, _) in result.displacements.items():
        unit = result.primary.under([NodeLoad(node, 3, 4)])
        assert mohr_integral(unit, result.final) == pytest.approx(3 * x + 4 * y, abs=1e-9)


def under(file, loads=(), moved_link=None):
    """The file's structure with only these loads, and one support link moved by 1."""
    supports = {node: {**support, "move": {}} for node, support in file["supports"].items()}
    if moved_link:
        supports[moved_link[0]]["move"] = {moved_link[1]: 1}
    return analyse(read_structure({**file, "supports": supports, "loads": list(loads)}))


def movable_links(file):
    """Moving a link is refused where it would stretch a member that cannot stretch."""
    states = {}
    for node, support in file["supports"].items():
        for direction in support["restrain"]:
            try:
                states[node, direction] = under(file, moved_link=(node, direction))
            except InputError as error:
                assert "infinite" in str(error)
    return states


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_work_is_reciprocal(seed):
    file, rng = random_structure(seed), random.Random(seed)
    turning = read_structure(file).turning_nodes
    forces = [
        {n: [rng.uniform(-9, 9) * (i < 2 or n in turning) for i in range(3)] for n in file["nodes"]}
        for _ in range(2)
    ]
    states = [
        under(file, [{"node": n, "fx": x, "fy": y, "m": m} for n, (x, y, m) in own.items()])
        for own in forces
    ]
    first, second = (
        sum(np.dot(force, state.displacements[node]) for node, force in own.items())
        for own, state in zip(forces, reversed(states), strict=True)
    )
    assert first == pytest.approx(second)
    assert mohr_integral(states[0].final, states[1].final) == pytest.approx(first)


@pytest.mark.parametrize("seed", SEEDS)
def test_displacements_are_reciprocal(seed):
    file = random_structure(seed)
    a, b = random.Random(seed).sample(sorted(file["nodes"]), 2)
    first, second = under(file, [{"node": a, "fx": 1}]), under(file, [{"node": b, "fy": 1}])
    assert first.displacements[b][1] == pytest.approx(second.displacements[a][0])


def test_reactions_are_reciprocal():
    telling = 0
    for seed in SEEDS[:30]:
        states = movable_links(random_structure(seed))
        for one, other in combinations(states, 2):
            reaction = states[one].final.link(*other)
            assert reaction == pytest.approx(states[other].final.link(*one), abs=1e-6)
            telling += abs(reaction) > 1
    assert telling > 50


def test_a_displacement_from_a_moved_link_is_minus_its_reaction_to_a_unit_force():
    telling = 0
    for seed in SEEDS[:30]:
        file = random_structure(seed)
        node = random.Random(seed).choice(sorted(file["nodes"]))
        pushed = under(file, [{"node": node, "fy": 1}]).final
        for link, moved in movable_links(file).items():
            assert moved.displacements[node][1] == pytest.approx(-pushed.link(*link), abs=1e-8)
            telling += abs(pushed.link(*link)) > 0.01
    assert telling > 50


@pytest.mark.parametrize("seed", SEEDS)
def test_moving_turning_and_renumbering_change_no_internal_force(seed):
    file, rng = random_structure(seed), random.Random(seed)
    angle = rng.uniform(0, 360)
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))

    def turned(x, y):
        x, y = np.broadcast_arrays(x, y)
        return (x * cos - y * sin).tolist(), (x * sin + y * cos).tolist()

    def shuffled(table):
        return dict(rng.sample(list(table.items()), len(table)))

    loads = [dict(load) for load in reversed(file["loads"])]
    for load in loads:
        for x, y in (("fx", "fy"), ("qx", "qy")):
            if x in load:
                load[x], load[y] = turned(load[x], load[y])
    changed = {
        "nodes": shuffled({n: turned(x + 170, y - 45) for n, (x, y) in file["nodes"].items()}),
        "members": shuffled(file["members"]),
        "supports": shuffled(
            {n: {**s, "angle": s.get("angle", 0) + angle} for n, s in file["supports"].items()}
        ),
        "loads": loads,
    }
    assert_same(solved(changed)["members"], solved(file)["members"])


@pytest.mark.parametrize("seed", SEEDS)
def test_reversing_members_turns_only_the_sign_of_the_moment(seed):
    file = random_structure(seed)
    lengths = {name: member.length for name, member in read_structure(file).members.items()}
    other = {"from": "to", "to": "from"}
    members = {
        name: {**m, "from": m["to"], "to": m["from"], "hinges": [other[h] for h in m["hinges"]]}
        for name, m in file["members"].items()
    }
    loads = [dict(load) for load in file["loads"]]
    for load in loads:
        if "at" in load:
            load["at"] = lengths[load["member"]] - load["at"]
        if "span" in load:
            load["span"] = [lengths[load["member"]] - end for end in reversed(load["span"])]
            load["qx"] = load["qx"][::-1]
        if "alpha" in load:
            load["t_left"], load["t_right"] = load["t_right"], load["t_left"]
    before, after = solved(file), solved({**file, "members": members, "loads": loads})
    for forces in after["members"].values():
        forces.update(N=forces["N"][::-1], Q=forces["Q"][::-1], M=[-m for m in forces["M"][::-1]])
    for part in ("reactions", "displacements", "members"):
        assert_same(after[part], before[part])


def test_any_stable_primary_system_gives_the_same_forces():
    compared = 0
    for seed in SEEDS:
        file, rng = random_structure(seed), random.Random(seed)
        expected = solved(file)
        links = [
            {"support": n, "dof": d} for n, s in file["supports"].items() for d in s["restrain"]
        ]
        for name, member in read_structure(file).members.items():
            links += [{"cut": name, "at": member.length * rng.random(), "force": f} for f in "NQM"]
        for _ in range(10):
            try:
                found = solved({**file, "redundants": rng.sample(links, expected["indeterminacy"])})
            except UnstableError:
                continue
            assert_same(found["members"], expected["members"])
            compared += 1
    assert compared > 100


def test_a_batch_gives_each_case_its_own_result():
    def propped(length):
        return read_structure(
            {
                "nodes": {"A": [0, 0], "B": [length, 0]},
                "members": {"AB": {"from": "A", "to": "B"}},
                "supports": {"A": "fixed", "B": "pin"},
                "loads": [{"member": "AB", "qy": -8}],
            }
        )

    results = solve_cases([propped(length) for length in (1, 2, 5)])
    assert results.reactions[:, 1, 1] == pytest.approx([3, 6, 15])


def test_a_result_that_the_second_method_does_not_share_is_refused():
    structure = read_structure(CASES["force-method-once"]["structure"])
    heavier = replace(structure, loads=(replace(structure.loads[0], fy=-1.0001),))
    with pytest.raises(UnconfirmedError, match="disagree on A fx"):
        confirm(ForceMethod(structure), solve_cases([heavier]))
