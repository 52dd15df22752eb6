from dataclasses import replace

import pytest

from grading.marking import Marked, mark, slip_wording, unfair_steps
from grading.marking.results import Slip
from problems.functions import compute
from problems.language import LANGUAGES, Text
from problems.steps import Key
from tests.grading.marking.keys import frame, key_of, step

FRAME = frame()


def marked(key, values, **options):
    return mark(key, {name: str(value) for name, value in values.items()}, language="en", **options)


def carried(key, **slips):
    """The values of a student who writes these and carries on without another error."""
    values = {}
    for each in key.steps:
        own = compute(each.routes[0], values) if each.routes else each.value
        values[each.name] = slips.get(each.name, own)
    return values


def having(verdict, result):
    return {name for name, found in result.steps.items() if found.verdict == verdict}


def verdict_of(key, name, value, **others):
    return marked(key, {**key.values, **others, name: value}).steps[name].verdict


def test_the_key_scores_full_marks():
    result = marked(FRAME, FRAME.values)
    assert (result.score, result.first_wrong, result.failed_balances) == (1, None, ())


def test_blank_and_unreadable_fields_earn_nothing_and_weights_count():
    key = key_of(
        step("a", 1.0, weight=2), step("b", 2.0), step("c", 3.0), step("d", 4.0, asked=False)
    )
    result = marked(key, {"a": 1, "b": "two-ish", "d": 4, "other": 1})
    assert [found.verdict for found in result.steps.values()] == ["right", "unreadable", "blank"]
    assert result.score == 0.5


def test_a_slip_is_paid_for_once():
    result = marked(FRAME, carried(FRAME, d11=60), follow_through=0.5)
    assert having("wrong", result) == {"d11"} and result.first_wrong == "d11"
    followed = having("follow-through", result)
    assert followed >= {"X1", "X2", "R_Dy", "R_Cx", "R_Cy", "M_BD", "M_BC", "M_C", "Q_BC"}
    assert result.score == pytest.approx((20 - 1 - 0.5 * len(followed)) / 20)


def test_a_second_slip_is_found_among_followed_values():
    result = marked(FRAME, carried(FRAME, d11=60, M_BD=carried(FRAME, d11=60)["M_BD"] * 1.1))
    assert having("wrong", result) == {"d11", "M_BD"}


def test_any_route_counts():
    assert verdict_of(FRAME, "M_BC", -49.95 + 20, M_BD=20) == "follow-through"


def test_unasked_steps_carry_the_students_values():
    key = replace(FRAME, steps=tuple(replace(s, asked=s.name[0] != "X") for s in FRAME.steps))
    result = marked(key, carried(key, D1F=-3000))
    assert having("wrong", result) == {"D1F"}
    assert "M_C" in having("follow-through", result)


def test_a_copied_error_is_not_wrong_twice_though_no_route_joins_the_two():
    assert verdict_of(FRAME, "Q_BC", 9, R_Cy=-9) == "follow-through"
    assert verdict_of(FRAME, "Q_BC", -9, R_Cy=-9) == "wrong"


def test_a_chain_whose_first_value_is_wrong_still_earns():
    key = key_of(step("N", 50.0, "kN"), step("s", 125.0, "MPa", "N*10/4"))
    assert verdict_of(key, "s", 100, N=40) == "follow-through"


