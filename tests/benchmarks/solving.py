"""The solver against OpenSeesPy and PyNite, on the 100 variants of the frame."""

import numpy as np
from Pynite import FEModel3D

from problems.files import load_problem
from problems.kinds import solve
from solver.plane.displacement_method import solve_cases
from solver.plane.model import NodeLoad
from tests.benchmarks.measuring import Result, milliseconds

# The peers have no inextensible member, so they get a stiff one.
EA = 1e8


def _frames():
    problem = load_problem("force-method-frame")
    variants = sorted(problem.all_variants(), key=lambda variant: variant.scheme)
    return problem, variants, [solve(problem, variant).frame for variant in variants]


def _opensees(ops, frame):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    nodes = {name: tag for tag, name in enumerate(frame.nodes, 1)}
    members = {name: tag for tag, name in enumerate(frame.members, 1)}
    for name, point in frame.nodes.items():
        ops.node(nodes[name], *point)
    for name, support in frame.supports.items():
        ops.fix(nodes[name], *(int(direction in support.held) for direction in ("x", "y", "rot")))
    ops.geomTransf("Linear", 1)
    for name, member in frame.members.items():
        ends, release = (
            (nodes[member.start], nodes[member.end]),
            member.hinges[0] + 2 * member.hinges[1],
        )
        ops.element("elasticBeamColumn", members[name], *ends, EA, 1.0, 1.0, 1, "-release", release)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for load in frame.loads:
        if isinstance(load, NodeLoad):
            ops.load(nodes[load.node], load.fx, load.fy, load.m)
        else:
            member, qx, qy = frame.members[load.member], load.qx[0], load.qy[0]
            local = qy * member.cos - qx * member.sin, qx * member.cos + qy * member.sin
            ops.eleLoad("-ele", members[load.member], "-type", "-beamUniform", *local)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    ops.analyze(1)
    return [ops.eleResponse(tag, "localForce") for tag in members.values()]


def batched_forces():
    """Both start from the frames as they were read, and end with every member's forces."""
    import openseespy.opensees as ops

    frames = _frames()[2]

    def ours():
        return [solve_cases(frames[first : first + 10]).start_forces for first in range(0, 100, 10)]

    def theirs():
        return [_opensees(ops, frame) for frame in frames]

    for mine, peer in zip((case for scheme in ours() for case in scheme), theirs(), strict=True):
        np.testing.assert_allclose(mine, np.array(peer)[:, :3] * (-1, 1, -1), atol=1e-3)
    times = milliseconds(ours, theirs, rounds=30)
    yield Result("Forces in the 100 frames, batched, against OpenSeesPy", *times, "ms", 1)


def _pynite(frame):
    model = FEModel3D()
    model.add_material("unit", 1, 1, 0.3, 0)
    model.add_section("unit", EA, 1, 1, 1)
    for name, (x, y) in frame.nodes.items():
        held = frame.supports[name].held if name in frame.supports else ()
        model.add_node(name, x, y, 0)
        model.def_support(name, "x" in held, "y" in held, True, True, True, "rot" in held)
    for name, member in frame.members.items():
        model.add_member(name, member.start, member.end, "unit", "unit")
        model.def_releases(name, Rzi=member.hinges[0], Rzj=member.hinges[1])
    for load in frame.loads:
        if isinstance(load, NodeLoad):
            model.add_node_load(load.node, *(("FX", load.fx) if load.fx else ("FY", load.fy)))
        else:
            direction, ends = ("FX", load.qx) if any(load.qx) else ("FY", load.qy)
            model.add_member_dist_load(load.member, direction, *ends)
    model.analyze()


def whole_key():
    from solver import expressions

    problem, variants, frames = _frames()

    def ours():
        # Every key has routes of its own, so a warm cache of them would flatter us.
        expressions.parse.cache_clear()
        return [solve(problem, variant).key for variant in variants]

    times = milliseconds(ours, lambda: [_pynite(frame) for frame in frames])
    yield Result("One whole key, against PyNite", *(time / 100 for time in times), "ms", 1)
