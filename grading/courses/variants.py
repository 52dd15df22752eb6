"""Who has, or would get, which variant of a problem. `issuing` turns that into sheets."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import tomlkit
from django.db import transaction
from django.db.models import Max, Q

from grading.accounts.models import User
from grading.courses.access import require_staff
from grading.courses.documents import solution_of
from grading.courses.models import Course, Part, Revision, Sheet, Student
from grading.pages.wording import explain, language
from grading.tables.ids import id_key
from problems.dealing import Seat, deal
from problems.files import parse_problem, parse_tables
from problems.variant_rule import VariantRule
from solver.errors import InputError

_FAILURES_NAMED = 10


@dataclass(frozen=True)
class Line:
    student: Student
    code: str
    sheet_id: int | None = None  # Once it is issued.
    is_chosen: bool = False  # By an instructor.


def _numbered(course: Course) -> list[Student]:
    """Those who have no number in their group's list, with the next free ones. Not saved."""
    newcomers = list(course.students.filter(number=None).order_by("pk"))
    last = dict(course.students.order_by().values_list("group").annotate(Max("number")))
    for student in newcomers:
        student.number = last[student.group] = (last[student.group] or 0) + 1
    return newcomers


def number_newcomers(course: Course) -> None:
    Student.objects.bulk_update(_numbered(course), ["number"], batch_size=200)


def _dealt(part: Part, students: Sequence[Student], held: Iterable[tuple[str, str]]) -> list[str]:
    course = part.assignment.course
    lacks_number = any(student.number is None for student in students)
    numbers = {one.pk: one.number for one in _numbered(course)} if lacks_number else {}
    seats = [
        Seat(one.identifier, numbers.get(one.pk, one.number or 1), one.group) for one in students
    ]
    return deal(part.revision.problem, seats, course.term, held)


def allotment(part: Part) -> list[Line]:
    """Everyone who takes the course, with the variant that they have or would be given now."""
    students = part.assignment.course.students.filter(is_active=True).exclude(identifier="")
    chosen = dict(part.chosen.values_list("student", "code"))
    rows = list(part.sheets.values_list("student", "pk", "variant__code"))
    sheets = {student: pk for student, pk, _ in rows}
    codes = chosen | {student: code for student, _, code in rows}
    held = [(one.group, codes[one.pk]) for one in students if one.pk in codes]
    rest = [one for one in students if one.pk not in codes]
    codes |= zip((one.pk for one in rest), _dealt(part, rest, held), strict=True)
    return [Line(one, codes[one.pk], sheets.get(one.pk), one.pk in chosen) for one in students]


def variant_code(part: Part, student: Student) -> str:
    """What the rule would give the student today. An issued sheet keeps its own."""
    others = part.sheets.filter(student__is_active=True).exclude(student=student)
    # The query runs only under a distinct rule.
    return _dealt(part, [student], others.values_list("student__group", "variant__code"))[0]


def code_for_id(part: Part, identifier: str) -> str:
    """The variant of the student with this ID, or else what the rule makes of the ID."""
    for line in allotment(part):
        if id_key(line.student.identifier) == id_key(identifier):
            return line.code
    return part.revision.problem.variant_for(identifier, term=part.assignment.course.term).code


def code_by_corrected_id(sheet: Sheet) -> str | None:
    """The variant that the student's ID gives, if it was corrected and that is another one."""
    if sheet.chosen_by in ("", sheet.student.identifier):
        return None
    code = variant_code(sheet.part, sheet.student)
    return code if code != sheet.variant.code else None


def sharing(lines: Iterable[Line]) -> dict[str, list[Line]]:
    """The variants that more than one student has."""
    holders = defaultdict(list)
    for line in lines:
        holders[line.code].append(line)
    return {code: holders[code] for code in sorted(holders) if len(holders[code]) > 1}


def separated(part: Part) -> list[Line]:
    """New variants for issued sheets that share one. Work begun and choices by hand stay."""
    has_work = Q(submissions__isnull=False) | Q(draft__isnull=False) | Q(attachments__isnull=False)
    begun = set(part.sheets.filter(has_work).values_list("student", flat=True))
    lines = [line for line in allotment(part) if line.sheet_id]
    movers = []
    for holders in sharing(lines).values():
        free = [one for one in holders if not (one.is_chosen or one.student.pk in begun)]
        movers += free[1:] if len(free) == len(holders) else free
    moving = {line.student.pk for line in movers}
    held = [(line.student.group, line.code) for line in lines if line.student.pk not in moving]
    codes = _dealt(part, [line.student for line in movers], held)
    changed = zip(movers, codes, strict=True)
    return [replace(line, code=code) for line, code in changed if code != line.code]


def confirm(part: Part, lines: Iterable[Line]) -> None:
    """Solve each variant. InputError names those that cannot be issued, and whose they are."""
    names = defaultdict(list)
    for line in lines:
        names[line.code].append(line.student.name)
    reasons = {}
    for code in names:
        try:
            solution_of(part.revision, code)
        except InputError as error:
            reasons[code] = explain(error)
    if reasons:
        named = [f"{code} ({', '.join(names[code][:5])}): {why}" for code, why in reasons.items()]
        raise InputError(
            "These variants of “{title}” cannot be issued. {failures}",
            title=part.revision.problem.title[language().code],
            failures=" ".join([*named[:_FAILURES_NAMED], ", ".join([*reasons][_FAILURES_NAMED:])]),
        )


def with_rule(old: Revision, rule: VariantRule) -> Revision:
    """The same revision if it has this rule, or else a new one, not saved yet."""
    if rule == old.problem.variants:
        return old
    is_json = old.source.lstrip("\ufeff \t\r\n").startswith("{")
    text = tomlkit.dumps(parse_tables(old.source)) if is_json else old.source
    document = tomlkit.parse(text.removeprefix("\ufeff"))
    document.pop("variants", None)
    document["variants"] = rule.model_dump()
    source = tomlkit.dumps(document)
    parse_problem(source)
    return old.amended(source)


def store_rule(part: Part, rule: VariantRule) -> None:
    revision = with_rule(part.revision, rule)
    if revision.pk is None:
        revision.save()
        part.revision = revision
        part.save(update_fields=["revision"])


@transaction.atomic
def set_rule(by: User, part: Part, rule: VariantRule) -> None:
    require_staff(by, part.assignment.course, change=True)
    part.assignment.course.lock()
    part.refresh_from_db()
    if part.assignment.published_at:
        raise InputError("The rule is fixed once the assignment is published.")
    store_rule(part, rule)
    # A code names the columns that take rows of their own, so it may fit the new rule no more.
    for choice in part.chosen.all():
        try:
            part.revision.problem.variant(choice.code)
        except InputError:
            raise InputError(
                "{name} has variant {code}, set by hand, which this rule does not have. "
                "Take that choice back first.",
                name=choice.student.name,
                code=choice.code,
            ) from None
