import cmath
import math

import pytest

from solver.errors import UnconfirmedError
from solver.plane.discs import discs_of
from solver.plane.mobility import mobility
from solver.plane.reading import read_structure


def system(nodes, bars="", rigid="", pins="", **supports):
    members = {name: {"from": name[0], "to": name[1], "bar": True} for name in bars.split()}
    members |= {name: {"from": name[0], "to": name[1]} for name in rigid.split()}
    return {"nodes": nodes, "members": members, "supports": dict.fromkeys(pins, "pin") | supports}


def on_links(*feet):
    nodes = {"A": (0, 0), "B": (2, 0), "C": (5, 0)} | dict(zip("DEG", feet, strict=True))
    return system(nodes, "DA EB GC", "AB BC", "DEG")


def chain(*middle, end=(6, 0)):
    nodes = dict(zip("ABCD", [(0, 0), *middle, end], strict=False))
    return system(nodes, " ".join(["AB", "BC", "CD"][: len(nodes) - 1]), pins=["A", [*nodes][-1]])


def hexagon(top):
    """Sides and long diagonals: it is loose exactly when its six joints lie on a conic."""
    nodes = {"A": (-3, -4), "B": (3, -4), "C": (5, 0), "D": top, "E": (-4, 3), "G": (-5, 0)}
    return system(nodes, "AB BC CD DE EG GA AD BE CG", pins="A", B="roller")


LINE = {"A": (0, 0), "B": (2, 0), "C": (5, 0)}
PANELS = {"A": (0, 0), "B": (0, 3), "C": (4, 3), "D": (4, 0), "E": (8, 3), "G": (8, 0)}
# Name: the system, its count W and its verdict, each known from the theory of mechanisms.
CASES = {
    "three hinges": (chain((2, 1)), 0, "stable"),
    "three hinges in line": (chain((2, 0)), 0, "instantaneous"),
    "three hinges in line, folded back": (chain((9, 0)), 0, "instantaneous"),
    "two bars from one point": (chain((2, 1), end=(0, 0)), 0, "changeable"),
    "four-bar linkage": (chain((1, 2), (4, 3)), 1, "changeable"),
    "taut chain": (chain((2, 0), (4, 0)), 1, "instantaneous"),
    "chain in line that can fold": (chain((2, 0), (9, 0)), 1, "changeable"),
    "three links": (on_links((-1, -2), (2, -2), (6, -2)), 0, "stable"),
    "concurrent links": (on_links((-1, -2), (2, -2), (6.5, -2)), 0, "instantaneous"),
    "links from one hinge": (on_links((1, -2), (1, -2), (1, -2)), 0, "changeable"),
    "equal parallel links": (on_links((1, -2), (3, -2), (6, -2)), 0, "changeable"),
    "unequal parallel links": (on_links((0, -2), (2, -2), (5, -3)), 0, "instantaneous"),
    "equal links on two sides": (on_links((0, -2), (2, 2), (5, -2)), 0, "instantaneous"),
    "three rollers": (
        system(LINE, rigid="AB BC", A="roller", B="roller", C="roller"),
        0,
        "changeable",
    ),
    "roller aimed at the pin": (
        system(LINE, rigid="AB BC", pins="A", C={"restrain": ["x"]}),
        0,
        "instantaneous",
    ),
    "one panel braced twice, one not at all": (
        system(PANELS, "AB BC CD AD AC BD CE EG DG", pins="A", G="roller"),
        0,
        "changeable",
    ),
    "a flap on two clamps": (system(LINE, "BC", "AB", A="fixed", B="fixed"), -2, "changeable"),
    "a flap on three hinges in line": (
        system(LINE | {"D": (5, 2)}, "AB BC CD", pins="AC"),
        1,
        "changeable",
    ),
    "two sets of hinges in line": (
        system(LINE | {"D": (5, 2), "E": (5, 5)}, "AB BC CD DE", pins="ACE"),
        0,
        "instantaneous",
    ),
    "hexagon on a circle": (hexagon((3, 4)), 0, "instantaneous"),
    "hexagon off it": (hexagon((3, 5)), 0, "stable"),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("scale", "degrees"), [(1, 0), (1000, 37), (0.001, 180)])
def test_the_verdict_holds_in_any_units_and_attitude(name, scale, degrees):
    file, freedom, verdict = CASES[name]
    turn = cmath.rect(scale, math.radians(degrees))
    nodes = {node: complex(*point) * turn for node, point in file["nodes"].items()}
    supports = {
        node: ({"restrain": ["y"]} if support == "roller" else support) | {"angle": degrees}
        if support not in ("pin", "fixed")
        else support
        for node, support in file["supports"].items()
    }
    structure = read_structure(
        file | {"nodes": {n: (p.real, p.imag) for n, p in nodes.items()}, "supports": supports}
    )
    found = mobility(structure)
    assert (discs_of(structure).freedom, found.verdict) == (freedom, verdict)
    assert found.motions - found.redundant_links == freedom


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case[2] != "stable"])
def test_the_motion_strains_no_member(name):
    structure = read_structure(CASES[name][0])
    found = mobility(structure)
    shifts = found.motion.shifts
    assert max(map(abs, shifts.values())) > 0.05
    for member in structure.members.values():
        along, apart = complex(member.cos, member.sin), shifts[member.end] - shifts[member.start]
        if found.verdict == "changeable":
            assert abs(along * member.length + apart) == pytest.approx(member.length, abs=1e-9)
        else:
            assert (apart / along).real == pytest.approx(0, abs=1e-9)


def test_a_rounded_coordinate_is_refused_and_not_called_stable():
    with pytest.raises(UnconfirmedError, match="too close"):
        mobility(read_structure(chain((2, 1.333), end=(6, 4))))


def test_a_lock_of_higher_order_is_refused_and_not_called_changeable():
    # The reciprocal lengths 1/2, 1/3 and 1/12 are linear along the beam, so the lock comes late.
    with pytest.raises(UnconfirmedError, match="disagree"):
        mobility(read_structure(on_links((0, -2), (2, -3), (5, -12))))
