"""Marking an assignment's work again, as a `Regrade` proposes."""

from django.db.models import QuerySet
from django.utils import timezone

from grading.courses.documents import issued_solution
from grading.courses.models import Sheet, SheetState, Variant
from grading.courses.tasks import freeze_key, make_sheet
from grading.gradebook import keys
from grading.gradebook.models import Regrade, Review
from grading.jobs.queue import enqueue_many
from grading.marking import Marked
from grading.submissions import grades
from grading.submissions.choices import chosen_solution
from grading.submissions.models import Cause, Marking, Submission
from grading.submissions.services import key_for, mark_against
from problems.steps import Key
from solver.errors import InputError

_CODES_NAMED = 30


def _listed(codes: list[str]) -> str:
    return ", ".join(codes[:_CODES_NAMED]) + ("…" if len(codes) > _CODES_NAMED else "")


class Remarking:
    """`work_out` is slow once. Called again under locks, it does only what has come in since."""

    def __init__(self, regrade: Regrade) -> None:
        self.regrade = regrade
        self._variants: dict[str, Variant] = {}  # Of the new revision, by code.
        self._keys: dict[str, tuple[Key, Key]] = {}  # Old and new, by code.
        self._marked: dict[int, tuple[Key, Marked]] = {}  # By the submission's id.
        self._markings: list[Marking] = []

    def work_out(self) -> None:
        """Fill in the regrade's `differences` and `moves`. InputError says why it cannot be."""
        regrade = self.regrade
        self._require_current()
        self._solve_variants()
        newest = grades.newest_markings(submission__in=self._submissions())
        rows = newest.select_related("submission__sheet").prefetch_related(
            "submission__variant__revision", "variant__revision"
        )
        self._markings = [self._marking_after(marking) for marking in rows]
        assignment = regrade.part.assignment
        students = assignment.course.students.all()
        scores = {marking.submission_id: marking.score for marking in self._markings}
        before = grades.derived_grades(assignment, students)
        after = grades.derived_grades(assignment, students, scores)
        regrade.moves = [[pk, old, after[pk]] for pk, old in before.items() if old != after[pk]]
        regrade.differences = keys.differences(self._keys.values())

    def _require_current(self) -> None:
        regrade = self.regrade
        part = regrade.part
        part.refresh_from_db()
        part.assignment.refresh_from_db()
        in_force = part.revision_id, part.assignment.follow_through
        if in_force != (regrade.old_revision_id, regrade.old_follow_through):
            raise InputError("The marking has changed since this preview was made. Start again.")

    def _submissions(self) -> QuerySet[Submission]:
        part = self.regrade.part
        if self.regrade.follow_through != self.regrade.old_follow_through:
            return Submission.objects.filter(sheet__part__assignment=part.assignment_id)
        return Submission.objects.filter(sheet__part=part)

    def _solve_variants(self) -> None:
        revision = self.regrade.revision
        in_use = Variant.objects.filter(pk__in=self.regrade.part.sheets.values("variant"))
        changed, failures = [], {}
        for old in in_use.exclude(code__in=self._keys).select_related("revision").order_by("code"):
            new = Variant.objects.get_or_create(revision=revision, code=old.code)[0]
            self._variants[old.code] = new
            if old.key is None:
                continue  # No student has seen it, and its sheet will be made from the new one.
            try:
                if not keys.poses_same_task(old, revision):
                    changed.append(old.code)
                    continue
                freeze_key(new)
                issued_solution(new)
            except InputError as error:
                failures[old.code] = error
            else:
                self._keys[old.code] = Key.from_json(old.key), Key.from_json(new.key)
        if changed:
            raise InputError(
                "This would change the task that students were given (its data, scheme, wording "
                "or questions) in these variants: {codes}. Issue it as a new assignment instead.",
                codes=_listed(changed),
            )
        if failures:
            raise InputError(
                "These issued variants can no longer be solved: {codes}. {reason}",
                codes=_listed(list(failures)),
                reason=next(iter(failures.values())),
            )

    def _marking_after(self, marking: Marking) -> Marking:
        submission = marking.submission
        is_revised = submission.sheet.part_id == self.regrade.part_id
        variant = marking.variant or submission.variant
        if is_revised:
            variant = self._variants[variant.code]
        if submission.pk not in self._marked:
            key = self._new_key(submission) if is_revised else key_for(submission, marking)
            marked = mark_against(submission, key, variant, self.regrade.follow_through)
            self._marked[submission.pk] = key, marked
        key, marked = self._marked[submission.pk]
        own_key = key.to_json() if submission.releases else None
        return marking.followed_by(
            self.regrade.by, key, result=marked.to_json(), variant=variant, own_key=own_key
        )

    def _new_key(self, submission: Submission) -> Key:
        code = submission.variant.code
        if not submission.releases:
            return self._keys[code][1]
        return chosen_solution(self._variants[code], submission.releases).key

    def apply(self) -> None:
        """All at once. The caller's transaction makes it whole or nothing."""
        regrade = self.regrade
        course = regrade.part.assignment.course
        course.lock()
        students = list(course.students.order_by("pk").select_for_update(no_key=True))
        self.work_out()
        part = regrade.part
        assignment = part.assignment
        unmade = part.sheets.exclude(state=SheetState.READY).values_list("pk", flat=True)
        enqueue_many(make_sheet, {pk: {"sheet_id": pk} for pk in unmade})
        for code, variant in self._variants.items():
            Sheet.objects.filter(part=part, variant__code=code).update(variant=variant)
        part.revision, assignment.follow_through = regrade.revision, regrade.follow_through
        part.save(update_fields=["revision"])
        assignment.save(update_fields=["follow_through"])
        Marking.objects.bulk_create(self._markings, batch_size=200)
        grades.update_grades(assignment, students, Cause.REGRADE, regrade.by)
        self._close_reviews_of_dropped_steps()

    def _close_reviews_of_dropped_steps(self) -> None:
        for review in Review.objects.filter(submission__in=self._submissions(), answered_at=None):
            if review.step not in self._marked[review.submission_id][1].steps:
                review.answered_by, review.answered_at = self.regrade.by, timezone.now()
                review.save()