class TestFarming:
    def test_zeros(self):
        result = marked(FRAME, dict.fromkeys(FRAME.values, 0))
        assert result.score == 0
        assert (result.steps["M_A"].verdict, result.steps["M_A"].slip) == ("right", "zeros")

    def test_a_true_zero_keeps_its_marks_beside_a_few_wrong_ones(self):
        assert marked(FRAME, {**FRAME.values, "M_C": 0, "M_BC": 0}).steps["M_A"].credit == 1

    @pytest.mark.parametrize("nothing", [0, 0.001])
    def test_ignoring_the_redundants(self, nothing):
        result = marked(FRAME, carried(FRAME, X1=nothing, X2=2 * nothing))
        assert having("wrong", result) >= {"X1", "X2", "R_Cy", "M_C", "Q_BC", "M_max", "beam"}

    def test_a_blank_input(self):
        assert verdict_of(FRAME, "M_BD", 54, X2="") == "wrong"
        assert verdict_of(FRAME, "M_BD", 54, X2=-20) == "follow-through"

    @pytest.mark.parametrize("number", [1, -1, 10, 0.5, 1000])
    def test_one_number_in_every_field(self, number):
        assert not having("follow-through", marked(FRAME, dict.fromkeys(FRAME.values, number)))

    @pytest.mark.parametrize("d22", [36, 36.01])
    def test_a_singular_system(self, d22):
        junk = {"d11": 4, "d12": 12, "d22": d22, "D1F": -32, "D2F": -96, "X1": 2, "X2": 72 / d22}
        assert having("wrong", marked(FRAME, {**FRAME.values, **junk})) == set(junk)

    def test_one_number_for_unlike_things(self):
        assert verdict_of(FRAME, "X2", -20, d12=7, D2F=-7, d22=0.35, X1=2) == "wrong"
        assert verdict_of(FRAME, "X2", -20, d12=7, D2F=-6, d22=0.4, X1=2) == "follow-through"

    def test_round_values_that_recur_by_chance_are_not_filler(self):
        key = key_of(
            step("X", 13.0, "kN"),
            step("R", 27.0, "kN", "40 - X"),
            step("M", 26.0, "kN*m", "2*X"),
            step("Q", -7.0, "kN", "X - 20"),
            step("N", 14.0, "kN", "40 - 2*X"),
            *(step(f"F{size}", float(size), "kN") for size in (1, 2)),
        )
        assert having("wrong", marked(key, carried(key, X=10))) == {"X"}

    def test_junk_that_agrees_with_itself_but_needs_nothing_from_the_variant(self):
        junk = {"d11": 2, "d12": 0, "d22": 3, "D1F": -10, "D2F": -21, "X1": 5, "X2": 7, "R_Dy": 5}
        junk |= {"R_Cx": -7, "M_BA": 8, "M_BD": 8, "M_BC": 16, "M_C": 4, "M_max": 16}
        assert marked(FRAME, junk).score == 0
        # Sizing a beam is real work, and buys as much again and no more.
        assert marked(FRAME, {**junk, "W_req": 100, "beam": 16}).score == pytest.approx(1.5 / 20)


