import json
import math
from pathlib import Path

import pytest

from grading.marking import check, read_answer
from problems import rolled
from problems.language import LANGUAGES, Text
from tests.grading.marking.keys import step

CASES = json.loads(Path(__file__).with_name("answers.json").read_text(encoding="utf-8"))
G = 9.80665


def cases(table):
    """Rows of a unit, a value and spellings of it between bars."""
    return [(text, unit, value) for unit, value, texts in table for text in texts.split("|")]


@pytest.mark.parametrize("case", CASES, ids=[case["text"] for case in CASES])
def test_the_contract_cases(case):
    options = {name: case[name] for name in ("atol", "language") if name in case}
    checked = check(case["text"], case["expected"], case["unit"], **options)
    assert checked.verdict == case["verdict"]
    assert bool(checked.message) == (checked.verdict == "unreadable")


SPELLINGS = [
    ("", -5.5, "−5,5|– 5.5|—5,5|‐5.5|‑5.5|‒5.5|―5.5|﹣5.5|－５．５|⁻5.5|➖5,5|мінус 5,5|(-5,5)"),
    ("", 5.5, '5,5.|5.5;|\u200e5,5\u200f|\ufeff5.5|\'5,5|"5,5"|«5,5»|=5.5|~5,5|05.50|5½|5 ½|٥٫٥'),
    ("", 5.5, "X₁ = 5,5|δ11=5,5|X1 ≈ 5,5|X1 = 11/2 = 5,5|W ≥ 5,5|W >= 5,5|X1: 5,5|M(B) = 5.5"),
    ("", 5.5, "X = -D/d = 5,5|M_max = ≈ 5,5"),
    ("", 0.5, ".5|,5|½|1/2|1 / 2|1⁄2|1:2|1÷2|50%|50 %|50 відсотків|2^-1"),
    ("", 1 / 3, "1/3|⅓"),
    ("", 5, "5.|5,|+5|5·10⁰|5e0|5.e0|2+3|2*2,5"),
    ("", 1234567.5, "1 234 567,5|1\xa0234\u202f567.5|1\u2009234\u2007567,5|1,234,567.5"),
    ("", 1234567.5, "1.234.567,5|1'234'567.5|1’234’567,5"),
    ("", 1234567, "1,234,567|1.234.567"),
    ("", 1234.567, "1 234,567|1234,567|1,234.567"),
    ("", 0.000125, "0,000 125|1,25e-4|1,25Е−04|1.25 E -4|1,25·10⁻⁴|1,25×10^-4|1,25х10^(-4)"),
    ("", 0.000125, "1.25 x 10**-4|1,25 10^-4|1,25.10^-4|1.25\\cdot10^{-4}|1,25•10-⁴|1,25∙10^⁻⁴"),
    ("", 1000, "10³|10^3|1e+3|10^+3"),
    ("", 3 * math.sqrt(2) / 2, "3√2/2|3·√2/2|3*sqrt(2)/2|1,5√(2)|3/√2|3 sqrt 2 / 2|1,5 корінь з 2"),
    ("", 2, "∛8|³√8|cbrt(8)|8^(1/3)|√(1+3)|2^(2)/2"),
    ("", 2 * math.pi / 3, "2π/3|2*pi/3|2 Pi / 3|2пи/3|(2/3)π|2*PI()/3"),
    ("", -4, "-2^2|2*-2"),
    ("kN", 37.5, "37,5кн|37,5 kn|37,5 КН|37,5 KN|37,5 кH|37,5 kН|37,5 кN|37,5 KH|37,5 кН."),
    ("kN", 37.5, "37,5 (кН)|37,5 [kN]|37,5, кН|37,5*kN|37,5 кілоньютонів|37,5 килоньютона"),
    ("kN", 37.5, "37500 newtons|37.5 kilonewtons|3750 даН|0,0375 MN|0,0375 Мн|3,75e7 мН|3,75e7 mN"),
    ("kN", 37.5, "X = 37500 Н = 37,5 кН|X = 3F/32 = 37,5"),
    ("N", 5e-6, "5 μN|5 µN|5 uN|5 мкН|5 мкн|5 micronewtons"),
    ("kN", 2 * G, "2 т|2 тс|2 tf|2 t|2000 кг|2000 кгс|2000 kgf|2000 кГ|2 тонни|2 тонны-силы"),
    ("kN", 2 * G, "2000 kilogram-force|2 tonnes"),
    ("kN*m", 64, "64 кнм|64 KNM|64 kN m|64 kN-m|64 kN.m|64 кН×м|64 кН х м|64 kNxm|64 м·кН"),
    ("kN*m", 64, "64000 Нм|64000 нм|64000 nm|64000 Hm|6,4e7 Nmm|6400 кНсм|0,064 МНм|64 кН на м"),
    ("kN*m", 64, "64 kilonewton metres|64000 ньютон-метрів|64 кілоньютонметри|64 кДж"),
    ("kN*m", 2 * G, "2 тм|2 т·м|2 тс·м|2000 кгм|2000 кгс·м|200000 кгс*см"),
    ("kN*m^3", 5, "5 кНм3|5 кН·м³|5 kNm^3|5 kN*m**3|5000 Н·м³|5e6 кН·см³"),
    ("kN*m^2", 5, "5 кНм2|5e4 kN cm²|0,005 МН·м²"),
    ("kN/m", 12, "12 кН/м|12 Н/мм|12 kN m^-1|12 кН·м⁻¹|12 kN m-1|12 kN per metre|12 кН на метр"),
    ("MPa", 160, "160 mpa|160 Mpa|160 MPA|160 мпа|160 МРа|160 MПа|0,16 ГПа|0,16 gpa|160 МН/м²"),
    ("MPa", 160, "160 н/мм2|160 N/(mm^2)|160 мегапаскалів|160 newtons per square millimetre"),
    ("MPa", 160, "16 кН/кв. см|16 кН на квадратный сантиметр|1600 бар|160000 кПа"),
    ("MPa", 160 * G, "16000 кгс/см²|16000 кг/см2|160 кГ/мм2|160000 т/м2|16000 ат"),
    ("cm^3", 472, "472 см3|472 CM3|472 cм³|472 куб. см|472 см куб.|472 cubic centimetres"),
    ("cm^3", 472, "472000 мм^3|0,472 дм³|472 сантиметри кубічних|472 см в кубе"),
    ("cm^4", 5, "5e-8 m⁴|50000 mm4"),
    ("mm", 2, "2 ММ|2 Mm|0,2 см|0,002 м|2000 мкм|2000 µm|2e6 нм|2 міліметри|2 миллиметра"),
    ("deg", 30.25, "30°15'|30° 15′|30º15’|30°15'00\"|30,25⁰|30,25˚|30,25 град.|30,25 градусів"),
    ("deg", -0.5, "-0°30'|−0°30′0″"),
    ("deg", 30.01, "30°0'36\"|30°00′36″"),
    ("deg", 30, "π/6 rad|π/6 радіан|30 degrees|30⁰"),
    ("mrad", 1000 * math.pi / 6, "30°|π/6 рад"),
    ("1/m", 0.005, "0,005 1/м|0,005/m|0,005 м⁻¹|5e-5 1/см|0,005 (1/m)|0,005·1/м"),
    ("kN/m", 12, "12 кН/м.п.|12 кН/пог. м|12 kilo-newtons per meter"),
    ("m/kN", 0.002, "2 мм/кН|2e-6 m/N|0,2 cm/kN"),
    ("degC", 20, "20°|20 °C|20°С|20 ℃|20 C|20 K|20 градусів Цельсія|20 degrees Celsius"),
    ("kg", 2000, "2 т|2000 кг|2e6 g"),
    ("kg/m", 27.3, "27,3 кг/м"),
    ("J", 1500, "1,5 кДж|1,5 кдж|1500 Н·м|1500 joules"),
    ("kW", 3, "3000 Вт|3 квт|3 кіловати|3 kw"),
    ("rpm", 60, "60 об/хв|60 об/мин|60 RPM|60 хв⁻¹|60 1/min|1 об/с|2π rad/s|60 обертів за хвилину"),
    ("%", 5, "5|5%|5 процентов|5 per cent"),
    ("pcs", 5, "5|5 pcs"),
    ("kN", 0, "0|-0|0 Н|0,00 тс|0e5"),
]


