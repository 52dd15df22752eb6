"""An instructor may restate a given value in another unit. The key must not silently change."""

import pytest

from problems.files import bundled_names, load_problem
from problems.kinds import solve
from problems.problem import Given
from solver.errors import InputError

RESTATED = {
    "m": ("cm", 100),
    "cm": ("mm", 10),
    "mm": ("cm", 0.1),
    "cm^2": ("mm^2", 100),
    "cm^4": ("m^4", 1e-8),
    "kN": ("N", 1000),
    "MN": ("kN", 1000),
    "kN/m": ("N/m", 1000),
    "kN*m": ("N*m", 1000),
    "MN*m^2": ("kN*m^2", 1000),
    "MPa": ("kPa", 1000),
    "GPa": ("MPa", 1000),
    "deg": ("rad", 0.017453292519943295),
    "mrad": ("rad", 0.001),
}
CONVERTING = {"mohr-displacements", "strain-energy", "temperature-and-settlement"}


def restated(problem, variant, name, unit, times):
    tables = {
        title: table.model_copy(
            update={
                "rows": [
                    [v * times if c == name else v for c, v in zip(table.columns, row, strict=True)]
                    for row in table.rows
                ]
            }
        )
        for title, table in problem.tables.items()
    }
    given = {**problem.given, name: Given(unit=unit, value=variant.given[name] * times)}
    return problem.model_copy(update={"given": given, "tables": tables})


# The instructor writes those problems' formulas, and so their conversions too.
@pytest.mark.parametrize("name", sorted(set(bundled_names()) - {"formula-problems"}))
def test_a_value_in_another_unit_gives_the_same_key_or_is_refused(name):
    problem = load_problem(name)
    for scheme in (0, len(problem.schemes) - 1):
        variant = problem.variant_at(0, scheme)
        key = solve(problem, variant).key
        for quantity in key.given:
            if (unit := problem.given[quantity].unit) in RESTATED:
                other = restated(problem, variant, quantity, *RESTATED[unit])
                if name in CONVERTING:
                    found = solve(other, other.variant(variant.code)).key
                    assert found.values == pytest.approx(key.values), quantity
                else:
                    with pytest.raises(InputError, match=f"“{quantity}” must be given in"):
                        solve(other, other.variant(variant.code))


@pytest.mark.parametrize(
    ("name", "quantity", "unit", "offered"),
    [
        ("beam-diagrams", "a", "cm", "m"),
        ("truss-forces", "F1", "tf", "m / kN / kN/m / kN*m / deg / MPa"),
        ("rigid-bar-on-rods", "A", "mm^2", "cm^2"),
    ],
)
def test_the_refusal_names_the_unit_to_use(name, quantity, unit, offered):
    problem = load_problem(name)
    other = restated(problem, problem.variant("00"), quantity, unit, 1)
    with pytest.raises(InputError) as refusal:
        solve(other, other.variant("00"))
    assert str(refusal.value).endswith(f"“{quantity}” must be given in {offered} here.")


def test_a_support_turned_by_radians_is_refused_where_units_are_converted():
    problem = load_problem("temperature-and-settlement")
    scheme = problem.schemes[8]
    supports = {**scheme["supports"], "E": {"restrain": ["y"], "angle": "phi"}}
    other = problem.model_copy(update={"schemes": [{**scheme, "supports": supports}]})
    with pytest.raises(InputError, match="“phi” must be given in deg"):
        solve(other, other.variant("00"))
