"""proxdet as a package of the project in examples/, to which a host's usual clashes are added."""

import json
import re
import shutil

import polars as pl
import pytest
import yaml

from helpers.running import NATION, ROOT, copy_project, in_old_duckdb, run, script

HOST_MODELS = {
    "stg_surveys": "select 1 as the_hosts_own",
    "countries": "select 1 as the_hosts_own",
    "surveys": "select 1 as the_hosts_own",
    "fleeting": "{{ config(materialized='ephemeral') }} select 1 as tfr",
    "limits": "{{ config(materialized='table') }} select current_setting('memory_limit') as memory_limit, "
    "current_setting('threads') as threads from {{ ref('proxdet', 'indices') }} limit 1",
}


def dbt(folder, *arguments, **options):
    return run(script("dbt"), *arguments, cwd=folder, **options)


def edit(path, change):
    values = yaml.safe_load(path.read_bytes())
    change(values)
    path.write_text(yaml.safe_dump(values), encoding="utf-8")


@pytest.fixture(scope="module")
def host(once):
    def fill(folder):
        package = copy_project(folder / "package")
        # Only Python reads this seed, and only the package's copy has the word.
        with next(package.rglob("yes_and_no.csv")).open("a", encoding="utf-8") as file:
            file.write("ndiyo,true\n")
        ignored = shutil.ignore_patterns("dbt_packages", "target", "*.duckdb", "package-lock.yml")
        project = shutil.copytree(ROOT / "examples" / "ministry", folder / "out", ignore=ignored)
        (project / "packages.yml").write_text("packages: [{local: ../package}]")
        for name, query in HOST_MODELS.items():
            (project / "models" / f"{name}.sql").write_text(query)
        (project / "models" / "in_swahili.sql").write_text(
            "select * replace (if(pregnant, 'ndiyo', 'no') as pregnant) from {{ ref('stg_respondents') }}"
        )
        (project / "extract" / "rates.csv").write_text("tfr,total_marital_fertility\n3,5\n")
        edit(project / "models/staging/_staging.yml", lambda yml: yml["sources"][0]["tables"].append({"name": "rates"}))
        more = [{"source": ["extract", "rates"]}, {"model": "in_swahili", "births": {"model": "stg_children"}}]
        edit(project / "dbt_project.yml", lambda yml: yml["vars"]["proxdet_settings"]["surveys"].extend(more))
        # As a host's +materialized for all models does, this wins over the package's own.
        as_tables = {"intermediate": {"+materialized": "table"}}
        edit(project / "dbt_project.yml", lambda yml: yml["models"]["proxdet"].update(as_tables))
        limits = {"memory_limit": "5GiB", "threads": 3}
        edit(project / "profiles.yml", lambda yml: yml["ministry"]["outputs"]["dev"]["config_options"].update(limits))
        dbt(project, "deps")
        selected = "+proxdet.indices", "+limits", "+fertility_by_province", "+proxdet.surveys", "package:ministry"
        done = dbt(project, "build", "--select", *selected, "--vars", "{window: 60, own: 1}")
        (folder / "printed.txt").write_text(done.stdout, encoding="utf-8")

    build = once("host", fill)
    build.warehouse = build.folder / "ministry.duckdb"
    return build


def test_the_hosts_mart_has_the_tfr_of_its_extract(host):
    """Counted month by month from the raw files."""
    women, children = (pl.read_csv(host.folder / "extract" / f"{name}.csv") for name in ("interviews", "children"))
    months = {name: 12 * (pl.col(name) // 100) + pl.col(name) % 100 for name in ("interviewed", "born")}
    women = women.filter(result="complete", province="Demoland").with_columns(**months)
    lived = women.join(pl.DataFrame({"ago": range(1, 37)}), how="cross").with_columns(
        month=pl.col("interviewed") - pl.col("ago")
    )
    born = children.group_by("respondent", month=months["born"]).len("babies")
    rates = (
        lived.join(born, on=["respondent", "month"], how="left")
        .group_by(group=(pl.col("month") - pl.col("born")) // 60)
        .agg(rate=12 * (pl.col("wt") * pl.col("babies")).sum() / pl.sum("wt"))
    )
    expected = 5 * rates.filter(pl.col("group").is_between(3, 9))["rate"].sum()
    rows = host.rows("fertility_by_province", province="Demoland")
    assert [row["tfr_observed"] for row in rows] == pytest.approx([expected] * len(rows)) and rows


def test_a_source_can_be_a_summary_table(host):
    assert host.one("main_proxdet.indices", survey_id="rates", method="visaria_1999")["cm"] == 0.6


def test_python_reads_the_packages_seeds(host):
    cm = host.by("main_proxdet.indices", "survey_id", "cm", method="bongaarts_2015", source="microdata", **NATION)
    assert cm["in_swahili"] == pytest.approx(cm["simulated_2020"])


def test_the_hosts_names_vars_and_limits_stay_its_own(host):
    nodes = json.loads((host.folder / "target" / "manifest.json").read_text(encoding="utf-8"))["nodes"]
    taken = {
        (node["name"], parent.split(".")[2])
        for node in nodes.values()
        if node["package_name"] == "proxdet"
        for parent in node["depends_on"].get("nodes", [])
        if ".ministry." in parent
    }
    assert taken == {("survey_entries", name) for name in ("stg_respondents", "stg_children", "in_swahili", "extract")}
    assert set(host.table("main_proxdet.surveys")["country"]) == {None}
    assert host.table("limits").rows() == [("5.0 GiB", 3)]


def test_a_setting_outside_proxdet_settings_is_not_dropped_in_silence(host):
    printed = (host.folder.parent / "printed.txt").read_text(encoding="utf-8")
    assert re.findall(r"(\w+) in --vars is not taken", printed) == ["window"]


def test_the_hosts_warehouse_opens_in_an_old_client(host):
    assert in_old_duckdb(host.warehouse, ["select calc.index_infecundability(21.5) from main_proxdet.headline"]) == [
        0.5
    ]


@pytest.mark.parametrize(
    ("entry", "models", "said"),
    [
        ({"model": "fleeting"}, {}, "The model fleeting is ephemeral"),
        ({"path": "ministry.duckdb", "table": "limit"}, {}, "has no table limit. Did you mean 'limits'?"),
        ({"source": ["extract", "rates"]}, {"+materialized": "view"}, "makes them view. Move that"),
    ],
)
def test_what_cannot_be_read_is_explained(host, tmp_path, entry, models, said):
    for name in ("package", "out"):
        shutil.copytree(host.folder.parent / name, tmp_path / name, symlinks=True)
    edit(tmp_path / "out" / "dbt_project.yml", lambda yml: yml["models"].update(models))
    selected, variables = ("survey_entries", "read_surveys"), json.dumps({"proxdet_settings": {"surveys": [entry]}})
    done = dbt(tmp_path / "out", "run", "--select", *selected, "--vars", variables, check=False)
    assert done.returncode and said in done.stdout and "Traceback" not in done.stdout + done.stderr


def test_every_seed_that_the_readers_take_is_before_them_in_the_graph():
    sources = [path for name in ("reading", "settings") for path in (ROOT / "udfs" / "proxdet" / name).rglob("*.py")]
    taken = {
        name for path in sources for name in re.findall(r'seed(?:_row|_column)?\(\s*"(\w+)"', path.read_text("utf-8"))
    }
    listed = set(re.findall(r"'(\w+)'", (ROOT / "models" / "reading" / "survey_entries.sql").read_text("utf-8")))
    assert len(taken) > 20 and taken <= listed
