"""Equations of equilibrium in words and formulas."""

import cmath
import math
from collections.abc import Iterable, Iterator, Mapping

from problems.joints_and_sections.equations import Equation, Link
from problems.joints_and_sections.truss import Truss
from problems.language import Language
from problems.plane.sums import NEGLIGIBLE, Sum, point_of
from problems.typeset.blocks import Block, Paragraph
from problems.typeset.formulas import added, amount
from problems.worked import formula
from solver.plane.model import Structure

_OTHER_POINT = "O"


def node_at(structure: Structure, point: complex) -> str:
    return next((n for n in structure.nodes if abs(point_of(structure, n) - point) < 1e-7), "")


def point_name(structure: Structure, point: complex) -> str:
    return node_at(structure, point) or _OTHER_POINT + "′" * (_OTHER_POINT in structure.nodes)


def axis_name(axis: complex) -> str:
    return "x" if abs(axis.imag) < NEGLIGIBLE else "y" if abs(axis.real) < NEGLIGIBLE else "u"


def _degrees(_: Language, radians: float) -> str:
    return _.quantity(math.degrees(radians), "deg")


def turned_supports(_: Language, structure: Structure) -> list[str]:
    """For the sheet, since the figure does not give their angles."""
    return [
        _(
            "The axes $x′$ and $y′$ of support {node} are turned counter-clockwise by {angle}.",
            node=f"${node}$",
            angle=_degrees(_, math.atan2(support.sin, support.cos)),
        )
        for node, support in structure.supports.items()
        if support.cos != 1
    ]


def term(_: Language, total: Sum, share: float, factor: str) -> str:
    """A force times its arm, or times the sine or cosine that projects it."""
    sign, size = "−" * (share < 0), abs(share)
    if abs(size - 1) < NEGLIGIBLE:
        return sign + factor
    if not total.axis:
        return f"{sign}{factor}·{_.number(size)}"
    if axis_name(total.axis) == "y":
        return f"{sign}{factor}·sin~{_degrees(_, math.asin(size))}"
    return f"{sign}{factor}·cos~{_degrees(_, math.acos(size))}"


def written(
    _: Language,
    structure: Structure,
    links: Mapping[str, Link],
    equation: Equation,
    more: Iterable[str] = (),
) -> str:
    """`ΣM_A = ... = 0`, with the unknown first."""
    total = equation.sum
    shares = {equation.target: equation.own, **equation.known}
    terms = [term(_, total, share, links[name].symbol) for name, share in shares.items()]
    terms += [term(_, total, share, _.number(size)) for size, share in equation.loads]
    name = (
        f"F_{axis_name(total.axis)}"
        if total.axis
        else f"M_{{{point_name(structure, total.point)}}}"
    )
    return f"Σ{name} = {added([*terms, *more])} = 0"


def method(_: Language, truss: Truss, equation: Equation) -> Paragraph:
    """Which joint or section gives a force, and which sum leaves the other unknowns out."""
    body, total, structure = equation.body, equation.sum, truss.structure
    symbol = f"${truss.links[equation.target].symbol}$"
    if body.joint:
        words = [_("For {force}, cut out joint {joint}.", force=symbol, joint=min(body.nodes))]
    elif body.cut:
        bars = ", ".join(map(truss.title, body.cut))
        words = [_("For {force}, cut through bars {bars}.", force=symbol, bars=bars)]
    else:
        words = [_("For {force}, take the whole truss.", force=symbol)]
    if total.axis and axis_name(total.axis) == "u":
        angle = _degrees(_, cmath.phase(total.axis))
        words.append(_("Project the forces on an axis $u$ at {angle} to $x$:", angle=angle))
    elif total.axis:
        words.append(_("Project the forces on the {axis} axis:", axis=f"${axis_name(total.axis)}$"))
    elif joint := node_at(structure, total.point):
        words.append(_("The moment point is joint {joint}:", joint=joint))
    else:
        nearest = min(structure.nodes, key=lambda n: abs(point_of(structure, n) - total.point))
        offset = total.point - point_of(structure, nearest)
        words.append(
            _(
                "The moment point {point} is where the lines of the other unknown forces meet; "
                "from joint {joint}, it is at $Δx$ = {x}, $Δy$ = {y}:",
                point=f"${point_name(structure, total.point)}$",
                joint=nearest,
                x=_.quantity(round(offset.real, 9), "m"),
                y=_.quantity(round(offset.imag, 9), "m"),
            )
        )
    return Paragraph(" ".join(words))


def arms(_: Language, truss: Truss, equations: Iterable[Equation]) -> Iterator[Block]:
    """Of the sloping forces in sums of moments about one point."""
    lines = {}
    for equation in equations:
        for name, share in {equation.target: equation.own, **equation.known}.items():
            way = equation.body.actions[name].way
            if not equation.sum.axis and axis_name(way) == "u":
                arm, cosine = abs(share), abs(way.real)
                lines[name] = formula(
                    f"r({truss.links[name].symbol}) = {_.number(arm / cosine)}·"
                    f"cos~{_degrees(_, math.acos(cosine))} = {amount(_, arm, 'm')}"
                )
    if lines:
        yield Paragraph(
            _("An arm is the vertical distance to the force's line times the cosine of its slope:")
        )
        yield from lines.values()
