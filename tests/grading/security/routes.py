"""Every route of the service, and whom it lets in. A new route needs a line here.

The owner is the student whose work the addresses name, and the classmate has the same variant.
The stranger teaches another course, which the foreign token is for.
"""

from dataclasses import dataclass

from django.urls import reverse

STAFF = "instructor assistant"
READERS = f"{STAFF} owner"
AUTHORS = "instructor stranger admin"
TEACHING = f"{AUTHORS} assistant"
SIGNED_IN = f"{TEACHING} owner classmate"
TOKENS = "read-token write-token"
ANY_TOKEN = f"{TOKENS} foreign-token"
ANYONE = f"{SIGNED_IN} {ANY_TOKEN} anonymous"


@dataclass(frozen=True)
class Route:
    things: str = ""  # What the address of a named route is filled with.
    get: str = ""
    post: str | None = None  # The same as for GET, unless given.
    patch: str = ""
    delete: str = ""

    def roles(self, method):
        own = getattr(self, method)
        return (self.get if own is None else own).split()

    def address(self, name, ids):
        if name.startswith("/"):
            return name.format_map(ids)
        return reverse(name, args=[ids[thing] for thing in self.things.split()])


ROUTES = {
    "/healthz": Route(get=ANYONE, post=""),
    "language": Route(get=ANYONE),
    "sign-in": Route(get=ANYONE),
    "sign-out": Route(post=ANYONE),
    "personal-link": Route("personal", ANYONE),
    "choose-password": Route("instructor wrong"),
    "setup": Route("setup"),  # There is an instructor already.
    "home": Route("", SIGNED_IN),
    "change-password": Route("", TEACHING),
    "instructors": Route("", "admin"),
    "status": Route("", "admin"),
    "password-link": Route("instructor", "admin"),
    "new-course": Route("", AUTHORS),
    "course": Route("course", STAFF),
    "course-settings": Route("course", "instructor"),
    "api-tokens": Route("course", STAFF),
    "staff": Route("course", "instructor"),
    "set-role": Route("course instructor", post="instructor"),
    "copy-course": Route("course", "instructor"),
    "archive-course": Route("course", post="instructor"),
    "problem-picture": Route("course library", "instructor"),
    "export-student": Route("student", "instructor"),
    "erase-student": Route("student", "instructor"),
    "allotment": Route("part", STAFF, post="instructor"),
    "students": Route("course", STAFF),
    "add-students": Route("course", "instructor"),
    "slips": Route("course", "instructor"),
    "gradebook": Route("course", STAFF),
    "export": Route("course", STAFF),
    "grades-file": Route("course ending", STAFF),
    "answers-file": Route("assignment ending", STAFF),
    "record": Route("student", STAFF),
    "override-grade": Route("assignment student", post=STAFF),
    "mark-answer": Route("submission step", STAFF),
    "ask-review": Route("submission step", "owner"),
    "reviews": Route("course", STAFF),
    "new-regrade": Route("part", "instructor"),
    "regrade": Route("regrade", STAFF, post="instructor"),
    "history": Route("assignment", STAFF),
    "insight": Route("assignment", STAFF),
    "new-assignment": Route("course", "instructor"),
    "student": Route("student", "instructor"),
    "assignment": Route("assignment", STAFF),
    "rules": Route("assignment", "instructor"),
    "progress": Route("assignment", STAFF),
    "print-file": Route("assignment", STAFF),
    "student-work": Route("assignment student", STAFF, post="instructor"),
    "preview": Route("part", STAFF),
    "preview-sheet": Route("part code", STAFF),
    "preview-solution": Route("part code", STAFF),
    "sheet": Route("sheet", READERS, post="owner"),
    "sheet-pdf": Route("sheet", READERS),
    "solution-pdf": Route("sheet", STAFF),
    "submission": Route("submission", READERS),
    "submission-solution": Route("submission", STAFF),
    "answers-xlsx": Route("sheet", "owner"),
    "answers-csv": Route("sheet", "owner"),
    "upload-answers": Route("sheet", "owner"),
    "handwritten": Route("sheet", "owner"),
    "attachment": Route("attachment", READERS),
    "paper": Route("part", "instructor"),
    "paper-table": Route("part", "instructor"),
    "record-paper": Route("part", post="instructor"),
    "library": Route("", TEACHING),
    "new-problem": Route("", AUTHORS),
    "import-problem": Route("", AUTHORS),
    "problem": Route("bundled", TEACHING),
    "problem-sheet": Route("bundled code", TEACHING),
    "problem-solution": Route("bundled code", TEACHING),
    "problem-file": Route("published", "instructor"),
    "moodle-export": Route("published", "instructor"),
    "moodle-file": Route("published", "instructor"),
    "copy-problem": Route("bundled", post=AUTHORS),
    "edit-wording": Route("own", "instructor"),
    "edit-data": Route("own", "instructor"),
    "edit-scheme": Route("own scheme", "instructor"),
    "edit-scheme-text": Route("own scheme", "instructor"),
    "edit-variants": Route("own", "instructor"),
    "edit-marking": Route("own", "instructor"),
    "edit-text": Route("own", "instructor"),
    "publish-problem": Route("own", "instructor"),
    "share-problem": Route("own", post="instructor"),
    "draft-history": Route("own", "instructor"),
    "draft-file": Route("own", "instructor"),
    "remove-attachment": Route("attachment", post="owner"),
    "draft": Route("sheet", post="owner"),
    "import-students": Route("course", post="instructor"),
    "publish": Route("assignment", post="instructor"),
    "retry": Route("assignment", post="instructor"),
    "choose-variant": Route("part", post="instructor"),
    "make-distinct": Route("part", post="instructor"),
    "reissue": Route("sheet", post="instructor"),
    "revoke-token": Route("course token", post="instructor"),
    "reset-code": Route("student", post="instructor"),
    "delete-assignment": Route("assignment", post="instructor"),
    "/assignments/{assignment}/print-1.pdf": Route(get=STAFF),
    "lms": Route("course", STAFF),
    "lms-refresh": Route("course", post="instructor"),
    "lms-confirm": Route("course", post="instructor"),
    "lms-unlink": Route("course", post="instructor"),
    "lms-account": Route("student", "instructor"),
    "lms-grades": Route("assignment", STAFF),
    "lms-send": Route("assignment", post="instructor"),
    "lms-column": Route("assignment", post="instructor"),
    "lti-platforms": Route("", "admin"),
    "lti-new-platform": Route("", "admin"),
    "lti-platform": Route("platform", "admin"),
    "lti-rotate": Route(post="admin"),
    "lti-jwks": Route(get=ANYONE),
    "lti-register": Route("invitation", ANYONE, post=""),
    # No session or token opens these: only the LMS's word does, for the browser that it launched.
    "lti-login": Route(),
    "lti-launch": Route(),
    "lti-enter": Route("launch"),
    "lti-link": Route("launch"),
    "lti-pick": Route("launch"),
    "lti-identify": Route("launch"),
    "api-reference": Route(get=ANYONE, post=""),
    "openapi": Route(get=ANYONE, post=""),
    "/api/unknown": Route(),
    "/api/v1/courses": Route(get=ANY_TOKEN, post=""),
    "/api/v1/problems": Route(get=ANY_TOKEN, post=""),
    "/api/v1/courses/{course}": Route(get=TOKENS, post=""),
    "/api/v1/courses/{course}/students": Route(get=TOKENS, post="write-token"),
    "/api/v1/courses/{course}/assignments": Route(get=TOKENS, post="write-token"),
    "/api/v1/courses/{course}/grades": Route(get=TOKENS, post=""),
    "/api/v1/students/{student}": Route(get=TOKENS, patch="write-token", post=""),
    "/api/v1/assignments/{assignment}": Route(
        get=TOKENS, patch="write-token", delete="write-token", post=""
    ),
    "/api/v1/assignments/{assignment}/publish": Route(post="write-token"),
    "/api/v1/assignments/{assignment}/retry": Route(post="write-token"),
    "/api/v1/assignments/{assignment}/progress": Route(get=TOKENS, post=""),
    "/api/v1/assignments/{assignment}/print/1.pdf": Route(get=TOKENS, post=""),
    "/api/v1/assignments/{assignment}/sheets": Route(get=TOKENS, post=""),
    "/api/v1/assignments/{assignment}/submissions": Route(get=TOKENS, post=""),
    "/api/v1/sheets/{sheet}": Route(get=TOKENS, post=""),
    "/api/v1/sheets/{sheet}/variant": Route(get=TOKENS, post=""),
    "/api/v1/sheets/{sheet}/sheet.pdf": Route(get=TOKENS, post=""),
    "/api/v1/sheets/{sheet}/solution.pdf": Route(get=TOKENS, post=""),
    "/api/v1/sheets/{sheet}/submissions": Route(post="write-token"),
    "/api/v1/submissions/{submission}": Route(get=TOKENS, post=""),
}
