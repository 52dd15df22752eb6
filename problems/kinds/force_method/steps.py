"""The frame's graph of steps."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import Annotated

from pydantic import Field

from problems.language import phrase
from problems.plane import equilibrium
from problems.plane.equilibrium import Reaction
from problems.plane.ordinates import Ordinate, ordinates
from problems.plane.products import vereshchagin
from problems.plane.scheme_file import PlaneSettings
from problems.rolled import lightest
from problems.solution import Release
from problems.steps import Step, linear, literal
from solver.plane.force_method import ForceMethod
from solver.plane.model import Cut, Redundant, SupportLink
from solver.plane.statics import State


class FrameSettings(PlaneSettings):
    allowed_stress: Annotated[float, Field(gt=0)] = 160.0  # MPa
    overstress: Annotated[float, Field(ge=0, le=0.2)] = 0.0


def is_moment(redundant: Redundant) -> bool:
    return redundant.force == "M" if isinstance(redundant, Cut) else redundant.direction == "rot"


def frame_steps(solved: ForceMethod, settings: FrameSettings) -> list[Step]:
    asked = ordinates(solved.final.loading)
    return [
        *_canonical(solved),
        *_reactions(solved),
        *_ordinates(solved, asked),
        *_sizing(solved, asked, settings),
    ]


def _metres(power: int) -> str:
    return "m" if power == 1 else f"m^{power}"


def _multiplied(unit: State, actual: State) -> str:
    return " + ".join(literal(product.value) for product in vereshchagin(unit, actual)) or "0"


def _canonical(solved: ForceMethod) -> Iterator[Step]:
    group = phrase("Canonical equations")
    count, units = solved.indeterminacy, solved.primary.unit_states
    yield Step("n", "n", phrase("Degree of indeterminacy"), group, float(count), type="count")
    # A unit force's diagram is in metres, and a unit couple's has no unit.
    arms = [0 if is_moment(redundant) else 1 for redundant in solved.primary.redundants]
    for i, k in combinations_with_replacement(range(count), 2):
        route = _multiplied(units[i], units[k])
        yield Step(
            f"d{i + 1}{k + 1}",
            f"EIδ_{{{i + 1}{k + 1}}}",
            phrase("Displacement along $X_{i}$ from $X_{k} = 1$, times $EI$", i=i + 1, k=k + 1),
            group,
            0.0 if route == "0" else float(solved.delta[i, k]),
            _metres(1 + arms[i] + arms[k]),
            weight=2,
            routes=(route,),
        )
    for i in range(count):
        route = _multiplied(units[i], solved.load_state)
        yield Step(
            f"D{i + 1}F",
            f"EIΔ_{{{i + 1}F}}",
            phrase("Displacement along $X_{i}$ from the load, times $EI$", i=i + 1),
            group,
            0.0 if route == "0" else float(solved.load_terms[i]),
            f"kN*{_metres(2 + arms[i])}",
            weight=3,
            routes=(route,),
        )
    for i, routes in enumerate(_solving_routes(solved)):
        yield Step(
            f"X{i + 1}",
            f"X_{i + 1}",
            phrase("Redundant $X_{i}$", i=i + 1),
            group,
            solved.final.tidy(solved.X[i], "N" if arms[i] else "M"),
            "kN" if arms[i] else "kN*m",
            weight=3,
            routes=routes,
        )


def _solving_routes(solved: ForceMethod) -> list[tuple[str, ...]]:
    if solved.indeterminacy == 1:
        return [("-D1F/d11",)]
    if solved.indeterminacy == 2:
        determinant = "(d11*d22 - d12^2)"
        coupled = abs(solved.delta[0, 1]) > 1e-6 * solved.delta[0, 0]
        back = ("-(D2F + d12*X1)/d22", *(["-(D1F + d11*X1)/d12"] if coupled else []))
        return [
            (f"(d12*D2F - d22*D1F)/{determinant}",),
            (f"(d12*D1F - d11*D2F)/{determinant}", *back),
        ]
    numbers = range(1, solved.indeterminacy + 1)
    rows = [[*(f"d{min(i, k)}{max(i, k)}" for k in numbers), f"D{i}F"] for i in numbers]
    system = ", ".join(cell for row in rows for cell in row)
    return [(f"force_method__redundant({i}, {system})",) for i in numbers]


def _superposed(quantity: Reaction | Ordinate, solved: ForceMethod) -> str:
    shares = {
        f"X{i}": quantity.value_in(unit) for i, unit in enumerate(solved.primary.unit_states, 1)
    }
    return linear(quantity.value_in(solved.load_state), shares)


def _reactions(solved: ForceMethod) -> Iterator[Step]:
    for reaction in equilibrium.reactions(solved.structure):
        others = equilibrium.routes_from_reactions(reaction, solved.structure)
        yield Step(
            reaction.name,
            reaction.symbol,
            reaction.label,
            phrase("Reactions"),
            reaction.value_in(solved.final),
            reaction.unit,
            routes=(_superposed(reaction, solved), *others),
        )


def _ordinates(solved: ForceMethod, asked: list[Ordinate]) -> Iterator[Step]:
    groups = {
        "M": phrase("Bending moments"),
        "Q": phrase("Shear forces"),
        "N": phrase("Axial forces"),
    }
    for ordinate in asked:
        routes = [
            _superposed(ordinate, solved),
            *equilibrium.routes_by_sections(ordinate, solved.final),
        ]
        if ordinate.force == "Q":
            routes.append(equilibrium.shear_from_moments(ordinate, asked, solved.final.loading))
        yield Step(
            ordinate.name,
            ordinate.symbol,
            ordinate.label,
            groups[ordinate.force],
            ordinate.value_in(solved.final),
            "kN*m" if ordinate.force == "M" else "kN",
            weight=1 if ordinate.force == "M" else 0.5,
            routes=tuple(dict.fromkeys(routes)),
        )


def _sizing(solved: ForceMethod, asked: list[Ordinate], settings: FrameSettings) -> Iterator[Step]:
    group = phrase("Choice of the I-beam")
    largest = max(abs(forces.M.peak()[1]) for forces in solved.final.members.values())
    modulus = largest * 1000 / settings.allowed_stress
    route = equilibrium.largest_moment(asked, solved.final.loading)
    label = phrase("Largest bending moment, by absolute value")
    yield Step("M_max", "M_{max}", label, group, largest, "kN*m", weight=2, routes=(route,))
    label, route = phrase("Required section modulus"), f"M_max*1000/{settings.allowed_stress}"
    yield Step("W_req", "W", label, group, modulus, "cm^3", routes=(route,))
    allowance = 1 + settings.overstress
    needed = f"W_req/{allowance}" if settings.overstress else "W_req"
    yield Step(
        "beam",
        "№",
        phrase("Number of the lightest I-beam that carries it"),
        group,
        lightest("i_beams", "Wx_cm3", modulus / allowance),
        weight=2,
        type="section",
        table="i_beams",
        routes=(f"lightest('i_beams', 'Wx_cm3', {needed})",),
    )


def links(solved: ForceMethod) -> dict[Release, Redundant]:
    """What a student may release: a support's link, or the moment at a lettered section."""
    structure = solved.structure
    found: dict[Release, Redundant] = {
        Release(reaction.name, reaction.label): SupportLink(reaction.node, reaction.direction)
        for reaction in equilibrium.reactions(structure)
    }
    for ordinate in ordinates(solved.final.loading):
        name, end = ordinate.ends[0]
        # At a clamp, a hinge would only repeat the reaction moment.
        if ordinate.force == "M" and Reaction(ordinate.index, "rot", False).name not in {
            r.name for r in found
        }:
            label = phrase("{moment} (a hinge)", moment=ordinate.label)
            found[Release(ordinate.name, label)] = Cut(
                name, end * structure.members[name].length, "M"
            )
    return found
