"""The workers' part of a regrade, which for a large class takes longer than a request may."""

from collections.abc import Callable
from functools import partial

from django.db.models import QuerySet
from django.utils import timezone, translation

from grading.gradebook.models import Regrade, Stage
from grading.gradebook.remarking import Remarking
from grading.jobs.queue import fenced, task
from grading.pages.wording import explain, in_every_language
from solver.errors import InputError

_TIME_LIMIT = 3600


def _unfinished(regrade_id: int) -> QuerySet[Regrade]:
    return Regrade.objects.filter(pk=regrade_id, stage__in=[Stage.PREVIEWING, Stage.APPLYING])


def _refuse(regrade_id: int, word: Callable[[], str]) -> None:
    _unfinished(regrade_id).update(stage=Stage.REFUSED, refusal=in_every_language(word))


def _give_up(reason: str, regrade_id: int) -> None:
    _refuse(regrade_id, partial(translation.gettext, reason))


@task("gradebook.regrade", time_limit=_TIME_LIMIT, on_give_up=_give_up)
def advance_regrade(regrade_id: int) -> None:
    """Make the preview or, once that is confirmed, carry the regrade out."""
    regrade = _unfinished(regrade_id).first()
    if regrade is None:
        return
    remarking = Remarking(regrade)
    try:
        remarking.work_out()
        with fenced():
            if regrade.stage == Stage.APPLYING:
                remarking.apply()
            regrade.stage = Stage.APPLIED if regrade.stage == Stage.APPLYING else Stage.PREVIEWED
            regrade.at = timezone.now()
            regrade.save(force_update=True)
    except InputError as error:
        with fenced():
            _refuse(regrade_id, partial(explain, error))
