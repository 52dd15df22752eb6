import re

import pytest
from django.urls import reverse

from problems.drawing.canvas import WRONG
from tests.support.classroom import browser_of, hand_in, key_of, right_answers


def moments(sheet):
    return [s.name for s in key_of(sheet).asked if s.group.en == "Bending moments"]


def drawn(sheet, answers):
    data = {f"answer-{name}": text for name, text in answers.items()}
    page = browser_of(sheet.student.user).post(reverse("draft", args=[sheet.pk]), data)
    return re.findall(r'id="sketch-\d+".*?</figure>', page.text)


def test_each_diagram_is_drawn_from_its_own_ordinates_and_gives_nothing_away(room):
    room.publish()
    sheet = room.sheet(room.ann)
    moment, shear, axial = drawn(sheet, dict.fromkeys(moments(sheet), "77,7"))
    assert [">77.7<" in figure for figure in (moment, shear, axial)] == [True, False, False]
    assert WRONG not in moment
    assert not re.search(r">[−\d.]+<", shear + axial)


def test_no_ordinate_is_too_wild_for_the_draft(room):
    room.publish()
    sheet = room.sheet(room.ann)
    for text in ("0", "1e-90", "1e-11", "9e11", "-1e90", "what"):
        figures = drawn(sheet, dict.fromkeys(right_answers(sheet), text))
        assert len(figures) == 3
        assert not re.search(r"\b(nan|inf)\b", "".join(figures))


@pytest.mark.parametrize(
    ("rules", "is_shown"),
    [({}, True), ({"feedback": "score"}, False), ({"feedback_time": "finished"}, False)],
)
def test_wrong_stretches_are_shown_only_with_verdicts(room, rules, is_shown):
    room.publish(**rules)
    sheet = room.sheet(room.ann)
    address = hand_in(sheet, right_answers(sheet) | {moments(sheet)[0]: "777"}).get_absolute_url()
    for user, sees in [(room.ann.user, is_shown), (room.instructor, True)]:
        figures = re.findall(r"<figure>.*?</figure>", browser_of(user).get(address).text)
        assert [WRONG in figure for figure in figures] == [sees, False, False]
