"""The tables of a plane scheme."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from grading.authoring.cells import Cell, Choice, Flag, Quantity
from grading.authoring.layout import Field, Rows, value_at

_NAMED = {"pin": ["x", "y"], "roller": ["y"], "fixed": ["x", "y", "rot"]}
_DIRECTIONS = [("x", _("along x")), ("y", _("along y")), ("rot", _("rotation"))]
_RESTRAINTS = [
    (_NAMED["pin"], _("Pin")),
    (_NAMED["roller"], _("Roller, holds y")),
    (["x"], _("Roller, holds x")),
    (_NAMED["fixed"], _("Fixed end")),
    (["y", "rot"], _("Clamp that slides along x")),
    (["x", "rot"], _("Clamp that slides along y")),
    (["rot"], _("Holds rotation only")),
]
_HINGES = [(["from"], _("at the start")), (["to"], _("at the end")), (["from", "to"], _("at both"))]


def _quantity(key: str, label: StrOrPromise, **options: Any) -> Field:
    return Field(tuple(key.split(".")), label, Quantity(), **options)


def _reference(key: str, label: StrOrPromise, table: str, *, rare: bool = False) -> Field:
    return Field((key,), label, Cell(), suggests=table, rare=rare)


def _support_as_table(support: Any) -> Any:
    return {"restrain": _NAMED.get(support, support)} if isinstance(support, str) else support


def _support_by_name(support: Any) -> Any:
    return next((name for name, held in _NAMED.items() if support == {"restrain": held}), support)


def _member_name(member: Any) -> str:
    ends = [str(value_at(member, (end,)) or "") for end in ("from", "to")]
    return ("" if all(end.isalpha() for end in ends) else "-").join(ends)


NODES = Rows(
    ("nodes",),
    _("Nodes"),
    [Field((axis,), "xy"[axis], Quantity(), size="wide") for axis in (0, 1)],
    naming=_("Name"),
    help=_("x points right and y up. Any number can be an expression, such as l/2 or 1.5*h."),
)
MEMBERS = Rows(
    ("members",),
    _("Members"),
    [
        _reference("from", _("Start"), "nodes"),
        _reference("to", _("End"), "nodes"),
        _quantity("EI", "EI", placeholder="1"),
        Field(("hinges",), _("Hinge"), Choice(_HINGES), size="wide"),
        _quantity("EA", "EA", placeholder="∞", rare=True),
        Field(("bar",), _("Truss bar"), Flag(), rare=True),
        Field(("rigid",), _("Rigid"), Flag(), rare=True),
    ],
    naming=_("Name"),
    help=_("A member with no name is called after its ends."),
    default_name=_member_name,
)
SUPPORTS = Rows(
    ("supports",),
    _("Supports"),
    [
        Field(("restrain",), _("Type"), Choice(_RESTRAINTS), size="long"),
        _quantity("angle", _("Turned by, °"), rare=True),
        _quantity("move.x", _("Shift x"), rare=True),
        _quantity("move.y", _("Shift y"), rare=True),
        _quantity("move.rot", _("Turn, rad"), rare=True),
        _quantity("spring.x", _("Spring x"), rare=True),
        _quantity("spring.y", _("Spring y"), rare=True),
        _quantity("spring.rot", _("Spring φ"), rare=True),
    ],
    naming=_("Node"),
    suggests="nodes",
    unpack=_support_as_table,
    pack=_support_by_name,
)
LOADS = Rows(
    ("loads",),
    _("Loads"),
    [
        _reference("node", _("At node"), "nodes"),
        _reference("member", _("Or on member"), "members"),
        _quantity("at", _("From its start")),
        _quantity("fx", "Fx"),
        _quantity("fy", "Fy"),
        _quantity("m", pgettext_lazy("a load", "Couple")),
        _quantity("qx", "qx"),
        _quantity("qy", "qy"),
        _quantity("span", _("Loaded part"), size="wide", rare=True),
        _quantity("t_left", _("t on the left"), rare=True),
        _quantity("t_right", _("t on the right"), rare=True),
        _quantity("alpha", "α", rare=True),
        _quantity("depth", _("Section depth"), rare=True),
        _quantity("misfit", _("Too long by"), rare=True),
    ],
    help=_(
        "One load a row. A downward force is -F, and a counter-clockwise couple is positive. "
        "A load that grows along a member is “0; -q”, and its loaded part is “0; l/2”."
    ),
)
REDUNDANTS = Rows(
    ("redundants",),
    _("Redundants"),
    [
        _reference("support", _("Release support"), "nodes"),
        Field(("dof",), _("Direction"), Choice(_DIRECTIONS), size="wide"),
        _reference("hinge", _("Or hinge member"), "members"),
        _reference("cut", _("Or cut member"), "members"),
        _quantity("at", _("From its start")),
        Field(("force",), _("Force in the cut"), Choice([(force, force) for force in "NQM"])),
    ],
    help=_("Leave this empty, and the primary system is chosen for you."),
)
PLANE_TABLES = {str(rows.path[0]): rows for rows in (NODES, MEMBERS, SUPPORTS, LOADS, REDUNDANTS)}
