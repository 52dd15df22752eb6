"""The steps from the reactions to the size of the beam and its stresses."""

import math
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from problems import rolled
from problems.kinds.oblique_bending.beam import PLANES, Beam, Ordinate, stretches
from problems.language import phrase
from problems.problem import Section
from problems.sections.scheme_file import rolled_part
from problems.steps import Step, literal, total
from problems.typeset.formulas import named
from solver.errors import InputError
from solver.expressions import Function
from solver.plane.model import NodeLoad, SpreadLoad
from solver.sections import sizing
from solver.sections.parts import rectangle
from solver.sections.section import CrossSection

MPA = 1000  # In one kN·m/cm³.
# A second section within this share of the peak stress would be a second right answer.
RIVALRY = 0.02


class BendingSettings(Section):
    overstress: Annotated[float, Field(ge=0, le=0.2)] = 0.0  # For an I-beam.
    width_step: Annotated[int, Field(ge=1, le=100)] = 10  # mm


def profiles() -> dict[str, sizing.Profile]:
    return {
        name: sizing.Profile(row["mass_kg_m"], row["Wx_cm3"], row["Wy_cm3"])
        for name, row in rolled.sections("i_beams").items()
    }


def ordinate_name(moment: str, ordinate: Ordinate) -> str:
    return f"{moment}_{ordinate.index}"


def spread(beam: Beam, moment: str, stretch: int) -> float:
    """The spread load on a stretch, along the positive axis."""
    loads = [load for load in beam.loads[moment] if isinstance(load, SpreadLoad)]
    return sum(load.qy[0] for load in loads if load.member == beam.members[stretch])


def _end(beam: Beam, moment: str, stretch: int, end: int) -> str:
    ordinate = beam.at_end(stretch, end)
    return ordinate_name(moment, ordinate) if ordinate else "0"


def _rows(beam: Beam) -> str:
    """The diagrams in terms of their ordinates, as `stretches` reads them."""
    cells = []
    for stretch, (piece, _) in enumerate(beam.bending):
        cells += [literal(piece.start), literal(piece.end)]
        for moment in PLANES:
            cells += [_end(beam, moment, stretch, end) for end in (0, 1)]
            cells.append(literal(spread(beam, moment, stretch)))
    return ", ".join(cells)


def _turning(
    beam: Beam, moment: str, about: float, sense: int, low: float, high: float
) -> list[str]:
    """The moments about a point of the loads from `low` to `high`, counter-clockwise by `sense`."""
    terms = []
    for load in beam.loads[moment]:
        if isinstance(load, SpreadLoad):
            member = beam.frame.members[load.member]
            place = beam.x[member.start] + member.length / 2
            factors = [load.qy[0], member.length, place - about]
        elif isinstance(load, NodeLoad):
            place = beam.x[load.node]
            factors = [load.m] if load.m else [load.fy, place - about]
        if low < place < high and (product := sense * math.prod(factors)):
            terms.append("-" * (product < 0) + "*".join(literal(abs(f)) for f in factors))
    return terms


def statics_steps(beam: Beam) -> Iterator[Step]:
    supports = [node for node in beam.x if node in beam.frame.supports]
    group = phrase("Reactions")
    for moment, axis in PLANES.items() if len(supports) == 2 else ():
        for node, other in (supports, supports[::-1]):
            arm = beam.x[other] - beam.x[node]
            terms = _turning(beam, moment, beam.x[other], 1 if arm > 0 else -1, -math.inf, math.inf)
            state = beam.states[moment]
            yield Step(
                f"R{axis}_{node}",
                f"R_{{{axis},{named(node)}}}",
                phrase("Reaction at {node} along ${axis}$", node=node, axis=axis),
                group,
                state.tidy(state.reactions[node][1], "y"),
                "kN",
                routes=(f"({total(terms)})/{literal(abs(arm))}",),
            )
    group = phrase("Bending moments")
    for moment in PLANES:
        for ordinate in beam.ordinates:
            axis, node = moment[1], ordinate.node
            yield Step(
                ordinate_name(moment, ordinate),
                f"M_{{{moment[1]},{named(ordinate.index)}}}",
                phrase("Moment $M_{axis}$ at {place}", axis=axis, place=node)
                if ordinate.index == node
                else phrase(
                    "Moment $M_{axis}$ at {node} in {member}",
                    axis=axis,
                    node=node,
                    member=ordinate.index,
                ),
                group,
                beam.value(moment, ordinate),
                "kN*m",
                routes=_by_sections(beam, moment, ordinate),
            )


