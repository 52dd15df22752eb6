"""Documents against a plain ReportLab page."""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from problems.files import load_problem
from problems.kinds import solve
from problems.language import Language
from problems.sheets import Recipient, task_sheet, worked_solution
from problems.typeset.boxes import FONTS
from problems.typeset.pages import paginate
from problems.typeset.pdf import to_pdf
from tests.benchmarks.measuring import Result, milliseconds

UKRAINIAN = Language("uk")
registerFont(TTFont("plain", FONTS / "DejaVuSerifCondensed.ttf"))


def plain_pages(count=100):
    """Files of one page: 25 lines of text in an embedded font, and 100 strokes."""
    for _ in range(count):
        canvas = Canvas(io.BytesIO())
        canvas.setFont("plain", 10)
        for line in range(25):
            canvas.drawString(
                50, 800 - 14 * line, f"{line}. Побудуйте епюри M, Q і N для заданої рами."
            )
        for stroke in range(100):
            canvas.line(50 + 5 * stroke, 100, 55 + 5 * stroke, 300)
        canvas.save()


def documents():
    """Each of the 100 variants once, in a file of its own, after one document of each scheme.

    So the fonts, the wording and the schemes' closed forms are warm, as in a running worker, and
    nothing is that belongs to a variant or a student. Hence there is a single round.
    """
    problem = load_problem("force-method-frame")
    solutions = [solve(problem, variant) for variant in problem.all_variants()]
    for name, make, target in (
        ("A task sheet", task_sheet, 4),
        ("A worked solution, per page", worked_solution, 10),
    ):
        to_pdf(make(solution, UKRAINIAN) for solution in solutions[:10])
        made, ours, plain = [], 0.0, 0.0
        for solution in solutions[10:]:

            def one(make=make, solution=solution, made=made):
                student = Recipient(f"Студентка Номер {len(made)}", f"2504{solution.variant.code}")
                made.append(make(solution, UKRAINIAN, student))
                to_pdf(made[-1:])

            mine, theirs = milliseconds(one, lambda: plain_pages(1), rounds=1)
            ours, plain = ours + mine, plain + theirs
        pages = sum(len(paginate(document)) for document in made)
        yield Result(name, ours / pages, plain / len(made), "ms", target)


def issuing():
    with tempfile.TemporaryDirectory() as folder:
        roster = Path(folder, "roster.csv")
        lines = (f"{250000 + number},Студентка Номер {number}" for number in range(400))
        roster.write_text("\n".join(["id,name", *lines]), encoding="utf-8")
        command = [
            "issue",
            "force-method-frame",
            "--roster",
            roster,
            "--out",
            f"{folder}/out",
            "--lang",
            "uk",
        ]
        before = os.times()
        subprocess.run([sys.executable, "-m", "grading", *command], check=True, capture_output=True)
        after = os.times()
    seconds = sum(after[2:4]) - sum(before[2:4])
    [plain] = milliseconds(plain_pages)
    yield Result(
        "`epura issue` for 400, CPU a student", 1000 * seconds / 400, plain / 100, "ms", 10
    )
