"""A class submits at once, against as many requests to a view that inserts one row."""

import random
import statistics
from http.cookies import SimpleCookie
from urllib.parse import urlencode

from grading.courses.models import Sheet, Variant
from grading.courses.services import library_revision, publish
from grading.courses.tasks import freeze_key
from grading.submissions.grades import attempts, current_grades
from tests.benchmarks import installation
from tests.benchmarks.client import at_once, request
from tests.benchmarks.measuring import Result
from tests.support.classroom import PROBLEM, browser_of, hidden_fields, key_of
from tools import students

STUDENTS = 400


def _typed(sheet, chance):
    """A quarter work soundly, half carry one slip through, and a quarter add a miscopied value."""
    key, kind = key_of(sheet), chance.randrange(4)
    if kind == 0:
        values = students.rounding(key, chance)
    else:
        values = students.slipping(key, chance.choice(key.asked), chance)
    if kind == 3:
        miscopied = chance.choice(key.asked).name
        values[miscopied] = students.guessing(key, chance)[miscopied]
    typed = {step.name: students.rounded(values.get(step.name, "")) for step in key.asked}
    return {
        f"answer-{name}": value if isinstance(value, str) else f"{value:g}".replace(".", ",")
        for name, value in typed.items()
    }


def _filled_forms(service, sheets):
    """Every student signs in and opens the form. Returns their cookies and what they will send."""
    jars = [SimpleCookie(browser_of(sheet.student.user).cookies) for sheet in sheets]
    paths = [sheet.get_absolute_url() for sheet in sheets]
    pages = at_once(service, list(map(request, paths, jars)))
    chance, forms = random.Random(1), []
    for sheet, path, jar, page in zip(sheets, paths, jars, pages, strict=True):
        jar.load(page.header("set-cookie"))
        fields = {**hidden_fields(page), **_typed(sheet, chance), "submit-attempt": ""}
        forms.append((path, jar, urlencode(fields)))
    return forms


def _rate(replies):
    return len(replies) / max(reply.seconds for reply in replies)


def _percentile(replies):
    return statistics.quantiles((reply.seconds for reply in replies), n=20)[-1]


def _burst(name, database=""):
    with installation.running(database, EPURA_WORKERS=0) as service:
        assignment = installation.draft(STUDENTS, library_revision(PROBLEM))
        publish(assignment.course.staff.get().user, assignment)
        for variant in Variant.objects.all():
            freeze_key(variant)  # Of the workers' part, marking needs the keys alone.
        sheets = list(Sheet.objects.select_related("student__user", "variant"))
        assert len({sheet.variant_id for sheet in sheets}) == 100
        forms = _filled_forms(service, sheets)
        bare = [request("/bare", jar, body) for _, jar, body in forms]
        at_once(service, bare[:20])  # Its first requests should not count against it.
        before = at_once(service, bare)
        ours = at_once(service, [request(*form) for form in forms])
        after = at_once(service, bare)
        assert {reply.status for reply in before + after} == {201}
        marked = {attempt.get_absolute_url() for attempt in attempts(score__isnull=False)}
        errors = sum(r.status != 302 or r.header("location") not in marked for r in ours)
        assert len(marked) == len(current_grades()) >= STUDENTS - errors
    return Result(
        f"{STUDENTS} submit at once, {name}, against a bare view",
        _rate(ours),
        statistics.harmonic_mean([_rate(before), _rate(after)]),
        "a second",
        0.25,
        at_least=True,
        remark=f"{errors} errors; 95th percentile {_percentile(ours):.1f} s",
        is_sound=not errors,
    )


def submitting():
    yield _burst("SQLite")
    with installation.DurablePostgres() as postgres:
        yield _burst("PostgreSQL", postgres.new_database())
