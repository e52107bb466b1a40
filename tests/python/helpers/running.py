"""Runs the product as a user does, and reads what it leaves."""

import csv
import json
import os
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import duckdb
import pytest

from proxdet.disks import copy_folder
from proxdet.outputs.publishing import publishing

ROOT = Path(__file__).resolve().parents[3]
SHARED = ROOT.parent / "shared"
FORMS = ["ZZIR62DT.ZIP", "ZZIR62FL.ZIP", "ZZIR62FL.SAV", "ZZIR62FL_codes.csv", "ZZIR62FL_labels.csv"]
NATION = {"area_level": "national", "dimension": "total"}


def shared(name):
    require((SHARED / name).exists(), f"../shared/{name}, which is not part of the repository")
    return SHARED / name


def shared_rows(name):
    with shared(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def require(found, what):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
    return found


def script(name):
    return shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)


def run(*command, check=True, env=None, encoding="utf-8", **options):
    """Only the pipes are given an encoding. Files have the locale's, as they do for users."""
    done = subprocess.run(
        list(map(str, command)),
        env={name: value for name, value in os.environ.items() if name != "POLARS_MAX_THREADS"}
        | {"PYTHONIOENCODING": encoding, "DBT_LOG_LEVEL_FILE": "none"}
        | (env or {}),
        capture_output=True,
        encoding=encoding,
        **options,
    )
    assert not (check and done.returncode), done.stdout + done.stderr
    return done


def proxdet(*arguments, **options):
    return run(script("proxdet"), *arguments, **options)


def copy_project(folder):
    """The dbt project and its package, so that a test can edit seeds and dbt can write beside them."""
    for name in ("macros", "models", "seeds", "tests/data", "udfs"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("dbt_project.yml", "profiles.yml", "pyproject.toml", "README.md", "LICENSE", "NOTICE"):
        shutil.copy(ROOT / name, folder)
    return folder


def in_project(folder, program, *arguments, **options):
    """dbt finds the project by its folder, and the command by its package's."""
    env = {"PYTHONPATH": str(folder / "udfs")} if program == "proxdet" else {}
    return run(script(program), *arguments, cwd=folder, env=env, **options)


class Build:
    """A folder that holds proxdet.duckdb."""

    def __init__(self, folder):
        self.folder = folder
        self.warehouse = folder / "proxdet.duckdb"
        self._tables = {}

    @property
    def printed(self):
        return (self.folder.parent / "printed.txt").read_text(encoding="utf-8")

    def sql(self, query):
        with closing(duckdb.connect(self.warehouse, read_only=True)) as connection:
            return connection.sql(query).pl()

    def table(self, name, **where):
        if name not in self._tables:
            self._tables[name] = self.sql(f"from {name}")
        return self._tables[name].filter(**where) if where else self._tables[name]

    def rows(self, name, **where):
        return self.table(name, **where).to_dicts()

    def one(self, name, **where):
        (row,) = self.rows(name, **where)
        return row

    def by(self, name, key, value, **where):
        """One column by another."""
        rows = self.rows(name, **where)
        assert len({row[key] for row in rows}) == len(rows) > 0
        return {row[key]: row[value] for row in rows}

    def flags(self, method=None, **where):
        """The codes of the flags on the one population that `where` picks, under a method."""
        population_id = self.one("population_inputs", **where)["population_id"]
        return {
            row["code"] for row in self.rows("flags", population_id=population_id) if row["method"] in (None, method)
        }

    def checks(self, survey_id, severity="warning"):
        return sorted(self.table("data_quality", survey_id=survey_id, severity=severity)["check_name"])

    @property
    def marts(self):
        return self.sql("select table_name from duckdb_tables() where schema_name = 'main'")["table_name"].to_list()


def assert_matches(build, survey_id, expected):
    """The nation's estimates and errors against rows of ../shared/expected."""
    assert len(expected) > 10
    for row in expected:
        where = {key: row[key] for key in ("method", "category", "measure")}
        ours = build.one("uncertainty", survey_id=survey_id, area_level="national", **where)
        theirs = [float(row["estimate"]), float(row["standard_error"])]
        assert [ours["estimate"], ours["standard_error"]] == pytest.approx(theirs, abs=1e-5), row


def row_flags(row):
    return set((row["row_flags"] or "").split())


OLD_CLIENT = """
import duckdb, json, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
assert duckdb.__version__.startswith("1.1.")
print(json.dumps([connection.execute(query).fetchall()[0][0] for query in sys.argv[2:]]))
"""


def in_old_duckdb(path, queries):
    old = ROOT / ".venv" / "old-duckdb"
    require(old.exists(), "DuckDB 1.1 in .venv/old-duckdb, which `make test` installs")
    return json.loads(run(sys.executable, "-S", "-c", OLD_CLIENT, path, *queries, env={"PYTHONPATH": str(old)}).stdout)


def publish(folder, results):
    """Publishes another build's results, as a build does its own. Gives what was said of the earlier ones."""
    with publishing(folder, notices := []) as fresh:
        copy_folder(results, fresh)
    return notices
