"""The steps from the dangerous section to the ratio of weights. Sizes are in mm."""

import math
from collections.abc import Iterator, Mapping
from functools import cache, partial
from typing import Any

from problems.functions import compute
from problems.kinds.broken_bar.design import CLOSE, Candidate, Design
from problems.kinds.broken_bar.forces import Equations, route
from problems.kinds.broken_bar.settings import BarSettings, rectangle
from problems.language import Text, phrase
from problems.steps import Step, literal
from solver.sizing.bars import Sized
from solver.sizing.shapes import SHEAR_FACTOR, Criterion, Efforts, Round, Shape, Theory

# The dangerous section's forces without their signs: axial, torque, larger and smaller bending.
_FORCES = "N, T, M1, M2"


def size_steps(
    found: Design, equations: Mapping[str, Equations], settings: BarSettings
) -> Iterator[Step]:
    yield from _section_steps(found, equations, settings.theory)
    yield from _round_steps(found, settings)
    yield from _rectangle_steps(found, settings)


def _step(name: str, symbol: str, value: Any, unit: str, *routes: str, **more: Any) -> Step:
    group, label = _wording().get(name, (Text(), Text()))
    return Step(
        name, symbol, label, group, value, unit, routes=routes, asked=bool(label.en), **more
    )


def _section_steps(
    found: Design, equations: Mapping[str, Equations], theory: Theory
) -> Iterator[Step]:
    def force(one: Candidate, part: str) -> str:
        if part in ("Nx", "Mx") or one.name.startswith("end"):
            return f"{part}_{one.member}"
        return route(equations[one.member][part], one.at)

    worst = found.dangerous
    share = SHEAR_FACTOR[theory] / 4
    torque = "" if share == 1 else f"sqrt({share})*"
    others = sorted((c for c in found.candidates if c is not worst), key=lambda c: -c.width)
    reduced = ", ".join(
        f"'{one.name}', hypot({torque}{force(one, 'Mx')}, {force(one, 'My')}, {force(one, 'Mz')})"
        for one in (worst, *others)
    )
    yield _step(
        "section",
        "S",
        worst.name,
        "",
        f"broken_bar__dangerous({reduced})",
        type="choice",
        weight=2,
        options=found.options,
        accepts=" or ".join(f"answer == '{name}'" for name in found.as_dangerous),
    )
    for name, part, value in zip(
        ("N", "T", "MY", "MZ"), Efforts._fields, worst.efforts, strict=True
    ):
        chosen = "".join(f"{force(one, part)} if section == '{one.name}' else " for one in others)
        routes = f"abs({chosen}{force(worst, part)})", f"abs({force(worst, part)})"
        yield _step(name, "", abs(value), "kN" if name == "N" else "kN*m", *routes)
    smaller, larger = sorted(map(abs, worst.efforts[2:]))
    yield _step("M1", "", larger, "kN*m", "max(MY, MZ)")
    yield _step("M2", "", smaller, "kN*m", "min(MY, MZ)")
    yield _step("M_red", "M_{red}", worst.reduced, "kN*m", f"sqrt(M1^2 + M2^2 + {share}*T^2)")


def _round_steps(found: Design, settings: BarSettings) -> Iterator[Step]:
    sized, allowed = found.round, literal(settings.allowed_stress)
    required = f"100*cbrt(32*M_red/(pi*{allowed}))"
    yield _step("d_req", "d", 1000 * sized.required, "mm", required, weight=2)
    yield _adopted_step("d_0", found, sized, settings, 0)
    [stress] = settings.criterion.stresses(Round(), found.dangerous.efforts, sized.size).values()
    normal = "4000*N/(pi*d_0^2) + 32e6*hypot(M1, M2)/(pi*d_0^3)"
    equivalent = _equivalent(normal, "16e6*T/(pi*d_0^3)", settings.theory)
    yield _step("sigma_round", "σ_{eq}", stress / 1000, "MPa", equivalent)


