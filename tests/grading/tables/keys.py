from problems.language import Text
from problems.steps import Key, Step


def step(name, value, unit="", **rest):
    label = Text(f"The value of ${name}$", f"Значення ${name}$", f"Значение ${name}$")
    return Step(name, name, label, Text("All"), value, unit, **rest)


ONCE = Key(
    "07",
    {},
    (
        step("n", 1.0, type="count"),
        step("d11", 2.345, "m^3"),
        step("X1", -37.5, "kN"),
        step("hidden", 9.0, asked=False),
        step("beam", "24", type="section", table="i_beams"),
    ),
)
TWICE = Key("12", {}, (*ONCE.steps[:3], step("X2", 5.3, "kN"), ONCE.steps[4]))
