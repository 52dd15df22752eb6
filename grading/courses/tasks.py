"""The workers' part: solving variants, and making sheets and the file for printing."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import groupby
from operator import itemgetter
from secrets import token_hex

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import QuerySet
from django.utils import translation

from grading.courses.documents import sheet_document, solution_of
from grading.courses.models import Assignment, PrintFile, Sheet, SheetState, Variant
from grading.jobs.queue import enqueue, enqueue_many, fenced, task
from grading.pages.wording import explain, in_every_language
from problems.language import Language
from problems.typeset.pdf import to_pdf
from solver.errors import InputError

# A PDF is built in memory, and a printer’s tray holds about as much.
SHEETS_IN_A_FILE = 250
Stack = list[tuple[int, str]]  # Each sheet's id, and the name of its own PDF.
_FOR_DOCUMENT = ("part__assignment__course", "student", "variant__revision")


def sheets_of(assignment_id: int) -> QuerySet[Sheet]:
    """Those that are printed: the sheets of students who take the course."""
    return Sheet.objects.filter(part__assignment=assignment_id, student__is_active=True)


def discard_files(names: Iterable[str | None]) -> None:
    for name in filter(None, names):
        transaction.on_commit(partial(default_storage.delete, name), robust=True)


def freeze_key(variant: Variant) -> None:
    if variant.key is None:
        variant.key = solution_of(variant.revision, variant.code).key.to_json()
        Variant.objects.filter(pk=variant.pk, key__isnull=True).update(key=variant.key)


def _fail_sheet(sheet_id: int, word: Callable[[], str]) -> None:
    sheet = Sheet.objects.filter(pk=sheet_id)
    sheet.update(state=SheetState.FAILED, failure=in_every_language(word))
    for assignment_id in sheet.values_list("part__assignment", flat=True):
        enqueue(make_print_file, key=assignment_id, assignment_id=assignment_id)


def _give_up_sheet(reason: str, sheet_id: int) -> None:
    _fail_sheet(sheet_id, partial(translation.gettext, reason))


@task("courses.make_sheet", on_give_up=_give_up_sheet)
def make_sheet(sheet_id: int) -> None:
    sheet = Sheet.objects.select_related(*_FOR_DOCUMENT).filter(pk=sheet_id).first()
    if sheet is None:
        return
    assignment, variant = sheet.part.assignment, sheet.variant
    try:
        freeze_key(variant)
        pdf = to_pdf([sheet_document(sheet, Language(assignment.course.language))])
    except InputError as error:
        with fenced():
            _fail_sheet(sheet_id, partial(explain, error))
        return
    name = default_storage.save(f"sheets/{assignment.pk}/{sheet_id}.pdf", ContentFile(pdf))
    with fenced():
        unchanged = Sheet.objects.filter(pk=sheet_id, variant=variant)
        stored = unchanged.update(state=SheetState.READY, failure=None, pdf=name)
        discard_files({sheet.pdf.name} - {name} if stored else [name])
    # After the commit, or the last two workers might each see the other's sheet as waiting.
    if not sheets_of(assignment.pk).filter(state=SheetState.WAITING).exists():
        enqueue(make_print_file, key=assignment.pk, assignment_id=assignment.pk)


def _fail_printing(assignment_id: int, word: Callable[[], str]) -> None:
    Assignment.objects.filter(pk=assignment_id).update(print_failure=in_every_language(word))


def _give_up_printing(reason: str, assignment_id: int, **_: int) -> None:
    _fail_printing(assignment_id, partial(translation.gettext, reason))


def _stacks(assignment_id: int) -> list[Stack]:
    """Those for each file; none while a sheet waits. Only a group too large for one is split."""
    rows = list(sheets_of(assignment_id).values_list("student__group", "state", "pk", "pdf"))
    if any(row[1] == SheetState.WAITING for row in rows):
        return []
    stacks: list[Stack] = []
    for _, members in groupby(rows, itemgetter(0)):
        ids = [(pk, pdf) for _, state, pk, pdf in members if state == SheetState.READY]
        if stacks and len(stacks[-1]) + len(ids) <= SHEETS_IN_A_FILE:
            stacks[-1] += ids
        else:
            stacks += (
                ids[at : at + SHEETS_IN_A_FILE] for at in range(0, len(ids), SHEETS_IN_A_FILE)
            )
    return stacks


def _print(assignment: Assignment, position: int, stack: list[int]) -> PrintFile:
    language = Language(assignment.course.language)
    sheets = Sheet.objects.filter(pk__in=stack).select_related(*_FOR_DOCUMENT)
    groups = [group for group in sheets.values_list("student__group", flat=True) if group]
    pdf = to_pdf(sheet_document(sheet, language) for sheet in sheets.iterator(chunk_size=100))
    return PrintFile(
        assignment=assignment,
        position=position,
        groups=" … ".join(dict.fromkeys(groups[:1] + groups[-1:])),
        size=len(stack),
        file=default_storage.save(f"print/{assignment.pk}/{token_hex(8)}.pdf", ContentFile(pdf)),
    )


def discard_print_files(assignment: Assignment) -> None:
    discard_files(assignment.print_files.values_list("file", flat=True))
    assignment.print_files.all().delete()


def is_printed(assignment: Assignment) -> bool:
    ready = sheets_of(assignment.pk).filter(state=SheetState.READY).count()
    return sum(assignment.print_files.values_list("size", flat=True)) >= ready


@task("courses.make_print_file", on_give_up=_give_up_printing)
def make_print_file(assignment_id: int) -> None:
    """A job for each file, so that workers share them, and other work can come in between."""
    ids = {
        f"{assignment_id}-{position}": {"assignment_id": assignment_id, "position": position}
        for position, _ in enumerate(_stacks(assignment_id), 1)
    }
    enqueue_many(print_stack, ids)


@task("courses.print_stack", time_limit=600, on_give_up=_give_up_printing)
def print_stack(assignment_id: int, position: int) -> None:
    def contents() -> list[Stack]:
        return _stacks(assignment_id)[position - 1 : position]

    assignment = Assignment.objects.select_related("course").filter(pk=assignment_id).first()
    at_start = contents()
    if not (assignment and at_start) or assignment.print_files.filter(position=position).exists():
        return
    try:
        made = _print(assignment, position, [pk for pk, _ in at_start[0]])
    except InputError as error:
        with fenced():
            _fail_printing(assignment_id, partial(explain, error))
        return
    is_kept = False
    try:
        with fenced():
            assignment.course.lock()
            # Otherwise the roster changed meanwhile, and that has queued the printing again.
            if contents() != at_start:
                return
            made.save()
            if is_printed(assignment):
                Assignment.objects.filter(pk=assignment_id).update(print_failure=None)
        is_kept = True
    finally:
        if not is_kept:
            discard_files([made.file.name])
