"""Products of diagrams written out as a student writes them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from problems.language import Language
from problems.typeset.blocks import Table
from problems.typeset.formulas import added, factor, named
from solver.piecewise import Diagram, Piece
from solver.plane.statics import State


@dataclass(frozen=True)
class Product:
    """A simple figure's area times the unit diagram's ordinate under its centroid."""

    member: str
    shape: Literal["rectangle", "triangle", "parabola", "curve"]
    length: float
    height: float
    area: float
    ordinate: float
    stiffness: float

    @property
    def value(self) -> float:
        return self.area * self.ordinate / self.stiffness


def vereshchagin(unit: State, actual: State) -> list[Product]:
    """The bending terms of Mohr's integral that are not zero. `unit` has straight diagrams."""
    noise = 1e-10 * unit.force_scale * actual.force_scale * actual.structure.size**3
    return [
        product
        for name, member in actual.structure.members.items()
        if member.EI
        for piece, straight in actual.members[name].M.paired(unit.members[name].M)
        if any(piece.coefficients) and any(straight.coefficients)
        for product in _figures(name, piece, straight, member.EI)
        if abs(product.area * product.ordinate) > noise
    ]


def _figures(member: str, piece: Piece, straight: Piece, stiffness: float) -> Iterator[Product]:
    start, length = piece.start, piece.end - piece.start
    first, last = piece(start), piece(piece.end)

    def figure(
        shape: Literal["rectangle", "triangle", "parabola", "curve"],
        height: float,
        fullness: float,
        centroid: float,
    ) -> Product:
        ordinate = straight(start + centroid * length)
        return Product(
            member, shape, length, height, fullness * length * height, ordinate, stiffness
        )

    if abs(first - last) <= 1e-10 * abs(first):
        yield figure("rectangle", first, 1, 1 / 2)
    else:
        yield figure("triangle", first, 1 / 2, 1 / 3)
        yield figure("triangle", last, 1 / 2, 2 / 3)
    # What is left over the chord is a parabola, and under a sloping load also two opposite lobes.
    yield figure("parabola", piece(start + length / 2) - (first + last) / 2, 2 / 3, 1 / 2)
    if piece.degree() == 3:
        lobe = piece.coefficients[3] * length**3 / 64
        yield figure("curve", lobe, 1, 7 / 30)
        yield figure("curve", -lobe, 1, 23 / 30)


def product_table(_: Language, products: list[Product]) -> Table:
    shapes = {
        "rectangle": (_("rectangle"), ""),
        "triangle": (_("triangle"), "½·"),
        "parabola": (_("parabolic segment"), "⅔·"),
        "curve": (_("lobe of a cubic"), ""),
    }
    stepped = any(product.stiffness != 1 for product in products)
    rows = [
        [
            _("Stretch"),
            _("Figure"),
            _("Area $ω$"),
            _("Ordinate $y$"),
            "$ωy/EI$" if stepped else "$ωy$",
        ]
    ]
    for product in products:
        shape, fullness = shapes[product.shape]
        area = f"{fullness}{_.number(product.length)}·{factor(_, product.height)}"
        rows.append(
            [
                f"${named(product.member)}$",
                shape,
                f"{area} = {_.number(product.area)}",
                _.number(product.ordinate),
                _.number(product.value),
            ]
        )
    return Table(rows, widths=(1, 2.1, 2.8, 1.3, 1.2), align="clc")


def simpson(_: Language, unit: State, actual: State) -> tuple[str, list[float]]:
    """The bending integral by Simpson's formula: the sum with its numbers, and its terms."""
    terms, values = [], []
    for name, member in actual.structure.members.items():
        if member.EI is None:
            continue
        for piece, straight in actual.members[name].M.paired(unit.members[name].M):
            places = piece.start, (piece.start + piece.end) / 2, piece.end
            samples = [(actual.tidy(piece(x), "M"), unit.tidy(straight(x), "M")) for x in places]
            inner = [
                f"{weight}{factor(_, mine)}·{factor(_, theirs)}"
                for weight, (mine, theirs) in zip(("", "4·", ""), samples, strict=True)
                if mine and theirs
            ]
            if not inner:
                continue
            values.append((Diagram([piece]) * Diagram([straight])).integral() / member.EI)
            below = "6" if member.EI == 1 else f"6·{_.number(member.EI)}"
            share = f"\\frac{{{_.number(piece.end - piece.start)}}}{{{below}}}"
            # Simpson's formula is not exact for a cubic times a straight line.
            terms.append(f"{share}[{added(inner)}]" if piece.degree() < 3 else _.number(values[-1]))
    return added(terms), values
