"""The project under plain dbt: its docs, its seeds, and each data test on bad rows."""

import json
import shutil

import duckdb
import pytest

from helpers.running import NATION, Build, copy_project, in_project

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
    ("indices_in_range", "update indices set ci = 1.01 where area = 'Bihar'"),
    ("indices_in_range", "update indices set cm = 0 where area = 'Bihar'"),
    ("indices_in_range", "update age_indices set cc = -0.1"),
    ("keys_are_unique", "insert into indices from indices limit 1"),
    ("keys_are_unique", "insert into uncertainty from uncertainty limit 1"),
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
def data_tests(plain_dbt):
    nodes = artifact(plain_dbt, "manifest")["nodes"].values()
    return {node["name"]: node["compiled_code"] for node in nodes if node["resource_type"] == "test"}


@pytest.mark.parametrize(("name", "damage"), BAD_ROWS)
def test_a_data_test_fails_on_bad_rows(plain_dbt, data_tests, tmp_path, name, damage):
    with duckdb.connect(shutil.copy(plain_dbt.warehouse, tmp_path)) as connection:
        assert not connection.execute(data_tests[name]).fetchall()
        connection.execute(damage)
        assert connection.execute(data_tests[name]).fetchall()


def test_every_data_test_is_shown_failing(data_tests):
    assert data_tests.keys() == {name for name, _ in BAD_ROWS}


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
