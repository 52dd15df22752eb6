"""A regrade and a review in the demo, with real workers."""

import re

from playwright.sync_api import expect

from tests.browser.test_story import PHONE, fits_its_screen, press


def test_an_instructor_regrades_and_a_mark_set_by_hand_survives(demo, new_page):
    desk = new_page(**PHONE)
    desk.goto(f"{demo.url}/sign-in/")
    desk.get_by_label("Username").fill("demo")
    desk.get_by_label("Password", exact=True).fill(re.search(r"password: (\S+)", demo.output)[1])
    desk.get_by_label("Password", exact=True).press("Enter")
    press(desk, "Structural Mechanics")
    press(desk, "Reviews")
    press(desk, "Look at the answer")
    desk.get_by_label("Share of this answer").fill("50")
    desk.get_by_label("Comment").fill("The method is right.")
    press(desk, "Set the mark")
    expect(desk.get_by_role("heading", name="No requests are waiting")).to_be_visible()

    press(desk, "Assignments")
    press(desk, "Frames by the force method")
    assignment = desk.url
    # His one wrong value is 4% off.
    grade = desk.get_by_role("row", name="Oleh Tkach").get_by_role("cell").last
    expect(grade).not_to_have_text("100%")
    before = grade.inner_text()
    press(desk, "Regrade")
    desk.get_by_label("Tolerance, %").fill("5")
    press(desk, "See whose grades move")
    expect(desk.get_by_role("row", name="Oleh Tkach")).to_contain_text([before + "↑ 100%"])
    assert fits_its_screen(desk)
    preview = desk.url
    desk.goto(assignment)
    expect(grade).to_have_text(before)
    desk.goto(preview)
    press(desk, "Apply the regrade")
    expect(desk.get_by_role("status")).to_contain_text("The regrade is done")
    press(desk, "Back to the assignment")
    expect(grade).to_have_text("100%")

    press(desk, "History")
    expect(desk.get_by_text("Tolerance: 2% → 5%")).to_be_visible()
    press(desk, "Iryna Koval")
    expect(desk.locator('[data-step="d11"]')).to_contain_text("Set by hand: 50%")
    assert fits_its_screen(desk)
