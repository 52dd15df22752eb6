import math
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from grading.marking import check, read_answer
from problems.language import LANGUAGES, Language, Text
from tests.grading.marking.keys import step

seeded = settings(derandomize=True, deadline=None, max_examples=300, database=None)
languages = st.sampled_from(LANGUAGES)
UNITS = ["", "kN", "kN*m^3", "cm^4", "MPa", "deg", "degC", "mrad", "1/m", "mm/kN", "rpm", "%"]
PIECES = [
    *"0123456789.,-+*/^()= '°²⁻√π½eхx%№",
    "10",
    "кН",
    "m",
    "sqrt",
    "на",
    "кв",
    "\u200b",
    "000",
]
STEPS = [
    *(step("x", 1.0, unit, symbol="EI") for unit in UNITS),
    step("n", 1.0, type="count"),
    step("s", "70x5", type="section", table="equal_angles"),
    step("c", "yes", type="choice", options={"yes": Text("yes", "так", "да")}),
]


@seeded
@given(
    st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join), languages
)
def test_any_text_gets_a_finite_value_or_a_reason(text, language):
    for asked in STEPS:
        reading = read_answer(asked, text, language)
        assert bool(reading.message) == (reading.status == "unreadable")
        assert not isinstance(reading.value, float) or math.isfinite(reading.value)


@seeded
@given(st.floats(1e-12, 1e12), st.sampled_from([1, -1]), st.sampled_from(UNITS), languages)
def test_whatever_epura_prints_it_reads_back(size, sign, unit, language):
    text = Language(language).quantity(sign * size, unit, 6)
    assert check(text, sign * size, unit, rtol=1e-5, language=language).verdict == "right"


@seeded
@given(
    st.integers(0, 10**10),
    st.integers(0, 99),
    st.sampled_from([(gap, point) for gap in ("", *" \xa0\u202f'.,") for point in ".,"]),
    st.sampled_from("-−–—"),
    st.integers(-9, 9),
    st.sampled_from(["e{}", "Е{:+03}", "·10^{}", " x 10^({})", "*10**{}"]),
    languages,
)
def test_grouping_dash_and_power_combine_freely(whole, part, marks, dash, power, form, language):
    gap, point = marks
    digits = f"{whole:_}".replace("_", "" if gap == point else gap)
    text = f"{dash}{digits}{point}{part:02}{form.format(power)} Н"
    expected = -float((whole + Fraction(part, 100)) * Fraction(10) ** (power - 3))
    assert check(text, expected, "kN", rtol=1e-12, language=language).verdict == "right"