def _rectangle_steps(found: Design, settings: BarSettings) -> Iterator[Step]:
    sized, efforts, theory = found.rectangular, found.dangerous.efforts, settings.theory
    shape = rectangle(settings.side_ratio).turned_for(efforts)
    k, allowed = literal(shape.ratio), literal(settings.allowed_stress)
    strong, weak, shear = f"6*M1/{k}^2", f"6*M2/{k}", f"T/({shape.alpha}*{k})"
    points = {
        "A": (f"{strong} + {weak}", "0"),
        "B": (weak, shear),
        "C": (strong, f"{shape.gamma}*{shear}"),
    }
    for point, width in settings.criterion.sizes(shape, efforts).items():
        required = f"100*cbrt({_equivalent(*points[point], theory)}/{allowed})"
        yield _step(f"b_{point}", f"b_{point}", 1000 * width, "mm", required, weight=2)
    elsewhere = sized.required > found.dangerous.width * (1 + 1e-8)
    widest = "max(b_A, b_B, b_C" + f", {literal(1000 * sized.required)}" * elsewhere + ")"
    yield _step("b_req", "", 1000 * sized.required, "mm", widest)
    yield _adopted_step("b_0", found, sized, settings, shape.ratio)
    for point, stress in settings.criterion.stresses(shape, efforts, sized.size).items():
        bending, twisting = (f"1e6*({part})/b_0^3" for part in points[point])
        equivalent = _equivalent(f"1000*N/({k}*b_0^2) + {bending}", twisting, theory)
        yield _step(f"sigma_{point}", f"σ_{point}", stress / 1000, "MPa", equivalent)
    ratio = Round.area * found.round.required**2 / (shape.area * sized.required**2)
    yield _step("weight_ratio", "G_○/G_□", ratio, "", f"pi*d_req^2/(4*{k}*b_req^2)")


def _equivalent(normal: str, shear: str, theory: Theory) -> str:
    return f"sqrt(({normal})^2 + {SHEAR_FACTOR[theory]}*({shear})^2)"


def _adopted_step(name: str, found: Design, sized: Sized, settings: BarSettings, k: float) -> Step:
    """A count, since the next size is wrong however near. At the very limit either is right."""
    size = round(1000 * sized.size)
    fixed = f"{literal(k)}, '{settings.theory}', {literal(settings.allowed_stress)}"

    def call(overstress: float) -> str:
        return (
            f"broken_bar__adopted({_FORCES}, {fixed}, {literal(overstress)}, {settings.size_step})"
        )

    axial, torque, *bending = map(abs, found.dangerous.efforts)
    forces = {"N": axial, "T": torque, "M1": max(bending), "M2": min(bending)}
    calls = [call(settings.overstress + margin) for margin in (0, CLOSE, -CLOSE)]
    if compute(calls[0], forces) < size:
        # Another section, or the rectangle as its segment turns it, needs more.
        calls = [f"max({own}, {size})" for own in calls]
    accepts = " or ".join(f"answer == {own}" for own in calls)
    return _step(name, name, float(size), "mm", calls[0], type="count", accepts=accepts)


def dangerous(*named: Any) -> str:
    """Of sections, each followed by its reduced moment, the first that has about the largest."""
    names, moments = named[::2], named[1::2]
    least = (1 - CLOSE) * max(moments)
    return next(str(name) for name, moment in zip(names, moments, strict=True) if moment >= least)


def adopted(*arguments: Any) -> float:
    """The size for one section: of a rectangle, or of a circle where the side ratio is 0."""
    *forces, ratio, theory, allowed, overstress, step = arguments
    efforts, criterion = Efforts(*forces), Criterion(theory, 1000 * allowed, overstress)
    shape: Shape = rectangle(ratio) if ratio else Round()
    stresses = partial(criterion.stresses, shape, efforts)
    required = max(criterion.sizes(shape, efforts).values())
    size = criterion.adopted(required, step / 1000, lambda size: max(stresses(size).values()))
    return float(math.floor(1000 * size + 0.5))


@cache
def _wording() -> Mapping[str, tuple[Text, Text]]:
    """The group and the label of each step that is asked."""
    circle, oblong = phrase("Dangerous section and round bar"), phrase("Rectangular bar")
    return {
        "section": (circle, phrase("Dangerous section")),
        "M_red": (circle, phrase("Reduced moment")),
        "d_req": (circle, phrase("Required diameter")),
        "d_0": (circle, phrase("Adopted diameter")),
        "sigma_round": (circle, phrase("Equivalent stress at the adopted diameter")),
        "b_0": (oblong, phrase("Adopted short side")),
        "weight_ratio": (oblong, phrase("Weight of the round bar over the rectangular")),
        **{
            f"b_{p}": (oblong, phrase("Short side required at point {point}", point=p))
            for p in "ABC"
        },
        **{
            f"sigma_{p}": (oblong, phrase("Equivalent stress at point {point}", point=p))
            for p in "ABC"
        },
    }
