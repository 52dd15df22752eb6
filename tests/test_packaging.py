"""The built wheel, installed away from the checkout."""

import ast
import re
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.support.processes import ROOT, Service, environment

PACKAGES = ("solver", "problems", "grading")


def source_files():
    files = (path for package in PACKAGES for path in (ROOT / package).rglob("*"))
    return [
        path
        for path in files
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    ]


def run(*command, cwd):
    result = subprocess.run(
        command, cwd=cwd, env=environment(PYTHONPATH=""), capture_output=True, encoding="utf-8"
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def epura(wheel, tmp_path_factory):
    """The command, in an environment of its own that borrows only our dependencies."""
    home = tmp_path_factory.mktemp("installed")
    venv.create(home, symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    python = Path(paths["scripts"]) / Path(sys.executable).name
    pip = (sys.executable, "-m", "pip", "--python", python)
    run(*pip, "install", "--no-deps", "--no-index", "--no-compile", wheel, cwd=home)
    # A folder named in a .pth file has its own .pth files ignored, so the checkout stays out.
    (Path(paths["purelib"]) / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    assert str(ROOT) not in run(python, "-c", "import sys; print(sys.path)", cwd=home).split("'")
    return Path(paths["scripts"]) / "epura"


def test_the_wheel_holds_every_file_of_the_packages(wheel):
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert shipped == {path.relative_to(ROOT).as_posix() for path in source_files()}


def test_everything_imported_is_a_declared_dependency():
    def normal(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = set(map(normal, project["dependencies"]))
    imported = set()
    for path in source_files():
        if path.suffix == ".py":
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    imported.update(alias.name.partition(".")[0] for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    imported.add(node.module.partition(".")[0])
    providers = packages_distributions()
    # pydantic pins its own core.
    outside = imported - {*PACKAGES, *sys.stdlib_module_names, "pydantic_core"}
    assert [name for name in outside if declared.isdisjoint(map(normal, providers[name]))] == []


def test_the_installed_demo_has_its_static_files_translations_and_workers(epura, tmp_path):
    settings = {"PYTHONPATH": "", "EPURA_WORKERS": 1, "EPURA_LOG_LEVEL": "info"}
    with Service("demo", "--port", 0, command=[epura], folder=tmp_path, **settings) as demo:
        with demo.open("/sign-in/", {"Accept-Language": "uk"}) as response:
            page = response.read().decode()
        assert 'lang="uk"' in page and "Пароль" in page
        assets = re.findall(r'"(/static/[^"]+)"', page)
        assert any(asset.endswith(".css") for asset in assets)
        for asset in [*assets, "/static/sheet/sheet.css"]:
            with demo.open(asset) as response:
                assert response.read()
        demo.wait_for("Finished courses.make_sheet")


def test_the_installed_command_issues_sheets(epura, tmp_path):
    (tmp_path / "roster.csv").write_text("id,name\n240147,Олена Ґудзь\n", encoding="utf-8")
    options = ["--roster", "roster.csv", "--out", "out", "--lang", "uk"]
    run(epura, "issue", "force-method-frame", *options, cwd=tmp_path)
    [sheet] = (tmp_path / "out" / "sheets").glob("*.pdf")
    text = PdfReader(sheet).pages[0].extract_text()
    assert "Олена Ґудзь" in text and "Варіант" in text
