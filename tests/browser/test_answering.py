"""A student on a phone: their own primary system, live diagrams and uploads."""

import re
from pathlib import Path

from playwright.sync_api import expect

from problems.files import load_problem
from problems.kinds import solve
from tests.browser.test_story import PHONE, field, fits_its_screen, press

PHOTO = Path(__file__).parents[1] / "grading" / "submissions" / "white.heic"


def tap_link(page, number):
    label = page.locator("#links figure").first.get_by_text(str(number), exact=True)
    label.click()


def choose_a_hinge(page):
    page.get_by_text("Choose your own primary system").click()
    tap_link(page, 1)
    expect(page.locator("#choice")).to_contain_text("unstable")
    page.locator('[value="R_Ax"]').uncheck()
    expect(page.locator("#choice")).to_have_text("")
    tap_link(page, 5)
    expect(page.locator('[name="release"][value="M_B"]')).to_be_checked()
    expect(page.locator(".answer", has=field(page, "X1"))).to_contain_text("kN·m")
    expect(page.locator("#links .released + text")).to_have_text("5")


def watch_the_diagram(page):
    for name, text in {"M_A": "11", "M_B": "22", "M_C": "33", "M_D": "44.5"}.items():
        field(page, name).fill(text)
    page.set_viewport_size({"width": 360, "height": 400})  # What a keyboard leaves.
    field(page, "M_D").evaluate("field => field.scrollIntoView({block: 'end'})")
    expect(page.locator(".sketch").get_by_text("44.5").first).to_be_in_viewport(ratio=1)
    field(page, "M_D").click(trial=True)
    assert fits_its_screen(page)
    page.set_viewport_size(PHONE["viewport"])


def attach_a_photo(page):
    field(page, "n").fill("once")
    press(page, "Attach handwritten work")
    page.get_by_label("PDF files or photos").set_input_files(PHOTO)
    page.get_by_role("button", name="Attach").click()
    expect(page.get_by_role("img", name="white.heic")).to_have_js_property("naturalWidth", 60)
    press(page, "Back to my answers")
    expect(field(page, "n")).to_have_value("once")


def upload_answers(page):
    problem = load_problem("force-method-frame")
    values = solve(problem, problem.variant("47")).with_releases(["M_B"]).key.values
    press(page, "Answers from a file")
    with page.expect_download() as download:
        press(page, "Download CSV")
    lines = Path(download.value.path()).read_text("utf-8-sig").splitlines()
    filled = "\n".join(f"{line}{values.get(line.split(',')[0], '')}" for line in lines)
    file = {"name": "answers.csv", "mimeType": "text/csv", "buffer": filled.encode()}
    page.get_by_label("The filled file").set_input_files(file)
    press(page, "Read the file")
    expect(page.locator('[data-step="X1"]')).to_contain_text("kN·m")
    assert fits_its_screen(page)


def test_a_student_releases_a_link_watches_a_diagram_and_uploads(demo, new_page):
    page = new_page(**PHONE)
    page.goto(re.search(r"Student: +(\S+)", demo.output)[1])
    page.locator("main button").click()
    press(page, "Open the task")
    choose_a_hinge(page)
    watch_the_diagram(page)
    attach_a_photo(page)
    upload_answers(page)
    press(page, "Submit attempt 1 of 3")
    expect(page.locator("#score")).to_have_text("100%")
    expect(page.get_by_text("The chosen primary system")).to_be_visible()
    expect(page.get_by_role("img", name="white.heic")).to_be_attached()
