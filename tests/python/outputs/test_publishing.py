"""Nothing is lost: not earlier results, not a user's tables, not the inputs, and not a finished build's work."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import duckdb
import openpyxl
import psutil
import pytest

import proxdet as package
from helpers.running import NATION, Build, copy_project, in_project, proxdet, publish, run, script
from proxdet import ProxdetError
from proxdet.outputs.publishing import check_destination, publish_waiting


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and ".proxdet-pending" not in path.parts]
    return {path.relative_to(folder): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def change(folder, statements):
    with duckdb.connect(folder / "proxdet.duckdb") as connection:
        connection.execute(statements)


@pytest.fixture
def earlier(summaries, tmp_path):
    return Path(shutil.copytree(summaries.folder, tmp_path / "out"))


@contextmanager
def held_open(folder, read_only):
    code = f"import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only={read_only}); print(flush=True); input()"
    command = [sys.executable, "-c", code, folder / "proxdet.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as tool:
        tool.stdout.readline()
        yield
        tool.communicate(b"\n")


def test_a_rebuild_from_python_sees_a_changed_input_and_keeps_the_users_objects(tmp_path):
    table, out = tmp_path / "table.csv", tmp_path / "l'été 2020"
    table.write_text("tfr,cm,cc,ca,ci\n2,0.5,0.5,0.8,0.8\n")
    stamp = table.stat()
    first = package.build(table, out, methods=["bongaarts_classic"])
    change(out, "create table mine as select 42 as x; create schema s; create view s.latest as select cm from indices")
    (out / "my notes.txt").write_text("kept")
    table.write_text("tfr,cm,cc,ca,ci\n2,0.6,0.5,0.8,0.8\n")
    os.utime(table, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    written = table.read_bytes()

    second = package.build([table], out, methods="bongaarts_classic")

    assert (first.indices["cm"].tolist(), second["indices"]["cm"].tolist()) == ([0.5], [0.6])
    assert type(second.indices).__module__.startswith("pandas") and set(second) == set(Build(out).marts) - {"mine"}
    assert Build(out).sql("from mine, s.latest").rows() == [(42, 0.6)]
    assert (out / "my notes.txt").read_text() == "kept" and table.read_bytes() == written
    assert second.input_files["fingerprint"].item() == hashlib.sha256(written).hexdigest()


def test_the_warehouse_records_versions_and_settings(model):
    row = model.one("build_info")
    assert (row["format_version"], row["product_version"]) == (1, package.__version__)
    assert json.loads(row["settings"])["abortion_rate"] == 30


def test_a_failed_data_test_publishes_nothing(earlier, tmp_path):
    project, before = copy_project(tmp_path / "project"), contents(earlier)
    seed = project / "seeds" / "published" / "published_figures.csv"
    text = seed.read_text(encoding="utf-8")
    seed.write_text(
        text.replace("India,total,all,,share_marriage_pct,,36.0", "India,total,all,,share_marriage_pct,,63.0"), "utf-8"
    )
    done = in_project(project, "proxdet", "build", "--no-errors", "--out", earlier, check=False)
    assert done.returncode == 1 and "published_figures_are_reproduced failed" in done.stderr
    assert "published_differences.csv" in done.stderr and "Traceback" not in done.stderr
    assert contents(earlier) == before


def test_a_killed_build_leaves_the_results_and_the_next_one_clears_its_rows(earlier, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    before, env = contents(earlier), {"TMPDIR": str(temporary), "PYTHONDONTWRITEBYTECODE": ""}
    command = [script("proxdet"), "build", "--out", earlier]
    with subprocess.Popen(command, env=os.environ | env, stderr=subprocess.PIPE, text=True) as build:
        next(line for line in build.stderr if "Building tables" in line)
        children = psutil.Process(build.pid).children()
        build.kill()
    while any(child.is_running() and child.status() != psutil.STATUS_ZOMBIE for child in children):
        time.sleep(0.1)
    assert children and contents(earlier) == before
    assert list(temporary.glob("proxdet-work-*/started"))

    proxdet("build", "--out", earlier, "--no-errors", "--method", "singh_2022", "--district-subgroups", env=env)
    assert not list(temporary.iterdir())
    rebuilt = Build(earlier)
    assert rebuilt.table("uncertainty").is_empty() and set(rebuilt.table("indices")["method"]) == {"singh_2022"}
    assert rebuilt.table("indices", area_level="district", category="rural").height


def test_a_warehouse_in_use_stops_the_build_before_the_work(earlier):
    before = contents(earlier)
    with held_open(earlier, read_only=False):
        done = proxdet("build", "--out", earlier, check=False)
    assert "proxdet.duckdb is open in another program" in done.stderr and "Building" not in done.stderr
    assert contents(earlier) == before


def test_results_wait_if_the_warehouse_was_opened_meanwhile(earlier, model):
    before = contents(earlier)
    with held_open(earlier, read_only=False), pytest.raises(ProxdetError, match=r"Close it there.*proxdet publish"):
        publish(earlier, model.folder)
    assert contents(earlier) == before
    proxdet("publish", "--out", earlier)
    assert Build(earlier).one("surveys")["survey_id"] == "ZZ2015"
    assert {path.name for path in earlier.iterdir()} == {path.name for path in model.folder.iterdir()}


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot replace a file that is open")
def test_a_reader_does_not_stop_publishing(earlier, model):
    with held_open(earlier, read_only=True):
        publish(earlier, model.folder)
    assert Build(earlier).one("indices", **NATION, method="singh_2022")["survey_id"] == "ZZ2015"


@pytest.mark.parametrize("locked", ["indices.csv", "report.html", "proxdet.duckdb"])
def test_a_file_that_cannot_be_replaced_brings_the_others_back(earlier, model, monkeypatch, locked):
    before, replace = contents(earlier), Path.replace

    def refuse(source, target):
        if target.name == locked and source != target:
            raise PermissionError(13, "The file is in use", str(target))
        return replace(source, target)

    with monkeypatch.context() as held:
        held.setattr(Path, "replace", refuse)
        held.setattr(time, "sleep", lambda _: None)
        with pytest.raises(ProxdetError, match=locked):
            publish(earlier, model.folder)
    assert contents(earlier) == before
    publish_waiting(earlier)
    assert contents(earlier)[Path("csv/indices.csv")] == contents(model.folder)[Path("csv/indices.csv")]


def test_a_table_still_in_the_write_ahead_log_survives(earlier, model):
    code = "import duckdb, os, sys; c = duckdb.connect(sys.argv[1]); c.execute(sys.argv[2]); os._exit(0)"
    run(sys.executable, "-c", code, earlier / "proxdet.duckdb", "create table mine as select 1")
    assert (earlier / "proxdet.duckdb.wal").exists()
    publish(earlier, model.folder)
    assert Build(earlier).sql("from mine").item() == 1


@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        ("update build_info set format_version = 2", "Upgrade proxdet"),
        ("delete from meta.owned_tables where table_name = 'scenarios'", "of yours named scenarios"),
    ],
)
def test_a_warehouse_that_a_rebuild_would_damage_is_refused(earlier, statements, cause):
    change(earlier, statements)
    with pytest.raises(ProxdetError, match=cause):
        check_destination(earlier)


def test_other_destinations_that_are_refused(earlier, plain_dbt):
    with pytest.raises(ProxdetError, match="is an input"):
        check_destination(earlier, [earlier / "tables.xlsx"])
    with pytest.raises(ProxdetError, match="is a file"):
        check_destination(earlier / "report.html")
    with pytest.raises(ProxdetError, match="holds respondents' rows"):
        check_destination(plain_dbt.folder)
    (earlier / "proxdet.duckdb").write_text("not a database")
    with pytest.raises(ProxdetError, match="cannot be opened"):
        check_destination(earlier)


@pytest.mark.parametrize("name", ["tables.xlsx", "report.html", "csv/surveys.csv", "parquet/indices.parquet"])
def test_a_users_own_file_of_a_results_name_is_never_replaced(earlier, model, tmp_path, name):
    (bare := tmp_path / "bare" / name).parent.mkdir(parents=True)
    bare.write_text("survey_id,my notes")
    (earlier / name).write_bytes((earlier / name).read_bytes() + b"\nmy notes")
    for folder, cause in ((tmp_path / "bare", "was not written by"), (earlier, "has been changed since")):
        before = contents(folder)
        with pytest.raises(ProxdetError, match=f"{Path(name).name} {cause}"):
            publish(folder, model.folder)
        assert contents(folder) == before


def test_the_command_stops_for_such_a_file_before_the_work(tmp_path):
    (tmp_path / "tables.xlsx").write_text("mine")
    done = proxdet("build", "--out", ".", cwd=tmp_path, check=False)
    assert "tables.xlsx was not written by proxdet" in done.stderr and "Simulating" not in done.stderr


def test_results_without_a_list_are_known_by_their_contents_unless_saved_again(earlier, model):
    change(earlier, "drop table meta.owned_files")
    (earlier / "csv" / "my table.csv").write_text("kept")
    assert check_destination(earlier, names=[]) == ([], [])
    check_destination(earlier, [earlier / "csv" / "my table.csv"])
    book = openpyxl.load_workbook(earlier / "tables.xlsx")
    book.properties.created -= timedelta(days=1)
    book.save(earlier / "tables.xlsx")
    with pytest.raises(ProxdetError, match=r"tables.xlsx was not written"):
        check_destination(earlier)


def test_outputs_left_out_are_not_written_and_their_earlier_files_go(earlier, tmp_path):
    (table := tmp_path / "table.csv").write_text("tfr,cm,cc,ca,ci\n2,0.5,0.5,0.8,0.8\n")
    (earlier / "csv" / "mine.csv").write_text("kept")
    (earlier / "tables.xlsx").write_text("edited, and so no longer ours")
    printed = proxdet("build", table, "--outputs", "report", "--out", earlier).stdout
    assert set(map(Path.as_posix, contents(earlier))) == {
        ".proxdet-files.json",
        "proxdet.duckdb",
        "report.html",
        "csv/mine.csv",
        "tables.xlsx",
    }
    assert "dropped 7 surveys of the earlier results: ages_early, ages_late," in printed
    assert "from an earlier build: results in tables.xlsx." in printed and "parquet" not in printed
    with pytest.raises(ProxdetError, match=r"tables.xlsx has been changed since"):
        check_destination(earlier)
    assert set(Build(earlier).table("indices")["cm"]) == {0.5}
    with pytest.raises(ProxdetError, match=r"reprot.*report"):
        package.check(table, outputs=["reprot"])


def test_the_warehouse_alone_is_whole_though_nothing_else_takes_time_to_write(real, summaries):
    assert [path.name for path in real.folder.iterdir()] == ["proxdet.duckdb"]
    assert sorted(real.marts) == sorted(summaries.marts) and real.table("what_if").height


def test_the_next_build_finishes_what_a_kill_among_the_renames_left(earlier, model, nsfg):
    waiting = Path(shutil.copytree(nsfg.folder, earlier / ".proxdet-pending" / "results"))
    (waiting / "report.html").replace(earlier / "report.html")
    publish(earlier, model.folder)
    assert contents(earlier)[Path("report.html")] == contents(model.folder)[Path("report.html")]
    assert Build(earlier).one("surveys")["survey_id"] == "ZZ2015" and not waiting.parent.exists()
