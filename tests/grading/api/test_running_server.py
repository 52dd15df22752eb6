"""Against `epura serve`, with a course and a token made on its pages."""

import re
import subprocess
import sys

import requests
from pypdf import PdfReader

from tests.support.classroom import PASSWORD, hidden_fields
from tests.support.processes import ROOT, environment

SCHEMATHESIS = """
[parameters]
"path.course_id" = 1
"path.student_id" = 1
"path.assignment_id" = 1
"path.sheet_id" = 1
"path.number" = 1
"path.submission_id" = 1
"body.parts[*].problem" = "force-method-frame"

[checks]
# A schema cannot say which problems exist, or which answers a sheet asks for.
positive_data_acceptance.expected-statuses = ["2xx", 404, 409, 422, 429]
"""


def make_token(server):
    with requests.Session() as browser:
        browser.trust_env = False

        def fill(address, **fields):
            return browser.post(address, hidden_fields(browser.get(address)) | fields)

        setup = re.search(r"http\S+/setup/\S+", server.output)[0]
        fill(setup, name="Teacher", username="teacher", password1=PASSWORD, password2=PASSWORD)
        fill(f"{server.url}/courses/new/", title="Mechanics", language="en", time_zone="UTC")
        page = fill(f"{server.url}/courses/1/tokens/", name="Script", scope="write")
    return re.search(r"epura_\w{64}", page.text)[0]


def run(*arguments, folder, **settings):
    result = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=environment(no_proxy="127.0.0.1", PYTHONUTF8=1, **settings),
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def from_manual(language):
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    return re.search(f"```{language}\n(.*?)```", manual, re.DOTALL)[1]


def test_the_manuals_example_runs_and_schemathesis_finds_no_fault_after_it(start_epura, tmp_path):
    server = start_epura("serve", "--port", 0, EPURA_WORKERS=1)
    token, address = make_token(server), f"{server.url}/api/v1"
    printed = run("-c", from_manual("python"), folder=tmp_path, API_URL=address, API_TOKEN=token)
    assert printed == from_manual("text")
    sheets = [PdfReader(file).pages[0].extract_text() for file in sorted(tmp_path.glob("*.pdf"))]
    assert ["Olena Bondar" in text for text in sheets] == [True, False]

    (tmp_path / "schemathesis.toml").write_text(SCHEMATHESIS, encoding="utf-8")
    report = run(
        *("-m", "schemathesis.cli", "run", f"{address}/openapi.json", "--checks=all", "--seed=1"),
        *("--phases=fuzzing", "--max-examples=8"),
        *("--suppress-health-check=all", f"--header=Authorization: Bearer {token}"),
        folder=tmp_path,
    )
    assert re.search(r"Selected: (\d+)/\1\s+Tested: \1", report), report
    assert "Traceback" not in server.output
