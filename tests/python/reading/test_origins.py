"""A survey that is a table in a DuckDB file, or a frame, is read as the same women are from a file."""

import hashlib
import subprocess
import sys
from contextlib import closing

import duckdb
import pandas as pd
import polars as pl
import pytest

import proxdet
from helpers.files import read, read_all, small_survey, write
from helpers.plain import BIRTHS, WOMEN, pair
from proxdet import ProxdetError
from proxdet.frames import store_frames
from proxdet.reading.formats import database
from proxdet.reading.layer_tables import read_layer
from proxdet.reading.readers import read_file
from proxdet.settings.config import gather_settings
from proxdet.settings.schema import SurveyFile, parse_settings

SURVEY = small_survey()
SUMMARY = pl.DataFrame({"area": ["North", "South"], "tfr": [3.0, 4.5], "total_marital_fertility": [5, 6]})
LONG = WOMEN.join(BIRTHS, on="woman_id", how="left", maintain_order="left")


@pytest.fixture
def warehouse(tmp_path):
    with closing(duckdb.connect(path := tmp_path / "l'entrepôt.duckdb")) as connection:
        connection.execute("create schema raw")
        tables = {"raw.dhs": SURVEY, "women": WOMEN, "births": BIRTHS, '"a ""summary"""': SUMMARY, "long": LONG}
        for name, frame in tables.items():
            connection.register("frame", frame)
            connection.execute(f"create table {name} as from frame")
        connection.execute("create view shuffled as from raw.dhs order by random()")
        connection.execute("create view wives as from raw.dhs where v502 = 1")
    return path


def assert_same(ours, theirs):
    assert ours.women.equals(theirs.women) and ours.pregnancies.equals(theirs.pregnancies)
    assert ours.codebook == theirs.codebook and ours.flags == theirs.flags
    assert [row["check_name"] for row in ours.findings] == [row["check_name"] for row in theirs.findings]


@pytest.mark.parametrize("table", ["raw.dhs", "DHS"])
def test_a_table_in_dhs_layout(warehouse, tmp_path, table):
    before = hashlib.sha256(warehouse.read_bytes()).digest()
    assert_same(read(warehouse, table=table), read(write(SURVEY, tmp_path / "survey.csv")))
    assert hashlib.sha256(warehouse.read_bytes()).digest() == before


@pytest.mark.parametrize(("women", "births"), [("women", "births"), ("long", "long")])
def test_tables_in_the_plain_layout(warehouse, tmp_path, women, births):
    ours, theirs = read(warehouse, table=women, births={"table": births}), pair(tmp_path)
    assert ours.id == women and ours.women.equals(theirs.women)
    assert ours.pregnancies.sort(pl.all()).equals(theirs.pregnancies.sort(pl.all()))


def test_a_summary_table(warehouse, tmp_path):
    (ours,), (theirs,) = read_all(warehouse, table='a "summary"'), read_all(write(SUMMARY, tmp_path / "table.csv"))
    assert pl.DataFrame(ours.figures).drop("position").equals(pl.DataFrame(theirs.figures).drop("position"))
    assert len(ours.figures) == 4


def test_columns_of_a_view_without_a_fixed_order_stay_with_their_women(warehouse, monkeypatch):
    whole = read(warehouse, table="raw.dhs").women
    monkeypatch.setattr(database, "CELLS_AT_ONCE", 1)
    columns = ["date_of_birth", "weight", "union", "contraceptive", "births", "birth_dates"]
    assert read(warehouse, table="shuffled").women[columns].sort(columns).equals(whole[columns].sort(columns))


def test_a_table_meets_the_guards_of_a_file(warehouse):
    with pytest.raises(ProxdetError, match=r"entrepôt.duckdb \(wives\).*in a union.*--force"):
        read(warehouse, table="wives")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"table": "woman"}, r"has no table woman. Did you mean 'women'\? It has .*births.*raw.dhs"),
        ({}, r"has several tables: .*raw.dhs. Name one under `table`"),
        ({"table": "women", "births": {"table": "x"}}, "has no table x. Choose from"),
        ({"table": "women", "births": "births"}, r"births: \{table: <its name>\}"),
        ({"table": "women", "sheet": "a"}, "`sheet` would do nothing"),
    ],
)
def test_a_table_that_is_not_there_gets_the_choices(warehouse, settings, cause):
    with pytest.raises(ProxdetError, match=cause):
        read(warehouse, **settings)


