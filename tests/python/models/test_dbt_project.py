"""The project under plain dbt: its docs, its seeds, and each data test on bad rows."""

import json
import shutil

import duckdb
import pytest
import yaml

from helpers.running import NATION, ROOT, Build, copy_project, in_project, run, script
from helpers.stand_ins import needs_shared
from proxdet.outputs.content.views import Views
from proxdet.outputs.report.page import write_report
from proxdet.outputs.workbook.tables import write_workbook

BAD_ROWS = [
    ("assumptions_are_noted", "update indices set notes = null where abortion_source = 'none'"),
    ("assumptions_are_noted", "delete from flags where code = 'ca_assumed'"),
    ("assumptions_are_noted", "update indices set cm = null where method = 'singh_2022'"),
    (
        "effectiveness_is_usable",
        "update main_reference.effectiveness set effectiveness = 92 where contraceptive = 'pill'",
    ),
    ("errors_are_stated", "update uncertainty set standard_error = 'nan' where measure = 'cm'"),
    ("errors_are_stated", "update age_uncertainty set standard_error = null where measure = 'cm'"),
    ("errors_are_stated", "update uncertainty set lower_overall = estimate where measure = 'ca'"),
    ("flags_have_wording", "update flags set code = 'unheard_of' where code = 'ca_assumed'"),
    ("flags_have_wording", "update comparisons set row_flags = 'few_clusters unheard_of'"),
    ("levers_move_the_right_way", "update what_if set step = -step where lever = 'infecundable_months'"),
    ("levers_move_the_right_way", "update what_if set tfr_scenario = tfr_scenario + 0.01 where lever = 'married'"),
    ("computed_cc_is_floored", "update indices set cc = 0.09 where cc_basis = 'computed'"),
    *(
        ("seed_keys_are_unique", f"insert into main_reference.{seed} from main_reference.{seed} limit 1")
        for seed in ("flag_wording", "methods", "effectiveness", "abortion_rates")
    ),
    ("methods_pick_known_blocks", "update main_reference.methods set abortion = 'guess' where method = 'mine'"),
    ("methods_pick_known_blocks", "update main_reference.methods set effectiveness_table = 'x' where method = 'mine'"),
    ("terms_sum_to_difference", "delete from change_exact where factor = 'abortion'"),
    ("terms_sum_to_difference", "update gap_to_total set births = -births where factor = 'marriage'"),
    ("terms_sum_to_difference", "update comparisons set tfr_difference = 0 where kind = 'ends'"),
    ("published_figures_are_reproduced", "update published_comparison set status = 'unexplained' where area = 'Goa'"),
    ("published_figures_are_reproduced", "update published_comparison set computed = 0 where status = 'agrees'"),
    ("published_figures_are_reproduced", "delete from published_comparison where area = 'Goa' and measure = 'cm'"),
    ("shares_sum_to_100", "update contributions set share_pct = share_pct + 0.01 where determinant = 'abortion'"),
    ("tfr_is_sum_of_rates", "update age_inputs set births = births + 1 where age_group = '20-24'"),
]


