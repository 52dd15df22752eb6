"""The steps from a state's components to its safety factor."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple

from problems.language import Text, phrase
from problems.steps import Step, literal
from solver.stress.state import StressState
from solver.stress.theories import THEORIES, Material, Theory, equivalent, safety_factor

SAME_DANGER = 0.02


def theory_name(theory: Theory) -> Text:
    return phrase("Mohr's theory") if theory == "Mohr" else phrase("theory {name}", name=theory)


def lone_shear(state: StressState) -> str:
    """The axes in whose plane all shear acts, and then the third; nothing if there is none."""
    sheared = [axes for axes in ("xyz", "yzx", "zxy") if getattr(state, f"t{axes[:2]}")]
    return "" if len(sheared) > 1 else [*sheared, "xyz"][0]


def _principal_routes(state: StressState) -> list[str]:
    if not (plane := lone_shear(state)):
        # The roots of the deviator's cubic lose no figures to a large mean stress.
        mean = state.invariants[0] / 3
        values = astuple(state)
        deviator = StressState(*(normal - mean for normal in values[:3]), *values[3:])
        second, third = (f"({value!r})" for value in deviator.invariants[1:])
        return [
            f"{literal(mean)} + strength_theories__root({k}, 0, {second}, {third})"
            for k in (1, 2, 3)
        ]
    p, q, other = tuple(plane)
    a, b, shear, third = (
        literal(getattr(state, key)) for key in (f"s{p}", f"s{q}", f"t{p}{q}", f"s{other}")
    )
    high, low = (f"({a} + {b})/2 {sign} sqrt((({a} - {b})/2)^2 + {shear}^2)" for sign in "+-")
    return [f"max({third}, {high})", f"max({low}, min({third}, {high}))", f"min({third}, {low})"]


def state_steps(
    name: str, state: StressState, material: Material, chosen: Theory, *, whole: bool
) -> Iterator[Step]:
    """A `whole` state is tried by every theory, and another by the chosen one only."""
    group = phrase("State {name}", name=name)
    s1, s2, s3 = names = [f"s{k}_{name}" for k in (1, 2, 3)]
    for k, (value, route) in enumerate(zip(state.principal, _principal_routes(state), strict=True)):
        routes = [route]
        if k == 2:
            routes.append(f"{literal(state.invariants[0])} - {s1} - {s2}")
        label = phrase("Principal stress {number} of state {name}", number=k + 1, name=name)
        symbol, weight = f"σ_{{{k + 1}{name}}}", 2 if value else 1
        yield Step(names[k], symbol, label, group, value, "MPa", weight, routes=tuple(routes))
    tension, compression, poisson = map(literal, astuple(material))
    sx, sy, sz, txy, tyz, tzx = map(literal, astuple(state))
    by_theory: dict[Theory, tuple[str, ...]] = {
        "I": (s1,),
        "II": (f"{s1} - {poisson}*({s2} + {s3})",),
        "III": (f"{s1} - {s3}",),
        "IV": (
            f"sqrt((({s1} - {s2})^2 + ({s2} - {s3})^2 + ({s3} - {s1})^2)/2)",
            f"sqrt((({sx} - {sy})^2 + ({sy} - {sz})^2 + ({sz} - {sx})^2)/2"
            f" + 3*({txy}^2 + {tyz}^2 + {tzx}^2))",
        ),
        "Mohr": (f"{s1} - {literal(material.tension / material.compression)}*{s3}",),
    }
    for theory in THEORIES if whole else [chosen]:
        index = "M" if theory == "Mohr" else theory
        yield Step(
            f"eq{index}_{name}",
            f"σ_{{\\text{{{index}}},{name}}}",
            phrase(
                "Equivalent stress of state {name} by {theory}",
                name=name,
                theory=theory_name(theory),
            ),
            group,
            equivalent(state, theory, material),
            "MPa",
            weight=0.5 if theory == "I" else 1.5,
            routes=by_theory[theory],
        )
    stress = f"eq{'M' if chosen == 'Mohr' else chosen}_{name}"
    route = f"{tension}/{stress}"
    if opposite := {"I": f"-{s3}", "II": f"{poisson}*({s1} + {s2}) - {s3}"}.get(chosen):
        route = f"1/max({stress}/{tension}, ({opposite})/{compression})"
    label = phrase("Safety factor of state {name}", name=name)
    value = safety_factor(state, chosen, material)
    yield Step(f"n_{name}", f"n_{name}", label, group, value, routes=(route,))


def comparison(steps: Sequence[Step]) -> Step:
    first, second = (float(step.value) for step in steps if step.name in ("n_A", "n_B"))
    same = abs(first - second) < SAME_DANGER * min(first, second)
    route = (
        f"'equal' if abs(n_A - n_B) < {SAME_DANGER}*min(n_A, n_B) else 'A' if n_A < n_B else 'B'"
    )
    return Step(
        "dangerous",
        "n_{min}",
        phrase("The more dangerous state"),
        phrase("Comparison"),
        "equal" if same else "A" if first < second else "B",
        type="choice",
        routes=(route,),
        options={"A": Text("A"), "B": Text("B"), "equal": phrase("equally dangerous")},
    )
