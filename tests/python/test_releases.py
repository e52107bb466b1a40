"""The two promises: what was written against a release keeps working, and what was stored with it opens whole.

released/ holds the warehouses that 1.0.0 (commit 292cac9), 1.1.0 (cc06934), 1.2.0 (5df1d31) and 1.3.0 (29d634d)
built from summary_tables/, with the folders cut from their paths. A user's table, two views and a macro were then
added to each.
"""

import inspect
import json
import lzma

import duckdb
import pytest
from polars.testing import assert_frame_equal, assert_series_equal

import proxdet as package
from helpers.running import ROOT, Build, copy_project, in_old_duckdb, in_project, proxdet, publish
from proxdet.outputs.publishing import check_destination
from proxdet.project import seed
from proxdet.settings.schema import parse_settings

KEYS = (
    "population_id",
    "method",
    "age_group",
    "determinant",
    "contraceptive",
    "factor",
    "scenario",
    "projection",
    "total_fecundity",
)
# 1.3.0's tables that earlier releases lack, with the keys that their rows have besides.
LATER_TABLES = {"comparisons": ("kind", "base_population_id"), "what_if": ("lever", "step"), "method_inputs": ()}
FLAGS = "--out --abortion-rate --by --method --no-errors --district-subgroups --memory-limit --threads --config"
FLAGS += " --abortion-range --country --force --compare --outputs"
FUNCTIONS = {
    **{"births_from_change": 4, "effectiveness_from_index": 2, "index_abortion": 3, "index_contraception": 2},
    **{"index_contraception_at_age": 4, "index_from_share": 3, "index_infecundability": 1, "index_marriage": 2},
    **{"log_share": 5, "log_shares": 4, "months_from_index": 1, "prevalence_for_target": 4, "weighted_index": 2},
}


RELEASED = ROOT / "tests" / "python" / "released"


def unpack(folder, version):
    folder.mkdir(exist_ok=True)
    packed = RELEASED / f"{version}.duckdb.xz"
    (folder / "proxdet.duckdb").write_bytes(lzma.decompress(packed.read_bytes()))
    return Build(folder)


@pytest.fixture(scope="module", params=["1.0.0", "1.1.0", "1.2.0", "1.3.0"])
def version(request):
    return request.param


@pytest.fixture(scope="module")
def released(tmp_path_factory, version):
    return unpack(tmp_path_factory.mktemp("released"), version)


@pytest.fixture(scope="module")
def rebuilt(summaries, tmp_path_factory, version):
    build = unpack(tmp_path_factory.mktemp("rebuilt"), version)
    check_destination(build.folder)
    assert publish(build.folder, summaries.folder) == []
    return build


def test_the_users_objects_survive_a_rebuild(released, rebuilt, version):
    assert released.one("build_info")["product_version"] == version
    assert rebuilt.one("build_info")["product_version"] == package.__version__
    assert rebuilt.sql("from my_targets, ministry.behind, (select twice(4))").rows() == [
        ("Testland", 2.5, "Testland", 0.5, 8)
    ]
    assert rebuilt.sql("select comment from duckdb_tables() where table_name = 'my_targets'").item() == "Mine"
    assert_frame_equal(rebuilt.table("my_gaps"), rebuilt.table("gap_to_total"))


def test_a_view_of_every_column_still_opens_in_a_bi_driver(rebuilt):
    queries = ["select count(hash(t)) from my_gaps as t"]
    assert in_old_duckdb(rebuilt.warehouse, queries) == [rebuilt.table("gap_to_total").height]


def test_every_table_keeps_its_columns_in_their_order_and_types(released, rebuilt):
    for name in released.marts:
        before = list(released.table(name).schema.items())
        assert list(rebuilt.table(name).schema.items())[: len(before)] == before, name


def one_sided(build, name):
    pairs, base = ("gap_to_total", "total") if name == "gap_to_total" else ("change_exact", "earlier")
    return build.sql(f"""
        select own.population_id, own.method from {pairs}
        join indices as own using (population_id, method)
        join indices as base on {base}_population_id = base.population_id and own.method = base.method
        where (own.ca_basis = 'assumed') != (base.ca_basis = 'assumed')
    """)


