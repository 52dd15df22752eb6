"""Real worker processes under faults: local ones on SQLite, and Celery on Redis and PostgreSQL."""

import os
import signal
import time

import pytest
from django.db import connection

from grading.jobs import broker
from grading.jobs.leases import OVERTIME, WORKER_LOST
from grading.jobs.models import Job, State
from grading.jobs.queue import enqueue, enqueue_many
from tests.grading.jobs.sample import tasks
from tests.support.processes import is_alive, wait_until
from tests.support.servers import Postgres


@pytest.fixture(params=["local", "celery"])
def site(request, use_database):
    if request.param == "local":
        return use_database("")
    settings = use_database(request.getfixturevalue("postgres").new_database())
    return {**settings, "REDIS_URL": request.getfixturevalue("redis_server").url}


only_celery = pytest.mark.parametrize("site", ["celery"], indirect=True)
only_local = pytest.mark.parametrize("site", ["local"], indirect=True)


def wait_until_done():
    unfinished = Job.objects.exclude(state=State.DONE)
    wait_until(lambda: not unfinished.exists(), lambda: list(unfinished.values()))


def test_the_job_of_a_killed_worker_is_done_by_its_replacement(site, start_workers, log):
    start_workers(**site)
    enqueue(tasks.gated, key=1, log=log)
    log.wait_for("started")
    os.kill(log.pids[0], signal.SIGKILL)
    log.wait_for("started", "started")
    log.open_gate()
    wait_until_done()
    assert log.notes == ["started", "started", "saved"]


def test_a_frozen_worker_loses_its_job_and_saves_nothing_on_waking(site, start_workers, log):
    service = start_workers(**site, EPURA_WORKERS=2, EPURA_LEASE_SECONDS=3)
    enqueue(tasks.gated, key=1, log=log)
    log.wait_for("started")
    frozen = log.pids[0]
    os.kill(frozen, signal.SIGSTOP)
    log.wait_for("started", "started")
    log.open_gate()
    wait_until_done()
    os.kill(frozen, signal.SIGCONT)
    service.wait_for("has passed to another worker")
    assert log.notes == ["started", "started", "saved"]


@only_local
def test_a_long_job_keeps_its_lease(site, start_workers, log):
    start_workers(**site, EPURA_LEASE_SECONDS=4)
    enqueue(tasks.gated, key=1, log=log)
    log.wait_for("started")
    time.sleep(6)
    log.open_gate()
    wait_until_done()
    assert Job.objects.get().attempts == 1


def test_jobs_that_fail_crash_or_never_end_are_given_up_and_others_go_on(site, start_workers, log):
    start_workers(**site)
    enqueue(tasks.broken, key=1, log=log)
    notes = ["tried"] * 3 + ["gave up: ZeroDivisionError: no luck"]
    log.wait_for(*notes)

    enqueue(tasks.crashing, key=1, log=log)
    notes += ["tried", "tried", f"gave up: {WORKER_LOST}"]
    log.wait_for(*notes)

    enqueue(tasks.endless, key=1, log=log)
    notes += ["started", f"gave up: {OVERTIME}"]
    log.wait_for(*notes)
    wait_until(lambda: not is_alive(log.pids[-1]))

    enqueue(tasks.record, key=1, log=log)
    log.wait_for(*notes, "ran")


@only_local
def test_a_job_stuck_in_c_code_with_the_database_locked_is_killed(site, start_workers, log):
    service = start_workers(**site)
    enqueue(tasks.stuck, key=1, log=log)
    log.wait_for(f"gave up: {WORKER_LOST}")
    assert "in stuck" in service.output


def test_stopping_frees_a_running_job_at_no_cost_and_leaves_no_worker(site, start_workers, log):
    service = start_workers(**site)
    enqueue(tasks.gated, key=1, log=log)
    log.wait_for("started")
    assert service.stop() == 0
    assert not is_alive(log.pids[0])
    job = Job.objects.get()
    assert (job.state, job.attempts, job.lease) == (State.WAITING, 0, None)


def test_workers_do_not_outlive_a_killed_parent_and_their_job_is_done(site, start_workers, log):
    service = start_workers(**site, EPURA_LEASE_SECONDS=3)
    enqueue(tasks.gated, key=1, log=log)
    log.wait_for("started")
    service.stop(signal.SIGKILL)
    wait_until(lambda: not is_alive(log.pids[0]))
    log.open_gate()
    start_workers(**site)
    wait_until_done()
    assert log.notes == ["started", "started", "saved"]


@only_celery
def test_a_message_delivered_many_times_runs_a_job_once(
    site, start_workers, log, redis_server, settings
):
    start_workers(**site, EPURA_WORKERS=2)
    enqueue(tasks.gated, key=1, log=log)
    log.wait_for("started")
    settings.REDIS_URL = redis_server.url
    with broker.celery_app() as app:
        for _ in range(10):
            app.send_task(broker.WAKE_UP)
    wait_until(lambda: redis_server.client.llen(broker.QUEUE) == 0)
    log.open_gate()
    wait_until_done()
    assert log.notes == ["started", "saved"]


@only_celery
def test_messages_are_sent_again_after_a_flush(site, start_workers, log, redis_server):
    def messages():
        return redis_server.client.llen(broker.QUEUE)

    start_workers(**site, EPURA_WORKERS=0)
    enqueue_many(tasks.record, {key: {"log": log} for key in range(3)})
    wait_until(lambda: messages() == 3)
    redis_server.client.flushall()
    wait_until(lambda: messages() == 3)
    assert log.notes == []
    start_workers(**site)
    wait_until_done()
    assert log.notes == ["ran"] * 3


@only_celery
@pytest.mark.parametrize(("fault", "repair"), [("stop", "start"), ("freeze", "thaw")])
def test_celery_goes_on_when_redis_is_back(site, start_workers, log, redis_server, fault, repair):
    service = start_workers(**site)
    enqueue(tasks.gated, key=1, log=log)
    log.wait_for("started")
    getattr(redis_server, fault)()
    log.open_gate()
    service.wait_for("Couldn't ack")
    enqueue(tasks.record, key=2, log=log, label="during")
    service.wait_for("Cannot hand jobs to Celery")
    getattr(redis_server, repair)()
    wait_until_done()
    redis_server.client.flushall()
    enqueue(tasks.record, key=3, log=log, label="after")
    log.wait_for("started", "saved", "during", "after")


@only_celery
def test_jobs_run_late_while_redis_stays_away(site, start_workers, log, redis_server):
    redis_server.stop()
    service = start_workers(**site, EPURA_LEASE_SECONDS=3)
    enqueue(tasks.record, key=1, log=log)
    wait_until_done()
    assert log.notes == ["ran"]
    assert service.stop() == 0


@pytest.mark.parametrize("with_redis", [False, True], ids=["local", "celery"])
def test_jobs_outlive_a_restart_of_postgresql(
    use_database, start_workers, log, request, with_redis
):
    redis_url = request.getfixturevalue("redis_server").url if with_redis else ""
    with Postgres() as server:
        site = use_database(server.new_database())
        service = start_workers(**site, REDIS_URL=redis_url, EPURA_LEASE_SECONDS=3)
        enqueue(tasks.gated, key=1, log=log)
        log.wait_for("started")
        enqueue(tasks.record, key=1, log=log)
        server.stop()
        log.open_gate()
        service.wait_for("Cannot run jobs")
        server.start()
        connection.close()
        wait_until_done()
        assert sorted(log.notes) == ["ran", "saved", "started", "started"]
        assert service.stop() == 0
