"""Publishing to a large class holds up neither submissions nor other jobs."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from grading.courses import issuing, services, tasks, variants
from grading.jobs import leases, running
from grading.jobs.queue import enqueue_many, run_pending
from grading.jobs.registry import TASKS, Task
from grading.submissions import services as submissions
from tests.support.classroom import hand_in, right_answers


def enrol(room, size):
    room.enrol(*[(f"{n}47", f"Student {n}") for n in range(size)])


def start_publishing(room):
    assignment = room.draft()
    services.publish(room.instructor, assignment)
    return assignment


def run_next():
    job = leases.claim("test")
    assert running.run(job) is None
    return job.task


@pytest.fixture
def send_grade(monkeypatch):
    """Queues one job at the lowest priority, which is the least that a grade's delivery gets."""
    monkeypatch.setitem(TASKS, "grade", Task("grade", lambda: None, 1, 1, 1, 1, None))
    return lambda: enqueue_many("grade", {1: {}})


def test_a_submission_and_its_grade_do_not_wait_for_a_thousand_sheets(room, send_grade):
    room.publish()
    enrol(room, 1000)
    large = start_publishing(room)
    sheet = room.sheet(room.ann)
    hand_in(sheet, right_answers(sheet))
    send_grade()
    assert room.grade(room.ann) == 1
    # The first job of each earlier batch is ahead of it: two of sheets and two of printing.
    assert "grade" in [run_next() for _ in range(5)]
    assert issuing.progress_of(large).waiting > 1000


def test_a_grade_goes_out_between_two_files_for_printing(room, send_grade, monkeypatch):
    monkeypatch.setattr(tasks, "SHEETS_IN_A_FILE", 1)
    assignment = start_publishing(room)
    while run_next() != tasks.print_stack.name:
        pass
    send_grade()
    assert run_next() == "grade"
    assert (assignment.print_files.count(), issuing.progress_of(assignment).is_busy) == (1, True)
    run_pending()
    assert (assignment.print_files.count(), issuing.progress_of(assignment).is_busy) == (2, False)


def test_a_file_for_printing_is_not_made_twice(room):
    assignment = room.publish()
    before = list(assignment.print_files.all())
    tasks.make_print_file.function(assignment.pk)
    assert run_pending() == 1
    assert list(assignment.print_files.all()) == before


def test_publishing_writes_in_bulk(room):
    """It is one transaction, and on SQLite every submission waits for its end."""
    enrol(room, 1000)
    with CaptureQueriesContext(connection) as queries:
        start_publishing(room)
    assert len(queries) < 100


@pytest.mark.django_db(transaction=True)
def test_solving_drawing_and_marking_happen_outside_transactions(room, monkeypatch):
    seen = set()

    def watch(module, name):
        slow = getattr(module, name)

        def watched(*arguments, **named):
            seen.add((name, connection.in_atomic_block))
            return slow(*arguments, **named)

        monkeypatch.setattr(module, name, watched)

    watch(tasks, "solution_of")
    watch(variants, "solution_of")
    watch(tasks, "to_pdf")
    watch(submissions, "mark")
    room.publish()
    hand_in(room.sheet(room.ann), {"X1": "1"})
    assert seen == {("solution_of", False), ("to_pdf", False), ("mark", False)}
