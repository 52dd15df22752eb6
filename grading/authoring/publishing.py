"""From a checked draft to a revision that can be assigned."""

from django.db import transaction
from django.db.models import Max

from grading.authoring.models import Edition, OwnProblem, Trial
from grading.courses.models import Revision
from solver.errors import InputError


@transaction.atomic
def publish(problem: OwnProblem, trial_id: int) -> None:
    """Publishes the text that was checked, whatever has been typed since."""
    problem.lock()
    trial = Trial.objects.filter(pk=trial_id, problem=problem).first()
    if trial is None or not trial.has_passed:
        raise InputError("Check the variants again before publishing.")
    if problem.published and problem.published.source == trial.source:
        return
    problem.published = Revision.objects.create(name=problem.name, source=trial.source)
    problem.save(update_fields=["published"])
    last = problem.editions.aggregate(last=Max("number", default=0))["last"]
    Edition.objects.create(problem=problem, revision=problem.published, number=last + 1)