def test_a_file_that_another_program_writes_to_is_named(warehouse):
    code = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", code, warehouse], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as other:
        other.stdout.readline()
        with pytest.raises(ProxdetError, match="is open for writing in another program"):
            read(warehouse, table="raw.dhs")
        other.communicate(b"\n")


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (
            {"path": "a.csv", "model": "b"},
            "it has `path` and `model`. Give one of: `path`.*`source` or `model`.*`data`",
        ),
        ({"source": ["a", "b"], "table": "c"}, "it has `source` and `table`"),
        ({"id": "a"}, "does not say where its rows are. Give one of"),
        ({"source": "raw.women"}, r"as in \[raw, women\]"),
        ({"data": "a.csv"}, "A file goes under `path`"),
        ({"model": "clean"}, "the model clean can be read only by `dbt build`"),
        ({"path": __file__, "table": "a"}, "is no DuckDB file"),
        (42, "surveys.1 is 42"),
    ],
)
def test_an_entry_has_one_origin(entry, cause):
    with pytest.raises(ProxdetError, match=cause):
        proxdet.check(surveys=[entry])


def test_a_config_names_a_database_from_its_own_folder(warehouse, tmp_path):
    config = tmp_path / "config.yml"
    path = f'path: "{warehouse.name}"'
    entries = f"[{{{path}, table: dhs}}, {{{path}, table: women, births: {{table: births}}}}]"
    config.write_text(f"surveys: {entries}", encoding="utf-8")
    for named in ([], [warehouse]):
        layer = read_layer(gather_settings(named, config, {}), tmp_path)
        assert layer["women"].height == 480 and layer["files"]["fingerprint"].n_unique() == 1


FRAMES = {
    "polars": lambda frame: frame,
    "lazy": pl.DataFrame.lazy,
    "arrow": pl.DataFrame.to_arrow,
    "pandas": lambda frame: frame.to_pandas().set_index("caseid"),
    "duckdb": lambda frame: duckdb.connect().from_arrow(frame.to_arrow()),
}


def read_frames(surveys, work):
    (entries,) = store_frames([surveys], work)
    return read_layer(parse_settings({"surveys": entries}), work)


@pytest.mark.slow
@pytest.mark.parametrize("kind", FRAMES)
def test_a_frame(kind, tmp_path):
    ours, theirs = read_frames(FRAMES[kind](SURVEY), tmp_path), read_frames(write(SURVEY, tmp_path / "a.csv"), tmp_path)
    assert all(ours[name].equals(theirs[name]) for name in ("women", "pregnancies", "codebook"))
    assert str(tmp_path) not in ours["settings"]["settings"].item()


def test_a_pandas_column_of_numbers_and_labels(tmp_path):
    frame = SURVEY.to_pandas()
    frame["m4_1"] = pd.Categorical(frame["m4_1"].astype(object).replace(95, "still breastfeeding"))
    assert read_frames(frame, tmp_path)["women"].equals(read_frames(SURVEY, tmp_path)["women"])


def test_frames_of_women_and_births_and_one_long_frame(tmp_path):
    surveys = [{"data": WOMEN, "births": BIRTHS.to_pandas()}, {"data": LONG, "births": {"data": LONG}}]
    layer = read_frames(surveys, tmp_path)
    assert layer["surveys"]["survey_id"].to_list() == ["frame", "frame_3"]
    assert layer["pregnancies"]["babies"].sum() == 2 * BIRTHS["babies"].sum()


def test_a_frame_with_a_name_twice_is_refused():
    with pytest.raises(ProxdetError, match="two columns named tfr"):
        proxdet.check(pd.DataFrame([[1, 2]], columns=["tfr", "tfr"]))


