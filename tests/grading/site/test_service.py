"""`epura demo` and `epura serve`, as real processes."""

import re
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.error import HTTPError

import pytest
from pypdf import PdfReader

from grading.accounts.models import User
from grading.courses.models import Assignment, Sheet, SheetState
from grading.jobs import broker
from grading.jobs.models import Job, State
from grading.site.models import Installation
from tests.support.databases import connected
from tests.support.processes import Service, free_port, is_alive, run_epura, wait_until
from tests.support.servers import Postgres


@pytest.fixture(autouse=True)
def _database_access(django_db_blocker):
    with django_db_blocker.unblock():
        yield


def refusal(*arguments, cwd, **settings):
    result = run_epura(*arguments, cwd=cwd, **settings)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1), result
    return result.stderr


def status(service, path, headers=None):
    try:
        with service.open(path, headers) as response:
            return response.status
    except HTTPError as error:
        with error:
            return error.code


def worker_pids(service):
    return [int(pid) for pid in re.findall(r"Started worker \S+, process (\d+)", service.output)]


@pytest.mark.parametrize("mode", ["local", "celery"])
def test_workers_solve_the_demo_and_make_its_pdfs(mode, start_epura, tmp_path, request):
    url, redis_url = "", ""
    if mode == "celery":
        url = request.getfixturevalue("postgres").new_database()
        redis = request.getfixturevalue("redis_server")
        redis_url = redis.url
    # With this lease, a Celery worker takes no job unless a message wakes it.
    settings = {"EPURA_LEASE_SECONDS": 3600, "EPURA_LOG_LEVEL": "info"}
    demo = start_epura("demo", "--port", 0, DATABASE_URL=url, REDIS_URL=redis_url, **settings)
    assert status(demo, "/healthz") == 200

    data = tmp_path / "epura-demo"
    with connected(data, url):
        wait_until(lambda: not Job.objects.exclude(state=State.DONE).exists(), lambda: demo.output)
        sheets = list(Sheet.objects.select_related("variant", "student"))
        print_file = Assignment.objects.earliest("pk").print_files.get().file.name
        assert not Job.objects.filter(worker="inline").exists()

    def text(name):
        return " ".join(page.extract_text() for page in PdfReader(data / "files" / name).pages)

    assert len(sheets) >= 10
    printed = text(print_file)
    for sheet in sheets:
        assert sheet.state == SheetState.READY and sheet.variant.key
        assert sheet.student.name in text(sheet.pdf.name)
        assert sheet.student.name in printed
    assert (data / "epura.sqlite3").exists() == (mode == "local")
    if mode == "celery":
        assert redis.client.exists(f"_kombu.binding.{broker.QUEUE}")
        assert redis.client.info("commandstats")["cmdstat_lpush"]["calls"] > 0

    assert demo.stop(signal.SIGINT) == 0
    assert worker_pids(demo) and not any(map(is_alive, worker_pids(demo)))
    assert not re.search("Traceback|WARNING|ERROR|Warning", demo.output)


def test_the_demo_starts_again_on_its_port_with_the_same_sign_ins(start_epura):
    port = free_port()
    first = start_epura("demo", "--port", port, EPURA_WORKERS=0)
    assert (first.url, status(first, "/sign-in/")) == (f"http://127.0.0.1:{port}", 200)
    assert first.stop() == 0
    assert start_epura("demo", "--port", port, EPURA_WORKERS=0).output == first.output
    assert "sample accounts" in start_epura("serve", "--port", 0, "--data", "epura-demo").output


def test_serve_leads_to_the_first_instructor_and_keeps_the_demo_out(start_epura, tmp_path):
    service = start_epura("serve", "--port", 0, EPURA_WORKERS=0)
    assert status(service, re.search(r"/setup/\S+", service.output)[0]) == 200
    assert status(service, "/healthz", {"Host": "elsewhere.example"}) == 400
    assert "Traceback" not in service.output
    service.stop()

    demo = ("demo", "--port", 0, "--data", "epura-data")
    assert "in real use" in refusal(*demo, cwd=tmp_path)
    with connected(tmp_path / "epura-data"):
        assert not User.objects.exists()
        # As if the database had been set up with manage.py.
        Installation.objects.all().delete()
        User.objects.create(username="olha", is_instructor=True)
    assert "in real use" in refusal(*demo, cwd=tmp_path)


def test_behind_a_proxy_the_public_address_is_used(start_epura):
    public = "https://epura.example.edu"
    service = start_epura(
        "serve", "--port", 0, EPURA_URL=public, EPURA_PROXY="127.0.0.1", EPURA_WORKERS=0
    )
    assert f"{public}/setup/" in service.output
    headers = {"Host": "epura.example.edu", "X-Forwarded-Proto": "https"}
    with service.open("/sign-in/", headers) as response:
        assert "Secure" in response.headers["Set-Cookie"]
        assert "max-age" in response.headers["Strict-Transport-Security"]


def test_servers_start_together_and_report_postgresql_going_and_coming(tmp_path):
    with Postgres() as server, ExitStack() as stack:
        settings = {"DATABASE_URL": server.new_database(), "EPURA_WORKERS": 0}

        def start(_):
            return stack.enter_context(Service("serve", "--port", 0, folder=tmp_path, **settings))

        with ThreadPoolExecutor(2) as pool:
            first, second = pool.map(start, range(2))
        assert (status(first, "/healthz"), status(second, "/healthz")) == (200, 200)
        server.stop()
        assert status(first, "/healthz") == 503
        server.start()
        assert [status(first, "/healthz") for _ in range(8)] == [200] * 8


@pytest.mark.parametrize("command", ["demo", "serve"])
def test_a_busy_port_is_refused_before_anything_is_written(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in refusal(command, "--port", port, cwd=tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_what_stops_the_start_is_said_in_one_line(tmp_path):
    serve = ("serve", "--port", 0)
    assert "0 to 65535" in refusal("serve", "--port", 70000, cwd=tmp_path)
    assert "set EPURA_URL" in refusal(*serve, "--host", "0.0.0.0", cwd=tmp_path)
    assert "REDIS_URL must" in refusal(*serve, cwd=tmp_path, REDIS_URL="redis")

    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"postgresql://me:hunter2@127.0.0.1:{closed.getsockname()[1]}/epura"
        message = refusal(*serve, cwd=tmp_path, DATABASE_URL=url)
    assert "DATABASE_URL cannot be used" in message and "hunter2" not in message

    damaged = tmp_path / "epura-data" / "epura.sqlite3"
    damaged.write_text("not a database" * 100)
    assert "epura.sqlite3 cannot be used" in refusal(*serve, cwd=tmp_path)
    assert damaged.read_text() == "not a database" * 100
