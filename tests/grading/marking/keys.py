"""Keys built by hand, so that these tests rest on no kind of problem."""

from problems import rolled
from problems.language import Text
from problems.steps import Balance, Key, Step, linear


def step(name, value, unit="", *routes, **more):
    return Step(
        name, more.pop("symbol", name), Text(name), Text(), value, unit, routes=routes, **more
    )


def key_of(*steps, **more):
    return Key("00", {}, steps, **more)


def frame(F=37.0, h=2.7):
    """The frames book's twice indeterminate example (chapter 5): X1 = 1.15F and X2 = -0.3F."""
    determinant = "(d11*d22 - d12^2)"
    modulus = 0.5 * F * h * 1000 / 160
    beam = rolled.lightest("i_beams", "Wx_cm3", modulus)
    at_wall = linear(-2.5 * F * h, {"X1": 2 * h, "X2": -h})
    return key_of(
        step("n", 2.0, type="count"),
        step("d11", 8 / 3 * h**3, "m^3", f"2*{h}*(2*{h})^2/3"),
        step("d12", -2 * h**3, "m^3", f"-2*{h}*2*{h}*{h}/2"),
        step("d22", 7 / 3 * h**3, "m^3", f"{h}^3/3 + 2*{h}*{h}^2"),
        step("D1F", -11 / 3 * F * h**3, "kN*m^3"),
        step("D2F", 3 * F * h**3, "kN*m^3"),
        step("X1", 1.15 * F, "kN", f"(d12*D2F - d22*D1F)/{determinant}"),
        step("X2", -0.3 * F, "kN", f"(d12*D1F - d11*D2F)/{determinant}", "-(D2F + d12*X1)/d22"),
        step("R_Dy", 1.15 * F, "kN", "X1"),
        step("R_Cx", 0.3 * F, "kN", "-X2"),
        step("R_Cy", -0.15 * F, "kN", f"{F} - X1", f"{F} - R_Dy"),
        step("M_A", 0.0, "kN*m"),
        step("M_BA", -0.5 * F * h, "kN*m", f"-{F}*{h}/2"),
        step("M_BD", 0.3 * F * h, "kN*m", f"-{h}*X2"),
        step("M_BC", -0.2 * F * h, "kN*m", linear(-0.5 * F * h, {"X2": -h}), "M_BA + M_BD"),
        step("M_C", 0.1 * F * h, "kN*m", at_wall),
        step("Q_BC", 0.15 * F, "kN", f"X1 - {F}"),
        step("M_max", 0.5 * F * h, "kN*m", "max(abs(M_BA), abs(M_BD), abs(M_BC), abs(M_C))"),
        step("W_req", modulus, "cm^3", "M_max*1000/160"),
        step(
            "beam",
            beam,
            "",
            "lightest('i_beams', 'Wx_cm3', W_req)",
            type="section",
            table="i_beams",
        ),
        balances=(Balance(("R_Dy", "R_Cy", f"-{F}"), Text("The vertical forces do not balance.")),),
    )