def artifact(build, name):
    return json.loads((build.folder / "target" / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def nodes_of_tests(plain_dbt):
    return [node for node in artifact(plain_dbt, "manifest")["nodes"].values() if node["resource_type"] == "test"]


@pytest.fixture(scope="module")
def data_tests(nodes_of_tests):
    return {node["name"]: node["compiled_code"] for node in nodes_of_tests if "test_metadata" not in node}


def generic_tests(nodes, name):
    """Each test of that kind, after the name of its model."""
    chosen = [node for node in nodes if node.get("test_metadata", {}).get("name") == name]
    return [(node["attached_node"].removeprefix("model.proxdet."), node) for node in chosen]


@pytest.fixture
def warehouse(plain_dbt, tmp_path):
    with duckdb.connect(shutil.copy(plain_dbt.warehouse, tmp_path)) as connection:
        yield connection


@pytest.mark.parametrize(("name", "damage"), BAD_ROWS)
def test_a_data_test_fails_on_bad_rows(warehouse, data_tests, name, damage):
    assert not warehouse.execute(data_tests[name]).fetchall()
    warehouse.execute(damage)
    assert warehouse.execute(data_tests[name]).fetchall()


def test_each_mart_has_a_key_whose_test_fails_on_a_repeat_even_of_nulls(plain_dbt, warehouse, nodes_of_tests):
    tests = generic_tests(nodes_of_tests, "unique_key")
    assert sorted(mart for mart, _ in tests) == sorted(plain_dbt.marts)
    for mart, test in tests:
        assert test["depends_on"]["nodes"] == [f"model.proxdet.{mart}"]
        key = test["test_metadata"]["kwargs"]["columns"]
        repeats = int(plain_dbt.table(mart).height > 0)
        assert not warehouse.execute(test["compiled_code"]).fetchall(), mart
        warehouse.execute(f"insert into {mart} from {mart} limit 1")
        assert len(warehouse.execute(test["compiled_code"]).fetchall()) == repeats, mart
        warehouse.execute(f"insert into {mart} ({key[0]}) values (null), (null)")
        assert len(warehouse.execute(test["compiled_code"]).fetchall()) == repeats + 1, mart


def test_each_index_has_a_range_whose_test_fails_outside_it(warehouse, nodes_of_tests):
    tests = {(mart, test["column_name"]): test for mart, test in generic_tests(nodes_of_tests, "in_range")}
    assert tests.keys() == {(mart, index) for mart in ("indices", "age_indices") for index in ("cm", "cc", "ca", "ci")}
    for (mart, index), test in tests.items():
        fails = {"1": False, "0.01": False, "null": False, "1.001": True, "-0.001": True, "'nan'": True}
        for value, is_bad in (fails | {"0": mart == "indices"}).items():
            warehouse.execute(f"update {mart} set {index} = {value} where rowid = 0")
            assert len(warehouse.execute(test["compiled_code"]).fetchall()) == is_bad, (mart, index, value)


def test_every_data_test_is_shown_failing(data_tests, nodes_of_tests):
    assert data_tests.keys() == {name for name, _ in BAD_ROWS}
    kinds = {node["test_metadata"]["name"] for node in nodes_of_tests if "test_metadata" in node}
    assert kinds == {"unique_key", "in_range"}


def test_generic_tests_read_our_mart_where_a_host_has_a_model_of_its_name(tmp_path):
    copy_project(tmp_path / "dbt_packages" / "proxdet")
    project = {
        "name": "host",
        "profile": "proxdet",
        "flags": {"send_anonymous_usage_stats": False},
        "models": {"proxdet": {"marts": {"core": {"indices": {"+alias": "their_indices"}}}}},
    }
    own = {"name": "indices", "data_tests": [{"proxdet.unique_key": {"arguments": {"columns": ["own_id"]}}}]}
    (tmp_path / "models").mkdir()
    (tmp_path / "models" / "indices.sql").write_text("select 1 as own_id")
    (tmp_path / "models" / "_models.yml").write_text(yaml.safe_dump({"models": [own]}))
    (tmp_path / "dbt_project.yml").write_text(yaml.safe_dump(project))
    shutil.copy(ROOT / "profiles.yml", tmp_path)
    run(script("dbt"), "compile", "--select", "test_type:generic", cwd=tmp_path)
    nodes = artifact(Build(tmp_path), "manifest")["nodes"].values()
    ours = [node for node in nodes if node.get("attached_node") == "model.proxdet.indices"]
    assert len(ours) == 5
    for test in ours:
        assert '"main"."their_indices"' in test["compiled_code"]
        assert "model.proxdet.indices" in test["depends_on"]["nodes"]
    (hosts,) = (node for node in nodes if node.get("attached_node") == "model.host.indices")
    assert '"main"."indices"' in hosts["compiled_code"] and hosts["depends_on"]["nodes"] == ["model.host.indices"]


def test_every_model_is_described(plain_dbt):
    models = [node for node in artifact(plain_dbt, "manifest")["nodes"].values() if node["resource_type"] == "model"]
    assert len(models) > len(plain_dbt.marts)
    assert [node["name"] for node in models if not node["description"]] == []


class WatchedTables(dict):
    def __init__(self, build):
        super().__init__({name: build.table(name).drop("notes", strict=False) for name in build.marts})
        self.read = set()

    def __getitem__(self, name):
        self.read.add(name)
        return super().__getitem__(name)


@pytest.mark.parametrize(("name", "write"), [("report", write_report), ("workbook", write_workbook)])
def test_an_exposure_depends_on_the_marts_that_it_reads(plain_dbt, tmp_path, name, write):
    tables = WatchedTables(plain_dbt)
    write(Views(tables), tmp_path / name)
    exposure = artifact(plain_dbt, "manifest")["exposures"][f"exposure.proxdet.{name}"]
    assert set(exposure["depends_on"]["nodes"]) == {f"model.proxdet.{mart}" for mart in tables.read}


def test_dbt_build_runs_the_unit_tests(plain_dbt):
    unit_tests = [test["name"] for test in artifact(plain_dbt, "manifest")["unit_tests"].values()]
    passed = [line for line in plain_dbt.printed.splitlines() if "PASS " in line]
    assert len(unit_tests) >= 4 and all(any(name in line for line in passed) for name in unit_tests)


def test_every_mart_column_is_described_and_under_contract(plain_dbt):
    nodes, catalog = artifact(plain_dbt, "manifest")["nodes"], artifact(plain_dbt, "catalog")["nodes"]
    for name in plain_dbt.marts:
        node = nodes[f"model.proxdet.{name}"]
        described = {column for column, about in node["columns"].items() if about["description"]}
        assert node["description"] and node["contract"]["enforced"], name
        assert described == catalog[node["unique_id"]]["columns"].keys(), name


@needs_shared
def test_a_new_row_in_the_methods_seed_is_a_new_method(plain_dbt):
    where = {"survey_id": "ZZ2015", **NATION}
    mine, classic, visaria = (
        plain_dbt.one("indices", **where, method=name) for name in ("mine", "bongaarts_classic", "visaria_1999")
    )
    assert [mine["cm"], mine["ci"]] == pytest.approx([classic["cm"], visaria["ci"]])
    # Its table of effectiveness has 0.5, but 0.25 at ages 20-24. The official tables have 17.5% using, and 14.6% at
    # those ages, which hold 14.8% of women in a union (counted from the file).
    assert mine["cc"] == pytest.approx(1 - 1.08 * (0.5 * 0.175 - 0.25 * 0.146 * 0.148), abs=5e-4)
    assert (mine["abortion_source"], mine["total_fecundity"]) == ("residual", 20)
    assert plain_dbt.one("uncertainty", **where, method="mine", measure="cc")["standard_error"] > 0


def test_a_bare_dbt_build_gives_what_the_command_gives(default, tmp_path):
    in_project(copy_project(tmp_path), "dbt", "build")
    assert Build(tmp_path).table("indices")["cc"].to_list() == pytest.approx(default.table("indices")["cc"].to_list())
    assert Build(tmp_path).sql("select calc.index_infecundability(21.5)").item() == 0.5


@pytest.mark.parametrize(
    ("variables", "cause"),
    [("{abortion_rat: 30}", "unknown setting 'abortion_rat'"), ("{surveys: [absent.dta]}", "absent.dta: no such file")],
)
def test_bad_vars_are_named(tmp_path, variables, cause):
    copy_project(tmp_path)
    done = in_project(tmp_path, "dbt", "run", "--select", "+read_surveys", "--vars", variables, check=False)
    assert done.returncode and cause in done.stdout and "Traceback" not in done.stdout + done.stderr


def test_a_mart_that_breaks_its_contract_fails(plain_dbt, warehouse):
    run_sql = next((plain_dbt.folder / "target" / "run").rglob("build_info.sql")).read_text(encoding="utf-8")
    warehouse.execute(run_sql)
    for column, cause in {"1 as settings": "settings of type INTEGER", "settings, 1 as x": "x of"}.items():
        with pytest.raises(duckdb.Error, match=f"The contract has no column {cause}"):
            warehouse.execute(run_sql.replace("    settings,\n", f"    {column},\n"))


def test_a_seeds_row_for_sterilization_holds_for_both_kinds(plain_dbt):
    rows = plain_dbt.table("main_work.stg_effectiveness", effectiveness_table="spare", effectiveness=0.9)
    assert set(rows["contraceptive"]) == {"sterilization", "female_sterilization", "male_sterilization"}