class TestTolerances:
    MOMENTS = key_of(*(step(f"M{size:g}", size, "kN*m") for size in (100.0, 10.0, 0.4, 0.0)))

    @pytest.mark.parametrize(
        ("name", "right", "wrong"),
        [
            ("M100", [98, 102], [97.9, 102.1]),
            ("M10", [9.5, 10.5], [9.4, 10.6]),
            ("M0.4", [0.35, 0.45], [0, -0.1, -0.4, 0.5]),
            ("M0", [0, 0.5, -0.5], [0.6]),
        ],
    )
    def test_the_scale_of_like_steps_helps_zeros_but_not_guesses(self, name, right, wrong):
        assert {verdict_of(self.MOMENTS, name, value) for value in right} == {"right"}
        assert {verdict_of(self.MOMENTS, name, value) for value in wrong} == {"wrong"}

    def test_unlike_steps_share_no_scale(self):
        key = key_of(step("slenderness", 150.0), step("phi", 0.32, like="factor"))
        assert verdict_of(key, "phi", 0.33) == "wrong"

    def test_a_steps_own_tolerance_replaces_the_keys(self):
        key = key_of(step("a", 10.0, tolerance=0.005), step("b", 100.0, tolerance=0.1))
        assert [verdict_of(key, "a", 10.2), verdict_of(key, "b", 109)] == ["wrong", "right"]

    def test_a_lone_zero_can_be_answered(self):
        assert verdict_of(key_of(step("N", 3e-15, "kN")), "N", 0) == "right"

    def test_a_count_has_no_tolerance(self):
        assert verdict_of(key_of(step("n", 100.0, type="count")), "n", 101) == "wrong"

    def difference(self, a, b):
        return key_of(step("a", a, "m"), step("b", b, "m"), step("c", a - b, "kN", "a - b"))

    def test_a_small_difference_of_large_terms_gets_more_room(self):
        key = self.difference(120.49, 105.51)
        assert marked(key, {"c": 120 - 105.6}).steps["c"].verdict == "right"
        assert marked(key, {"a": 120, "b": 106, "c": 14}).score == 1
        assert verdict_of(key, "c", 13.5) == "wrong"
        assert unfair_steps(key) == ()

    def test_typed_inputs_pin_down_what_rounding_can_excuse(self):
        assert verdict_of(FRAME, "M_BD", 27.5, X2="") == "right"
        assert verdict_of(FRAME, "M_BD", 27.5, X2=-10.2) == "right"
        assert verdict_of(FRAME, "M_BD", 27.5) == "wrong"

    def test_the_room_is_capped_and_the_step_reported(self):
        key = self.difference(106.49, 104.51)
        assert unfair_steps(key) == ("c",)
        assert verdict_of(key, "c", 1) == "wrong"
        assert marked(key, {"a": 106, "b": 105, "c": 1}).score == 1

    def test_an_error_shared_by_two_inputs_cancels(self):
        key = key_of(
            step("a", 104.4, "m"),
            step("b", 1.0, "s", "a - 103.4"),
            step("c", 104.4, "kN", "a + 50*b - 50*b"),
        )
        assert unfair_steps(key) == ("b",)


class TestSections:
    # The book's table gives No. 24 a modulus of 289 cm³ and No. 24a 317 cm³.
    EDGE = frame(F=289.3 * 0.32 / 2.5, h=2.5)

    def test_a_modulus_rounded_across_the_tables_boundary_keeps_full_marks(self):
        assert self.EDGE.values["beam"] == "24a"
        for modulus, beam in [(289, "24"), (288, "24"), (289, "24a")]:
            assert (
                marked(self.EDGE, {**self.EDGE.values, "W_req": modulus, "beam": beam}).score == 1
            )

    def test_a_beam_weaker_than_the_students_own_modulus_is_wrong(self):
        assert verdict_of(self.EDGE, "beam", "24", W_req=289.3) == "wrong"

    def test_a_beam_follows_a_wrong_modulus(self):
        assert verdict_of(FRAME, "beam", "30", W_req=450) == "follow-through"

    @pytest.mark.parametrize(("beam", "slip"), [("24", "too-weak"), ("27", "too-heavy")])
    def test_a_wrong_beam_is_named(self, beam, slip):
        assert marked(FRAME, {**FRAME.values, "beam": beam}).steps["beam"].slip == slip

    def test_any_section_that_meets_the_rule_is_right_and_later_steps_follow_it(self):
        area = "tabulated('equal_angles', {}, 'A_cm2')"
        rule = f"A <= {area.format('answer')} and {area.format('answer')} <= 1.1*A"
        key = key_of(
            step("F", 136.5, "kN"),
            step("A", 6.5, "cm^2", "F/21"),
            step("bar", "70x5", type="section", table="equal_angles", accepts=rule),
            step("stress", 136.5 / 0.686, "MPa", f"10*F/{area.format('bar')}"),
        )
        assert verdict_of(key, "bar", "75x5") == "wrong"
        assert verdict_of(key, "bar", "75x5", A=7) == "follow-through"
        wider = replace(key.steps[2], accepts=rule.replace("1.1", "1.2"))
        key = replace(key, steps=(*key.steps[:2], wider, key.steps[3]))
        assert marked(key, {**key.values, "bar": "75x5", "stress": 185}).score == 1


