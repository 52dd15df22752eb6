"""How the workers' issuing grows with the class, and shrinks with a second worker."""

from pathlib import Path

import tomlkit

from grading.courses.models import Revision, Sheet, SheetState
from problems.files import bundled_source
from tests.benchmarks import installation
from tests.benchmarks.measuring import Result
from tests.support.classroom import PROBLEM
from tests.support.servers import Redis

SMALL, LARGE = 300, 3000
_SHARED = 500
_MOST_MEGABYTES = 400


def _revision():
    """The frame with its force drawn from a range, so that no two students share a variant."""
    problem = tomlkit.parse(bundled_source(PROBLEM))
    table = problem["tables"]["main"]
    for line in (table["columns"], *table["rows"]):
        del line[0]
    problem["given"]["F"] = {"unit": "kN", "range": [20, 100], "step": 0.01}
    problem["variants"]["distinct"] = True
    return Revision(name=PROBLEM, source=tomlkit.dumps(problem))


def _issue(service, size):
    assignment = installation.draft(size, _revision())
    seconds = installation.publish(service, assignment)
    ready = Sheet.objects.filter(part__assignment=assignment, state=SheetState.READY)
    assert len(set(ready.values_list("variant", flat=True))) == size
    assert sum(assignment.print_files.values_list("size", flat=True)) == size
    return seconds


def _warm_up(service):
    """Workers import and load fonts at their first job, which would pad the smaller figure."""
    _issue(service, 20)


def _peak_megabytes(pid):
    """The most that the kernel saw resident, in this process and in each of its children."""
    folder = Path(f"/proc/{pid}")
    peaks = [int((folder / "status").read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6]
    for children in folder.glob("task/*/children"):
        for child in children.read_text().split():
            peaks += _peak_megabytes(child)
    return peaks


def large_class():
    seconds = {}
    for size in (SMALL, LARGE):
        with installation.running(EPURA_WORKERS=2) as service:
            _warm_up(service)
            seconds[size] = sum(_issue(service, size))
            peaks = sorted(_peak_megabytes(service.process.pid), reverse=True)
    yield Result(
        f"Issuing to {LARGE:,} students, against {SMALL}",
        seconds[LARGE],
        seconds[SMALL],
        "s",
        11,
        remark=f"peaks of the processes {', '.join(f'{peak:.0f}' for peak in peaks)} MB",
        is_sound=peaks[0] < _MOST_MEGABYTES,
    )


def two_workers():
    rates = {}
    with installation.DurablePostgres() as postgres, Redis() as redis:
        for count in (1, 2):
            variables = {"REDIS_URL": redis.url, "EPURA_WORKERS": count}
            with installation.running(postgres.new_database(), **variables) as service:
                _warm_up(service)
                rates[count] = _SHARED / _issue(service, _SHARED)[1]
    yield Result(
        "Two Celery workers, against one", rates[2], rates[1], "sheets a second", 1.6, at_least=True
    )