@pytest.mark.parametrize(("text", "unit", "value"), cases(SPELLINGS))
def test_every_usual_spelling_is_read(text, unit, value):
    for language in LANGUAGES:
        checked = check(text, value, unit, rtol=1e-12, language=language)
        assert checked.verdict == "right", checked


REFUSALS = [
    ("", "one number", "1 1/2|3 4|37, 5|1,23,456|12 34,5|1.2.3|--5|+-5|5-|(5|5)|2^3^2|5 5 5|1..5"),
    ("", "two ways", "1/2π|1/2√3|0,1(6)|2,345|-12,500e3"),
    ("", "power of ten", "472·10-6|10-6|5.10^3"),
    ("", "date", "2026-05-12|12.05.2026|12/5/26|2026-05-12 00:00:00"),
    ("", "too large", "1e999|1e-999|10^400|(10^50)^50|0,1^59/10^59|" + "9" * 100),
    ("", "by zero", "5/0|1/(2-2)"),
    ("", "no such root", "√(-4)|(-8)^0,5"),
    ("", "at most", "1" * 201 + "|" + "(" * 11 + "1" + ")" * 11 + "|" + "√" * 50 + "2"),
    ("", "Type a number", "inf|X1 =|?|кН|5 = X|__import__('os')| "),
    ("", "final value", "X1 = 5, X2 = 7|X1=5 X2=7|M=5 N=7|N1=5 kN N2=7 kN|X != 5"),
    ("", "no unit", "5 kN|5°"),
    ("kN", "known unit", "5 bananas|5 ± 1|5;6|5₁|5①|0x10|1_000|5 kN 12|5 кН (стиск)|30°75'"),
    ("kN", "known unit", "1 TN9*TN9/nN9/nN8"),
    ("kN", "does not fit", "5 kN*m|5 m|5 МПа|5%|0 m|5 кН/м"),
    ("kN", "two ways", "5 mn|5 мн"),
    ("kN*m", "does not fit", "5 mN|5 МН|5 кН/м|5 мкН"),
    ("kN*m", "two ways", "5 кгсм"),
    ("m", "does not fit", "5 Nm|5 m2"),
    ("kg", "does not fit", "5 кгс"),
]


