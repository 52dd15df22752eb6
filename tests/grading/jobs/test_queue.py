"""The queue's rules, on SQLite and on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.utils import timezone

from grading.jobs import leases, running
from grading.jobs.models import Job, State
from grading.jobs.queue import Priority, enqueue, enqueue_many, retry, run_pending, task
from tests.grading.jobs.sample import tasks

pytestmark = pytest.mark.usefixtures("database")


def expire_leases():
    Job.objects.exclude(lease=None).update(leased_until=timezone.now() - timedelta(seconds=1))


def batch(log, *labels):
    return {label: {"log": log, "label": label} for label in labels}


def in_threads(function, count):
    def call(number):
        try:
            return function(number)
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(call, range(count)))


def test_a_job_is_rolled_back_with_its_cause(log):
    with transaction.atomic():
        enqueue(tasks.record, key=1, log=log)
        transaction.set_rollback(True)
    assert run_pending() == 0


def test_a_key_waits_once_with_its_latest_ids(log):
    enqueue(tasks.record, key=1, log=log, label="old")
    enqueue("test.record", key="1", log=log, label="new")
    enqueue(tasks.record, key=2, log=log, label="other")
    run_pending()
    assert log.notes == ["new", "other"]


def test_a_finished_key_can_run_again(log):
    for _ in range(2):
        enqueue(tasks.record, key=1, log=log)
        run_pending()
    assert log.notes == ["ran", "ran"]


def test_a_key_enqueued_while_running_runs_afterwards_and_not_beside(log):
    enqueue(tasks.record, key=1, log=log, label="first")
    job = leases.claim("one")
    enqueue(tasks.record, key=1, log=log, label="second")
    assert leases.claim("two") is None
    running.run(job)
    run_pending()
    assert log.notes == ["first", "second"]


def test_a_failure_is_not_final_when_the_key_was_enqueued_meanwhile(log):
    enqueue(tasks.hopeless, key=1, log=log)
    job = leases.claim("one")
    enqueue(tasks.hopeless, key=1, log=log)
    running.run(job)
    assert (log.notes, Job.objects.get().state) == ([], State.WAITING)


def test_urgent_work_and_small_batches_pass_a_large_batch(log):
    enqueue_many(tasks.record, batch(log, "a1", "a2", "a3", "a4"))
    running.run(leases.claim("one"))
    enqueue_many(tasks.record, batch(log, "b1"))
    enqueue(tasks.record, key=1, log=log, label="normal")
    enqueue(tasks.record, key=2, log=log, label="urgent", priority=Priority.URGENT)
    run_pending()
    assert log.notes == ["a1", "urgent", "normal", "b1", "a2", "a3", "a4"]


def test_pauses_double_up_to_their_cap(caplog):
    # The error holds half a surrogate pair, which xdist cannot send in a captured log.
    caplog.set_level("CRITICAL", logger="grading.jobs")
    enqueue(tasks.unlucky, key=1)
    for pause in (10, 20, 40, 60, 60):
        before = timezone.now()
        running.run(leases.claim("one"))
        assert before <= Job.objects.get().run_at - timedelta(seconds=pause) <= timezone.now()
        assert leases.claim("one") is None
        Job.objects.update(run_at=before)
    running.run(leases.claim("one"))
    job = Job.objects.get()
    assert (job.state, job.reason) == (State.FAILED, "ConnectionError: ab?")


def test_a_job_that_always_fails_is_given_up_and_holds_up_no_other(log):
    enqueue(tasks.broken, key=1, log=log)
    enqueue(tasks.record, key=1, log=log)
    run_pending(raise_errors=False)
    assert log.notes == ["tried", "ran", "tried", "tried", "gave up: ZeroDivisionError: no luck"]


def test_run_pending_shows_a_test_the_error(log):
    enqueue(tasks.broken, key=1, log=log)
    with pytest.raises(ZeroDivisionError):
        run_pending()


def test_a_permanent_failure_is_tried_once_until_it_is_retried(log):
    enqueue(tasks.hopeless, key=1, log=log)
    assert not retry(tasks.hopeless, key=1)
    assert run_pending() == 1
    assert retry(tasks.hopeless, key=1)
    assert run_pending() == 1
    assert log.notes == ["gave up: The frame is unstable."] * 2


def test_a_job_is_given_up_even_if_its_hook_breaks():
    enqueue(tasks.badly_owned, key=1)
    run_pending()
    assert Job.objects.get().state == State.FAILED


def test_a_worker_whose_lease_ran_out_can_save_and_finish_nothing(log):
    log.open_gate()
    enqueue(tasks.gated, key=1, log=log)
    stale = leases.claim("frozen")
    expire_leases()
    leases.recover()
    fresh = leases.claim("awake")
    running.run(stale)
    leases.finish(stale)
    assert (log.notes, Job.objects.get().state) == (["started"], State.RUNNING)
    running.run(fresh)
    assert (log.notes[-1], Job.objects.get().state) == ("saved", State.DONE)


def test_a_renewed_lease_is_kept(log):
    enqueue(tasks.record, key=1, log=log)
    job = leases.claim("one")
    expire_leases()
    leases.renew(job)
    leases.recover()
    leases.recover("another")
    assert leases.held(job).exists()


def test_workers_that_claim_together_never_share_a_job(log):
    labels = [f"{number:03}" for number in range(80)]
    enqueue_many(tasks.record, batch(log, *labels))
    assert sum(in_threads(lambda _: run_pending(), 6)) == 80
    assert sorted(log.notes) == labels


def test_the_same_keys_enqueued_together_in_any_order_wait_once(log):
    labels = list("abcdefgh")

    def publish(number):
        with transaction.atomic():
            enqueue_many(tasks.record, batch(log, *labels[number:], *labels[:number]))

    in_threads(publish, 6)
    run_pending()
    assert sorted(log.notes) == labels


@pytest.mark.parametrize("database", ["postgres"], indirect=True)
def test_a_waiting_job_does_not_start_before_the_change_that_enqueued_it_again_commits(log):
    enqueue(tasks.record, key=1, log=log)
    with transaction.atomic():
        enqueue(tasks.record, key=1, log=log)
        assert in_threads(lambda _: run_pending(), 1) == [0]
    assert run_pending() == 1


def test_an_unknown_task_is_refused_but_left_for_a_newer_worker():
    with pytest.raises(KeyError):
        enqueue("test.future", key=1)
    Job.objects.create(task="test.future", key="1")
    assert (run_pending(), Job.objects.get().state) == (0, State.WAITING)


def test_two_tasks_cannot_share_a_name():
    with pytest.raises(ValueError, match="Two tasks"):
        task("test.record")(print)


def test_only_jobs_that_ended_long_ago_are_forgotten():
    for state, days in [
        ("done", 0),
        ("done", 2),
        ("failed", 30),
        ("failed", 400),
        ("waiting", 400),
    ]:
        then = timezone.now() - timedelta(days=days)
        Job.objects.create(key=f"{state} {days}", state=state, run_at=then, finished_at=then)
    leases.forget_old()
    assert {job.key for job in Job.objects.all()} == {"done 0", "failed 30", "waiting 400"}
