from dataclasses import replace
from pathlib import Path

import pytest

from problems.files import bundled_source, load_problem, parse_problem, parse_tables
from problems.kinds import solve
from problems.language import Language
from solver.errors import InputError, UnconfirmedError

SOURCE = bundled_source("force-method-frame")
PROBLEM = parse_problem(SOURCE)


def changed(old, new):
    assert old in SOURCE
    return parse_problem(SOURCE.replace(old, new, 1))


def with_rule(rule):
    return changed("[variants]\n", f"[variants]\n{rule}\n")


@pytest.mark.parametrize(
    ("student_id", "code"),
    [("250447", "47"), ("7", "07"), ("КВ 13-579/24б", "24"), ("0400", "00"), ("１２", "12")],
)
def test_the_last_two_digits_pick_the_row_and_the_scheme(student_id, code):
    variant = PROBLEM.variant_for(student_id)
    assert (variant.code, variant.row, variant.scheme) == (code, int(code[0]), int(code[1]))


def test_the_row_is_the_books():
    assert PROBLEM.variant_for("47").given == {"F": 20, "q": 10, "h": 6, "l": 5}


def test_an_id_with_no_digit_is_an_error():
    with pytest.raises(InputError, match="“none” has no digit"):
        PROBLEM.variant_for("none")


@pytest.mark.parametrize("code", ["", "4", "4-7", "470", "-1", "47r00001", "1.2-3"])
def test_an_unknown_code_is_an_error(code):
    with pytest.raises(InputError, match="no variant"):
        PROBLEM.variant(code)


def test_a_column_can_go_by_its_own_digits():
    problem = with_rule("columns = { F = [3] }")
    variant = problem.variant_for("847")
    assert variant.given == {"F": 90, "q": 10, "h": 6, "l": 5}
    assert problem.variant(variant.code) == variant
    assert len(list(problem.all_variants())) == problem.variant_count == 1000


def test_the_whole_id_can_be_taken_modulo_the_tables_size():
    problem = parse_problem(
        SOURCE.replace("  [60, 5, 4, 6],\n", "").replace("[variants]", '[variants]\nby = "modulo"')
    )
    variant = problem.variant_for("1000")
    assert (variant.row, variant.scheme) == (1, 1)  # 1000 = 111·9 + 1


def test_the_group_list_reaches_every_variant_before_any_repeats():
    problem = with_rule('by = "list"')
    codes = [problem.variant_for("no digits", number=number).code for number in range(1, 101)]
    assert codes[:3] == ["00", "11", "22"]
    assert len(set(codes)) == 100
    with pytest.raises(InputError, match="group list"):
        problem.variant_for("12")


def test_a_distinct_rule_keeps_a_free_variant_and_replaces_a_taken_one():
    problem, taken = with_rule("distinct = true"), []
    for number in range(100):
        taken.append(problem.variant_for(f"{number}47", taken=taken).code)
    assert taken[0] == "47"
    assert len(set(taken)) == 100
    assert problem.variant_for("47", taken=taken).code == "47"


def test_ranges_depend_on_the_id_and_the_term_and_come_back_from_the_code():
    problem = changed("[given]", '[given]\nP = { unit = "kN", range = [1, 2], step = 0.1 }')
    this_year = [problem.variant_for(str(number), term="2026") for number in range(200)]
    next_year = [problem.variant_for(str(number), term="2027") for number in range(200)]
    assert {variant.given["P"] for variant in this_year} == {
        tenths / 10 for tenths in range(10, 21)
    }
    assert sum(a.given == b.given for a, b in zip(this_year, next_year, strict=True)) < 40
    assert [problem.variant(variant.code) for variant in this_year] == this_year
    assert len(list(problem.all_variants())) <= 1000


def test_marking_settings_reach_the_steps():
    marking = '[marking]\nskip = ["N_*"]\nweights = { "X*" = 7 }\ntolerances = { M_max = 0.05 }\n'
    problem = changed("[variants]", marking + "[variants]")
    asked = {step.name: step for step in solve(problem, problem.variant("00")).key.asked}
    assert (asked["X1"].weight, asked["M_max"].tolerance) == (7, 0.05)
    assert not [name for name in asked if name.startswith("N_")]


def test_a_step_that_its_own_route_contradicts_is_not_issued():
    solution = solve(PROBLEM, PROBLEM.variant("00"))
    del solution.key
    solution.steps = [
        replace(s, value=s.value * 1.01) if s.name == "X1" else s for s in solution.steps
    ]
    with pytest.raises(UnconfirmedError, match="for X1"):
        _ = solution.key


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "needs a newer Epura"),
        ("format = 1", "", "The key “format” is missing."),
        ("format = 1", "format = ", "at line 1"),
        ('"force-method"', '"forse-method"', "Did you mean “force-method”?"),
        ("[settings]", "[setings]", "Unknown key “setings”. Did you mean “settings”?"),
        ("allowed_stress =", "alowed_stress =", "settings: Unknown key “alowed_stress”. Did you"),
        ("allowed_stress = 160", "allowed_stress = -1", "allowed_stress: The value must be > 0"),
        ('"compressed"', '"left"', "moments_on: “left” is not one of: compressed, stretched."),
        ('uk = "Розр', 'ua = "Розр', "title: Unknown key “ua”."),
        ("[80, 10, 3, 5]", "[80, 10, 3]", "tables: main: rows #2: A list of 4 numbers"),
        ("[80, 10, 3, 5]", '[80, "1,5", 3, 5]', "rows #2 #2: A number is needed here, not “1,5”."),
        ("[80, 10, 3, 5]", "[80, nan, 3, 5]", "rows #2 #2: A number is needed here"),
        ('["F", "q", "h", "l"]', '["F", "q", "h", "L"]', "“l” needs a column"),
        ("supports =", "suports =", "schemes #1: Unknown key “suports”. Did you mean “supports”?"),
        ("[given]", "[given]\nP = { range = [2, 1] }", "given: P: A range is its smallest"),
        ("[variants]", '[marking]\nskip = ["*"]\n[variants]', "asks for nothing"),
    ],
)
def test_a_faulty_file_names_the_place_and_the_cause(old, new, message):
    with pytest.raises(InputError) as refusal:
        problem = changed(old, new)
        solve(problem, problem.variant("00"))
    assert message in str(refusal.value)


def test_errors_are_translated_with_their_suggestion():
    with pytest.raises(InputError) as refusal:
        changed("[settings]", "[setings]")
    assert (
        Language("uk").error(refusal.value)
        == "Невідомий ключ «setings». Можливо, йдеться про «settings»?"
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_the_same_problem(tmp_path, encoding):
    path = tmp_path / "рама.toml"
    path.write_bytes(SOURCE.replace("\n", "\r\n").encode(encoding))
    assert load_problem(str(path)) == PROBLEM


def test_a_repeated_json_key_is_not_silently_dropped():
    with pytest.raises(InputError, match="“AB” appears twice"):
        parse_tables('{"members": {"AB": 1, "AB": 2}}')


def test_the_manuals_example_gives_the_books_answer():
    page = (Path(__file__).parents[2] / "docs" / "problem-files.md").read_text(encoding="utf-8")
    problem = parse_problem(page.split("```toml")[1].split("```")[0])
    assert solve(problem, problem.variant_for("00")).key.values["X1"] == pytest.approx(3 * 32 / 32)