def in_duckdb(path, women="*", births="*"):
    """The plain tables, as these select lists give them."""
    connection = duckdb.connect(path)
    for name, frame, columns in (("women", WOMEN, women), ("births", BIRTHS, births)):
        connection.register("frame", frame)
        connection.execute(f"create table {name} as select {columns} from frame")
    return connection


@pytest.mark.slow
@pytest.mark.parametrize("zone", ["America/Lima", "UTC", "Asia/Kolkata"])
@pytest.mark.parametrize("offset", ["+00", "+03"])
def test_the_computers_time_zone_moves_no_birth(tmp_path, zone, offset):
    births = f"* replace ((date || '-01 00:00:00{offset}')::timestamptz as date)"
    with closing(in_duckdb(path := tmp_path / "a.duckdb", births=births)) as connection:
        connection.execute(f"set TimeZone = '{zone}'")
        entry = SurveyFile(path=path, table="women", births={"table": "births"})
        ((ours,), _) = read_file(entry, [], tmp_path, database.DbtDatabase(connection))
    assert ours.pregnancies.sort(pl.all()).equals(pair(tmp_path).pregnancies.sort(pl.all()))


@pytest.mark.slow
@pytest.mark.parametrize(
    "key",
    [
        "{} + 200000000000000000",
        "({} + 200000000000000000)::decimal(22, 2)",
        "{}::hugeint + 200000000000000000000",
        "{}::bignum",
        "md5({}::text)::uuid",
        "unhex(md5({}::text))",
    ],
)
def test_keys_of_any_type_keep_women_and_clusters_apart(tmp_path, key):
    woman, cluster = (f"{key.format(name)} as {name}" for name in ("woman_id", "cluster"))
    women, births = f"* replace ({woman}, {cluster}), interval 1 hour as duration", f"* replace ({woman})"
    with closing(in_duckdb(path := tmp_path / "a.duckdb", women, births)) as connection:
        relations = read_frames({"data": connection.table("women"), "births": connection.table("births")}, tmp_path)
    for layer in (relations, read_frames({"path": path, "table": "women", "births": {"table": "births"}}, tmp_path)):
        assert layer["women"]["cluster_key"].n_unique() == WOMEN["cluster"].n_unique()
        assert layer["pregnancies"]["woman_key"].n_unique() == BIRTHS["woman_id"].n_unique()


def test_a_decimal_id_meets_a_whole_one(tmp_path):
    women = WOMEN.cast({"woman_id": pl.Decimal(18, 2)})
    layer = read_frames({"data": women, "births": BIRTHS}, tmp_path)
    assert layer["pregnancies"]["woman_key"].n_unique() == BIRTHS["woman_id"].n_unique()


def test_pandas_periods_and_bands(tmp_path):
    women, births = WOMEN.to_pandas(), BIRTHS.to_pandas()
    women["band"], births["date"] = pd.cut(women["age"], [14, 29, 49]), pd.PeriodIndex(births["date"], freq="M")
    ours, theirs = (read_frames({"data": w, "births": b}, tmp_path) for w, b in ((women, births), (WOMEN, BIRTHS)))
    assert ours["pregnancies"].equals(theirs["pregnancies"])


@pytest.mark.parametrize("kind", ["pandas", "polars", "table"])
def test_categories_that_no_woman_has_show_that_regions_were_cut(tmp_path, kind):
    regions = pl.Enum(["North", "South", "East", "West"])
    frame = SURVEY.with_columns(pl.col("v024").replace_strict({1: "North", 2: "South"}, return_dtype=regions))
    with closing(duckdb.connect(path := tmp_path / "a.duckdb")) as connection:
        connection.register("frame", frame.cast({"v024": pl.String}))
        connection.execute(
            "create table women as select * replace (v024::enum('North', 'South', 'East', 'West') as v024) from frame"
        )
    layer = read_frames({"pandas": frame.to_pandas(), "polars": frame, "table": path}[kind], tmp_path)
    assert layer["surveys"]["total_name"].item() == "2 regions of Kenya"
