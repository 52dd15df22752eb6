import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from grading.tables.reading import read_table
from solver.errors import InputError
from tests.grading.security.oversized import workbook
from tests.grading.tables.workbooks import xlsx

ROOT = Path(__file__).parents[3]


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux caps a process's memory.")
def test_past_each_limit_comes_a_quick_and_clear_refusal():
    settings = {
        "DJANGO_SETTINGS_MODULE": "tests.settings",
        "TEST_DATABASE_URL": "",
        "OPENBLAS_NUM_THREADS": "1",  # Each thread would reserve memory.
    }
    command = [sys.executable, "-m", "tests.grading.security.oversized"]
    run = subprocess.run(
        command, cwd=ROOT, env=os.environ | settings, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr[-3000:]
    report = json.loads(run.stdout)
    cases = report["cases"].items()
    assert {name: one["said"] for name, one in cases if one["expected"] not in one["said"]} == {}
    assert {name: one["seconds"] for name, one in cases if one["seconds"] > 5} == {}
    assert report["megabytes"] < 400


def test_a_part_that_many_sheets_name_is_not_read_again_and_again():
    space = "http://schemas.openxmlformats.org"
    sheets = "".join(f'<sheet name="S{n}" sheetId="{n}" r:id="rId1"/>' for n in range(1, 3000))
    book = (
        f'<workbook xmlns="{space}/spreadsheetml/2006/main" '
        f'xmlns:r="{space}/officeDocument/2006/relationships"><sheets>{sheets}</sheets></workbook>'
    )
    with pytest.raises(InputError, match="Save the table as XLSX or CSV"):
        read_table(workbook("xl/workbook.xml", [book.encode()]))
    assert len(read_table(xlsx(*[[["X1", 1]]] * 60)).rows) == 1
