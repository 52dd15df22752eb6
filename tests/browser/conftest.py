import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.processes import PATIENCE, program

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
]


@pytest.fixture
def new_page():
    """Opens pages that share no cookies. A script error or a breach of the CSP fails the test.

    Not for the whole session: Django refuses queries while Playwright's event loop runs.
    """
    executable, complaints = program("chromium"), []
    expect.set_options(timeout=PATIENCE * 1000)

    def note(message):
        if "Content Security Policy" in message.text:
            complaints.append(message.text)

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=QUIET)

        def open_page(**options):
            page = browser.new_context(**{"locale": "en", **options}).new_page()
            page.set_default_timeout(PATIENCE * 1000)
            page.on("console", note)
            page.on("pageerror", lambda error: complaints.append(str(error)))
            return page

        yield open_page
        browser.close()
    assert complaints == []
