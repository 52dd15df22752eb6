"""The guides' pictures, from a running demo: `python -m tools.screenshots ADDRESS PASSWORD`.

It adds a course of invented students to the demo for each language. It needs Chromium.
"""

import io
import shutil
from argparse import ArgumentParser
from datetime import date, timedelta
from pathlib import Path
from urllib.parse import urljoin

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, sync_playwright

from problems.files import load_problem
from problems.kinds import solve

_IMAGES = Path(__file__).parent.parent / "docs" / "images"
_PROBLEM, _VARIANT = "force-method-frame", "47"
_COURSES = {
    "en": (
        "Structural Mechanics",
        "Name;Student ID;Group\n"
        "Olena Bondar;240147;CE-21\nTaras Hnatiuk;240112;CE-21\nIryna Koval;240123;CE-21",
    ),
    "uk": (
        "Будівельна механіка",
        "ПІБ;№ залікової книжки;Група\n"
        "Бондар Олена;240147;ПЦБ-21\nГнатюк Тарас;240112;ПЦБ-21\nКоваль Ірина;240123;ПЦБ-21",
    ),
}
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
]
_MARGIN = 8


def _save(first: Locator, last: Locator, name: str) -> None:
    """The band of the page from one element to another."""
    page = first.page
    page.wait_for_load_state("networkidle")
    page.evaluate("scrollTo(0, 0)")
    top, bottom = (one.evaluate("e => e.getBoundingClientRect().toJSON()") for one in (first, last))
    whole = Image.open(io.BytesIO(page.screenshot(full_page=True))).convert("RGB")
    band = whole.crop((0, top["top"] - _MARGIN, whole.width, bottom["bottom"] + _MARGIN))
    band.quantize(256).save(_IMAGES / f"{name}.png", optimize=True)


def _go_on(page: Page) -> None:
    with page.expect_navigation():
        page.locator("main button.primary").first.click()


def _answers() -> dict[str, str]:
    """Right, but for the sign of X1."""
    problem = load_problem(_PROBLEM)
    values = {step.name: step.value for step in solve(problem, problem.variant(_VARIANT)).key.asked}
    values["X1"] = -float(values["X1"])
    return {name: v if isinstance(v, str) else f"{v:.4g}" for name, v in values.items()}


def _issue(desk: Page, code: str) -> None:
    title, roster = _COURSES[code]
    desk.goto("/courses/new/")
    desk.fill("[name=title]", title)
    desk.select_option("[name=time_zone]", "Europe/Kyiv")
    _go_on(desk)
    desk.fill("textarea", roster)
    _go_on(desk)
    _save(desk.locator(".heading"), desk.locator(".table"), f"roster-{code}")
    _go_on(desk)
    desk.check(f"[value={_PROBLEM}]")
    _save(desk.locator("h1"), desk.locator(".tile").nth(5), f"problems-{code}")
    desk.fill("[name=deadline]", f"{date.today() + timedelta(days=14)}T23:59")
    _go_on(desk)
    desk.wait_for_selector("#progress a.primary")
    _save(desk.locator("h1"), desk.locator("#progress"), f"printing-{code}")


def _hand_in(phone: Page, personal_code: str, code: str) -> None:
    phone.goto("/")
    phone.fill("[name=code]", personal_code)
    _go_on(phone)
    phone.click("main a.primary")
    for name, text in _answers().items():
        phone.fill(f'[name="answer-{name}"]', text if code == "en" else text.replace(".", ","))
    phone.click("[name=submit-attempt]")
    _save(phone.locator(".verdicts"), phone.locator("#first-wrong"), f"verdicts-{code}")


def _walk(browser: Browser, address: str, password: str, code: str) -> None:
    def window(width: int) -> Page:
        page = browser.new_page(base_url=urljoin(address, "/"), locale=code)
        page.set_viewport_size({"width": width, "height": 900})
        page.set_default_timeout(120_000)
        return page

    desk = window(840)
    desk.goto("/")
    desk.fill("[name=username]", "demo")
    desk.fill("[name=password]", password)
    with desk.expect_navigation():
        desk.press("[name=password]", "Enter")
    _issue(desk, code)
    assignment = desk.url
    desk.click("#slips")
    slip = desk.locator(".slip").first
    _save(slip, slip, f"slips-{code}")
    _hand_in(window(360), slip.locator(".code").inner_text(), code)
    desk.goto(assignment)
    desk.locator(".table a").first.click()
    _save(desk.locator("h1"), desk.locator(".remark").first, f"work-{code}")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("address")
    parser.add_argument("password")
    arguments = parser.parse_args()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET)
        for code in _COURSES:
            _walk(browser, arguments.address, arguments.password, code)


if __name__ == "__main__":
    main()
