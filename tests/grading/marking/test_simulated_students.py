"""Every bundled problem under simulated students. One problem: `-k force-method-frame`."""

import pytest

from problems.files import bundled_names
from tests.grading.marking.keys import frame
from tools import students
from tools.simulate import keys_of, simulate

# Enough for each step of each variant of most problems. The command tries them all.
SLIPS_PER_PROBLEM = 3000


@pytest.mark.parametrize("name", bundled_names())
def test_simulated_students_are_marked_fairly(name):
    keys = keys_of(name)
    trial = simulate(keys, slips_per_variant=max(1, SLIPS_PER_PROBLEM // len(keys)))
    assert trial.exact_refused.misjudged == []
    assert trial.rounded_refused.misjudged == []
    assert trial.carried_refused.share < 0.02, trial.carried_refused.misjudged
    assert trial.slips_credited.share < 0.03, trial.slips_credited.misjudged
    assert trial.guesses_credited.share < 0.06, trial.guesses_credited.misjudged
    assert trial.best_of_zeros < 0.15
    assert trial.followed_fillers == 0


def test_the_rounding_student_rounds_literals_and_intermediates():
    assert students.by_hand("1234*x - 2/3*3690", {"x": 2.004}) == 0  # 2460 - 2460, not 12.9


def test_the_rounding_student_keeps_full_marks_outside_the_plain_tolerance():
    keys = [frame(F, h) for F in (23, 37, 41.5) for h in (1.9, 2.7, 3.3)]
    worst = max(abs(students.rounding(key)["X2"] / key.values["X2"] - 1) for key in keys)
    assert worst > 2 * keys[0].tolerance
    assert simulate(keys, slips_per_variant=1).rounded_refused.misjudged == []