def test_a_choice_follows_the_students_values():
    options = {name: Text(name) for name in "ab"}
    key = key_of(
        step("s1", 90.0, "MPa"),
        step("s2", 80.0, "MPa"),
        step("worse", "a", "", "'a' if s1 > s2 else 'b'", type="choice", options=options),
    )
    assert verdict_of(key, "worse", "b") == "wrong"
    assert verdict_of(key, "worse", "b", s1=70) == "follow-through"


class TestSlips:
    @pytest.mark.parametrize(
        ("changes", "slip"),
        [
            ({"X1": -42.55}, "sign"),
            ({"W_req": 0.000312}, "power-of-ten"),
            ({"X1": "42.55 N"}, "power-of-ten"),
            ({"d11": 45.9, "d22": 52.5}, "swapped"),
            ({"X1": 40}, "rounding"),
            ({"X1": 31.7}, None),
            ({"X1": 0}, None),
        ],
    )
    def test_a_slip_is_named_where_it_can_be_recognised(self, changes, slip):
        result = marked(FRAME, {**FRAME.values, **changes})
        assert {(result.steps[n].verdict, result.steps[n].slip) for n in changes} == {
            ("wrong", slip)
        }

    def test_a_slip_is_recognised_against_the_students_own_values(self):
        assert marked(FRAME, {**FRAME.values, "X2": -20, "M_BD": -54}).steps["M_BD"].slip == "sign"

    def test_radians_for_degrees(self):
        assert marked(key_of(step("a", 30.0, "deg")), {"a": 0.524}).steps["a"].slip == "angle-unit"

    def test_a_neighbours_row_is_named_and_changes_no_mark(self):
        other = frame(F=45, h=2.7)
        result = marked(FRAME, other.values, neighbours=[frame(F=20), other])
        assert result.steps["D1F"].slip == result.steps["M_BA"].slip == "neighbour"
        assert result.score == marked(FRAME, other.values).score

    def test_one_value_of_a_neighbour_is_taken_for_chance(self):
        other = frame(F=45)
        result = marked(FRAME, {**FRAME.values, "D1F": other.values["D1F"]}, neighbours=[other])
        assert result.steps["D1F"].slip is None

    def test_reactions_that_do_not_balance_the_load(self):
        assert marked(FRAME, {**FRAME.values, "R_Cy": 5.55}).failed_balances == (0,)
        assert marked(FRAME, carried(FRAME, X1=60)).failed_balances == ()
        assert marked(FRAME, {"R_Cy": 5.55}).failed_balances == ()

    @pytest.mark.parametrize("slip", Slip.__args__)
    def test_every_slip_has_wording_in_each_language_and_no_number_in_it(self, slip):
        wordings = {slip_wording(slip, language) for language in LANGUAGES}
        assert len(wordings) == 3 and not any(map(str.isdigit, "".join(wordings)))


def test_a_result_survives_storage_and_a_stored_key_marks_alike():
    values = {**carried(FRAME, d11=-52.5), "R_Cy": 1, "M_A": "?", "n": ""}
    result = marked(FRAME, values)
    assert Marked.from_json(result.to_json()) == result
    assert marked(Key.from_json(FRAME.to_json()), values) == result


def test_a_miscount_that_honestly_gives_zero_is_followed_through():
    key = key_of(
        step("a", 12.5),
        step("links", 4.0, "", type="count"),
        step("W", -1.0, "", "3 - links", type="count"),
    )
    assert marked(key, {"a": 12.5, "links": 3, "W": 0}).steps["W"].verdict == "follow-through"


def test_a_count_that_fits_a_neighbour_is_no_sign_of_a_wrong_variant():
    def variant(count, force):
        return key_of(step("n", count, type="count"), step("F", force, "kN"))

    result = marked(variant(1.0, 10.0), {"n": 2, "F": 37}, neighbours=[variant(2.0, 37.0)])
    assert [found.slip for found in result.steps.values()] == [None, None]
