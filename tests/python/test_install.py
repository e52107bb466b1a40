"""Installed outside the checkout, and used from another dbt project."""

import os
import re
import shutil
import sys
import tomllib
import venv
import zipfile

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from helpers.running import NATION, ROOT, Build, copy_project, proxdet, require, run, script

# Any attempt to reach another machine ends the process, dbt's too.
NO_NETWORK = """
import os, socket, sys
def refuse(event, arguments):
    is_internet = event == "socket.connect" and arguments[0].family in (socket.AF_INET, socket.AF_INET6)
    if is_internet or event == "socket.getaddrinfo":
        os.write(2, f"network call: {arguments}".encode())
        os._exit(3)
sys.addaudithook(refuse)
"""


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("repository"))
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Copy"],
    ):
        run("git", *command, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=repository)
    return next(folder.iterdir())


def test_a_git_address_installs_what_the_wheel_holds(repository, wheel, tmp_path):
    options = "--no-deps", "--no-compile", "--no-build-isolation", "--target", tmp_path
    run(sys.executable, "-m", "pip", "install", *options, f"git+{repository.as_uri()}")
    with zipfile.ZipFile(wheel) as archive:
        files = {name: archive.read(name) for name in archive.namelist() if name.startswith("proxdet/")}
    assert len(files) > 100 and files == {name: (tmp_path / name).read_bytes() for name in files}


def test_the_wheel_builds_offline_from_any_folder(wheel, tmp_path_factory, tmp_path):
    venv.create(environment := tmp_path_factory.mktemp("environment"))
    scripts = environment / ("Scripts" if os.name == "nt" else "bin")
    pip = sys.executable, "-m", "pip", "--python", environment
    run(*pip, "install", "--no-compile", "-c", ROOT / "constraints.txt", wheel)
    (package,) = environment.glob("**/site-packages/proxdet")

    def stamps():
        files = (path for path in package.rglob("*") if path.is_file() and path.suffix != ".pyc")
        return {path: path.stat().st_mtime_ns for path in files}

    before = stamps()
    assert list(package.parent.glob("proxdet-*/licenses/NOTICE"))
    (tmp_path / "sitecustomize.py").write_text(NO_NETWORK)
    (folder := tmp_path / "my folder").mkdir()

    run(scripts / "proxdet", "build", "--out", "out", cwd=folder, env={"PYTHONPATH": str(tmp_path)})

    assert Build(folder / "out").one("indices", survey_id="singh_2022_nfhs4", **NATION)["cm"] == 0.59
    assert stamps() == before
    assert [path.name for path in folder.iterdir()] == ["out"]


def test_another_dbt_project_refs_the_marts(repository, tmp_path):
    (tmp_path / "table.csv").write_text("tfr,total_marital_fertility\n3,5\n")
    (tmp_path / "models").mkdir()
    (tmp_path / "models" / "mine.sql").write_text(
        "select cm, {{ var('my_own') }} as my_own from {{ ref('proxdet', 'indices') }} where method = 'visaria_1999'"
    )
    output = {"type": "duckdb", "path": "proxdet.duckdb", "plugins": [{"module": "proxdet.plugin"}]}
    for name, settings in {
        "packages.yml": {"packages": [{"git": repository.as_uri(), "warn-unpinned": False}]},
        "profiles.yml": {"ministry": {"target": "dev", "outputs": {"dev": output}}},
        "dbt_project.yml": {
            "name": "ministry",
            "profile": "ministry",
            "flags": {"send_anonymous_usage_stats": False, "indirect_selection": "buildable"},
            "vars": {"proxdet": {"surveys": ["table.csv"]}, "country": "Kenya"},
        },
    }.items():
        (tmp_path / name).write_text(yaml.safe_dump(settings))
    run(script("dbt"), "deps", cwd=tmp_path)
    done = run(script("dbt"), "build", "--select", "+mine", "--vars", "{my_own: 7}", cwd=tmp_path)
    assert "took these vars as its settings: surveys, country (Kenya). " in done.stdout
    assert Build(tmp_path).sql("from mine").rows() == [(0.6, 7)]


def test_help_shows_examples():
    assert "proxdet build IAIR7EDT.ZIP --out out" in proxdet("build", "--help").stdout


def test_dbts_usage_tracking_is_off():
    assert yaml.safe_load((ROOT / "dbt_project.yml").read_text())["flags"]["send_anonymous_usage_stats"] is False


def test_make_says_how_to_get_a_python_in_the_packages_range(tmp_path):
    package = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert package["requires-python"] == ">=3.11,<3.15"
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.version_info = (3, 15, 0)")
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    make = require(shutil.which("make"), "make")
    done = run(make, "build", cwd=tmp_path, env={"PYTHONPATH": str(tmp_path)}, check=False)
    assert done.returncode and "needs Python 3.11 to 3.14" in done.stdout and not (tmp_path / ".venv").exists()


def test_the_steps_for_windows_name_an_x64_python_in_the_packages_range():
    package = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (installed,), (used,) = (
        re.findall(r"(?m)^py install (\S+)", readme),
        re.findall(r"(?m)^py -V:(\S+) -m venv", readme),
    )
    version, platform = used.split("-")
    assert installed == used and version in SpecifierSet(package["requires-python"]) and platform == "64"


@pytest.mark.parametrize(("python", "dbt"), [("3.11", "1.11"), ("3.13", "1.11"), ("3.14", "1.12")])
def test_each_python_gets_one_dbt_which_the_pins_and_the_project_allow(python, dbt):
    def wanted(lines):
        requirements = (Requirement(line) for line in lines if line.startswith("dbt-core") and "parser" not in line)
        (one,) = (each for each in requirements if each.marker.evaluate({"python_version": python}))
        return one.specifier

    package = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pinned = str(wanted((ROOT / "constraints.txt").read_text().splitlines())).removeprefix("==")
    allowed = SpecifierSet(",".join(yaml.safe_load((ROOT / "dbt_project.yml").read_text())["require-dbt-version"]))
    assert pinned.startswith(dbt) and pinned in wanted(package["dependencies"]) and pinned in allowed
