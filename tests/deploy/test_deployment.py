"""The files in deploy/. There is no Docker engine or systemd here, so their commands run bare."""

import json
import re
import shlex
import signal
import ssl
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from threading import Timer

import pytest
import yaml
from django.db.migrations.recorder import MigrationRecorder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from grading.jobs.models import Job
from tests.support.databases import connected
from tests.support.deadline import Deadline, Visitor, scan
from tests.support.processes import EPURA, ROOT, Service, environment, free_port, program

DEPLOY = ROOT / "deploy"
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text(encoding="utf-8"))["services"]


def compose_command(name):
    return COMPOSE[name]["command"]


def unit_command(name):
    text = (DEPLOY / "systemd" / f"epura-{name}.service").read_text(encoding="utf-8")
    return re.search(r"^ExecStart=(.*)", text, re.MULTILINE)[1]


def variables(path):
    return dict(re.findall(r"^(\w+)=(.*)", path.read_text(encoding="utf-8"), re.MULTILINE))


def here(command, port=None):
    """The same words, but for where the program and its file lie, and where it listens."""
    name, *words = shlex.split(command)
    local = {"0.0.0.0": "127.0.0.1", "8000": str(port), "%i": str(port)}
    words = [
        str(DEPLOY / "Caddyfile") if word.endswith("/Caddyfile") else local.get(word, word)
        for word in words
    ]
    return [*(EPURA if Path(name).name == "epura" else [program(Path(name).name)]), *words]


