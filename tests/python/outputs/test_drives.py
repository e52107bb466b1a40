"""Team folders, network drives, virus scanners and full disks, each by a mock of what it does."""

import errno
import os
import shutil
import stat
import tempfile
from pathlib import Path

import duckdb
import pytest

import proxdet as package
from helpers.running import ROOT, Build, publish
from helpers.stand_ins import download
from proxdet import ProxdetError, disks
from proxdet.outputs.publishing import check_destination, publishing
from proxdet.outputs.warehouse import marts as warehouse


@pytest.fixture
def earlier(summaries, tmp_path):
    folder = Path(shutil.copytree(summaries.folder, tmp_path / "out"))
    with duckdb.connect(folder / "proxdet.duckdb") as connection:
        connection.execute("create table mine as select 42")
    return folder


def is_published(folder):
    return Build(folder).one("surveys")["survey_id"] == "ZZ2015" and Build(folder).sql("from mine").item() == 42


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
def test_results_are_new_files_that_take_the_permissions_of_their_folder(model, tmp_path):
    private = Path(shutil.copytree(model.folder, tmp_path / "private"))
    for path in private.rglob("*.*"):
        path.chmod(0o600)
    (team := tmp_path / "team").mkdir()
    if not os.getuid():
        os.chown(team, -1, 4242)
    team.chmod(0o2775)
    (team / "usual").touch()
    for _ in range(2):
        publish(team, private)
        kinds = {
            (stat.S_IMODE(s.st_mode), s.st_gid, s.st_nlink) for p in team.rglob("*") if p.is_file() and (s := p.stat())
        }
        assert len(kinds) == 1


def test_a_drive_that_refuses_chmod_and_links(earlier, model, monkeypatch):
    for name in ("chmod", "fchmod", "utime", "link"):
        monkeypatch.setattr(os, name, failing(errno.EPERM), raising=False)
    publish(earlier, model.folder)
    assert is_published(earlier)


def test_a_share_without_locks(earlier, model, monkeypatch):
    attached = warehouse.attached

    def refusing(path):
        if path.is_relative_to(earlier):
            raise duckdb.IOException(f'IO Error: Could not set lock on file "{path}": No locks available')
        return attached(path)

    monkeypatch.setattr(warehouse, "attached", refusing)
    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", failing(errno.ENOLCK))
    publish(earlier, model.folder)
    assert is_published(earlier) and not (earlier / ".proxdet-pending").exists()


def test_each_rename_may_be_blocked_for_a_moment(earlier, model, monkeypatch):
    replace, seen = Path.replace, set()

    def scanned(source, target):
        if (source, target) not in seen:
            seen.add((source, target))
            raise PermissionError(13, "The file is in use", str(target))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", scanned)
    monkeypatch.setattr(disks.time, "sleep", lambda _: None)
    publish(earlier, model.folder)
    assert is_published(earlier)


@pytest.mark.parametrize("copies", [5, 70])
def test_a_full_destination_is_one_line_and_loses_nothing(earlier, model, monkeypatch, copies):
    copy, left, before = shutil.copyfile, iter(range(copies)), (earlier / "report.html").read_bytes()
    with monkeypatch.context() as full:
        full.setattr(
            shutil, "copyfile", lambda *paths: failing(errno.ENOSPC)() if next(left, None) is None else copy(*paths)
        )
        with pytest.raises(ProxdetError, match=r"^There is too little space[^\n]{,500}$"):
            publish(earlier, model.folder)
    assert (earlier / "report.html").read_bytes() == before
    publish(earlier, model.folder)
    assert is_published(earlier)


FULL_DISK = """
import proxdet.reading.one_table
def fail(*_):
    raise ValueError("parquet: underlying IO error: No space left on device (os error 28)")
proxdet.reading.one_table.read_layer = fail
"""


def test_a_full_temporary_folder_is_named_whatever_the_error(tmp_path, monkeypatch):
    # dbt's process, which does the reading, takes this in as it starts.
    (tmp_path / "sitecustomize.py").write_text(FULL_DISK)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), str(ROOT / "udfs")]))
    with pytest.raises(ProxdetError, match=r"is full.*TMPDIR") as raised:
        package.build(download(), tmp_path / "out")
    assert tempfile.gettempdir() in str(raised.value) and not list((tmp_path / "out").glob("*"))


def test_a_drive_that_is_absent(monkeypatch):
    monkeypatch.setattr(Path, "exists", lambda _: False)
    with pytest.raises(ProxdetError, match=r"is not there. Connect it"):
        check_destination(Path("Z:/results"))


@pytest.mark.parametrize(
    ("error", "raised", "cause"),
    [
        (ValueError("csv: No space left on device (os error 28)"), ProxdetError, "^There is too little space"),
        (ProxdetError("dbt ended."), ProxdetError, r"^dbt ended\.$"),
        (KeyboardInterrupt("stopped"), KeyboardInterrupt, "stopped"),
    ],
)
def test_results_that_were_half_written_are_neither_published_nor_left_behind(earlier, error, raised, cause):
    before = {path: path.stat().st_mtime_ns for path in earlier.rglob("*")}
    with pytest.raises(raised, match=cause), publishing(earlier) as fresh:
        (fresh / "report.html").write_text("<html")
        raise error
    assert {path: path.stat().st_mtime_ns for path in earlier.rglob("*")} == before