@pytest.mark.parametrize(
    "name",
    [
        *("indices", "age_indices", "contributions", "population_inputs", "age_inputs", "method_mix", "change_exact"),
        *("change_proportional", "projections", "age_projections", "gap_to_total", "fertility_cascade"),
        *("target_prevalence", "fecundity_sensitivity", "scenarios"),
    ],
)
def test_its_stored_config_and_tables_give_the_same_figures(released, rebuilt, name):
    before, after = released.table(name), rebuilt.table(name)
    if name == "scenarios":
        # Releases set or shifted an abortion rate that the method does not have, which was wrong.
        wrong = after.filter(row_flags="scenario_needs_rate")
        before = before.drop_nulls("tfr_scenario").join(wrong, on=["population_id", "method", "scenario"], how="anti")
    if name in ("change_exact", "change_proportional", "projections", "gap_to_total"):
        # Releases made a term of a Ca that one side had assumed, which was wrong.
        before = before.join(one_sided(rebuilt, name), on=["population_id", "method"], how="anti")
    assert_same_figures(before, after, KEYS)


def test_the_tables_that_came_later_give_the_same_figures(summaries, tmp_path):
    released = unpack(tmp_path, "1.3.0")
    for name, keys in LATER_TABLES.items():
        assert_same_figures(released.table(name), summaries.table(name), (*KEYS, *keys))


def assert_same_figures(before, after, keys):
    """A release may add rows, and figures where there were none."""
    keys = [key for key in keys if key in before]
    after = before.select(keys).join(after, on=keys, how="left", nulls_equal=True, maintain_order="left")
    # Rounding errors of 1e-16 had a direction, and a share of it.
    changing = ("notes", "row_flags", "direction", "share_of_direction_pct", "borders_changed")
    assert before.height == after.height > 0
    for column in (column for column in before.columns if column not in changing):
        is_given = before[column].is_not_null()
        assert_series_equal(after[column].filter(is_given), before[column].filter(is_given), rel_tol=0, abs_tol=1e-9)


def test_every_flag_keeps_its_code():
    codes = {row["code"].format(index=index) for row in seed("flag_wording") for index in ("cm", "cc", "ca", "ci")}
    assert set((RELEASED / "1.3.0_flags.txt").read_text().split()) <= codes


def test_every_setting_flag_and_argument_is_still_taken(released):
    stored = json.loads(released.one("build_info")["settings"])
    assert parse_settings(stored).target_tfr == 1.5 and len(stored) >= 13 and len(stored["surveys"][0]) >= 13
    assert set(FLAGS.split()) <= set(proxdet("build", "--help").stdout.split())
    assert {"build", "check", "publish", "templates", "--version"} <= set(proxdet("--help").stdout.split())
    for function in (package.build, package.check):
        assert list(inspect.signature(function).parameters) == ["files", "out", "config", "progress", "settings"]
    assert list(inspect.signature(package.simulate).parameters)[:5] == [
        "women",
        "seed",
        "regions",
        "districts",
        "clusters",
    ]


def test_every_function_is_still_there(released, rebuilt):
    macros = "select function_name, parameters from duckdb_functions() where schema_name = 'calc' order by all"
    today, earlier = rebuilt.sql(macros).rows(), released.sql(macros).rows()
    assert earlier and [row for row in today if row in earlier] == earlier
    package.register(connection := duckdb.connect())
    registered = connection.sql("select function_name, len(parameters) from duckdb_functions()").fetchall()
    assert FUNCTIONS.items() <= set(registered)


def test_a_users_table_under_a_new_name_of_ours_is_not_overwritten(tmp_path):
    with duckdb.connect(unpack(tmp_path, "1.0.0").warehouse) as connection:
        connection.execute("create table flags as select 1 as mine")
    with pytest.raises(package.ProxdetError, match=r"of yours named flags.*Rename it"):
        check_destination(tmp_path)


def test_plain_dbt_loads_a_seed_over_its_released_columns(tmp_path):
    with duckdb.connect(unpack(copy_project(tmp_path), "1.1.0").warehouse) as connection:
        connection.execute("create schema main_reference; create table main_reference.methods as select 'x' as method")
    in_project(tmp_path, "dbt", "seed", "--select", "methods")
    assert Build(tmp_path).sql("select count(*) from main_reference.methods").item() == 8
