"""A regrade in two steps: `regrade` has the preview made, and `confirm` has it carried out."""

from django.db import transaction

from grading.accounts.models import User
from grading.courses.access import require_staff
from grading.courses.models import Part, Revision
from grading.courses.variants import with_rule
from grading.gradebook.models import Regrade, Stage
from grading.gradebook.tasks import advance_regrade
from grading.jobs.queue import Priority, enqueue
from solver.errors import InputError


@transaction.atomic
def regrade(
    by: User, part: Part, revision: Revision, *, follow_through: int | None = None
) -> Regrade:
    """Queue a preview of marking `part` by `revision`, saved or not. No grade changes yet.

    The part's own revision is solved afresh, which brings in what a newer Epura has mended.
    `follow_through` is a percentage, and holds for all the assignment's problems.
    """
    assignment = part.assignment
    require_staff(by, assignment.course, change=True)
    if follow_through is None:
        follow_through = assignment.follow_through
    if not 0 <= follow_through <= 100:
        raise InputError("A mark must lie between 0 and 100%.")
    # Late joiners must get their variants as the others did.
    revision = with_rule(revision, part.revision.problem.variants)
    if revision.pk == part.revision_id:
        # Keys are frozen under their revision, so new keys need a new one.
        revision = revision.amended(revision.source)
    if revision.pk is None:
        revision.save()
    proposal = Regrade.objects.create(
        part=part,
        old_revision=part.revision,
        revision=revision,
        old_follow_through=assignment.follow_through,
        follow_through=follow_through,
        by=by,
    )
    _queue(proposal)
    return proposal


@transaction.atomic
def confirm(by: User, proposal: Regrade) -> None:
    """Work handed in since the preview is regraded too. Confirming twice does no harm."""
    require_staff(by, proposal.part.assignment.course, change=True)
    previewed = Regrade.objects.filter(pk=proposal.pk, stage=Stage.PREVIEWED)
    if previewed.update(stage=Stage.APPLYING, by=by):
        _queue(proposal)
    proposal.refresh_from_db()


def _queue(proposal: Regrade) -> None:
    enqueue(advance_regrade, key=proposal.pk, priority=Priority.URGENT, regrade_id=proposal.pk)
