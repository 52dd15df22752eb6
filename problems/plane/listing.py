"""A structure's data as tables, so that its author can see how the file was read."""

from collections.abc import Iterator, Mapping
from math import atan2, degrees

from problems.language import Language
from problems.typeset.blocks import Table
from problems.typeset.formulas import named
from solver.plane.model import (
    Heat,
    Load,
    Misfit,
    NodeLoad,
    Redundant,
    SpreadLoad,
    Structure,
    Support,
    SupportLink,
)

_AXES = {"x": "x", "y": "y", "rot": "φ"}


def name_of(name: str) -> str:
    return f"${named(name)}$"


def data_tables(_: Language, structure: Structure) -> Iterator[Table]:
    members = [[_("Member"), _("From"), _("To"), "$l$", "$EI$", "$EA$", _("Hinges")]]
    for name, member in structure.members.items():
        ends = name_of(member.start), name_of(member.end)
        members.append(
            [
                name_of(name),
                *ends,
                _.number(member.length, 5),
                "—" if member.bar else _.number(member.EI, 5) if member.EI else "∞",
                _.number(member.EA, 5) if member.EA else "∞",
                ", ".join(end for end, hinged in zip(ends, member.hinges, strict=True) if hinged),
            ]
        )
    yield Table(members)
    supports = [[name_of(n), _support(_, support)] for n, support in structure.supports.items()]
    yield Table([[_("Support"), _("What it holds")], *supports], align="cl")
    if structure.loads:
        loads = [
            [name_of(load.node if isinstance(load, NodeLoad) else load.member), _load(_, load)]
            for load in structure.loads
        ]
        yield Table([[_("Place"), _("Load")], *loads], align="cl")


def _values(_: Language, values: Mapping[str, float]) -> list[str]:
    return [f"${symbol}$ = {_.number(value, 5)}" for symbol, value in values.items() if value]


def _support(_: Language, support: Support) -> str:
    prime = "′" * (support.cos != 1)
    axes = {d: _AXES[d] + prime * (d != "rot") for d in support.held}
    parts = [", ".join(f"${axis}$" for axis in axes.values())]
    if prime:
        angle = _.quantity(degrees(atan2(support.sin, support.cos)), "deg")
        parts.append(_("axes turned by {angle}", angle=angle))
    for value in _values(_, {f"k_{{{axes[d]}}}": k for d, k in support.spring.items()}):
        parts.append(_("spring {value}", value=value))
    for value in _values(_, {f"c_{{{axes[d]}}}": c for d, c in support.move.items()}):
        parts.append(_("settlement {value}", value=value))
    return "; ".join(parts)


def _load(_: Language, load: Load) -> str:
    if isinstance(load, Misfit):
        if load.excess < 0:
            return _("made too short by {length}", length=-load.excess)
        return _("made too long by {length}", length=load.excess)
    if isinstance(load, Heat):
        sizes = {"α": load.alpha, "h": load.depth * (load.t_left != load.t_right)}
        heat = _(
            "heated by {left} on the left and {right} on the right",
            left=load.t_left,
            right=load.t_right,
        )
        return "; ".join([heat, *_values(_, sizes)])
    if isinstance(load, SpreadLoad):
        parts = [
            f"$q_{axis}$ = " + " … ".join(_.number(q, 5) for q in dict.fromkeys(ends))
            for axis, ends in (("x", load.qx), ("y", load.qy))
            if any(ends)
        ]
        return "; ".join([*parts, "$s$ = " + " … ".join(_.number(s, 5) for s in load.span)])
    parts = _values(_, {"F_x": load.fx, "F_y": load.fy, "M": load.m}) or ["0"]
    place = [] if isinstance(load, NodeLoad) else [f"$s$ = {_.number(load.at, 5)}"]
    return "; ".join(parts + place)


def described(_: Language, link: Redundant) -> str:
    if isinstance(link, SupportLink):
        axis = f"${_AXES[link.direction]}$"
        return _("the reaction at {node} along {axis}", node=name_of(link.node), axis=axis)
    return _(
        "{force} in {member} at $s$ = {at}",
        force=f"${link.force}$",
        member=name_of(link.member),
        at=_.number(link.at, 5),
    )
