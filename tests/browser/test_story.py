"""From an empty installation to a grade, with a real server, real workers and a real browser."""

import io
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from problems.files import load_problem
from problems.kinds import solve

PHONE = {"viewport": {"width": 360, "height": 740}}
PASSWORD = "a long test phrase"


def right_answers(code):
    problem = load_problem("force-method-frame")
    return {
        step.name: step.value if isinstance(step.value, str) else f"{step.value:.5g}"
        for step in solve(problem, problem.variant(code)).key.asked
    }


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def field(page, name):
    return page.locator(f'[name="answer-{name}"]')


def pdf_text(page, link):
    address = page.get_by_role("link", name=link).evaluate("link => link.href")
    pages = PdfReader(io.BytesIO(page.request.get(address).body())).pages
    return "".join(one.extract_text() for one in pages)


def fits_its_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")


@pytest.fixture(params=["sqlite", "postgresql-celery"])
def service(request):
    settings = {"EPURA_WORKERS": 1}
    if request.param != "sqlite":
        settings["DATABASE_URL"] = request.getfixturevalue("postgres").new_database()
        settings["REDIS_URL"] = request.getfixturevalue("redis_server").url
    # Asked for last, so that the service stops before its servers do.
    return request.getfixturevalue("start_epura")("serve", "--port", 0, **settings)


def test_an_instructor_issues_an_assignment_and_a_student_earns_a_grade(service, new_page):
    desk = new_page(timezone_id="Europe/Kyiv")
    desk.goto(re.search(r"http\S+/setup/\S+", service.output)[0])
    desk.get_by_label("Full name").fill("Ada Koval")
    desk.get_by_label("Username").fill("ada")
    desk.get_by_label("Password", exact=True).fill(PASSWORD)
    desk.get_by_label("The same password again").fill(PASSWORD)
    press(desk, "Create the account")

    press(desk, "New course")
    desk.get_by_label("Title").fill("Structural Mechanics")
    expect(desk.get_by_label("Time zone")).to_have_value("Europe/Kyiv")
    press(desk, "Create the course")
    desk.get_by_label("Type or paste the list").fill("Олена Бондар 240147\nTaras Hnatiuk 240112")
    press(desk, "Read the list")
    press(desk, "Save these students")
    desk.locator('[value="force-method-frame"]').check()
    press(desk, "Save and preview")
    press(desk, "Variants and keys")
    desk.get_by_label("Or a student ID").fill("240147")
    press(desk, "Show")
    expect(desk.get_by_role("heading", name="Variant 47")).to_be_visible()
    press(desk, "Publish")
    expect(desk.get_by_role("heading", name="Ready to print")).to_be_visible()
    assert re.search("Олена Бондар.*Taras Hnatiuk", pdf_text(desk, "All sheets"), re.DOTALL)
    assignment = desk.url
    press(desk, "Sign-in slips")
    code = desk.locator(".slip", has_text="Олена").locator(".code").inner_text()

    phone = new_page(**PHONE)
    phone.goto(service.url)
    phone.get_by_label("Personal code").fill(code)
    press(phone, "Open my assignments")
    press(phone, "Open the task")
    expect(phone.locator("figure svg").first).to_be_visible()
    assert "240147" in pdf_text(phone, "Task sheet")
    assert fits_its_screen(phone)

    field(phone, "X1").fill("37 500 N")
    expect(phone.locator(".answer", has=field(phone, "X1"))).to_contain_text("Read as 37.5 kN")
    phone.reload()
    expect(field(phone, "X1")).to_have_value("37 500 N")
    field(phone, "X1").fill("no idea")
    phone.once("dialog", lambda question: question.accept())
    press(phone, "Submit attempt 1 of 3")
    expect(phone.get_by_role("alert")).to_contain_text("No attempt was used")
    for name, text in right_answers("47").items():
        field(phone, name).fill(text)
    phone.get_by_role("button", name="Submit attempt 1 of 3").dblclick()
    expect(phone.locator("#score")).to_have_text("100%")
    assert fits_its_screen(phone)

    desk.goto(assignment)
    cells = desk.get_by_role("row", name="Олена Бондар").get_by_role("cell")
    expect(cells).to_have_text(["Олена Бондар", "240147", "", "47", "1", "100%"])


def test_a_student_of_the_demo_answers_in_ukrainian_with_no_scripts(demo, new_page):
    page = new_page(locale="uk", java_script_enabled=False, **PHONE)
    page.goto(re.search(r"Student: +(\S+)", demo.output)[1])
    press(page, "До моїх завдань")
    press(page, "Відкрити завдання")
    field(page, "X1").fill("−12,5")
    field(page, "X1").press("Enter")
    expect(page.locator(".answer", has=field(page, "X1"))).to_contain_text("як −12,5 кН")
    press(page, "Здати (спроба 1 із 3)")
    expect(page.locator('[data-step="X1"]')).to_contain_text("Помилка")
