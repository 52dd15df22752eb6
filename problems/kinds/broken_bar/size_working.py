"""The worked solution's second half. Its formulas are in N and mm, so stresses are in MPa."""

import math
from collections.abc import Iterator, Mapping, Sequence

from problems.drawing import section_stresses
from problems.kinds.broken_bar.design import Design
from problems.kinds.broken_bar.forces import symbol_of
from problems.kinds.broken_bar.settings import BarSettings, rectangle
from problems.language import Language
from problems.steps import Value
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import amount, formula_of
from problems.worked import formula
from solver.sizing.bars import Sized
from solver.sizing.shapes import SHEAR_FACTOR, Efforts, Round

_RADIUS, _HALF_SIDE = 36.0, 42.0  # On the paper.


def _cube_root(inner: str) -> str:
    return f"^3\\sqrt{{{inner}}}"


class SizeWorking:
    def __init__(
        self, _: Language, found: Design, settings: BarSettings, values: Mapping[str, Value]
    ) -> None:
        self.language, self.found, self.settings = _, found, settings
        self.values = {name: value for name, value in values.items() if not isinstance(value, str)}
        self.efforts = found.dangerous.efforts
        self.shape = rectangle(settings.side_ratio).turned_for(self.efforts)
        self.factor = SHEAR_FACTOR[settings.theory]
        self.allowed = _.number(settings.allowed_stress)
        # The stretched side of each bending moment, or the compressed one under compression.
        sense = -1 if self.efforts.Nx < 0 else 1
        self.toward = -sense * complex(self.efforts.Mz, self.efforts.My)

    def section(self) -> Iterator[Block]:
        _, found = self.language, self.found
        share = f"{_.number(self.factor / 4)}·" * (self.factor != 4)
        yield Paragraph(
            _(
                "The reduced moment can peak at the ends of segments, or under a spread load. For "
                "each such section the table gives the forces (kN, kN·m) and the short side $b$ "
                "(mm) of the rectangle that it needs."
            )
        )
        rows = [[_("Section"), *(f"${symbol_of(p)}$" for p in Efforts._fields), "$M_{red}$", "$b$"]]
        for one in found.candidates:
            place = f", $x$ = {_.quantity(one.at, 'm')}" * one.name.startswith("inside")
            numbers = map(_.number, (*one.efforts, one.reduced, 1000 * one.width))
            rows.append([found.options[one.name][_.code] + place, *numbers])
        yield Table(rows, align="lr")
        yield Paragraph(
            _("The dangerous section: {where}.", where=found.options[found.dangerous.name])
        )
        torque, my, mz = (_.number(abs(value)) for value in self.efforts[1:])
        yield formula(
            f"M_{{red}} = \\sqrt{{M_y^2 + M_z^2 + {share}M_x^2}} = "
            f"\\sqrt{{{my}^2 + {mz}^2 + {share}{torque}^2}} = {self._result('M_red', 'kN*m')}"
        )

    def round(self) -> Iterator[Block]:
        _, values, sized = self.language, self.values, self.found.round
        yield formula(
            "d = "
            + _cube_root("\\frac{32M_{red}}{π[σ]}")
            + " = "
            + _cube_root(f"\\frac{{32·{self._moment('M_red')}}}{{π·{self.allowed}}}")
            + f" = {self._result('d_req', 'mm')}"
        )
        d = values["d_0"]
        area, modulus = Round.area * d**2, Round.modulus * d**3
        bending = math.hypot(values["M1"], values["M2"])
        normal, shear = (
            1e3 * values["N"] / area + 1e6 * bending / modulus,
            5e5 * values["T"] / modulus,
        )
        yield self._adopting("d_0")
        yield formula(
            f"A = \\frac{{πd_0^2}}{{4}} = {amount(_, area, 'mm^2')};~~"
            f"W = \\frac{{πd_0^3}}{{32}} = {amount(_, modulus, 'mm^3')};~~"
            f"M = \\sqrt{{M_y^2 + M_z^2}} = {amount(_, bending, 'kN*m')}"
        )
        yield formula(
            f"σ = \\frac{{|N_x|}}{{A}} + \\frac{{M}}{{W}} = {self._over('N', area)} + "
            f"\\frac{{{_.number(bending)}·10^6}}{{{_.number(modulus)}}} = "
            + amount(_, normal, "MPa")
        )
        yield formula(
            f"τ = \\frac{{|M_x|}}{{2W}} = {self._over('T', 2 * modulus)} = "
            + amount(_, shear, "MPa")
        )
        yield formula(
            f"σ_{{eq}} = \\sqrt{{σ^2 + {self.factor}τ^2}} = "
            f"{self._root(_.number(normal), _.number(shear))} = "
            + self._result("sigma_round", "MPa")
        )
        yield self._verdict(sized)
        point = _RADIUS * (self.toward / abs(self.toward) if self.toward else 1j)
        stress = self._stress(area, modulus * _RADIUS, modulus * _RADIUS)
        caption = _("Normal and shear stresses, MPa. The neutral line is dashed.")
        yield Figures(
            [section_stresses.round_stresses(_RADIUS, point, stress, shear, _.number, caption)]
        )

    def rectangular(self) -> Iterator[Block]:
        _, shape = self.language, self.shape
        strong, weak = ("M_y", "M_z") if shape.upright else ("M_z", "M_y")
        yield Paragraph(
            _(
                "The larger bending moment is {moment}, so the long side $h = kb$ runs along "
                "{axis}. With $k$ = {ratio}, the torsion table gives $α$ = {alpha} and $γ$ = "
                "{gamma}. The corner $A$ has no shear stress; the middles of the long side, $B$, "
                "and of the short side, $C$, each feel one bending moment and the torque.",
                moment=f"${strong}$",
                axis="$z$" if shape.upright else "$y$",
                ratio=shape.ratio,
                alpha=shape.alpha,
                gamma=shape.gamma,
            )
        )
        k, alpha, gamma = map(_.number, (shape.ratio, shape.alpha, shape.gamma))
        larger, smaller, torque = (_.number(self.values[name]) for name in ("M1", "M2", "T"))
        symbols = f"6|{strong}|/k^2", f"6|{weak}|/k", "M_x/(αk)", "γ"
        numbers = f"6·{larger}/{k}^2", f"6·{smaller}/{k}", f"{torque}/({alpha}·{k})", f"{gamma}·"
        for point in "ABC":
            general, own = (self._at(point, parts) for parts in (symbols, numbers))
            own = f"({own})" if point == "A" else own
            yield formula(
                f"b_{point} = "
                + _cube_root(f"\\frac{{{general}}}{{[σ]}}")
                + " = "
                + _cube_root(f"\\frac{{{own}·10^6}}{{{self.allowed}}}")
                + f" = {self._result(f'b_{point}', 'mm')}"
            )
        sized = self.found.rectangular
        if sized.required > self.found.dangerous.width * (1 + 1e-8):
            yield Paragraph(
                _(
                    "Segment {name} needs more at $x$ = {at}, so $b$ = {width}.",
                    name=sized.governing.member,
                    at=_.quantity(sized.governing.at, "m"),
                    width=_.quantity(1000 * sized.required, "mm"),
                )
            )
        else:
            widest = formula_of(_, "max(b_A, b_B, b_C)")
            yield formula(f"b = {widest} = {self._result('b_req', 'mm')}")
        yield self._adopting("b_0")
        yield from self._rectangle_stresses()

    def weights(self) -> Iterator[Block]:
        _ = self.language
        d, b, ratio = (self.values[name] for name in ("d_req", "b_req", "weight_ratio"))
        yield formula(
            f"G_○/G_□ = \\frac{{πd^2}}{{4kb^2}} = \\frac{{π·{_.number(d)}^2}}"
            f"{{4·{_.number(self.shape.ratio)}·{_.number(b)}^2}} = {_.number(ratio)}"
        )
        yield Paragraph(
            _("At equal strength the rectangular bar is the lighter.")
            if ratio > 1
            else _("At equal strength the round bar is the lighter.")
        )

    def _rectangle_stresses(self) -> Iterator[Block]:
        _, shape, b = self.language, self.shape, self.values["b_0"]
        area, twisting = shape.area * b**2, shape.alpha * shape.ratio * b**3
        about_y, about_z = (modulus * b**3 for modulus in shape.moduli)
        strong, weak = ("y", "z") if shape.upright else ("z", "y")
        moduli = max(about_y, about_z), min(about_y, about_z)
        yield formula(
            f"h_0 = {amount(_, shape.ratio * b, 'mm')};~~A = b_0h_0 = {amount(_, area, 'mm^2')};~~"
            f"W_t = αh_0b_0^2 = {amount(_, twisting, 'mm^3')}"
        )
        yield formula(
            f"W_{strong} = b_0h_0^2/6 = {amount(_, moduli[0], 'mm^3')};~~"
            f"W_{weak} = h_0b_0^2/6 = {amount(_, moduli[1], 'mm^3')}"
        )
        parts = [
            ("σ_N", "|N_x|", "A", "N", area),
            (f"σ_{{M{strong}}}", f"|M_{strong}|", f"W_{strong}", "M1", moduli[0]),
            (f"σ_{{M{weak}}}", f"|M_{weak}|", f"W_{weak}", "M2", moduli[1]),
            ("τ", "|M_x|", "W_t", "T", twisting),
        ]
        stresses = [self.values[n] * (1e3 if n == "N" else 1e6) / size for *_, n, size in parts]
        lines = [
            f"{symbol} = \\frac{{{force}}}{{{below}}} = {self._over(name, size)} = "
            + amount(_, stress, "MPa")
            for (symbol, force, below, name, size), stress in zip(parts, stresses, strict=True)
        ]
        yield formula(f"{lines[0]};~~{lines[3]}")
        yield formula(f"{lines[1]};~~{lines[2]}")
        symbols = (*(part[0] for part in parts), "γ")
        numbers = (*map(_.number, stresses), f"{_.number(shape.gamma)}·")
        for point in "ABC":
            general, own = (self._at(point, rest, f"{n} + ") for n, *rest in (symbols, numbers))
            yield formula(
                f"σ_{point} = {general} = {own} = {self._result(f'sigma_{point}', 'MPa')}"
            )
        yield self._verdict(self.found.rectangular)
        yield self._rectangle_figures(area, about_y, about_z, stresses[3])

    def _rectangle_figures(
        self, area: float, about_y: float, about_z: float, shear: float
    ) -> Figures:
        _, shape = self.language, self.shape
        short = _HALF_SIDE / min(shape.ratio, 2.5)
        corner = complex(short, _HALF_SIDE) if shape.upright else complex(_HALF_SIDE, short)
        side = complex(math.copysign(corner.real, self.toward.real), 0)
        top = complex(0, math.copysign(corner.imag, self.toward.imag))
        long, brief = (side, top) if shape.upright else (top, side)
        points = {"A": side + top, "B": long, "C": brief}
        stress = self._stress(area, about_y * corner.imag, about_z * corner.real)
        caption = _("Normal stresses, MPa. The neutral line is dashed.")
        figures = [section_stresses.rectangle_normal(corner, stress, points, _.number, caption)]
        if shear:
            shears, caption = {"B": shear, "C": shape.gamma * shear}, _("Shear stresses, MPa")
            figures.append(
                section_stresses.rectangle_shear(corner, points, shears, _.number, caption)
            )
        return Figures(figures)

    def _stress(self, area: float, about_y: float, about_z: float) -> section_stresses.Stress:
        """`about_y` and `about_z` are the moduli times the edge's distance on the paper."""
        axial, _, my, mz = self.efforts
        return lambda p: 1e3 * axial / area - 1e6 * (my * p.imag / about_y + mz * p.real / about_z)

    def _at(self, point: str, parts: Sequence[str], axial: str = "") -> str:
        """A rectangle's equivalent stress at a point, from the formulas of its parts."""
        strong, weak, shear, gamma = parts
        if point == "A":
            return f"{axial}{strong} + {weak}"
        normal, shear = (weak, shear) if point == "B" else (strong, gamma + shear)
        return self._root(
            f"({axial}{normal})", f"({shear})" if point == "C" or not axial else shear
        )

    def _root(self, normal: str, shear: str) -> str:
        return f"\\sqrt{{{normal}^2 + {self.factor}·{shear}^2}}"

    def _result(self, name: str, unit: str) -> str:
        return amount(self.language, self.values[name], unit)

    def _moment(self, name: str) -> str:
        value = self.values[name]
        return f"{self.language.number(value)}·10^{3 if name == 'N' else 6}" if value else "0"

    def _over(self, name: str, size: float) -> str:
        return f"\\frac{{{self._moment(name)}}}{{{self.language.number(size)}}}"

    def _adopting(self, name: str) -> Paragraph:
        _ = self.language
        size = _.quantity(self.values[name], "mm")
        return Paragraph(
            _(
                "Adopt {symbol} = {size}, and check it with the axial force.",
                symbol=f"${name}$",
                size=size,
            )
        )

    def _verdict(self, sized: Sized) -> Paragraph:
        _, settings = self.language, self.settings
        text = _(
            "The largest stress in the bar is {stress}, within the limit of {limit}.",
            stress=_.quantity(sized.stress / 1000, "MPa"),
            limit=_.quantity(settings.allowed_stress * (1 + settings.overstress), "MPa"),
        )
        if smaller := round(1000 * sized.size) - settings.size_step:
            text += " " + _(
                "At {size} it would be {stress}.",
                size=_.quantity(smaller, "mm"),
                stress=_.quantity(sized.one_smaller / 1000, "MPa"),
            )
        return Paragraph(text)
