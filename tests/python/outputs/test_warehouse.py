"""The published warehouse in BI clients, and what the output folder may hold."""

import shutil
import zipfile

import polars as pl
import pytest

from helpers.running import ROOT, in_old_duckdb, require, run, script, shared

POPULATION = "population_id survey_id area_level area parent_area dimension category"
DURATIONS = " ".join(
    f"{average}_{state}_months"
    for average in ("mean", "median")
    for state in ("amenorrhea", "abstinence", "insusceptible", "breastfeeding")
)
PUBLIC_COLUMNS = {
    "surveys": "survey_id country year source women headline_method",
    "data_quality": "survey_id check_name severity rows_affected message",
    "age_inputs": f"{POPULATION} age_group women_unweighted births woman_years asfr married "
    "contraceptive_prevalence unmet_need",
    "population_inputs": f"{POPULATION} women_unweighted tfr contraceptive_prevalence reliability {DURATIONS}",
    "method_mix": f"{POPULATION} contraceptive prevalence",
    "indices": f"{POPULATION} method cm cc ca ci infecundable_months total_abortion_rate abortion_source "
    "total_fecundity tfr_observed tfr_predicted residual implied_fecundity reliability notes",
    "age_indices": f"{POPULATION} method age_group cm cc ca ci asfr_observed asfr_predicted",
    "contributions": f"{POPULATION} method determinant index_value share_pct births_averted",
    "uncertainty": f"{POPULATION} method measure estimate standard_error lower upper clusters",
    "headline": f"{POPULATION} source country year method tfr_observed cm cc ca ci cm_lower cm_upper "
    "share_marriage_pct share_marriage_lower_pct share_marriage_upper_pct reliability notes",
    "model_fit": "survey_id method tfr_r_squared",
}
CALLS = (
    "select calc.index_marriage([0.5, 1], [0.3, 0.1]) + calc.index_contraception(0.5, 0.9) "
    "+ calc.index_infecundability(21.5) + calc.index_abortion(3, 2, 0.5) + calc.log_share(0.25, 0.25, 0.5, 1, 0.5) as n"
)


def in_command_line(path, queries):
    duckdb = require(script("duckdb"), "DuckDB's command line")
    return list(map(float, run(duckdb, "-readonly", "-csv", "-noheader", path, ";".join(queries)).stdout.split()))


@pytest.mark.parametrize("client", [in_old_duckdb, in_command_line])
def test_everything_answers_in_another_client_after_renaming(india, tmp_path, client):
    relations = india.sql("select table_schema || '.' || table_name from information_schema.tables").to_series()
    queries = [f"select count(hash(t)) from {name} as t" for name in relations]
    answers = client(shutil.copy(india.warehouse, tmp_path / "renamed.duckdb"), [*queries, CALLS])
    assert answers == [
        *(india.table(name).height for name in relations),
        pytest.approx(0.625 + 0.514 + 0.5 + 0.75 + 50),
    ]


@pytest.mark.parametrize("table", PUBLIC_COLUMNS)
def test_the_public_names(model, table):
    assert set(PUBLIC_COLUMNS[table].split()) <= set(model.table(table).columns)


def test_tables_and_columns_carry_their_descriptions(model):
    for catalog in ("duckdb_tables()", "duckdb_columns()"):
        comments = model.sql(f"select comment from {catalog} where not internal")["comment"]
        assert len(comments) > 20 and comments.fill_null("").str.len_chars().min() > 5


def test_no_output_holds_a_respondents_row(model):
    marts = {path.stem for path in (ROOT / "models" / "marts").rglob("*.sql")}
    files = {path.relative_to(model.folder).as_posix() for path in model.folder.rglob("*") if path.is_file()}
    exports = {f"{form}/{name}.{form}" for form in ("csv", "parquet") for name in marts}
    assert files == {"proxdet.duckdb", "report.html", "tables.xlsx", ".proxdet-files.json"} | exports
    assert set(model.sql("select table_name from information_schema.tables").to_series()) == marts | {
        "owned_tables",
        "owned_files",
        "table_fingerprints",
    }
    # Every mart is keyed by population or by survey, and has only plain columns, in which no rows can hide.
    for name in marts:
        schema = model.table(name).schema
        assert not {"caseid", "woman_key", "cluster_key", "weight", "birth_month"} & schema.keys(), name
        assert not any(dtype.is_nested() for dtype in schema.values()), name
    women = pl.read_csv(shared("surveys/ZZIR62FL_codes.csv"), columns=["caseid"])["caseid"].str.strip_chars()
    blobs = [(model.folder / name).read_bytes() for name in files]
    with zipfile.ZipFile(model.folder / "tables.xlsx") as workbook:
        blobs += map(workbook.read, workbook.namelist())
    assert not any(case.encode() in blob for case in women[::500] for blob in blobs)
    assert b"woman_key" not in model.warehouse.read_bytes()
