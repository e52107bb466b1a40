"""What a user changed in the results, or had there before, is never lost unsaid."""

import shutil
from pathlib import Path

import duckdb
import pytest

from helpers.running import Build, publish
from proxdet import ProxdetError
from proxdet.outputs.ownership import FILE_LIST
from proxdet.outputs.publishing import check_destination
from proxdet.outputs.warehouse import marts


@pytest.fixture
def earlier(summaries, tmp_path):
    return Path(shutil.copytree(summaries.folder, tmp_path / "out"))


def change(folder, statements):
    with duckdb.connect(folder / "proxdet.duckdb") as connection:
        connection.execute(statements)


def edit(path):
    path.write_bytes(edited := path.read_bytes() + b"my notes\n")
    return edited


def copies(folder):
    """Each kept table, by the name that it had."""
    names = Build(folder).sql("select table_name from duckdb_tables() where schema_name = 'edited'").to_series()
    return {name.rsplit("_", 3)[0]: f"edited.{name}" for name in names}


@pytest.mark.parametrize("name", ["report.html", "csv/indices.csv", "tables.xlsx"])
def test_an_edited_file_is_known_though_the_warehouse_was_moved(earlier, summaries, name):
    (earlier / "proxdet.duckdb").unlink()
    edited = edit(earlier / name)
    with pytest.raises(ProxdetError, match=f"{Path(name).name} has been changed since"):
        publish(earlier, summaries.folder)
    assert (earlier / name).read_bytes() == edited


def test_files_that_were_not_edited_are_replaced_though_the_warehouse_was_moved(earlier, summaries):
    (earlier / "proxdet.duckdb").unlink()
    assert publish(earlier, summaries.folder) == []
    assert {path.name for path in earlier.iterdir()} == {path.name for path in summaries.folder.iterdir()}


@pytest.mark.parametrize("list_text", [None, "[1, 2", "[]"])
def test_files_that_no_list_vouches_for_are_kept(earlier, summaries, list_text):
    for name in ("proxdet.duckdb", FILE_LIST):
        (earlier / name).unlink()
    if list_text:
        (earlier / FILE_LIST).write_text(list_text)
    edited = {name: edit(earlier / name) for name in ("report.html", "csv/indices.csv")}
    (notice,) = publish(earlier, summaries.folder)
    (kept,) = earlier.glob("earlier_*")
    assert str(kept) in notice and {name: (kept / name).read_bytes() for name in edited} == edited
    assert (earlier / "report.html").read_bytes() == (summaries.folder / "report.html").read_bytes()


def test_each_changed_table_is_kept_and_named(earlier, summaries, caplog):
    change(
        earlier,
        """
        alter table indices add column "my note" varchar default 'checked';
        update surveys set country = 'Mine' where survey_id = 'late';
        delete from contributions where survey_id = 'late';
        insert into method_mix from method_mix limit 1;
        alter table age_inputs drop column asfr;
        comment on column scenarios.scenario is 'The minister''s';
        """,
    )
    tables = ("indices", "surveys", "contributions", "method_mix", "age_inputs", "scenarios")
    before = {name: Build(earlier).table(name) for name in tables}
    notices = publish(earlier, summaries.folder)
    kept, after = copies(earlier), Build(earlier)
    assert set(kept) == set(tables) and len(notices) == len(tables) and caplog.messages == notices
    for name, copy in kept.items():
        assert after.table(copy).equals(before[name]) and after.table(name).equals(summaries.table(name))
        assert any(copy in notice for notice in notices)
    assert any("indices lacks your column my note" in notice for notice in notices)
    assert after.sql("select schema_name from duckdb_columns() where comment = 'The minister''s'").item() == "edited"
    assert publish(earlier, summaries.folder) == [] and copies(earlier) == kept


def test_edits_to_a_warehouse_without_fingerprints_are_found_by_its_parquet_files(earlier, summaries):
    change(earlier, "drop table meta.table_fingerprints; alter table indices add column mine integer default 7")
    change(earlier, "update contributions set share_pct = round(share_pct)")
    (earlier / "parquet" / "indices.parquet").unlink()
    rounded, added = publish(earlier, summaries.folder)
    assert "contributions lacks your changes" in rounded and "indices lacks your column mine" in added
    assert Build(earlier).sql(f"select distinct mine from {copies(earlier)['indices']}").item() == 7


def test_a_users_index_is_made_again_or_named(earlier, summaries):
    change(earlier, "alter table surveys add column mine integer")
    change(earlier, "create index by_area on indices (area); create index by_mine on surveys (mine)")
    assert "Your index by_mine does not fit" in publish(earlier, summaries.folder)[-1]
    assert Build(earlier).sql("select index_name from duckdb_indexes()").item() == "by_area"


def test_a_rebuild_names_the_surveys_that_it_drops(earlier, model):
    (notice,) = publish(earlier, model.folder)
    assert all(name in notice for name in ("ages_early", "example_2020", "late")) and "ZZ2015" not in notice
    assert publish(earlier, model.folder) == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: b"",
        lambda whole: b"SQLite format 3\0" + bytes(20_000),
        lambda whole: whole[:6000],
        lambda whole: whole[:20_000],
        lambda whole: whole[:12_288] + bytes(len(whole) - 12_288),
    ],
)
def test_a_damaged_warehouse_is_to_be_moved_aside(earlier, damage):
    (earlier / "proxdet.duckdb").write_bytes(damage((earlier / "proxdet.duckdb").read_bytes()))
    with pytest.raises(ProxdetError, match="Move it aside"):
        check_destination(earlier)


@pytest.mark.parametrize(
    "error",
    [
        duckdb.OutOfMemoryException("Out of Memory Error: Allocation failure"),
        duckdb.IOException("IO Error: Cannot open file: Too many open files"),
        duckdb.InvalidInputException("Invalid Input Error: required package is missing"),
    ],
)
def test_a_sound_warehouse_is_not_blamed_for_the_machines_fault(earlier, monkeypatch, error):
    def fail():
        raise error

    monkeypatch.setattr(marts, "_connected", fail)
    with pytest.raises(ProxdetError, match=str(error)) as raised:
        check_destination(earlier)
    assert "aside" not in str(raised.value)