def make_certificate(folder):
    chain, key = folder / "chain.pem", folder / "key.pem"
    options = (
        "-x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    )
    command = [program("openssl"), "req", *options.split(), "-out", chain, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    return chain, key


def require_loopback_only(settings):
    """Before the proxy runs: it has its certificate, so it has no authority to turn to."""
    adapt = [program("caddy"), "adapt", "--config", DEPLOY / "Caddyfile", "--adapter", "caddyfile"]
    text = subprocess.check_output(adapt, env=environment(**settings), encoding="utf-8")
    config = json.loads(text)
    assert config["admin"] == {"disabled": True}
    assert list(config["apps"]["tls"]) == ["certificates"]
    [server] = config["apps"]["http"]["servers"].values()
    addresses = [*server["listen"], *re.findall(r'"dial":"(.*?)"', text)]
    assert all(address.startswith("127.0.0.1:") for address in addresses)


def test_the_deployed_processes_serve_a_class_over_tls(tmp_path, postgres, redis_server):
    chain, key = make_certificate(tmp_path)
    tls = ssl.create_default_context(cafile=chain)
    public, plain, *ports = [free_port() for _ in range(4)]
    url = f"https://localhost:{public}"
    proxy_settings = {
        "EPURA_URL": url,
        "EPURA_TLS": f"{chain} {key}",
        "EPURA_UPSTREAMS": " ".join(f"127.0.0.1:{port}" for port in ports),
        "EPURA_BIND": "127.0.0.1",
        "EPURA_HTTP_PORT": plain,
        **dict.fromkeys(["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"], tmp_path),
    }
    require_loopback_only(proxy_settings)
    ours = {
        "EPURA_URL": url,
        "EPURA_DATA": tmp_path / "data",
        "EPURA_WORKERS": 1,
        # With this lease, a worker takes no job unless the dispatcher wakes it.
        "EPURA_LEASE_SECONDS": 3600,
        "DATABASE_URL": postgres.new_database(),
        "REDIS_URL": redis_server.url,
    }
    in_compose = {**COMPOSE["web"]["environment"], **ours}
    in_systemd = {**variables(DEPLOY / "systemd" / "epura.env"), **ours}
    for name in ("worker", "dispatcher", "proxy"):
        assert here(compose_command(name)) == here(unit_command(name))

    with ExitStack() as stack, connected(tmp_path, ours["DATABASE_URL"]):

        def start(command, settings, **options):
            service = Service(command=command, folder=tmp_path, **settings, **options)
            return stack.enter_context(service)

        with ThreadPoolExecutor(4) as pool:  # All at once, on an empty database.
            starting = [
                pool.submit(start, here(compose_command("web"), ports[0]), in_compose),
                pool.submit(start, here(unit_command("web@"), ports[1]), in_systemd),
                pool.submit(start, here(compose_command("worker")), in_compose),
                pool.submit(start, here(unit_command("dispatcher")), in_systemd),
            ]
        first, second, *_ = processes = [future.result() for future in starting]
        proxy = start(here(compose_command("proxy")), proxy_settings, ready="serving initial")
        migrated = list(MigrationRecorder.Migration.objects.values_list("app", "name"))
        assert len(migrated) == len(set(migrated))

        admin, password = Visitor(url, tls), "a long test phrase"
        setup = re.search(rf"{url}(/setup/\S+)", first.output)[1]
        account = {"name": "Olha", "username": "olha", "password1": password, "password2": password}
        assert admin.post(setup, account).path == "/"
        assert admin.cookies["sessionid"].secure
        assert "Celery, Redis" in admin.get("/status/").text

        deadline = Deadline(url, tls)
        ann, work = deadline.students[0], scan(3000)
        ann.attach(work)
        ann.submit()
        assert ann.get(ann.sheet.attachments.get().get_absolute_url()).content == work
        assert ann.get(f"{ann.sheet.get_absolute_url()}sheet.pdf").content.startswith(b"%PDF")
        assert Job.objects.exclude(worker="").count() >= 4
        assert Visitor(first.url).get("/healthz").status == 200

        with deadline.burst():
            first.stop(signal.SIGKILL)
            proxy.wait_for("HTTP request failed")
        resent = deadline.resent
        for student in deadline.students:
            student.submit()
        assert deadline.resent == resent  # The other process serves everyone.
        deadline.check()
        assert not any(re.search("Traceback|ERROR", process.output) for process in processes)

        # The last one dies with a sign-in link in its hands.
        second.process.send_signal(signal.SIGSTOP)
        Timer(1, second.process.kill).start()
        link = ann.sheet.student.user.link
        assert ann.post(link).status in (502, 503)
        proxy.wait_for("http.log.error")
        assert ann.sheet.student.user.code not in proxy.output
        assert "obtain" not in proxy.output


def test_djangos_deployment_check_is_clean(tmp_path):
    result = subprocess.run(
        [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "DEBUG"],
        env=environment(**{**variables(DEPLOY / "systemd" / "epura.env"), "EPURA_DATA": tmp_path}),
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == 0, result.stderr
    assert "no issues" in result.stdout


def test_systemd_accepts_the_units(tmp_path):
    for unit in (DEPLOY / "systemd").glob("*.service"):
        # It looks for each program, and those are not installed.
        text = re.sub(r"ExecStart=\S+", f"ExecStart={sys.executable}", unit.read_text())
        (tmp_path / unit.name).write_text(text)
    command = [program("systemd-analyze"), "verify", *tmp_path.iterdir()]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (result.returncode, "epura" in result.stderr) == (0, False), result.stderr


def test_only_the_proxy_is_reachable_and_all_of_epura_shares_its_data():
    assert [name for name, service in COMPOSE.items() if "ports" in service] == ["proxy"]
    for name in ("web", "worker", "dispatcher"):
        assert COMPOSE[name]["volumes"] == ["data:/data"]
    needed = re.findall(r"\$\{(\w+)", (DEPLOY / "compose.yaml").read_text(encoding="utf-8"))
    assert set(needed) <= variables(DEPLOY / "compose.env").keys()


def test_the_image_is_given_everything_that_the_wheel_is_built_from():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    copies = re.findall(r"^COPY (.*) \S+$", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)
    copied = {name for line in copies for name in line.split()}
    assert copied >= {*packages, "pyproject.toml", project["project"]["readme"], "LICENSE"}
    admitted = re.findall(r"^!(.*)", (DEPLOY / "Dockerfile.dockerignore").read_text(), re.MULTILINE)
    assert copied == set(admitted) and all((ROOT / name).exists() for name in copied)


def test_the_pins_cover_every_dependency_and_hold_no_address():
    lines = (DEPLOY / "requirements.txt").read_text(encoding="utf-8").splitlines()
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+", line)] == []
    pins = dict(line.split("==") for line in lines)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for wanted in map(Requirement, project["dependencies"]):
        pin = pins.get(canonicalize_name(wanted.name))
        if pin is None or pin not in wanted.specifier:
            pytest.fail(f"{wanted} is pinned to {pin}. docs/deployment.md says how to pin anew.")
