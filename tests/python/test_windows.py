"""What Windows does and Linux does not, each by a mock."""

import os
import shutil
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest

import proxdet as package
from helpers.running import Build, proxdet, publish
from proxdet import ProxdetError, disks
from proxdet.outputs.publishing import check_destination, publish_waiting
from proxdet.progress import Progress
from proxdet.reading.layer_tables import read_layer
from proxdet.runner.dbt_process import start_dbt
from proxdet.runner.work_folder import work_folder
from proxdet.settings.config import gather_settings

# Paths stay Unicode, and a text file has the locale's encoding: the code page on Windows, and here ASCII.
NO_UTF8 = "import locale; locale.setlocale(locale.LC_CTYPE, 'C')"


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(disks, "_PAUSES", (0, 0))


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def earlier(summaries, tmp_path):
    return Path(shutil.copytree(summaries.folder, tmp_path / "out"))


@contextmanager
def held(name):
    """Files of this name can be neither removed nor renamed, nor can a folder that has one."""

    def refusing(call):
        def guarded(path, *others, **options):
            is_held = Path(path).name == name or (others and any(Path(path).rglob(name)))
            # The hold comes after the check for open files, which renames a file to itself.
            if is_held and others != (path,):
                raise PermissionError(13, "The file is being used by another process", str(path))
            return call(path, *others, **options)

        return guarded

    with pytest.MonkeyPatch.context() as patch:
        for call in ("unlink", "replace", "rename"):
            patch.setattr(os, call, refusing(getattr(os, call)))
        yield


def test_a_folder_that_an_access_list_closes_is_tried_once(tmp_path, monkeypatch):
    tried = []

    def deny(path, *_, **__):
        tried.append(path)
        raise PermissionError(13, "Access is denied", str(path))

    with monkeypatch.context() as closed:
        for call in ("mkdir", "open"):
            closed.setattr(os, call, deny)
        # Only on Windows does tempfile go on to other names, so it is kept out altogether.
        for call in ("TemporaryFile", "NamedTemporaryFile", "mkstemp", "mkdtemp"):
            closed.delattr(tempfile, call)
        with pytest.raises(ProxdetError, match=r"may not write in.*another --out"):
            check_destination(tmp_path / "out")
    assert len(tried) == 1


def test_rows_that_a_held_file_keeps_are_named_and_go_with_the_next_build(temporary, caplog):
    with held("women.parquet"):
        with work_folder() as work:
            (work / "inputs").mkdir()
            for name in ("women.parquet", "births.parquet"):
                (work / "inputs" / name).touch()
        with work_folder():
            pass
    assert [path.name for path in temporary.rglob("*.parquet")] == ["women.parquet"]
    assert f"{work}, which may hold respondents' rows" in caplog.text
    with work_folder():
        pass
    assert not list(temporary.iterdir())


def test_a_zipped_workbook_that_is_still_held_shows_its_own_error(tmp_path, temporary):
    book = openpyxl.Workbook()
    for row in (["tfr", "cm"], [2, "=1/2"]):
        book.active.append(row)
    book.save(tmp_path / "table.xlsx")
    with zipfile.ZipFile(tmp_path / "table.zip", "w") as archive:
        archive.write(tmp_path / "table.xlsx", "table.xlsx")
    with held("survey.xlsx"):
        with pytest.raises(ProxdetError, match="B2 holds a formula"):
            package.check(tmp_path / "table.zip")
        with pytest.raises(ProxdetError, match="B2 holds a formula"):
            read_layer(gather_settings([tmp_path / "table.zip"], None, {}), tmp_path, print)
    assert list(temporary.rglob("survey.xlsx"))


def test_a_finished_build_waits_for_as_long_as_a_scanner_holds_a_new_file(earlier, model):
    before = (earlier / "report.html").read_bytes()
    with held("tables.xlsx"):
        for attempt in (lambda: publish(earlier, model.folder), lambda: publish_waiting(earlier)):
            with pytest.raises(ProxdetError, match=r"finished and waiting.*proxdet publish"):
                attempt()
    assert (earlier / "report.html").read_bytes() == before
    publish_waiting(earlier)
    assert (earlier / "tables.xlsx").read_bytes() == (model.folder / "tables.xlsx").read_bytes()
    assert Build(earlier).one("surveys")["survey_id"] == "ZZ2015" and not (earlier / ".proxdet-pending").exists()


def test_a_client_that_only_reads_is_found_before_the_work(earlier, monkeypatch):
    """DuckDB then shares reading and deleting, so a rename passes, and opening to write does not."""
    opened = Path.open

    def shared_for_reading(path, mode="r", *others, **options):
        if path == earlier / "proxdet.duckdb" and set(mode) & set("+wa"):
            raise PermissionError(13, "Permission denied", str(path))
        return opened(path, mode, *others, **options)

    monkeypatch.setattr(disks, "_IS_WINDOWS", True)
    check_destination(earlier)
    monkeypatch.setattr(Path, "open", shared_for_reading)
    with pytest.raises(ProxdetError, match=r"proxdet.duckdb is open in another program"):
        check_destination(earlier)


def test_dbts_last_words_are_read_whatever_the_code_page(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys; print('Côte, बिहार', file=sys.stderr, flush=True); os._exit(5)", "utf-8"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    monkeypatch.setattr("io.text_encoding", lambda encoding, *_: encoding or "cp1252")
    with pytest.raises(ProxdetError, match=r"status 5. Côte, बिहार"), start_dbt(tmp_path) as dbt:
        dbt.build({}, Progress(False))


def test_a_build_under_a_code_page(tmp_path):
    (folder := tmp_path / "José बिहार").mkdir()
    (tmp_path / "sitecustomize.py").write_text(NO_UTF8)
    (folder / "côte.csv").write_text("area,tfr,cm,cc,ca,ci\nCôte बिहार,2,0.6,0.5,0.8,0.8\n", "utf-8")
    (folder / "config.yml").write_text("surveys: [côte.csv]", "utf-8")
    paths = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    env = {"PYTHONPATH": paths, "PYTHONUTF8": "0", "TMPDIR": str(folder)}
    done = proxdet("build", "--config", "config.yml", "--out", "été", cwd=folder, env=env, encoding="cp1252")
    assert "Côte ?????" in done.stdout
    assert set(Build(folder / "été").table("indices")["area"]) == {"Côte बिहार"}
    assert "Côte बिहार" in (folder / "été" / "csv" / "indices.csv").read_text("utf-8")