@pytest.mark.parametrize(("text", "unit", "why"), cases(REFUSALS))
def test_what_is_doubtful_is_refused_with_its_reason(text, unit, why):
    checked = check(text, 5, unit)
    assert checked.verdict == "unreadable"
    assert why in checked.message


def test_a_refusal_is_in_the_readers_language():
    reading = read_answer(step("M", 1.0, "kN*m"), "64 кН", "uk")
    assert reading.status == "unreadable"
    assert "«кН» тут не підходить" in reading.message and "кН·м" in reading.message


@pytest.mark.parametrize("text", ["", "  ", "\xa0\u200b", "\t\n"])
def test_nothing_but_spaces_is_a_blank(text):
    assert read_answer(step("F", 1.0, "kN"), text).status == "blank"


def test_the_form_is_shown_the_value_in_the_unit_asked_for():
    reading = read_answer(step("M", 1.0, "kN*m"), "-6450 кНсм", "uk")
    assert (reading.value, reading.shown) == (pytest.approx(-64.5), "−64,5\xa0кН·м")


@pytest.mark.parametrize("text", ["72/EI", "72 / (EI)", "δ11 = 72/ЕІ", "72/EJ м³", "72 m^3/EI"])
def test_a_stiffness_is_dropped_only_where_the_answer_is_multiplied_by_it(text):
    assert read_answer(step("d11", 1.0, "m^3", symbol="EI δ_{11}"), text).value == 72
    assert read_answer(step("V", 1.0, "m^3"), text).status == "unreadable"


def section(table):
    return step("beam", "", type="section", table=table)


SECTIONS = [
    ("i_beams", "24", "24|№24|№ 24|I24|І 24|I-24|двотавр 24|Двутавр №24|No. 24|N24|#24|24.|24.0"),
    ("i_beams", "24", "I-beam 24|24 двотавр|beam = 24|I №24 ГОСТ 8239-89|двотаврова балка 24"),
    ("i_beams", "24a", "24a|24а|24А|24 A|24-а|I24а|№24а"),
    ("channels", "6.5", "6,5|[6.5|швелер 6,5|швеллер №6,5У|C6.5"),
    ("equal_angles", "70x5", "70x5|70×5|70х5|70Х5|70*5|70 x 5|L70x5|∟70×70×5|кутник 70х5 мм"),
    ("equal_angles", "70x5", "2L70x5|2∟70×5|2 уголка 70х5|2x70x5|angle 70x5.0"),
    ("equal_angles", "70x4.5", "70х4,5|70x4.5"),
    ("unequal_angles", "90x56x5.5", "90х56х5,5|L 90×56×5.5"),
]


@pytest.mark.parametrize(("text", "table", "name"), cases(SECTIONS))
def test_sections_are_read_as_people_name_them(text, table, name):
    assert read_answer(section(table), text).value == name


@pytest.mark.parametrize("table", rolled.TABLES)
def test_every_section_is_read_from_its_name_and_from_how_it_is_shown(table):
    for name in rolled.sections(table):
        for language in LANGUAGES:
            reading = read_answer(section(table), name, language)
            assert reading.value == read_answer(section(table), reading.shown).value == name


@pytest.mark.parametrize("text", ["25", "24б", "швелер 24", "24 або 27", "70x5", "0", "-24", "I"])
def test_a_section_outside_the_table_is_unreadable(text):
    assert read_answer(section("i_beams"), text).status == "unreadable"


def test_a_choice_is_read_by_its_key_or_its_wording():
    options = {
        "changeable": Text("changeable", "змінювана", "изменяемая"),
        "instant": Text("instantaneously changeable", "миттєво змінювана", "мгновенно изменяемая"),
    }
    verdict = step("verdict", "instant", type="choice", options=options)
    for text in ("instant", "INSTANT", " Миттєво  змінювана.", "мгновенно изменяемая"):
        reading = read_answer(verdict, text, "uk")
        assert (reading.value, reading.shown) == ("instant", "миттєво змінювана")
    assert read_answer(verdict, "Змінювана", "uk").value == "changeable"
    assert "змінювана; миттєво змінювана" in read_answer(verdict, "так", "uk").message


def test_a_count_with_a_unit_is_converted_to_it():
    size = step("d", 85.0, unit="mm", type="count")
    assert {read_answer(size, text).value for text in ("85", "85 мм", "8.5 cm", "0.085 m")} == {85}


def test_a_count_is_a_whole_number():
    count = step("n", 2.0, type="count")
    for text in ("2", "n = 2", "2,0", "5 - 3", "двічі", "2 рази", "Twice", "два раза"):
        assert read_answer(count, text).value == 2
    assert "whole number" in read_answer(count, "2.5").message
