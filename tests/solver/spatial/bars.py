"""Random broken bars, and short ways to write and solve one."""

import math
import random
from itertools import pairwise

from solver.spatial.reading import read_bar
from solver.spatial.statics import analyse
from solver.spatial.summary import summary

ACTIONS = ("fx", "fy", "fz", "mx", "my", "mz")


def chain(*points, loads=()):
    """Nodes A, B, ... from the free end to the clamp."""
    names = "ABCDEFG"[: len(points)]
    return {
        "nodes": dict(zip(names, map(list, points), strict=True)),
        "members": {a + b: {"from": a, "to": b} for a, b in pairwise(names)},
        "supports": {names[-1]: "fixed"},
        "loads": list(loads),
    }


def results(file):
    return summary(analyse(read_bar(file)))


def length_of(file, name):
    return math.dist(*(file["nodes"][file["members"][name][end]] for end in ("from", "to")))


def random_bar(seed):
    """Branched, with inclined and plumb members written either way, and every form of load."""
    chance = random.Random(seed)

    def number():
        return chance.uniform(-5, 5)

    file = {"nodes": {"n0": [number(), number(), number()]}, "members": {}, "loads": []}
    file["supports"] = {"n0": "fixed"}
    for index in range(1, chance.randint(2, 7)):
        held, node, name = f"n{chance.randrange(index)}", f"n{index}", f"m{index}"
        step = [number(), number(), number()]
        # One plumb member at most: PyNite joins a member to any node that lies on it.
        if index == 1 + seed % 4:
            step[:2] = 0, 0
        file["nodes"][node] = [a + b for a, b in zip(file["nodes"][held], step, strict=True)]
        ends = chance.sample([held, node], 2)
        file["members"][name] = {"from": ends[0], "to": ends[1]}
        at, *span = (chance.uniform(0.02, 0.98) * length_of(file, name) for _ in range(3))
        loads = [
            {"node": node, **{key: number() for key in ACTIONS}},
            {"member": name, "at": at, **{key: number() for key in ACTIONS}},
            {"member": name, "qx": [number(), number()], "qz": [0, number()], "span": sorted(span)},
            {"member": name, "qy": [number()] * 2, "qz": [number(), number()]},
        ]
        file["loads"] += chance.sample(loads, chance.randint(1, 4))
    return file
