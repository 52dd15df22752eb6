"""The whole round trip, with Epura on https in a frame of another site."""

import json
import re
from urllib.parse import urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.test_story import PASSWORD, PHONE, field, press, right_answers
from tests.support.lms import Canvas, Moodle
from tests.support.peer_lms import Peer
from tests.support.processes import wait_until
from tests.support.tls import TlsFront


@pytest.fixture
def front(tmp_path):
    with TlsFront(tmp_path) as front:
        yield front


@pytest.fixture
def service(front, start_epura):
    service = start_epura("serve", "--port", 0, EPURA_URL=front.url, EPURA_WORKERS=1)
    front.service_port = urlsplit(service.url).port
    return service


def framed(page, lms, source):
    page.goto(f"{lms.url}/frame?{urlencode({'source': source})}")
    return page.frame_locator("iframe")


def launch(page, lms, **who):
    return framed(page, lms, f"{lms.url}/begin?{urlencode(who)}")


def become_administrator(page, service):
    page.goto(re.search(r"https\S+/setup/\S+", service.output)[0])
    page.get_by_label("Full name").fill("Ada Koval")
    page.get_by_label("Username").fill("ada")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("The same password again").fill(PASSWORD)
    press(page, "Create the account")
    page.locator(".menu summary").click()
    press(page, "LMS connections")
    page.wait_for_url("**/lti/platforms/")


def register(page, lms):
    platforms = page.url
    page.get_by_label("Name of the LMS").fill(type(lms).__name__)
    page.get_by_label("Address of the LMS").fill(lms.url)
    press(page, "Get the address to paste")
    address = page.get_by_label("Address to paste").input_value()
    press(framed(page, lms, f"{address}?{lms.registration_query()}"), "Return to the LMS")
    expect(page).to_have_title("org.imsglobal.lti.close")
    page.goto(platforms)


def set_an_assignment(page, lms):
    frame = launch(page, lms, sub="t", activity="pick")
    press(frame, "Create the course")
    press(frame, "New assignment")
    frame.locator('[value="force-method-frame"]').check()
    press(frame, "Save and preview")
    expect(frame.get_by_role("button", name="Publish")).to_be_visible()
    press(frame, "Publish")
    expect(frame.get_by_role("button", name="Publish")).to_have_count(0)
    frame = launch(page, lms, sub="t", activity="pick")
    frame.get_by_role("radio").check()
    press(frame, "Use this assignment")
    expect(frame.get_by_text("The activity is added.")).to_be_visible()


def earn_full_marks(page):
    for name, text in right_answers("47").items():
        field(page, name).fill(text)
    press(page, "Submit attempt 1 of 3")
    expect(page.locator("#score")).to_have_text("100%")


def test_from_registration_to_a_grade_in_each_lms(front, service, new_page):
    admin, desk = (new_page(ignore_https_errors=True) for _ in range(2))
    become_administrator(admin, service)
    for kind in (Peer, Moodle, Canvas):
        with kind() as lms:
            lms.tool_keys = json.load(service.open("/lti/jwks"))
            lms.shows_numbers = kind is Moodle
            lms.enrol("t", "Tess Teacher", role="Instructor")
            lms.enrol("a", "Олена Бондар", "240147")
            lms.enrol("b", "Taras Hnatiuk", "240112")
            register(admin, lms)
            set_an_assignment(desk, lms)

            phone = new_page(ignore_https_errors=True, **PHONE)
            if kind is Canvas:
                # Chromium then keeps no cookie in the frame, as some browsers never do.
                front.alter = lambda data: data.replace(b"None; Partitioned", b"Lax")
                with phone.context.expect_page() as opened:
                    press(launch(phone, lms, sub="a", activity=0), "Open in a new window")
                sheet = opened.value
            else:
                sheet = launch(phone, lms, sub="a", activity=0)
            if not lms.shows_numbers:
                sheet.get_by_label("Your student ID").fill("240147")
                press(sheet, "Use this ID")
            earn_full_marks(sheet)
            front.alter = bytes
            wait_until(lambda: lms.grade("a") == 100, lambda: service.output)

            frame = launch(desk, lms, sub="t")
            press(frame.locator(".tabs"), "LMS")
            expect(frame.get_by_role("link", name="Taras Hnatiuk").first).to_be_visible()
            phone.context.close()
    with Moodle() as stranger:
        page = desk.context.new_page()
        with page.expect_console_message(lambda message: "frame-ancestors" in message.text):
            framed(page, stranger, front.url + "/sign-in/")
    assert "Traceback" not in service.output
