"""The workers' part: checking every variant before publishing, and writing Moodle quizzes."""

import time
from collections.abc import Iterator
from functools import partial
from itertools import islice

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils.translation import gettext

from grading.accounts.models import User
from grading.authoring import drafts
from grading.authoring.checking import try_variant
from grading.authoring.library import Entry
from grading.authoring.models import Export, OwnProblem, Trial
from grading.authoring.publishing import publish
from grading.courses.tasks import discard_files
from grading.jobs.queue import Priority, enqueue, fenced, task
from grading.moodle.cloze import moodle_xml
from grading.pages.wording import explain, in_every_language
from problems.files import parse_problem
from problems.language import Language
from problems.problem import Problem, Variant
from solver.errors import InputError

# A check gives way to other jobs, and shows its progress, after this many seconds.
_TURN = 1.0


def _count(problem: Problem) -> int:
    return sum(1 for _ in problem.all_variants())


@transaction.atomic
def start_trial(problem: OwnProblem) -> None:
    """InputError says what in the draft keeps the variants from being tried at all."""
    problem.lock()
    source = drafts.whole(problem, drafts.current(problem).source)
    drafts.require_room(source)
    parsed = parse_problem(source)
    Trial.objects.filter(problem=problem).delete()
    trial = Trial.objects.create(problem=problem, source=source, total=_count(parsed))
    enqueue(run_trial, key=trial.pk, trial_id=trial.pk)


def _give_up_trial(reason: str, trial_id: int) -> None:
    Trial.objects.filter(pk=trial_id).update(failure=in_every_language(partial(gettext, reason)))


@task("authoring.run_trial", on_give_up=_give_up_trial)
def run_trial(trial_id: int) -> None:
    trial = Trial.objects.filter(pk=trial_id).first()
    if trial is None:
        return
    problem, end = parse_problem(trial.source), time.monotonic() + _TURN
    variants = problem.all_variants()
    # Typesetting is slow and hardly depends on the numbers, so one variant of a scheme will do.
    typeset = {variant.scheme for variant in islice(variants, trial.done)}
    for variant in variants:
        if finding := try_variant(problem, variant, typeset=variant.scheme not in typeset):
            trial.findings.append(finding)
        typeset.add(variant.scheme)
        trial.done += 1
        if time.monotonic() > end:
            break
    with fenced():
        trial.problem.lock()
        if not Trial.objects.filter(pk=trial_id).update(done=trial.done, findings=trial.findings):
            return
        if trial.is_running:
            enqueue(run_trial, key=trial_id, trial_id=trial_id)
        elif not trial.findings:
            publish(trial.problem, trial_id)


@transaction.atomic
def start_export(user: User, entry: Entry, language: Language) -> None:
    earlier = Export.objects.filter(user=user, name=entry.name)
    discard_files(list(earlier.values_list("file", flat=True)))
    earlier.delete()
    export = Export.objects.create(
        user=user,
        name=entry.name,
        source=entry.revision.source,
        language=language.code,
        total=_count(entry.revision.problem),
    )
    enqueue(write_export, key=export.pk, priority=Priority.BULK, export_id=export.pk)


def _give_up_export(reason: str, export_id: int) -> None:
    Export.objects.filter(pk=export_id).update(failure=in_every_language(partial(gettext, reason)))


@task("authoring.write_export", attempts=2, time_limit=1800, on_give_up=_give_up_export)
def write_export(export_id: int) -> None:
    row = Export.objects.filter(pk=export_id)
    export = row.first()
    if export is None or export.file:
        return
    problem = parse_problem(export.source)

    def counted() -> Iterator[Variant]:
        for done, variant in enumerate(problem.all_variants()):
            if done % 10 == 0 and not row.update(done=done):
                return  # The user has asked for another.
            yield variant

    try:
        quiz = moodle_xml(problem, counted(), Language(export.language))
    except InputError as error:
        row.update(failure=in_every_language(partial(explain, error)))
        return
    name = default_storage.save(f"exports/{export_id}.xml", ContentFile(quiz))
    with fenced():
        if not row.update(file=name, done=export.total):
            discard_files([name])
