import json
import random
from pathlib import Path

from solver.errors import InputError
from solver.plane.analysis import analyse
from solver.plane.reading import read_structure
from solver.plane.summary import summary

CASES = {
    case["id"]: case
    for name in ("textbook_plane", "traps_plane")
    for case in json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_text("utf-8"))
}


def solved(file):
    return summary(analyse(read_structure(file)))


def flat(tree, path=()):
    if isinstance(tree, dict | list):
        entries = tree.items() if isinstance(tree, dict) else enumerate(tree)
        return {k: v for key, value in entries for k, v in flat(value, (*path, key)).items()}
    return {path: tree}


def beam(supports, loads=(), length=6, **member):
    return {
        "nodes": {"A": [0, 0], "B": [length, 0]},
        "members": {"AB": {"from": "A", "to": "B", **member}},
        "supports": supports,
        "loads": list(loads),
    }


def _draft(rng, plain):
    grid = [(x, y) for x in range(0, 10, 2) for y in range(0, 9, 3)]
    points = rng.sample(grid, rng.randint(2, 7))
    nodes = {f"n{i}": list(point) for i, point in enumerate(points)}
    pairs = {(rng.randrange(i), i) for i in range(1, len(points))}
    pairs |= {tuple(sorted(rng.sample(range(len(points)), 2))) for _ in range(rng.randint(0, 3))}
    members, loads = {}, []

    def size():
        return rng.choice([-1, 1]) * rng.uniform(1, 10)

    for a, b in sorted(pairs):
        member = {"from": f"n{a}", "to": f"n{b}"}
        style = rng.random()
        if style < 0.12 and not plain:
            member["rigid"] = True
        else:
            member["EI"] = rng.uniform(500, 5000)
            if plain or rng.random() < 0.4:
                member["EA"] = rng.uniform(1e3, 1e5)
        if style > 0.85 and not plain:
            member["bar"] = True
        member["hinges"] = [end for end in ("from", "to") if rng.random() < 0.12]
        name = f"m{a}{b}"
        members[name] = member
        length = sum((p - q) ** 2 for p, q in zip(points[a], points[b], strict=True)) ** 0.5
        if rng.random() < 0.4:
            at = length * rng.choice([rng.random()] * 4 + ([] if plain else [0, 1]))
            loads.append({"member": name, "at": at, "fx": size(), "fy": size(), "m": size()})
        if rng.random() < 0.4:
            span = [length * rng.uniform(0, 0.4), length * rng.uniform(0.6, 1)]
            loads.append({"member": name, "qx": [size(), size()], "qy": size(), "span": span})
        if rng.random() < 0.15 and not plain:
            heat = {"alpha": 1e-4, "depth": 0.3, "t_left": size(), "t_right": size()}
            loads += [{"member": name, **heat}, {"member": name, "misfit": size() / 1000}]
    supports = {}
    for node in rng.sample(sorted(nodes), rng.randint(1, min(3, len(nodes)))):
        held = rng.choice([["x", "y", "rot"], ["x", "y"], ["y"], ["y", "rot"]])
        support = supports[node] = {"restrain": held}
        if rng.random() < 0.3 and not plain:
            support["angle"] = rng.uniform(-90, 90)
        if rng.random() < 0.2:
            support["spring"] = {rng.choice(held): rng.uniform(100, 1e4)}
        elif rng.random() < 0.2:
            support["move"] = {rng.choice(held): size() / 1000}
    loads.append({"node": rng.choice(sorted(nodes)), "fx": size(), "fy": size()})
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads}


def random_structure(seed, plain=False):
    """A solvable structure file. A plain one has only what other solvers can model too."""
    rng = random.Random(seed)
    while True:
        file = _draft(rng, plain)
        try:
            analyse(read_structure(file))
        except InputError as error:
            if "is unstable" not in str(error) and "infinite" not in str(error):
                raise
        else:
            return file
