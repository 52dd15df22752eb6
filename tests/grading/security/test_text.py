"""One awkward string goes through every field, and must come out everywhere as mere text."""

import csv
import io
import json
import re
from html.parser import HTMLParser
from xml.etree.ElementTree import fromstring

from grading.accounts.models import User
from grading.authoring.library import entry_for
from grading.courses import rosters, services
from grading.courses.models import Assignment
from grading.gradebook import marks
from grading.jobs.queue import run_pending
from grading.lti.models import Learner, Link, Platform
from tests.grading.authoring.desk import PROPPED, Desk
from tests.grading.security.conftest import furnished, published
from tests.grading.security.reading import cells_of, is_xlsx, text_of
from tests.grading.security.routes import ROUTES
from tests.support.classroom import browser_of, form_data, hand_in

# A formula for a spreadsheet, a tag and an attribute for a page, and markup of Epura's own.
AWKWARD = "=1\"' zq=1><zq>&lt;$^{0}$%s\\"
QUOTED = json.dumps(AWKWARD)

FRAME = (
    PROPPED.replace('title = "A propped cantilever"', f"title = {QUOTED}\nstatement = {QUOTED}")
    .replace('unit = "kN"', f'unit = "kN", symbol = {QUOTED}')
    .replace(" AB = ", f" {QUOTED} = ")
    .replace('"AB"', QUOTED)
)
# It cannot be published with such a node, but the editor tries to draw it.
DRAFT = FRAME.replace(" B = ", f" {QUOTED} = ").replace('"B"', QUOTED)
FORMULAS = """
format = 1
kind = "formula"
title = @
given.b = { unit = @, symbol = @, range = [1, 2] }

[[schemes]]
statement = @
figure = [{ shape = "label", at = [0, 0], text = @ }]
steps = [
  { name = "X1", label = @, unit = "mm", symbol = @, note = @, formula = "10*b" },
  { name = "c", label = @, type = "choice", options = { yes = @, no = "No" }, formula = "'yes'" },
]
checks = [{ left = "X1", right = "b*10", label = @ }]
""".replace("@", QUOTED)


class Tags(HTMLParser):
    def handle_starttag(self, tag, attributes):
        names = {name for name, _ in attributes}
        assert not {"zq", "style"} & {tag, *names}
        assert not any(name.startswith(("on", "hx-on")) for name in names)
        assert tag != "script" or "src" in names


def require_text(reply):
    """Returns whether the string is there whole."""
    assert not re.search(r"[<>\\]", "".join(reply.headers.values()))
    kind = reply["Content-Type"]
    if kind == "application/zip":
        return False
    if reply.streaming:
        reply.streaming_content = [content := reply.getvalue()]
    else:
        content = reply.content
    if kind.startswith("text/html"):
        Tags().feed(content.decode())
    elif is_xlsx(reply):
        assert all(cell.data_type != "f" for cell in cells_of(content))
    elif kind.startswith("text/csv"):
        rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
        assert not [cell for row in rows for cell in row if cell.startswith("=")]
    elif kind.endswith("xml"):
        root = fromstring(content)
        assert not [part for part in root.iter() if "zq" in part.tag or "zq" in part.attrib]
        Tags().feed("".join(part.text for part in root.iterfind(".//questiontext/text")))
    return AWKWARD in text_of(reply)


def name_everything(room):
    room.course.title = room.course.term = AWKWARD
    services.change_course(room.instructor, room.course)
    room.ann.name = room.ann.group = room.ann.email = AWKWARD
    room.ann.identifier = f"{AWKWARD}47"
    rosters.change_student(room.instructor, room.ann)
    User.objects.update(name=AWKWARD)
    Platform.objects.update(name=AWKWARD, issuer=AWKWARD, deployments=AWKWARD)
    Link.objects.update(title=AWKWARD, roster_failure={"reason": "", "detail": AWKWARD})
    Learner.objects.update(name=AWKWARD, claim=AWKWARD)


def test_users_text_stays_text_everywhere(room, school, monkeypatch):
    monkeypatch.undo()  # The school draws no sheets.
    name_everything(room)
    for source in (FRAME, FORMULAS):
        own = published(room, source)
        revision = entry_for(room.instructor, own.name).revision
        rules = {"title": AWKWARD, "solution_time": "now", "own_primary_system": True}
        room.assignment = Assignment(course=room.course, **rules)
        services.create_assignment(room.instructor, room.assignment, [revision])
        services.publish(room.instructor, room.assignment)
        run_pending()
        sheet = room.sheet(room.ann)
        attempt = hand_in(sheet, {"X1": "=1"})
        marks.ask_for_review(room.ann.user, attempt, "X1", AWKWARD)
        marks.override_answer(room.instructor, attempt, "X1", 0.5, AWKWARD)
        marks.override_grade(room.instructor, room.assignment, room.ann, 0.5, AWKWARD)
        room.course.tokens.all().delete()
        addresses = furnished(room, school, own, AWKWARD)

        ann, teacher = browser_of(room.ann.user), browser_of(room.instructor)
        typed = form_data(sheet, {"X1": AWKWARD}) | {"release": AWKWARD}
        query = dict.fromkeys(("variant", "id", "group", "search", "sort", "next"), AWKWARD)
        replies = {
            "typing": ann.post(addresses["draft"], typed),
            "refusal": ann.post(addresses["sheet"], typed),
            "own sheet": ann.get(addresses["sheet"]),
            "own attempt": ann.get(addresses["submission"]),
            "roster": teacher.post(addresses["add-students"], {"text": f"{AWKWARD}\t{AWKWARD}"}),
            "signing in": browser_of().post("/sign-in/", {"username": AWKWARD, "code": AWKWARD}),
            "xlsx": teacher.get(addresses["answers-file"].replace("csv", "xlsx")),
            "own solution": teacher.get(f"/problems/{own.name}/{sheet.variant.code}/solution.pdf"),
            "own page": teacher.get(f"/problems/{own.name}/"),
            "picture": teacher.get(
                addresses["problem-picture"].replace("force-method-frame", own.name)
            ),
            **{
                f"{n}?": teacher.get(addresses[n], query) for n in ("preview", "gradebook", "slips")
            },
        }
        for name, route in ROUTES.items():
            if route.things.startswith("bundled") or name in ("api-reference", "openapi"):
                continue
            for role, client in [("instructor", teacher), ("owner", ann), ("admin", school.admin)]:
                if role in route.roles("get"):
                    replies[name] = client.get(addresses[name], follow=True)
                    break
        assert {name for name, reply in replies.items() if reply.status_code >= 400} <= {
            "refusal",
            "lti-register",
        }
        whole = {name for name, reply in replies.items() if require_text(reply)}
        assert whole >= {"own attempt", "own sheet", "sheet-pdf", "solution-pdf", "xlsx", "slips"}


def test_a_node_s_name_stays_text_in_the_editor(room):
    desk = Desk(room.instructor, DRAFT)
    for page in (desk.open("scheme", 0).page, desk.open("marking").page, desk.publish()):
        assert require_text(page)