def _by_sections(beam: Beam, moment: str, ordinate: Ordinate) -> tuple[str, ...]:
    """From each side that has no clamp, the shorter sum first."""
    x, gap = beam.x[ordinate.node], 1e-9 * beam.frame.size
    cut = x + (-gap if ordinate.ends[0][1] else gap)
    sides = []
    for sense, low, high in ((1, -math.inf, cut), (-1, cut, math.inf)):
        held = [node for node in beam.frame.supports if low < beam.x[node] < high]
        if not (held and len(beam.frame.supports) == 1):
            reactions = [
                f"-R{PLANES[moment]}_{node}*{literal(abs(beam.x[node] - x))}"
                for node in held
                if node != ordinate.node
            ]
            sides.append([*reactions, *_turning(beam, moment, x, sense, low, high)])
    routes = tuple(dict.fromkeys(total(terms) for terms in sorted(sides, key=len)))
    # Nobody sums a whole beam to find the couple at its end.
    return routes[:1] if x in (min(beam.x.values()), max(beam.x.values())) else routes


class Design:
    """The chosen section, in cm, and its stresses, in MPa. No `depth_ratio` means an I-beam."""

    def __init__(
        self, beam: Beam, settings: BendingSettings, allowed: float, depth_ratio: float | None
    ) -> None:
        self.beam, self.settings, self.allowed = beam, settings, allowed
        self.is_rolled = depth_ratio is None
        if depth_ratio is None:
            self.limit = allowed * (1 + settings.overstress)
            self.number = sizing.lightest_profile(beam.bending, profiles(), self.limit / MPA)
            self.Wy, self.Wz = (getattr(profiles()[self.number], name) for name in ("Wy", "Wz"))
            part = rolled_part("i_beams", self.number)[0]
        else:
            self.least = 10 * sizing.rectangle_width(beam.bending, depth_ratio, allowed / MPA)
            self.width = _rounded_up(self.least, settings.width_step)
            part = rectangle(self.width / 10, depth_ratio * self.width / 10)
        self.section = CrossSection({"": part})
        if not self.is_rolled:
            self.Wy, self.Wz = self.section.modulus(0), self.section.modulus(90)
        self.ratio = self.Wy / self.Wz
        self.cut = sizing.dangerous(beam.bending, self.ratio)
        self.peak = MPA * self.cut.stress(self.Wy, self.Wz)
        self._require_one_dangerous_section()

    def _require_one_dangerous_section(self) -> None:
        cut = self.cut
        for other in sizing.summits(self.beam.bending, self.ratio):
            rival = MPA * other.stress(self.Wy, self.Wz) >= (1 - RIVALRY) * self.peak
            if rival and not cut.is_like(other, RIVALRY):
                raise InputError(
                    "The sections at x = {first} and {second} m are almost equally dangerous, so "
                    "the answer is not unique. Change a load or a length.",
                    first=round(cut.x, 3),
                    second=round(other.x, 3),
                )

    @property
    def end(self) -> Ordinate | None:
        """The lettered section that is the dangerous one, if any is."""
        piece = self.beam.bending[self.cut.stretch][0]
        if self.cut.x not in (piece.start, piece.end):
            return None
        return self.beam.at_end(self.cut.stretch, self.cut.x == piece.end)

    def steps(self) -> Iterator[Step]:
        rows, group = _rows(self.beam), phrase("The section and its stresses")
        if self.is_rolled:
            label = phrase("Number of the lightest I-beam that carries it")
            route = f"oblique_bending__i_beam({literal(self.limit)}, {rows})"
            yield Step(
                "beam",
                "№",
                label,
                phrase("Choice of the I-beam"),
                self.number,
                "",
                3,
                "section",
                (route,),
                table="i_beams",
            )
            Wy, Wz, Iy, Iz = (
                f"tabulated('i_beams', beam, '{column}')"
                for column in ("Wx_cm3", "Wy_cm3", "Ix_cm4", "Iy_cm4")
            )
            yield from self._dangerous_section(f"{Wy}/{Wz}, {rows}")
            stiffer = f"{Iy}/{Iz}"
        else:
            k, step = literal(self.ratio), self.settings.width_step
            yield from self._dangerous_section(f"{k}, {rows}")
            route = f"1000*cbrt(6*(abs(My) + {k}*abs(Mz))/({k}^2*{literal(self.allowed)}*1000))"
            label = phrase("Least width")
            yield Step("b_min", "b_{min}", label, group, self.least, "mm", 3, routes=(route,))
            label, route = phrase("Adopted width"), f"oblique_bending__rounded_up(b_min, {step})"
            yield Step("b", "b", label, group, self.width, "mm", type="count", routes=(route,))
            Wy, Wz, stiffer = f"({k}^2*(b/10)^3/6)", f"({k}*(b/10)^3/6)", f"{k}^2"
        slope = self.section.stress(0, self.cut.My, self.cut.Mz).slope
        upright = abs(slope.imag) < 1e-9 * abs(slope)
        angle = 90.0 if upright else math.degrees(math.atan(-slope.real / slope.imag))
        route = "90" if upright else f"atan(-Mz/My*{stiffer})"
        label = phrase("Angle from $y$ to the neutral line")
        yield Step("beta", "β", label, group, angle, "deg", 2, routes=(route,))
        route = f"{MPA}*abs(My)/{Wy} + {MPA}*abs(Mz)/{Wz}"
        label = phrase("Largest normal stress")
        yield Step("sigma_max", "σ_{max}", label, group, self.peak, "MPa", 2, routes=(route,))

    def _dangerous_section(self, arguments: str) -> Iterator[Step]:
        cut, group = self.cut, phrase("The dangerous section")
        label = phrase("Distance from the left end to the dangerous section")
        route = f"oblique_bending__x({arguments})"
        yield Step("x", "x_0", label, group, cut.x, "m", 2 if cut.x else 1, routes=(route,))
        for moment, value in (("My", cut.My), ("Mz", cut.Mz)):
            routes = [f"oblique_bending__{moment}({arguments})"]
            if self.end:
                routes.append(ordinate_name(moment, self.end))
            else:
                routes.insert(0, self._along_stretch(moment))
            label = phrase("Moment $M_{axis}$ in the dangerous section", axis=moment[1])
            value = self.beam.states[moment].tidy(value, "M")
            yield Step(
                moment, f"M_{{{moment[1]},0}}", label, group, value, "kN*m", routes=tuple(routes)
            )

    def _along_stretch(self, moment: str) -> str:
        stretch = self.cut.stretch
        piece = self.beam.bending[stretch][0]
        passed = f"(x - {literal(piece.start)})" if piece.start else "x"
        left, length = f"({literal(piece.end)} - x)", literal(piece.end - piece.start)
        first, last = (_end(self.beam, moment, stretch, end) for end in (0, 1))
        terms = [
            f"{end}*{arm}/{length}" for end, arm in ((first, left), (last, passed)) if end != "0"
        ]
        if q := spread(self.beam, moment, stretch):
            terms.append(f"{q:.12g}*{passed}*{left}/2")
        return total(terms)


def _rounded_up(size: float, step: float) -> float:
    return float(step * math.ceil(size / step - 1e-9))


def _of_dangerous(field: str) -> Function:
    return lambda ratio, *rows: getattr(sizing.dangerous(stretches(*rows), ratio), field)


FUNCTIONS: dict[str, Function] = {
    "i_beam": lambda limit, *rows: sizing.lightest_profile(
        stretches(*rows), profiles(), limit / MPA
    ),
    "rounded_up": _rounded_up,
    **{field: _of_dangerous(field) for field in ("x", "My", "Mz")},
}
